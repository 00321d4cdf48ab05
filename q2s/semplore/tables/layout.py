"""Which terms the fields of a table share: their paths as one tree from the subject.

The core and SPARQL both follow this tree. A stretch of it that nothing shows or branches from is one optional
join, so a path that ends half way leaves no gap beside one that arrives.
"""

from collections import Counter
from typing import NamedTuple

from rdflib import URIRef

from q2s.semplore.model.paths import Path, Step, attribute_of
from q2s.semplore.model.patterns import Derived
from q2s.semplore.model.query import ANYTHING, And, Query, Related
from q2s.semplore.model.select import Elapsed, Field, Select


class Hop(NamedTuple):
    step: Step
    end: Query


#: A place in the tree, by the way there. The subject is the empty one.
Node = tuple[Hop, ...]


def fields_of(column: Field | Elapsed) -> tuple[Field, ...]:
    return (column,) if isinstance(column, Field) else (Field(column.start_path), Field(column.end_path))


class Layout:
    def __init__(self, select: Select) -> None:
        self._of = select.of
        keys = [field for key in select.keys for field in fields_of(key)]
        totalled = [field for each in select.totals if not each.own_count for field in fields_of(each.source)]
        relations = (step.relation for field in (*keys, *totalled) for step in field.path)
        #: A derived relation is the same one whether a path has its definition or only its IRI.
        self._derived = {str(each): each for each in relations if isinstance(each, Derived)}
        #: A longer path goes on from the first key that ends on its way.
        self._ends = {self._path(field): field.end for field in reversed(keys)}
        nodes = {*map(self.node, keys), *(self.node(field, is_totalled=True) for field in totalled)}
        children = Counter(way[:-1] for way in {node[: at + 1] for node in nodes for at in range(len(node))})
        self._stops = {(), *nodes, *(node for node, count in children.items() if count > 1)}

    def _path(self, field: Field) -> Path:
        return tuple(
            Step(
                relation if isinstance(relation, Derived) else self._derived.get(str(relation), relation),
                inverse,
            )
            for relation, inverse in field.path
        )

    def node(self, field: Field, is_totalled: bool = False) -> Node:
        """A total shares even its last term with the keys, and tests its own `end` afterwards."""
        path = self._path(field)
        ends = [self._ends.get(path[: at + 1], ANYTHING) for at in range(len(path))]
        if path and not is_totalled:
            ends[-1] = field.end
        return tuple(map(Hop, path, ends))

    def reaching(self, key: Field) -> Query:
        """The subjects that have a term for a key."""
        query = key.end
        for at, (step, end) in enumerate(reversed(self.node(key))):
            query = Related(step.relation, query & end if at and end != ANYTHING else query, step.inverse)
        return query

    def stops(self, node: Node) -> list[Node]:
        """Where the joins end on the way to a node, from the subject on."""
        return [node[:at] for at in range(len(node) + 1) if node[:at] in self._stops]

    def attribute(self, path: Path) -> URIRef | None:
        """The attribute whose values are at the end of a path. The subjects themselves may be values."""
        if path:
            return attribute_of(path)
        parts = self._of.parts if isinstance(self._of, And) else (self._of,)
        return next((each.relation for each in parts if isinstance(each, Related) and each.inverse), None)
