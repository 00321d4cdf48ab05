"""The structured part of a query as one SPARQL query, and its occurrence probability table (CE², 5.2 and 5.3)."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from math import prod

import numpy as np

from q2s.endpoint import relation
from q2s.endpoint.cache import Cells, from_cache
from q2s.endpoint.decomposition import Decomposer, Node
from q2s.endpoint.postings import RemoteCore
from q2s.endpoint.protocol import batches
from q2s.endpoint.protocol.batches import cut, in_batches, is_nameable
from q2s.endpoint.protocol.client import CutOff
from q2s.endpoint.protocol.paging import Mismatch, Select, counted
from q2s.lazy import lazy
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.query import And, Not, Or, Query, Related, is_bounded
from q2s.semplore.sparql.writing import PatternWriter
from summarizer.arrays import Ids, contains, distinct

#: So few terms are always worth sending.
_FEW = 32
#: A join that would have more solutions than this for each triple of its relations is done edge by edge.
_SOLUTIONS_A_TRIPLE = 4


class _TooLarge(Exception):
    """A table would have more rows than its relations have triples."""


def store_writer(evaluator: Evaluator) -> PatternWriter:
    """Its variables are not named after properties, so none can be taken for one of ?v0, ?v1 and so on."""
    return PatternWriter(evaluator, lambda _: "x", abbreviate=False)


@dataclass
class EntityQuery:
    """`estimate` says roughly how many answers a query has. `within` are the only terms wanted at the root."""

    core: RemoteCore
    evaluator: Evaluator
    estimate: Callable[[Query], float]
    nodes: list[Node]
    within: Ids | None = None

    def __post_init__(self) -> None:
        self._parts = Decomposer(self.core)
        edges = [edge for at in range(len(self.nodes)) for part in self._below(at) for edge in _edges(part)]
        self._relations = [found for edge in edges if (found := self.core.in_store(edge.relation))]
        self._triples = sum(each.outline.size for each in self._relations)

    def _below(self, at: int) -> list[Query]:
        """What the store tests of a node, with the edges to its children cut short."""
        edges = (node.edge for node in self.nodes if node.parent == at and node.edge)
        return [*self.nodes[at].patterns, *(Related(edge.relation, inverse=edge.inverse) for edge in edges)]

    def _around(self, at: int) -> list[Query]:
        edge = self.nodes[at].edge
        return self._below(at) + ([Related(edge.relation, inverse=not edge.inverse)] if edge else [])

    def _size(self, at: int, sent: dict[int, Ids]) -> float:
        """No more terms than about this many can stand at a node."""
        return min([*map(self.estimate, self._around(at)), len(sent[at]) if at in sent else np.inf])

    def _solutions(self, sent: dict[int, Ids]) -> float:
        """About how many the pattern has, if at each node the smallest set of terms lies within the others."""
        rows = prod(self._size(at, sent) for at in range(len(self.nodes)))
        for edge in (node.edge for node in self.nodes if node.edge):
            forward, backward = (self.core.relation(edge.relation, way) for way in (False, True))
            rows *= forward.size / max(len(forward.sources) * len(backward.sources), 1)
        return float(rows)

    @lazy
    def _hybrid_join(self) -> dict[int, Ids]:
        """The nodes whose terms go to the store as VALUES: those that are the smaller side of their join."""
        sent: dict[int, Ids] = {}
        listed = {at: ids for at in range(len(self.nodes)) if (ids := self._listed(at)) is not None}
        for at, ids in sorted(listed.items(), key=lambda each: len(each[1])):
            is_smaller = len(ids) <= _FEW or len(ids) < min(self._solutions(sent), self._size(at, {}) / 2)
            # A store may pair every term of one VALUES with every term of another.
            fits = not sent or prod(map(len, (*sent.values(), ids))) <= batches.BATCH_TERMS
            if is_smaller and fits and all(map(is_nameable, map(self.core.dictionary.key, ids.tolist()))):
                sent[at] = ids
        return sent

    def _listed(self, at: int) -> Ids | None:
        """The terms that meet a node's conditions, unless it would cost more to find them than to test the table."""
        ids, condition = None if at else self.within, And(self.nodes[at].conditions)
        if ids is None and not is_bounded(condition):
            return None

        def find() -> Ids:
            found = self.evaluator.ids(condition) if ids is None else self.evaluator.among(ids, condition)
            for part in self._around(at):
                found = found if self._parts.needs_store(part) else self.evaluator.among(found, part)
            return found

        found = from_cache(find)
        size = self.estimate(condition) if ids is None else len(ids)
        return find() if found is None and size < self._solutions({}) else found

    def _untested(self, at: int) -> list[Query]:
        """A node's patterns. Terms that are sent have passed those that the index can test."""
        is_sent = at in self._hybrid_join
        return [each for each in self.nodes[at].patterns if not is_sent or self._parts.needs_store(each)]

    def _is_better_by_edges(self, columns: list[int]) -> bool:
        """The cost rule. One edge's lists take a request too, are checked against the index and serve again."""
        sent, count = self._hybrid_join, len(self.nodes)
        rows, tests = self._solutions(sent), sum(len(self._untested(at)) for at in range(count))
        is_only_lists = len(columns) == count and count - 1 + tests == 1 and len(sent) < 2
        if len(self._relations) == 1 and (is_only_lists or min(rows, self._triples) <= relation.REQUEST_ROWS):
            return True
        return rows > _SOLUTIONS_A_TRIPLE * self._triples

    def _pattern(self, sent: dict[int, Ids]) -> str:
        """VALUES and the deepest nodes come first, for a store that joins in the order written."""
        writer = store_writer(self.evaluator)
        lines = [self.core.store.values(f"v{at}", ids) for at, ids in sent.items()]
        for at, node in reversed(list(enumerate(self.nodes))):
            lines += writer.patterns(And(self._untested(at)), f"?v{at}")
            if node.edge:
                lines += writer.edge(f"?v{node.parent}", node.edge.relation, node.edge.inverse, f"?v{at}")
        return " ".join(map(str.strip, lines))

    def _select(self, sent: dict[int, Ids], columns: list[int], is_counted: bool) -> Select:
        names = " ".join(f"v{at}" for at in (range(len(self.nodes)) if is_counted else columns))
        query = Select.distinct(names, self._pattern(sent))
        if not is_counted:
            return query
        return Select(f"SELECT ?v0 (COUNT(*) AS ?n) WHERE {{ {{ {query.text} }} }} GROUP BY ?v0", ("v0", "n"))

    def _asked(self, sent: dict[int, Ids], columns: list[int], is_counted: bool) -> Cells:
        store, most = self.core.store, self._triples if len(columns) > 1 else np.inf
        first = next(iter(sent), None)

        def ask(batch: slice) -> Cells:
            some = sent if first is None else {**sent, first: sent[first][batch]}
            query = self._select(some, columns, is_counted)
            likely = min(self._solutions(some), prod(self._size(at, some) for at in columns))

            def cells() -> Cells:
                if (rows := counted(store.client, query, likely, most)) is None:
                    raise _TooLarge
                return store.cells(rows, len(columns), is_counted)

            return store.remembered(query.text.encode(), cells)

        table = np.concatenate(list(in_batches(ask, cut(1 if first is None else len(sent[first])))))
        # A store that has lost its data, or is asked for the wrong graph, would else seem to have no answers.
        if not len(table):
            self._relations[0].check()
        for at, ids in zip(columns, table.T, strict=False):
            local = And(part for part in self._around(at) if not self._parts.needs_store(part))
            if len(self.evaluator.among(terms := distinct(ids.astype(np.int32)), local)) < len(terms):
                raise store.stale()
        return table

    def is_self_contained(self) -> bool:
        """Whether one request, with one column, gives the answers."""
        sent = self._hybrid_join
        are_sent = all(at in sent for at, node in enumerate(self.nodes) if node.conditions)
        return are_sent and sum(map(len, sent.values())) <= batches.BATCH_TERMS

    def pattern(self) -> str | None:
        """What binds ?v0 to the answers, if the store can be told all of it."""
        if not is_bounded(And(self._below(0))) or not self.is_self_contained():
            return None
        return self._pattern(self._hybrid_join)

    def table(self, wanted: Iterable[int] = (), is_counted: bool = False) -> dict[int, Cells] | None:
        """The occurrence table's columns by node: the root's, those `wanted`, and those that the index had to test.

        If `is_counted`, the column under -1 has each root's number of solutions; only the root may have conditions.
        None if the query is better followed edge by edge, or if the store cannot answer it whole.
        """
        if not self._relations or not is_bounded(And(self._below(0))):
            return None
        sent = self._hybrid_join
        tested = [at for at, node in enumerate(self.nodes) if node.conditions and at not in sent]
        columns = sorted({0, *wanted, *tested})
        if not all(map(len, sent.values())):
            return {at: np.empty(0, np.int64) for at in (*columns, -1)}
        are_iris = all(at in sent or self._parts.gives_iris(And(self._around(at))) for at in columns)
        if not are_iris or self._is_better_by_edges(columns):
            return None
        try:
            table = self._asked(sent, columns, is_counted)
        except (CutOff, Mismatch, _TooLarge):
            return None
        if self.within is not None:
            table = table[contains(self.within, table[:, 0])]
        for at in tested:
            table = self._keyword_join(table, columns.index(at), And(self.nodes[at].conditions))
        return dict(zip((*columns, -1), table.T, strict=False))

    def _keyword_join(self, table: Cells, column: int, condition: Query) -> Cells:
        ids = table[:, column].astype(np.int32)
        kept: Cells = table[contains(self.evaluator.among(distinct(ids), condition), ids)]
        return kept


def _edges(query: Query) -> Iterator[Related]:
    match query:
        case Related(_, to):
            yield query
            yield from _edges(to)
        case And(parts) | Or(parts):
            for part in parts:
                yield from _edges(part)
        case Not(part):
            yield from _edges(part)
