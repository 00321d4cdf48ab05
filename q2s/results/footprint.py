"""Where a query lies on the summary: the nodes and edges that its answers' trees pass through."""

from collections.abc import Iterator

from q2s.index.snapshot import Index
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.operations import mass_union
from q2s.semplore.execution.walking import Walker
from q2s.semplore.model.comparisons import Compared, Ranked, TwoPaths
from q2s.semplore.model.patterns import (
    Apart,
    Chain,
    Either,
    Only,
    Pattern,
    Repeat,
    Where,
    Without,
    pattern_of,
)
from q2s.semplore.model.query import And, Extreme, Having, Not, Or, Query, Related, Step, Top, along
from q2s.semplore.model.select import Question, Select, Total, subjects_of
from q2s.semplore.tables.layout import fields_of
from summarizer.arrays import Ids, distinct

Node = str | tuple[str, str]
#: Source, target and key, as networkx lists an edge.
Edge = tuple[Node, Node, str]


class Footprint:
    def __init__(self, index: Index, evaluator: Evaluator, query: Question) -> None:
        self._index, self._evaluator, self._graph = index, evaluator, index.rack.graph
        inner = subjects_of(query)
        ids = evaluator.ids(inner)
        self.edges = set(self._below(ids, inner))
        for column in (*query.keys, *query.totals) if isinstance(query, Select) else ():
            for field in fields_of(column.source if isinstance(column, Total) else column):
                self.edges.update(self._below(ids, along(field.path, field.end)))
        #: The C-Nodes of the answers, or their K-Nodes if they are values.
        self.roots: set[Node] = set(self._nodes(ids))
        if not self.roots and isinstance(inner, Related):
            values = [(target, key) for _, target, key in self.edges if not isinstance(target, str)]
            own = {target for target, key in values if key == str(inner.relation)}
            self.roots = set(own or (target for target, _ in values))

    def _nodes(self, ids: Ids) -> list[str]:
        rack = self._index.rack
        return list(map(rack.node_name, rack.nodes_of(rack.kinds_of(ids)).tolist()))

    def _along(self, ids: Ids, step: Step, to: Query) -> Iterator[Edge]:
        ends = self._evaluator.among(mass_union(ids, self._index.core.relation(*step)), to)
        if pattern := pattern_of(step):
            yield from self._through(ids, pattern)
            yield from self._below(ends, to)
            return
        subjects, objects = (ends, ids) if step.inverse else (ids, ends)
        key, targets = str(step.relation), self._nodes(objects)
        for source in self._nodes(subjects):
            direct: list[Node] = [*targets, (source, key)]
            edges = [(source, target, key) for target in direct if self._graph.has_edge(source, target, key)]
            # The summary has only asserted triples, so an inferred relation shows as those that may imply it.
            pairs = [pair for target in targets for pair in ((source, target), (target, source))]
            yield from edges or [(a, b, each) for a, b in pairs for each in self._graph.succ[a].get(b, ())]
        yield from self._below(ends, to)

    def _through(self, ids: Ids, pattern: Pattern) -> Iterator[Edge]:
        """The stored edges that a shortcut takes from some terms."""
        match pattern:
            case Step():
                yield from self._along(ids, pattern, Top())
            case Either(ways):
                yield from (edge for way in ways for edge in self._through(ids, way))
            case Repeat(way) | Without(way) | Apart(way):
                yield from self._through(ids, way)
            case Chain(parts):
                for part in parts:
                    if not isinstance(part, Where | Only):
                        yield from self._through(ids, part)
                    ids = distinct(Walker(self._evaluator).along((ids, ids), [part])[1])

    def _below(self, ids: Ids, query: Query) -> Iterator[Edge]:
        match query:
            case And(parts) | Or(parts):
                for part in parts:
                    yield from self._below(self._evaluator.among(ids, part), part)
            case Not(part):
                yield from self._below(self._evaluator.ids(part), part)
            case Related(relation, to, inverse):
                yield from self._along(ids, Step(relation, inverse), to)
            case Having(of, measure) | Extreme(of, measure) | Ranked(of, measure) | Compared(of, measure):
                yield from self._below(ids, of)
                yield from self._below(ids, along(measure.path, measure.end, measure.through))
            case TwoPaths(of, one, other):
                yield from self._below(ids, And([of, along(one), along(other)]))
