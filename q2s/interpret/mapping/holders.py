"""Which attributes hold the values that have some words, and whose values those are."""

from collections.abc import Iterator, Sequence

import numpy as np

from q2s.index.snapshot import Index
from q2s.interpret.mapping.runs import Run
from q2s.semplore.execution.keyword_concept import attributes_with, parted, values_held
from summarizer.arrays import Ids, distinct
from summarizer.rack import OWN_NAME

#: Asking each of so few attributes is quicker than asking the phrase index which of them to ask.
_FEW_ATTRIBUTES = 12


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
        if len(self._attributes) <= _FEW_ATTRIBUTES:
            return self._attributes
        text = self._index.core.text
        stems = (text.stems[at] for at in map(text.stem_id, run.tokens) if at is not None)
        return list(distinct(self._predicates.compress(self._index.phrases.k_nodes(stems))).tolist())

    def of(self, run: Run) -> Iterator[tuple[int, Ids]]:
        """Each attribute that has some of a run's values, with those values."""
        core, kinds, attributes = self._index.core, self._index.rack.kinds, self._candidates(run)
        literals, named = parted(core, run.ids)
        if OWN_NAME in attributes:
            attributes = attributes[1:]
            yield from [(OWN_NAME, named)] if len(named) else []
        for attribute in attributes_with(core, literals, attributes):
            postings = core.postings.of(attribute, inverse=True)
            # K-Nodes hold only individuals' values. An open one must not let in the label of a class.
            if len(values := values_held(postings, literals, lambda owners: kinds.take(owners) >= 0)):
                yield attribute, values

    def owners(self, attribute: int, values: Ids) -> Ids:
        postings = self._index.core.postings
        return values if attribute == OWN_NAME else postings.of(attribute, inverse=True).reached(values)


def prominence_of(index: Index, terms: Ids, together: bool) -> float:
    """The logarithm of some terms' triples: of all, for namesakes, or else of the one with the most."""
    each = index.core.dictionary.prominence(terms)
    if len(each) == 1:
        return float(each[0])
    return float(np.log2(np.exp2(each).sum()) if together else each.max())
