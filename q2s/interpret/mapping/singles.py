"""Which few of an attribute's values that hold some words are offered one by one."""

from typing import NamedTuple

import numpy as np

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.mapping.fit import fit_of, parsed
from q2s.interpret.mapping.runs import Run
from q2s.interpret.mapping.written import Writing
from q2s.interpret.ranking.feature import Part, present, total
from q2s.interpret.ranking.features import Features
from summarizer.arrays import Ids
from summarizer.rack import OWN_NAME
from summarizer.words import iri_name

#: Of one attribute's matching values, the shortest so many are weighed.
WEIGHED = 500
#: The most that are read: of those that are just the words, and of the others.
_READ_WHOLE, _READ = 30, 5
#: Single values offered for one run of words. The rest are reached through "any value with these words".
_OFFERED = 3
#: If the run is all that was typed, the user chooses among its values: so many times more are read and offered.
_ALONE = 3
#: Typing all of a value makes it as worth reading as this many doublings of its owner's triples do.
_WHOLE = 17


class Single(NamedTuple):
    """Values that are the same words, written alike as far as the typed words tell."""

    text: str
    fit: tuple[Part, ...]
    differences: tuple[Part, ...]
    ids: Ids


def _rare_forms(index: Index, run: Run) -> list[str]:
    """The run's words that the data has far less often than others of their stem: "Pauling" beside Paul."""
    text = index.core.text
    found = ((token, text.words.find(token)) for token in run.tokens)
    return [
        token for token, at in found if at is not None and 2 * text.word_counts[at] < len(text.holding(token))
    ]


def _shortlist(index: Index, attribute: int, values: Ids, run: Run, most: int) -> list[int]:
    """The values most likely meant, judged without reading them: short, and on prominent individuals."""
    if len(values) <= most:
        return list(values.tolist())
    core, lengths, typed = index.core, index.core.text.lengths(values), len(run.tokens)
    if len(values) > WEIGHED:
        shortest = np.sort(lengths.astype(np.uint16).argsort(kind="stable")[:WEIGHED])
        values, lengths = values.take(shortest), lengths.take(shortest)
    owners = values
    if attribute != OWN_NAME:
        postings = core.postings.of(attribute, inverse=True)
        rows = postings.sources.searchsorted(values)
        if postings.is_at_hand:
            owners = postings.targets.values.take(postings.targets.starts.take(rows))
        else:
            owners, sizes = postings.targets.gather(rows)
            owners = owners[sizes.cumsum() - sizes]
    merit = _WHOLE * np.minimum(typed / lengths, 1) + core.dictionary.prominence(owners)
    order = (-merit).argsort(kind="stable")[: 2 * _READ_WHOLE]
    columns = values, lengths, owners, index.rack.kinds.take(owners)
    rare, spelt = _rare_forms(index, run), list[int]()
    whole, others, seen, kinds = list[int](), list[int](), set[int](), set[int]()
    for value, length, owner, kind in zip(*(each.take(order).tolist() for each in columns), strict=True):
        if length <= typed:
            whole.append(value)
        # One name of a thing is enough, and the last places are kept for other kinds of thing.
        elif len(others) < most - 2 * (kind in kinds) and owner not in seen:
            others.append(value)
            kinds.add(kind)
        elif (
            rare
            and len(spelt) < _OFFERED
            and all(map(core.dictionary.text(value).lower().__contains__, rare))
        ):
            spelt.append(value)
        seen.add(owner)
    return whole[:_READ_WHOLE] + others + spelt


def _with_class_apart(index: Index, attribute: int, value: int, text: str) -> str | None:
    """A name that starts or ends with its owner's class, with that as a qualifier: "Physics (Department)"."""
    rack, words = index.rack, text.split()
    if len(words) < 2 or parsed(text).bare != text or attribute not in (OWN_NAME, *rack.schema.labels):
        return None
    postings = index.core.postings
    owner = value if attribute == OWN_NAME else postings.of(attribute, inverse=True).targets_of(value)[0]
    classes = rack.kind_classes.row(kind).tolist() if (kind := int(rack.kinds[owner])) > 0 else []
    nouns = {rack.schema.classes[each].noun.rpartition(" ")[2] for each in classes}
    if words[-1].lower() in nouns:
        return f"{' '.join(words[:-1])} ({words[-1]})"
    if words[0].lower() in nouns and words[1] in english.FILLERS and words[2:]:
        return f"{' '.join(words[2:])} ({words[0]})"
    return None


def best_singles(
    index: Index, features: Features, run: Run, writing: Writing, attribute: int, values: Ids
) -> list[Single]:
    """The best values, best first."""
    times, texts = _ALONE if writing.is_alone else 1, dict[str, list[int]]()
    for value in _shortlist(index, attribute, values, run, _READ * times):
        text = index.core.dictionary.text(value)
        texts.setdefault(iri_name(text) if attribute == OWN_NAME else text, []).append(value)
    alike: dict[tuple[tuple[str, ...], tuple[Part, ...]], tuple[str, tuple[Part, ...], list[int]]] = {}
    for text, same in texts.items():
        if (fit := fit_of(run, text, features)) is not None:
            if fit and (apart := _with_class_apart(index, attribute, same[0], text)):
                # Only what is then typed whole gains: "fire" for the type "Fire Type".
                is_rest = parsed(apart).words[:-1] == run.tokens
                fit = (is_rest and fit_of(run, apart, features)) or fit
            # Of two things with one name, the better known is the one that needs no qualifier.
            if (bare := parsed(text).bare) != text and bare in texts:
                fit += (features.qualifier(),)
            key = parsed(text).words, present(writing.differences(text))
            alike.setdefault(key, (text, fit, []))[2].extend(same)
    best = sorted(alike.items(), key=lambda each: total(each[1][1] + each[0][1]))[: _OFFERED * times]
    return [
        Single(text, fit, differences, np.array(sorted(same), np.int32))
        for (_, differences), (text, fit, same) in best
    ]
