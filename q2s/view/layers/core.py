"""The core with the view's relations and classes added. What is stored reads through it unchanged."""

from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from rdflib import URIRef

from q2s.rdf.terms import Term, text_of
from q2s.semplore.core import Core
from q2s.semplore.dictionary import Dictionary
from q2s.semplore.execution.matching import Matcher
from q2s.semplore.execution.walking import Walker, posting_list
from q2s.semplore.model.arguments import as_iri
from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import Derived, Pattern, backwards, pattern_of
from q2s.semplore.model.query import Query
from q2s.semplore.postings import PosIdx, PostingList
from q2s.semplore.text import TextIndex
from q2s.view.layers.crossings import crossed
from q2s.view.layers.outlines import is_outlined, outline, outlined_list
from q2s.view.layers.unwalked import Unwalked
from summarizer.arrays import NO_IDS, Flags, Ids, Integers, contains
from summarizer.directory import keep

if TYPE_CHECKING:
    from q2s.endpoint.postings import RemoteCore

#: Posting lists kept for derived relations that queries bring along, beyond the view's own.
_FOREIGN = 16


class ViewDictionary(Dictionary):
    """The view's terms take the ids after the stored ones. They do not count towards its length."""

    def __init__(self, stored: Dictionary) -> None:
        vars(self).update(vars(stored))
        self._stored = stored
        self.derived: dict[int, Derived] = {}
        self._ids: dict[str, int] = {}
        #: Terms that have no prominence, so that they come last.
        self.obscure: Ids = NO_IDS
        self.find_key = lambda key: self._ids.get(key) or stored.find_key(key)  # type: ignore[assignment]

    def add(self, term: Derived) -> int:
        at = self._ids[f"<{term}>"] = len(self) + len(self.derived)
        self.derived[at] = term
        return at

    def key(self, term_id: int) -> str:
        return f"<{self.derived[term_id]}>" if term_id in self.derived else self._stored.key(term_id)

    def term(self, term_id: int) -> Term:
        return self.derived.get(term_id) or self._stored.term(term_id)

    def text(self, term_id: int) -> str:
        return text_of(self.key(term_id))

    def degrees(self, ids: Ids) -> Integers:
        degrees: Integers = self._degrees.take(ids, mode="clip")
        return degrees * ~contains(self.obscure, ids) if len(self.obscure) else degrees


class ViewPostings(PosIdx):
    """`predicates` lists the stored ones alone, so that whatever reads all triples reads only those."""

    def __init__(self, stored: PosIdx, core: "ViewCore") -> None:
        self.predicates, self._stored, self._core = stored.predicates, stored, core
        self._derived, self._first, self._lists = core.dictionary.derived, len(core.dictionary), {}
        #: About how many pairs each shortcut has that is too large to be walked without need.
        self.large: dict[int, int] = {}
        self._unwalked: dict[tuple[int, bool], Unwalked] = {}

    def _read(self, predicate: int | None, inverse: bool) -> PostingList:
        assert predicate is not None
        if isinstance(definition := self._derived[predicate].definition, Query):
            return self._stored.of(None)
        if inverse and type(forward := super().of(predicate)) is PostingList:
            return posting_list(*forward.pairs()[::-1])
        return self._core.walked(definition, inverse)

    def __getattr__(self, name: str) -> Any:
        # An endpoint's postings know more, all of it about stored relations.
        return getattr(self._stored, name)

    def of(self, predicate: int | None, inverse: bool = False) -> PostingList:
        if predicate is None or predicate < self._first:
            return self._stored.of(predicate, inverse)
        if predicate not in self.large or (predicate, inverse) in self._lists:
            return super().of(predicate, inverse)
        if (predicate, inverse) not in self._unwalked:
            pattern = pattern_of(Step(self._derived[predicate], inverse))
            assert pattern is not None
            whole = partial(super().of, predicate, inverse)
            self._unwalked[predicate, inverse] = Unwalked.of(
                self._core.walker, pattern, self.large[predicate], whole
            )
        return self._unwalked[predicate, inverse]

    def listing(self, ids: Ids, predicates: Ids, inverse: bool) -> Flags:
        """A shortcut that has not been walked yet is taken to list them."""
        listed, stored = np.ones(len(predicates), bool), predicates < self._first
        if stored.any():
            listed[stored] = self._stored.listing(ids, predicates[stored], inverse)
        for at, each in zip((~stored).nonzero()[0].tolist(), predicates[~stored].tolist(), strict=True):
            if (each, False) in self._lists:
                listed[at] = contains(self.of(each, inverse).sources, ids).any()
        return listed

    def least_objects(self) -> Ids:
        return self._stored.least_objects()

    def asserted(self, predicate: int | None) -> Flags:
        if predicate in self._derived:
            return np.ones(super().of(predicate).size, bool)
        return self._stored.asserted(predicate)


class ViewCore(Core):
    dictionary: ViewDictionary
    postings: ViewPostings
    unmerged: dict[Term, Term]

    def __init__(self, stored: Core, is_remote: bool) -> None:
        self._remote = cast("RemoteCore", stored) if is_remote else None
        self._stored, self.dictionary = stored, ViewDictionary(stored.dictionary)
        self.postings = ViewPostings(stored.postings, self)
        #: Over an endpoint, the patterns that rules have asked for.
        self.wanted: list[Pattern] = []
        self.unmerged = {}
        self._foreign = lru_cache(_FOREIGN)(self.walked)

    def walker(self) -> Walker:
        return Walker(Matcher(self))

    def walked(self, pattern: Pattern, inverse: bool = False) -> PostingList:
        way = backwards(pattern) if inverse else pattern
        pairs = self._remote and crossed(self._remote, pattern)
        if not pairs and self._remote and (found := outline(self._remote, way)):
            return outlined_list(self, way, found)
        pairs = pairs or self.walker().pairs(pattern)
        return posting_list(*(pairs[::-1] if inverse else pairs))

    def can_hold(self, pattern: Pattern) -> bool:
        """Whether a relation's posting lists can be made without asking a store."""
        if self._remote is None:
            return True
        self.wanted.append(pattern)
        return crossed(self._remote, pattern) is not None or is_outlined(self._remote, pattern)

    def __getattr__(self, name: str) -> Any:
        # An endpoint's core knows more, all of it about stored relations.
        return getattr(self._stored, name)

    def over_values(self, ids: Ids, iri: str, inverse: bool = False) -> tuple[Ids, Integers]:
        if isinstance(self.defined(as_iri(iri, "A relation")), Derived):
            return super().over_values(ids, iri, inverse)
        return self._stored.over_values(ids, iri, inverse)

    def _is_foreign(self, term: Derived) -> bool:
        """Whether it comes from another view, or an earlier state of this one, and is defined differently."""
        found = self.dictionary.find(term)
        return found is None or self.dictionary.derived.get(found) != term

    def relation(self, iri: str, inverse: bool = False) -> PostingList:
        if isinstance(iri, Derived) and self._is_foreign(iri) and not isinstance(iri.definition, Query):
            return self._foreign(iri.definition, inverse)
        return super().relation(iri, inverse)

    def members(self, concept: URIRef) -> Ids:
        if (
            isinstance(concept, Derived)
            and self._is_foreign(concept)
            and isinstance(concept.definition, Query)
        ):
            return Matcher(self).ids(concept.definition)
        found = self.dictionary.find(concept)
        if found is None or found not in self.dictionary.derived:
            return self._stored.members(concept)
        if found not in self._members:
            query = self.dictionary.derived[found].definition
            self._members[found] = keep(Matcher(self).ids(query)[:]) if isinstance(query, Query) else NO_IDS
        return self._members[found]

    @property
    def derived(self) -> list[Derived]:
        return list(self.dictionary.derived.values())

    def defined(self, iri: URIRef) -> URIRef:
        found = None if isinstance(iri, Derived) else self.dictionary.find(iri)
        return iri if found is None else self.dictionary.derived.get(found, iri)

    @property
    def text(self) -> TextIndex:
        return self._stored.text

    @property
    def attributes(self) -> list[int]:
        return self._stored.attributes

    @property
    def individuals(self) -> Ids:
        return self._stored.individuals
