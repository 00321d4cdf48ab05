"""CE²'s query decomposition (section 5.1): which part of a tree is an entity query, and what hangs off it.

Relations, types and IRIs are structure, which the store can match. Keywords, annotations and whatever speaks of
a literal are conditions that the index answers.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from q2s.endpoint.postings import RemoteCore
from q2s.endpoint.protocol.batches import BATCH_TERMS, is_nameable
from q2s.rdf.terms import to_key
from q2s.semplore.model.comparisons import Compared, Ranked, TwoPaths
from q2s.semplore.model.paths import Path
from q2s.semplore.model.query import (
    And,
    Concept,
    Extreme,
    Having,
    Not,
    OneOf,
    Or,
    Query,
    Related,
    Top,
    is_bounded,
)
from q2s.semplore.vocabulary import MENTIONS
from summarizer.arrays import Ids

#: The most parts in one entity query, and the most IRIs in one of them. Stores plan larger ones badly or not at all.
MOST_PARTS = 40


@dataclass
class Node:
    """A variable of an entity query. `edge` leads to it from the node at `parent`."""

    edge: Related | None = None
    parent: int = -1
    #: What the store tests of it, beside the edges to other nodes.
    patterns: list[Query] = field(default_factory=list)
    #: What the index does.
    conditions: list[Query] = field(default_factory=list)


def conjuncts(query: Query) -> Iterator[Query]:
    if isinstance(query, And):
        for part in query.parts:
            yield from conjuncts(part)
    elif not isinstance(query, Top):
        yield query


class Decomposer:
    def __init__(self, core: RemoteCore) -> None:
        self._core = core

    def needs_store(self, query: Query) -> bool:
        match query:
            case Related(relation, to):
                return (not isinstance(to, Top) and bool(self._core.in_store(relation))) or self.needs_store(
                    to
                )
            case And(parts) | Or(parts):
                return any(map(self.needs_store, parts))
            case Not(part):
                return self.needs_store(part)
            case Extreme(per=per) if self._follows(per):
                return True
            case Having(of, measure) | Extreme(of, measure) | Ranked(of, measure):
                return self._follows(measure.path) or any(map(self.needs_store, (of, *measure.tests)))
            case Compared(of, measure, _, other):
                return self.needs_store(Having(of | other, measure, ()))
            case TwoPaths(of, path, other_path):
                return self._follows(path + other_path) or self.needs_store(of)
        return False

    def _follows(self, path: Path) -> bool:
        return any(self._core.in_store(step.relation) for step in path)

    def _is_constant(self, key: str) -> bool:
        """The view's shortcuts and kinds come after the stored terms, and the store knows none of them."""
        found = self._core.dictionary.find_key(key)
        return is_nameable(key) and found is not None and found < len(self._core.dictionary)

    def is_named(self, relation: str) -> bool:
        """Whether the store has a property's triples, under a name that a query can hold."""
        return relation != MENTIONS and self._is_constant(f"<{relation}>")

    def is_edge(self, relation: str) -> bool:
        """Stores compare literals by value, each in its own way, so no join of theirs may run through one."""
        objects = self._core.relation(relation, inverse=True).sources
        has_literals = bool(self._core.dictionary.are_literals(objects[:1]).any())
        return not has_literals and self.is_named(relation)

    def is_structured(self, query: Query, is_nested: bool = False) -> bool:
        """Whether the store can match all of a query. `is_nested` in an alternative or a negation, it lists no IRIs.

        Virtuoso silently loses solutions when a UNION has VALUES in it.
        """
        match query:
            case Top():
                return True
            case Concept(iri):
                return self._is_constant(f"<{iri}>")
            case OneOf(terms) if not is_nested:
                return 0 < len(terms) <= MOST_PARTS and all(self._is_constant(to_key(each)) for each in terms)
            case Related(relation, to):
                return self.is_edge(relation) and self.is_structured(
                    to, is_nested and not _is_to_constant(query)
                )
            case And(parts):
                return all(self.is_structured(part, is_nested) for part in parts)
            case Or(parts):
                return (
                    bool(parts)
                    and is_bounded(query)
                    and all(self.is_structured(part, True) for part in parts)
                )
            case Not(Related() | Concept() as part):
                return self.is_structured(part, True)
        return False

    def gives_iris(self, query: Query) -> bool:
        """Whether no answer can be a blank node or a literal, which the store's results would not identify."""
        match query:
            case OneOf():
                return self.is_structured(query)
            case Concept(iri):
                return self._are_iris(self._core.members(iri))
            case Related(relation, _, inverse):
                return self._are_iris(self._core.relation(relation, inverse).sources)
            case And(parts):
                return any(map(self.gives_iris, parts))
            case Or(parts):
                return all(map(self.gives_iris, parts))
        return False

    def _are_iris(self, ids: Ids) -> bool:
        dictionary = self._core.dictionary
        return not len(ids) or bool(dictionary.first_iri <= ids[0] and ids[-1] < dictionary.first_blank)

    def nodes(self, query: Query, known: Callable[[Query], Ids | None]) -> list[Node]:
        """The largest entity query at the root of a tree, parents first.

        A part whose answers are `known` and few is a condition, since the store need not find them again.
        """
        nodes, room = [Node()], MOST_PARTS

        def is_settled(part: Query) -> bool:
            ids = known(part)
            return ids is not None and len(ids) <= BATCH_TERMS and is_bounded(part) and self.needs_store(part)

        for at, node in enumerate(nodes):
            below = node.edge.to if node.edge else query
            if node.edge and is_settled(below):
                node.conditions.append(below)
                continue
            for part in conjuncts(below):
                is_structured, is_open = self.is_structured(part), part is query or not is_settled(part)
                is_leaf = not isinstance(part, Related) or (is_structured and _is_to_constant(part))
                size = part._size if is_leaf else 1
                if is_open and size <= room and is_leaf and is_structured:
                    node.patterns.append(part)
                elif (
                    is_open
                    and size <= room
                    and isinstance(part, Related)
                    and self.is_edge(part.relation)
                    and (is_structured or self.needs_store(part))
                ):
                    nodes.append(Node(part, at))
                else:
                    node.conditions.append(part)
                    continue
                room -= size
        return nodes


def _is_to_constant(edge: Related) -> bool:
    return isinstance(edge.to, OneOf) and len(edge.to.terms) == 1
