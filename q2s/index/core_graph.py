"""The core, as the summarizer's `IdGraph`."""

from q2s.rdf.terms import language_of
from q2s.semplore.core import Core
from q2s.semplore.dictionary import Scale
from summarizer.arrays import Flags, Floats, Ids
from summarizer.graph import KindPairs, Pairs


class CoreGraph:
    def __init__(self, core: Core) -> None:
        self._core = core
        self.terms = len(core.dictionary)
        self.predicates: list[int] = core.postings.predicates.tolist()

    def pairs(self, predicate: int | None) -> Pairs:
        postings = self._core.postings
        return Pairs(*postings.of(predicate).pairs(), postings.asserted(predicate))

    def links(self, predicate: int, kinds: Ids) -> KindPairs:
        return KindPairs.of(self.pairs(predicate), kinds)

    def objects(self, subject: int, predicate: int | None) -> Ids:
        return self._core.postings.of(predicate).targets_of(subject)

    def find(self, iri: str) -> int | None:
        return self._core.dictionary.find_key(f"<{iri}>")

    def text(self, term: int) -> str:
        return self._core.dictionary.text(term)

    def texts(self, ids: Ids) -> list[str]:
        """Of ascending terms."""
        return self._core.dictionary.texts(ids)

    def language(self, term: int) -> str:
        return language_of(self._core.dictionary.key(term))

    def are_literals(self, ids: Ids) -> Flags:
        return self._core.dictionary.are_literals(ids)

    def are_blank(self, ids: Ids) -> Flags:
        return ids >= self._core.dictionary.first_blank

    def ordinals(self, ids: Ids, scale: Scale) -> Floats:
        return self._core.dictionary.ordinals(ids, scale)
