"""One state of an index: its parts, each opened when first used."""

from functools import cached_property
from typing import TYPE_CHECKING, cast

import numpy as np
from rdflib import RDF, URIRef

from q2s.errors import StorageError
from q2s.index.delta.layout import PREFIX
from q2s.index.delta.merged import Merged, MergedCore, MergedRack
from q2s.index.storage import Stored
from q2s.semplore.core import Core
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.scores import PROBABILISTIC, Norms
from summarizer.arrays import NO_IDS, Ids
from summarizer.rack import Rack

if TYPE_CHECKING:
    from q2s.endpoint.postings import RemoteCore
    from summarizer.phrases import PhraseIndex

#: In place of a URL, opens an index of an endpoint for what it holds itself.
NO_STORE = ""


class Index:
    """Immutable, so a search and its lazy answers see one state, from any thread."""

    def __init__(self, stored: Stored, endpoint: str | None = None) -> None:
        self.stored = stored
        #: The URL of the store that holds the relations, unless the index does.
        self.endpoint = endpoint if "endpoint" in stored.facts else None
        if "endpoint" in stored.facts and endpoint is None:
            # The recorded address is never used: a stranger's index could send the user's credentials anywhere.
            raise StorageError(
                f"This index leaves its relations in the SPARQL endpoint {stored.facts['endpoint']}. To search "
                "it, give --endpoint URL (endpoint= in Python). It cannot be updated, enriched or exported."
            )
        self._merged = Merged(stored.arrays) if f"{PREFIX}terms" in stored.arrays else None

    @property
    def plain(self) -> "Index":
        """The index as stored, which a view of it is not."""
        return self

    @cached_property
    def core(self) -> Core:
        if self.endpoint is not None:
            from q2s.endpoint.postings import RemoteCore

            return RemoteCore(self.stored.arrays, self.endpoint)
        return MergedCore(self._merged) if self._merged else Core(self.stored.arrays)

    @cached_property
    def rack(self) -> Rack:
        return MergedRack(self._merged) if self._merged else Rack(self.stored.arrays)

    @cached_property
    def phrases(self) -> "PhraseIndex":
        from summarizer.phrases import PhraseIndex

        arrays = self.stored.arrays
        if self._merged:
            arrays = {**arrays, "phrases.k_nodes": self._merged.delta["phrases.k_nodes"]}
        return PhraseIndex(arrays, self.rack)

    def evaluator(self, norms: Norms = PROBABILISTIC) -> Evaluator:
        """A new one, for one search or query."""
        if self.endpoint is not None:
            from q2s.endpoint.evaluate import RemoteEvaluator

            return RemoteEvaluator(cast("RemoteCore", self.core), norms)
        return Evaluator(self.core, norms)

    @property
    def inherited(self) -> dict[int, int]:
        """Each relation that adds what classes inherit to another, with that other."""
        return {}

    @property
    def in_several_units(self) -> list[int]:
        """The attributes whose values are known not to share a unit."""
        return []

    @property
    def hidden(self) -> set[int]:
        """The classes and properties that no word is taken for."""
        return set()

    @property
    def holders(self) -> list[tuple[int, bool]]:
        """The relations from link nodes to those who hold them, each with whether it is followed backwards."""
        return []

    @property
    def kind_of(self) -> list[int]:
        """The relations from a class or a concept to all above it."""
        return []

    @property
    def timely(self) -> list[int]:
        """The relations whose objects are IRIs that stand for times."""
        return []

    def offered(self, ids: Ids) -> list[int]:
        """The properties by which to describe some terms."""
        return list(self.core.postings.predicates.tolist())

    def in_order(self, term: int, predicate: int, inverse: bool, ends: Ids) -> Ids:
        """Some of what a property leads to from a term, in the order in which to show it."""
        return ends[np.argsort(~self.core.dictionary.degrees(ends), kind="stable")]

    def classes_of(self, ids: Ids) -> list[tuple[int, int]]:
        """The classes of some terms, each with how many of them it has."""
        return list(zip(*(each.tolist() for each in self.core.over_values(ids, RDF.type)), strict=True))

    @property
    def deprecated(self) -> Ids:
        """The individuals whose names are seldom meant: those no longer to be used, and pages about an item."""
        return NO_IDS

    def iri(self, term_id: int) -> URIRef:
        iri = self.core.dictionary.term(term_id)
        assert isinstance(iri, URIRef)
        return iri
