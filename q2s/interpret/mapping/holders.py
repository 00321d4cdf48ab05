"""Which attributes hold the values that have some words, and whose values those are."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from q2s.index.snapshot import Index
from q2s.interpret.mapping.runs import Run
from q2s.semplore.execution.keyword_concept import attributes_with, parted, values_held
from summarizer.arrays import Ids, distinct
from summarizer.rack import OWN_NAME

#: Up to so many attributes, or pairs of one and a value, asking them all is quicker than asking the phrase index.
_FEW_ATTRIBUTES, _FEW_VALUES, _FEW_PAIRS = 12, 24, 1000
#: Attributes offered for one run of words, those with names and exact values first.
_OFFERED = 8


class Holders:
    def __init__(self, index: Index) -> None:
        self._index, self._schema = index, index.rack.schema
        self._predicates = np.ascontiguousarray(index.rack.a_edges["predicate"])
        self._attributes: list[int] = distinct(self._predicates).tolist()
        self._listed = frozenset(self._attributes)

    def is_name(self, attribute: int) -> bool:
        return attribute == OWN_NAME or attribute in self._schema.labels or attribute in self._schema.aliases

    def is_attribute(self, predicate: int) -> bool:
        return predicate in self._listed

    def _candidates(self, run: Run) -> Sequence[int]:
        count, values = len(self._attributes), len(run.ids)
        if count <= _FEW_ATTRIBUTES or (values <= _FEW_VALUES and count * values <= _FEW_PAIRS):
            return self._attributes
        text = self._index.core.text
        stems = (text.stems[at] for at in map(text.stem_id, run.tokens) if at is not None)
        return list(distinct(self._predicates.compress(self._index.phrases.k_nodes(stems))).tolist())

    def of(self, run: Run, among: Sequence[int] = ()) -> Iterator[tuple[int, Ids]]:
        """Each attribute that has some of a run's values, with those values; perhaps only of some, ascending."""
        core, kinds, attributes = self._index.core, self._index.rack.kinds, among or self._candidates(run)
        literals, named = parted(core, run.ids)
        if OWN_NAME in attributes:
            attributes = attributes[1:]
            yield from [(OWN_NAME, named)] if len(named) else []
        for attribute in attributes_with(core, literals, attributes):
            postings = core.postings.of(attribute, inverse=True)
            # K-Nodes hold only individuals' values. An open one must not let in the label of a class.
            if len(values := values_held(postings, literals, lambda owners: kinds.take(owners) >= 0)):
                yield attribute, values

    def likeliest(self, run: Run, spare: int | None, named: Collection[int]) -> list[tuple[int, Ids, bool]]:
        """The attributes to try, each with its values and whether those must be whole.

        With `spare`, values that have more than so many further words are for `named` attributes only.
        """
        lengths = self._index.core.text.lengths
        if spare is None:
            held = [(*each, False) for each in self.of(run)]
        else:
            held = [(*each, False) for each in self.of(run, sorted(named))] if named else []
            if len(short := run.ids.compress(lengths(run.ids) <= len(run.tokens) + spare)):
                held += [(*each, True) for each in self.of(run._replace(ids=short)) if each[0] not in named]
        if len(held) > _OFFERED:
            held.sort(
                key=lambda each: (not (self.is_name(each[0]) or each[0] in named), lengths(each[1]).min())
            )
        return held[:_OFFERED]

    def owners(self, attribute: int, values: Ids) -> Ids:
        postings = self._index.core.postings
        return values if attribute == OWN_NAME else postings.of(attribute, inverse=True).reached(values)


def prominence_of(index: Index, terms: Ids, together: bool) -> float:
    """The logarithm of some terms' triples: of all, for namesakes, or else of the one with the most."""
    each = index.core.dictionary.prominence(terms)
    if len(each) == 1:
        return float(each[0])
    return float(np.log2(np.exp2(each).sum()) if together else each.max())
