"""Which few of an attribute's values that hold some words are offered one by one."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from q2s.index.snapshot import Index
from q2s.interpret.mapping.fit import QUALIFIER, fit_of
from q2s.interpret.mapping.runs import Run
from q2s.interpret.mapping.written import Writing
from q2s.interpret.ranking.feature import Part, present, total
from q2s.interpret.ranking.features import Features
from summarizer.arrays import Ids
from summarizer.rack import OWN_NAME
from summarizer.words import iri_name, split_words

#: Of one attribute's matching values, the shortest so many are weighed, and the best few of those read.
WEIGHED, _READ, _READ_PER_KIND = 500, 30, 3
#: Single values offered for one run of words. The rest are reached through "any value with these words".
_OFFERED = 8
#: Of more values than this, each is unlikely to be the one meant, so fewer are offered.
_CROWD, _OFFERED_OF_CROWD = 24, 5
#: Typing all of a value makes it as worth reading as this many doublings of its owner's triples do.
_WHOLE = 17


class Single(NamedTuple):
    """Values that are the same words, written alike as far as the typed words tell."""

    text: str
    fit: tuple[Part, ...]
    differences: tuple[Part, ...]
    ids: Ids


def _shortlist(index: Index, attribute: int, values: Ids, typed: int) -> list[int]:
    """The values most likely meant, judged without reading them: short, and on prominent individuals."""
    if len(values) <= _READ_PER_KIND:
        return list(values.tolist())
    core, text = index.core, index.core.text
    if len(values) > WEIGHED:
        values = values[np.sort(text.lengths(values).astype(np.uint16).argsort(kind="stable")[:WEIGHED])]
    owners = values
    if attribute != OWN_NAME:
        postings = core.postings.of(attribute, inverse=True)
        rows = postings.sources.searchsorted(values)
        if postings.is_at_hand:
            owners = postings.targets.values[postings.targets.starts[rows]]
        else:
            owners, lengths = postings.targets.gather(rows)
            owners = owners[lengths.cumsum() - lengths]
    merit = _WHOLE * np.minimum(typed / text.lengths(values), 1) + core.dictionary.prominence(owners)
    order = (-merit).argsort(kind="stable")[: 8 * _READ]
    kinds = index.rack.kinds[owners[order]]
    taken: Counter[int] = Counter()
    chosen: list[int] = []
    for value, kind in zip(values[order].tolist(), kinds.tolist(), strict=True):
        taken[kind] += 1
        if taken[kind] <= _READ_PER_KIND or len(chosen) < _READ // 2:
            chosen.append(value)
    return chosen[:_READ]


def best_singles(
    index: Index, features: Features, run: Run, writing: Writing, attribute: int, values: Ids
) -> list[Single]:
    """The best values, best first."""
    texts = {}
    for value in _shortlist(index, attribute, values, len(run.tokens)):
        text = index.core.dictionary.text(value)
        texts[value] = iri_name(text) if attribute == OWN_NAME else text
    alike: dict[tuple[tuple[str, ...], tuple[Part, ...]], tuple[str, tuple[Part, ...], list[int]]] = {}
    for value, text in texts.items():
        if (fit := fit_of(run, text, features)) is not None:
            # Of two things with one name, the better known is the one that needs no qualifier.
            if (bare := QUALIFIER.sub("", text)) != text and bare in texts.values():
                fit += (features.qualifier(),)
            key = tuple(split_words(text)), present(writing.differences(text))
            alike.setdefault(key, (text, fit, []))[2].append(value)
    singles = (
        Single(text, fit, differences, np.array(sorted(same), np.int32))
        for (_, differences), (text, fit, same) in alike.items()
    )
    return sorted(singles, key=lambda each: total(each.fit + each.differences))[
        : _OFFERED_OF_CROWD if len(values) > _CROWD else _OFFERED
    ]
