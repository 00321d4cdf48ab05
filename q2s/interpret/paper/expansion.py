"""Top-k cursor expansion over the clustered RACK graph (Wang et al. 2008, sections 4 and 5).

A query is a root C-Node and, for each phrase, a path from one of the phrase's K-Nodes to the root. It costs

    root cost * sum over its paths of (1 / D) * sum over the path's edges of the edge's cost

where an edge back to a node already on its path costs the penalty instead. R1, R2 and R3 differ only in which
of D, the root cost and the edge cost they hold at 1.
"""

import heapq
import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import networkx as nx

#: The paper's P: what an edge costs if it returns to a node that its path has visited.
PENALTY = 5.0
#: The paper's tau_0, per phrase: no query that costs more is looked for.
INITIAL_THRESHOLD = 60.0
#: Cursors made and combinations tried, after which the search returns what it has.
BUDGET = 60_000


class Ranking(NamedTuple):
    #: The weight of a path, from the matching score D of its K-Node.
    weight: Callable[[float], float]
    #: The cost of a node or an edge, from its attributes in the graph. At least 1.
    cost: Callable[[Mapping[str, Any]], float]


RANKINGS = {
    "R1": Ranking(weight=lambda score: 1.0, cost=lambda element: 1.0),
    "R2": Ranking(weight=lambda score: 1 / score, cost=lambda element: 1.0),
    "R3": Ranking(weight=lambda score: 1 / score, cost=lambda element: float(element["cost"])),
}


@dataclass(frozen=True, slots=True, eq=False)
class PathCursor:
    """The end of a path from a K-Node."""

    cost: float
    node: Hashable
    weight: float
    parent: "PathCursor | None" = None
    #: The edge from the parent: its predicate, and whether this node is its subject.
    predicate: str = ""
    is_subject: bool = True

    def track(self) -> Iterator["PathCursor"]:
        """From here back to the K-Node."""
        cursor: PathCursor | None = self
        while cursor is not None:
            yield cursor
            cursor = cursor.parent


class Tree(NamedTuple):
    cost: float
    #: One cursor a phrase, all at the root.
    paths: tuple[PathCursor, ...]


class Expansion:
    """Finds the k cheapest queries.

    There is one thread a phrase: a queue of cursors, cheapest first. The threads take turns. The result is
    exact, since a query costs at least as much as any of its paths plus the cheapest start of each other
    thread, and the search stops only when no thread can improve on the k-th. It takes time exponential in
    the length of the k-th query's paths, hence the budget.
    """

    def __init__(
        self, graph: "nx.MultiDiGraph[Any]", ranking: Ranking, k: int, budget: float = BUDGET
    ) -> None:
        self._graph, self._ranking, self._k = graph, ranking, k
        self._work_left = budget
        self._order = count()
        roots = (ranking.cost(facts) for _, facts in graph.nodes(data=True) if facts["kind"] == "C")
        self._least_root = min(roots, default=1.0)
        self._best: list[tuple[float, int, Tree]] = []
        self._threshold = math.inf
        self.cut_short = False
        #: For each node reached, each thread's cursors there.
        self.arrived: dict[Hashable, list[list[PathCursor]]] = {}

    def run(self, phrases: Sequence[Mapping[Hashable, float]]) -> list[Tree]:
        """`phrases` gives, for each phrase, its K-Nodes with their scores D in (0, 1]."""
        if not phrases or not all(phrases):
            return []
        self._threshold = INITIAL_THRESHOLD * len(phrases)
        threads: list[list[tuple[float, int, PathCursor]]] = [[] for _ in phrases]
        for thread, matches in zip(threads, phrases, strict=True):
            for k_node, score in matches.items():
                self._explore(PathCursor(0.0, k_node, self._ranking.weight(score)), thread)
        floors = [thread[0][0] for thread in threads]
        active = True
        while active:
            active = False
            for at, thread in enumerate(threads):
                if thread and self._least_root * (thread[0][0] + sum(floors) - floors[at]) < self._threshold:
                    if self._work_left <= 0:
                        self.cut_short = True
                        break
                    active = True
                    cursor = heapq.heappop(thread)[2]
                    here = self.arrived.setdefault(cursor.node, [[] for _ in phrases])
                    here[at].append(cursor)
                    self._validate([[cursor] if each == at else cursors for each, cursors in enumerate(here)])
                    self._explore(cursor, thread)
        return [tree for _, _, tree in sorted(self._best, reverse=True)]

    def _explore(self, cursor: PathCursor, thread: list[tuple[float, int, PathCursor]]) -> None:
        """Add a cursor for each neighbouring C-Node. A K-Node is only ever a leaf."""
        visited = {each.node for each in cursor.track()}
        for is_subject, neighbours in ((True, self._graph.pred), (False, self._graph.succ)):
            for node, edges in neighbours[cursor.node].items():
                for predicate, edge in edges.items() if self._graph.nodes[node]["kind"] == "C" else ():
                    cost = cursor.cost + cursor.weight * (
                        PENALTY if node in visited else self._ranking.cost(edge)
                    )
                    self._work_left -= 1
                    if self._least_root * cost < self._threshold:
                        further = PathCursor(cost, node, cursor.weight, cursor, predicate, is_subject)
                        heapq.heappush(thread, (cost, next(self._order), further))

    def _validate(self, choices: list[list[PathCursor]]) -> None:
        """Record the queries that take one cursor from each list. Every list is in ascending cost."""
        if not all(choices):
            return
        root = self._ranking.cost(self._graph.nodes[choices[0][0].node])
        least = [sum(cursors[0].cost for cursors in choices[at:]) for at in range(len(choices) + 1)]

        def choose(chosen: tuple[PathCursor, ...], cost: float) -> None:
            if len(chosen) == len(choices):
                self._record(Tree(root * cost, chosen))
                return
            for cursor in choices[len(chosen)]:
                if root * (cost + cursor.cost + least[len(chosen) + 1]) >= self._threshold:
                    break
                self._work_left -= 1
                choose((*chosen, cursor), cost + cursor.cost)

        choose((), 0.0)

    def _record(self, tree: Tree) -> None:
        heapq.heappush(self._best, (-tree.cost, -next(self._order), tree))
        if len(self._best) > self._k:
            heapq.heappop(self._best)
        if len(self._best) == self._k:
            self._threshold = -self._best[0][0]
