"""A view while its rules work on it: what they have added and set aside, and what they ask about the graph."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from q2s.index.core_graph import CoreGraph
from q2s.index.snapshot import Index
from q2s.rdf.terms import language_of, text_of
from q2s.semplore.execution.walking import TooManyPairs
from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import Derived, Pattern
from q2s.semplore.model.query import Concept, Query
from q2s.semplore.postings import PostingList
from q2s.view.additions import VIEW, Kind, Named, Shortcut
from q2s.view.layers.core import ViewCore
from q2s.view.vocabulary import is_foreign_key, vocabulary
from summarizer.arrays import NO_IDS, Flags, Ids, contains, distinct, overlap, pack
from summarizer.naming import label_rank, read_element
from summarizer.schema import Element
from summarizer.words import split_words

#: How many of some terms are looked at one by one.
_SAMPLE = 40


def sample(ids: Ids) -> Ids:
    """A few of some terms, evenly spread."""
    return ids[:: len(ids) // _SAMPLE + 1]


def union(parts: Iterable[Ids]) -> Ids:
    return distinct(np.concatenate([NO_IDS, *parts]))


class Draft:
    def __init__(self, index: Index, off: Collection[str] = ()) -> None:
        self.index, self.rack, self.vocabulary = index, index.rack, vocabulary()
        self.core, self._off, schema = (
            ViewCore(index.core, index.endpoint is not None),
            off,
            index.rack.schema,
        )
        self.properties, self.classes = dict(schema.properties), dict(schema.classes)
        self.labels, self.aliases = list(schema.labels), list(schema.aliases)
        self.shortcuts: dict[int, Shortcut] = {}
        self.kinds: dict[int, Kind] = {}
        #: The key of everything that was found, whether or not it is switched off.
        self.keys: set[str] = set()
        #: The names of the user's own relations, which come before any that a rule would make up.
        self.own_names: set[str] = set()
        #: Sentences on what in the user's settings had no effect.
        self.warnings: list[str] = []
        #: Classes and properties that the view leaves out, and relations followed only where a word asks.
        self.hidden: set[int] = set()
        self.on_request: set[int] = set()
        #: Properties that a rule has dealt with, whose objects no later rule is to fold.
        self.settled: set[int] = set()
        #: The things, such as a cube's data sets, whose names are now those of attributes.
        self.measures: set[int] = set()
        #: Individuals whose content is now their owner's.
        self.folded: Ids = NO_IDS
        self.demoted: Ids = NO_IDS
        #: C-Nodes whose individuals only join others, each with whether shortcuts lead across it.
        self.links: dict[int, bool] = {}
        #: See `Index.kind_of`, `Index.holders` and `Index.inherited`.
        self.kind_of: list[int] = []
        self.holders: set[tuple[int, bool]] = set()
        self.inherited: dict[int, int] = {}
        #: See `Rack.widened`.
        self.widened: dict[int, tuple[int, int]] = {}

    def _term(self, found: Shortcut | Kind, definition: Pattern | Query, name: str) -> Derived | None:
        stem = "-".join(split_words(name)) or found.rule
        tries = (stem if at == 1 else f"{stem}-{at}" for at in range(1, len(self.keys) + 2))
        self.keys.add(key := next(each for each in tries if each not in self.keys))
        return None if key in self._off else Derived(VIEW + key, definition)

    def add(self, shortcut: Shortcut) -> int | None:
        """The shortcut's id, unless it is switched off, relates nothing, or cannot be held."""
        if (term := self._term(shortcut, shortcut.pattern, shortcut.key or shortcut.names[0])) is None:
            return None
        if not self.core.can_hold(shortcut.pattern):
            return None
        at = self.core.dictionary.add(term)
        try:
            if shortcut.like is None and not self.of(at).size:
                return None
        except TooManyPairs:
            return None
        self.shortcuts[at] = shortcut
        if shortcut.pairs:
            self.core.postings.large[at] = shortcut.pairs
        self.properties[at] = Named(at, str(term), tuple(dict.fromkeys(shortcut.names)), shortcut.note)
        self.hidden.update(shortcut.replaces)
        self.on_request.update([at] * shortcut.on_request)
        if shortcut.role:
            (self.labels if shortcut.role == "label" else self.aliases).append(at)
        return at

    def add_kind(self, kind: Kind) -> int | None:
        if (term := self._term(kind, kind.query, kind.names[0])) is None:
            return None
        at = self.core.dictionary.add(term)
        if not len(self.things(self.core.members(term))):
            return None
        self.kinds[at] = kind
        self.classes[at] = Named(at, str(term), tuple(dict.fromkeys(kind.names)), "", kind.ancestors)
        self.hidden.update(kind.replaces)
        return at

    def rename(self, term: int, names: Iterable[str], note: str | None = None) -> None:
        for elements in (self.properties, self.classes):
            if old := elements.get(term):
                labels = tuple(dict.fromkeys(names))
                elements[term] = Named(
                    term, old.iri, labels, old.note if note is None else note, old.ancestors
                )

    def obscure(self, ids: Ids) -> None:
        """Have some individuals rank last."""
        self.core.dictionary.obscure = union([self.core.dictionary.obscure, ids])

    def demote(self, ids: Ids) -> None:
        """Have readings that start at some individuals' names rank last too."""
        self.demoted = union([self.demoted, ids])
        self.obscure(ids)

    def fold(self, ids: Ids) -> None:
        self.folded = union([self.folded, ids])
        self.obscure(ids)

    def find(self, iri: str) -> int | None:
        return self.core.dictionary.find_key(f"<{iri}>")

    def step(self, predicate: int, inverse: bool = False) -> Step:
        return Step(self.core.dictionary.term(predicate), inverse)  # type: ignore[arg-type]

    def concept(self, concept: int) -> Concept:
        return Concept(self.core.dictionary.term(concept))

    def members(self, concept: int) -> Ids:
        return self.core.members(self.concept(concept).iri)

    def of(self, predicate: int | None, inverse: bool = False) -> PostingList:
        return self.core.postings.of(predicate, inverse)

    def things(self, ids: Ids) -> Ids:
        """The individuals among some terms."""
        return ids[self.rack.kinds[ids] >= 0]

    def shown(self, role: str = "") -> list[int]:
        """The properties of the view so far: all, or those that the vocabulary lists in a role."""
        return [
            at
            for at, each in self.properties.items()
            if at not in self.hidden and (not role or self.vocabulary.has(role, self.origin(at)))
        ]

    def origin(self, predicate: int) -> str:
        """The IRI by which the vocabulary knows a property: its own, or that of the one that it stands in for."""
        if (shortcut := self.shortcuts.get(predicate)) and shortcut.replaces:
            return self.origin(shortcut.replaces[0])
        return (shortcut and shortcut.origin) or self.properties[predicate].iri

    def replaced(self, predicate: int) -> tuple[int, ...]:
        return self.shortcuts[predicate].replaces if predicate in self.shortcuts else ()

    def plays(self, role: str, predicate: int) -> bool:
        """Whether a property is a value, a unit or a classifier, by the vocabulary or by its name."""
        element = self.properties[predicate]
        return self.vocabulary.has(f"{role}s", element.iri) or self.vocabulary.sounds_like(
            role, element.names[0]
        )

    def adds_to(self, pattern: Pattern, predicate: int) -> bool:
        """Whether a pattern relates two terms that a property does not."""
        return not contains(pack(*self.of(predicate).pairs()), pack(*self.core.walker().pairs(pattern))).all()

    @cached_property
    def stated(self) -> frozenset[int]:
        """The stored relations with an asserted triple between individuals."""
        return frozenset(distinct(self.rack.ports["predicate"][self.rack.ports["asserted"] > 0]).tolist())

    @cached_property
    def to_nameless(self) -> frozenset[int]:
        """The stored relations that lead to a C-Node some of whose individuals have no name."""
        nodes, ports, a_edges = self.rack.c_nodes, self.rack.ports, self.rack.a_edges
        labels = a_edges[np.isin(a_edges["predicate"], self.proper_labels)]
        named = np.bincount(labels["node"], labels["count"], len(nodes)) >= 0.9 * nodes["count"]
        return frozenset(distinct(ports["predicate"][ports["inverse"] & ~named[ports["node"]]]).tolist())

    def relations(self) -> list[int]:
        """The properties of the view so far that are stated between individuals."""
        return [
            each
            for each in self.shown()
            if each not in self.on_request and (each in self.stated or self._is_walked_relation(each))
        ]

    def _is_walked_relation(self, predicate: int) -> bool:
        walked = predicate in self.shortcuts and self.shortcuts[predicate].like is None
        return walked and self.of(predicate, True).sources[-1] >= self.core.dictionary.first_iri

    def classes_in(self, role: str) -> list[int]:
        return [at for at, each in self.classes.items() if self.vocabulary.has(role, each.iri)]

    def nodes_of(self, ids: Ids) -> Ids:
        return self.rack.nodes_of(self.rack.kinds_of(ids))

    def class_of(self, ids: Ids) -> int | None:
        """The class of the one C-Node that some individuals are in, if they are."""
        classes = self.rack.c_nodes["class"][self.nodes_of(ids)]
        return int(classes[0]) if len(classes) == 1 and classes[0] >= 0 else None

    def is_called_after_objects(self, predicate: int) -> bool:
        concept = self.class_of(self.things(sample(self.of(predicate, True).sources)))
        return concept is not None and self.noun(concept) == self.noun(predicate)

    def properties_of(self, ids: Ids) -> dict[int, int]:
        """The stated properties of some individuals, each with how many of them have it."""
        nodes, ports, a_edges = self.nodes_of(ids), self.rack.ports, self.rack.a_edges
        stored = union(
            rows["predicate"][contains(nodes, rows["node"]) & (rows["asserted"] > 0)]
            for rows in (ports[~ports["inverse"]], a_edges)
        )
        walked = [at for at, each in self.shortcuts.items() if each.like is None]
        shown = (each for each in [*stored.tolist(), *walked] if each >= 0 and each not in self.hidden)
        return {each: count for each in shown if (count := len(overlap(ids, self.of(each).sources)[0]))}

    def have(self, ids: Ids, predicates: Iterable[int]) -> Flags:
        """Which of some terms have one of the properties."""
        found = np.zeros(len(ids), bool)
        for each in predicates:
            found |= contains(self.of(each).sources, ids)
        return found

    @cached_property
    def proper_labels(self) -> list[int]:
        """The stored attributes that are names beyond doubt."""
        schema = self.rack.schema
        sure = [
            each
            for each in schema.labels
            if each in self.labels and label_rank(schema.properties[each])[0] == 0
        ]
        return sure + self.name_parts

    @cached_property
    def name_parts(self) -> list[int]:
        return [each for part in self.rack.schema.name_parts for each in part]

    def is_foreign_key(self, predicate: int) -> bool:
        return is_foreign_key(self.properties[predicate].iri)

    def element(self, term: int) -> Element:
        """Any IRI, with the names that it would have as a class or a property."""
        known = self.properties.get(term) or self.classes.get(term)
        return known or read_element(CoreGraph(self.index.core), term)

    def name(self, term: int) -> str:
        """A thing's label, in English if it has one, or else the words of its IRI."""
        keys = [
            self.core.dictionary.key(at)
            for each in self.proper_labels
            for at in self.of(each).targets_of(term).tolist()
        ]
        keys.sort(key=lambda key: language_of(key)[:2] not in ("en", "mu", ""))
        return text_of(keys[0]) if keys else self.element(term).names[0]

    def noun(self, term: int) -> str:
        return self.vocabulary.noun(self.element(term).noun)

    def standing_in(self, rule: str, predicate: int, pattern: Pattern, *others: int) -> Shortcut:
        """A shortcut that takes the names, the role and the place of some properties."""
        replaced = (predicate, *others)
        names = tuple(name for each in replaced for name in self.properties[each].names)
        found = Shortcut(rule, names, pattern, replaced, note=self.properties[predicate].note)
        if predicate in self.labels or predicate in self.aliases:
            return replace(found, role="label" if predicate in self.labels else "alias")
        return replace(found, on_request=predicate in self.on_request)
