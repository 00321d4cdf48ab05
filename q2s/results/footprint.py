"""Where a query lies on the summary: the nodes and edges that its answers' trees pass through."""

from collections.abc import Iterator

from q2s.index.snapshot import Index
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.operations import mass_union
from q2s.semplore.model.query import And, Count, Extreme, Having, Not, Or, Query, Related, Step
from summarizer.arrays import Ids

Node = str | tuple[str, str]
#: Source, target and key, as networkx lists an edge.
Edge = tuple[Node, Node, str]


class Footprint:
    def __init__(self, index: Index, evaluator: Evaluator, query: Query | Count) -> None:
        self._index, self._evaluator, self._graph = index, evaluator, index.rack.graph
        inner = query.of if isinstance(query, Count) else query
        ids = evaluator.ids(inner)
        self.edges = set(self._below(ids, inner))
        #: The C-Nodes of the answers, or their K-Nodes if they are values.
        self.roots: set[Node] = set(self._nodes(ids))
        if not self.roots and isinstance(inner, Related):
            self.roots = {target for _, target, key in self.edges if key == str(inner.relation)}

    def _nodes(self, ids: Ids) -> list[str]:
        rack = self._index.rack
        return list(map(rack.node_name, rack.nodes_of(rack.kinds_of(ids)).tolist()))

    def _along(self, ids: Ids, step: Step, to: Query) -> Iterator[Edge]:
        ends = self._evaluator.among(mass_union(ids, self._index.core.relation(*step)), to)
        subjects, objects = (ends, ids) if step.inverse else (ids, ends)
        key, targets = str(step.relation), self._nodes(objects)
        for source in self._nodes(subjects):
            direct: list[Node] = [*targets, (source, key)]
            edges = [(source, target, key) for target in direct if self._graph.has_edge(source, target, key)]
            # The summary has only asserted triples, so an inferred relation shows as those that may imply it.
            pairs = [pair for target in targets for pair in ((source, target), (target, source))]
            yield from edges or [(a, b, each) for a, b in pairs for each in self._graph.succ[a].get(b, ())]
        yield from self._below(ends, to)

    def _below(self, ids: Ids, query: Query) -> Iterator[Edge]:
        match query:
            case And(parts) | Or(parts):
                for part in parts:
                    yield from self._below(self._evaluator.among(ids, part), part)
            case Not(part):
                yield from self._below(self._evaluator.ids(part), part)
            case Related(relation, to, inverse):
                yield from self._along(ids, Step(relation, inverse), to)
            case Having(of, measure) | Extreme(of, measure):
                yield from self._below(ids, of)
                path: Query = measure.end
                for step in reversed(measure.path):
                    path = Related(step.relation, path, step.inverse)
                yield from self._below(ids, path)
