"""Query evaluation over a store: from the cache where that is enough, else by entity queries, else edge by edge."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from q2s.endpoint import allowance
from q2s.endpoint.allowance import Allowance, charged
from q2s.endpoint.cache import from_cache, going_online
from q2s.endpoint.decomposition import Decomposer, Node
from q2s.endpoint.entity_query import EntityQuery
from q2s.endpoint.postings import RemoteCore
from q2s.endpoint.prices import Prices
from q2s.endpoint.protocol import batches
from q2s.endpoint.relation import REQUEST_ROWS
from q2s.endpoint.totals import StoreTotals
from q2s.semplore.execution.evaluate import Evaluator, Groups
from q2s.semplore.execution.matching import Purpose
from q2s.semplore.execution.scores import Norms, ScoredIds
from q2s.semplore.model.query import And, Concept, Measure, Or, Query, Related, Step, Top, is_bounded
from q2s.semplore.model.select import Select
from summarizer.arrays import (
    NO_IDS,
    Floats,
    Ids,
    Integers,
    contains,
    distinct,
    intersect,
    locate,
    pack,
    places,
    ranges,
)

T = TypeVar("T")


class RemoteEvaluator(Evaluator):
    """It gives the embedded evaluator's answers and scores, and leaves to that whatever needs no request."""

    core: RemoteCore

    def __init__(self, core: RemoteCore, norms: Norms) -> None:
        super().__init__(core, norms)
        self._parts, self._allowance = Decomposer(core), Allowance()
        self._prices = Prices(core, self._estimate)
        self._is_small = core.postings.size <= allowance.SMALL_STORE
        #: The terms that the store has tested against a query, and those that passed.
        self._verdicts: dict[Query, tuple[Ids, Ids]] = {}
        #: For an edge, packed pairs of a term and each of its neighbours that answers the edge's `to`.
        self._matches: dict[Query, Integers] = {}
        self._supports: dict[Query, ScoredIds] = {}

    def _entity_query(self, nodes: list[Node], within: Ids | None) -> EntityQuery:
        going_online()
        return EntityQuery(self.core, self, self._estimate, nodes, within)

    def _pushed(self, query: Query, within: Ids | None) -> Ids | None:
        table = self._entity_query(self._parts.nodes(query, self._known.get), within).table()
        return None if table is None else distinct(table[0].astype(np.int32))

    def _list(self, query: Query) -> Ids:
        by_edges = partial(super()._list, query)
        if (ids := from_cache(by_edges)) is None:
            ids = self._pushed(query, None)
        return by_edges() if ids is None else ids

    def _test(self, ids: Ids, query: Query) -> Ids:
        tested, passed = self._verdicts.get(query, (NO_IDS, NO_IDS))
        if len(ids) <= len(tested) and contains(tested, ids).all():
            return intersect(ids, passed)
        by_edges = partial(super()._test, ids, query)
        if (found := from_cache(by_edges)) is not None:
            return found
        if (found := self._pushed(query, ids)) is None:
            return by_edges()
        self._verdicts[query] = distinct(np.append(tested, ids)), distinct(np.append(passed, found))
        return found

    def attempt(self, step: Callable[[], T], purpose: Purpose) -> T:
        if self._is_small:
            return super().attempt(step, purpose)
        with self._allowance.step(purpose):
            return super().attempt(step, purpose)

    def remember(self, query: Query, ids: Ids) -> Query:
        self._prices.given[query] = len(ids)
        return super().remember(query, ids)

    def ids(self, query: Query) -> Ids:
        with charged(lambda: self._prices.of_query(query)):
            return super().ids(query)

    def among(self, ids: Ids, query: Query) -> Ids:
        with charged(lambda: self._prices.of_query(query, len(ids))):
            return super().among(ids, query)

    def reach(self, ids: Ids, predicate: int, inverse: bool, source: Callable[[], Query]) -> Ids:
        """Many ids stay at home: the store is told the query that they answer, and sends only where it ends."""
        if self._is_small or (edge := self.core.postings.in_store(predicate, inverse)) is None:
            return super().reach(ids, predicate, inverse, source)
        with charged(lambda: edge.price(ids)):
            found = from_cache(lambda: edge.over_values(ids)[0])
            if found is None and min(map(len, edge.split(ids))) > batches.BATCH_TERMS:
                hop = Related(self.core.dictionary.text(predicate), self.remember(source(), ids), not inverse)
                query = self._entity_query(self._parts.nodes(hop, self._known.get), None)
                if query.is_self_contained() and (table := query.table()):
                    found = distinct(table[0].astype(np.int32))
            return edge.over_values(ids)[0] if found is None else found

    def measured(self, ids: Ids, measure: Measure) -> tuple[Integers, Floats]:
        """A count of neighbours is read from the index or grouped in the store. Other measures follow edges."""
        path, end = measure.path, measure.end
        is_count = measure.scale == "count" and len(path) == 1 and isinstance(measure.through, Top)
        if is_count and (counts := self._degrees(ids, path[0], end)) is not None:
            return np.arange(len(ids)), counts
        if (
            is_count
            and isinstance(end, Concept)
            and not self._is_small
            and self.core.in_store(path[0].relation)
        ):
            with charged(lambda: REQUEST_ROWS + len(ids)):
                edge, counts = Related(path[0].relation, end, path[0].inverse), np.zeros(len(ids))
                if (found := self._solutions(ids, edge)) is None:
                    return super().measured(ids, measure)
                counts[places(found.ids, ids)] = found.support
                return np.arange(len(ids)), counts
        with charged(lambda: self._prices.of_path(len(ids), path)):
            return super().measured(ids, measure)

    def groups(self, select: Select, by_joins: Callable[[], Groups]) -> Groups:
        if (found := from_cache(by_joins)) is None:
            totals = StoreTotals(self.core, self, select, self.ids(select.of))
            if totals.is_worth_asking() and (members := self._members(select.of)):
                found = totals.groups(members)
        return by_joins() if found is None else found

    def _members(self, query: Query) -> str | None:
        """What binds ?v0 to a query's answers in the store: its patterns, or else their names if they are few."""
        if pattern := self._entity_query(self._parts.nodes(query, lambda _: None), None).pattern():
            return pattern
        ids = self.ids(query)
        keys = map(self.core.dictionary.key, ids.tolist())
        are_few = len(ids) <= batches.BATCH_TERMS and all(map(batches.is_nameable, keys))
        return self.core.store.values("v0", ids) if are_few else None

    def _degrees(self, ids: Ids, step: Step, to: Query) -> Floats | None:
        """How many neighbours each term has, if all that a relation leads to are in `to`: the index knows that."""
        if not self.core.in_store(step.relation) or self._parts.needs_store(to):
            return None
        forward, ends = self.core.relation(*step), self.core.relation(*step.reversed()).sources
        if len(self.among(ends, to)) < len(ends):
            return None
        rows, found = locate(ids, forward.sources)
        counts = np.zeros(len(ids))
        counts[found] = forward.targets.lengths(rows[found])
        return counts

    def score(self, ids: Ids, query: Query) -> ScoredIds:
        """Every answer to an entity query scores 1, so its rank projection only counts solutions, by GROUP BY."""
        by_edges = partial(super().score, ids, query)
        if not (len(ids) and isinstance(query, And | Related) and self._parts.is_structured(query)):
            return by_edges()
        known = self._supports.get(query)
        if known is not None and contains(known.ids, ids).all():
            return known.take(places(ids, known.ids))
        if (found := from_cache(by_edges)) is not None:
            return found
        if (found := self._solutions(ids, query)) is None:
            return by_edges()
        if len(found.ids) != len(ids):
            raise self.core.store.stale()
        self._supports[query] = found
        return found

    def _solutions(self, ids: Ids, query: Query) -> ScoredIds | None:
        """Those of `ids` that answer an entity query, with the numbers of their solutions for support."""
        nodes = self._parts.nodes(query, lambda _: None)
        # Alternatives add their supports, which distinct solutions would not show.
        if any(node.conditions or any(isinstance(each, Or) for each in node.patterns) for node in nodes):
            return None
        if (table := self._entity_query(nodes, ids).table(is_counted=True)) is None:
            return None
        order = table[0].argsort()
        return ScoredIds.certain(table[0][order].astype(np.int32))._replace(
            support=table[-1][order].astype(float)
        )

    def _neighbours(self, ids: Ids, relation: str, inverse: bool, to: Query) -> tuple[Integers, ScoredIds]:
        edge, by_edges = (
            Related(relation, to, inverse),
            partial(super()._neighbours, ids, relation, inverse, to),
        )
        if not len(ids) or not self._parts.needs_store(edge):
            return by_edges()
        if (pairs := self._at_hand(ids, edge)) is None:
            if (found := from_cache(by_edges)) is not None:
                return found
            self._project(ids, edge)
            if (pairs := self._at_hand(ids, edge)) is None:
                return by_edges()
        owners, ends = pairs
        neighbours = self.score(distinct(ends), to)
        return owners, neighbours.take(places(ends, neighbours.ids))

    def _at_hand(self, ids: Ids, edge: Related) -> tuple[Integers, Ids] | None:
        """The triples from the edge's answers `ids` into its `to`, if no request is needed for them."""
        if (keys := self._matches.get(edge)) is not None:
            firsts, lasts = (keys.searchsorted((ids.astype(np.int64) + past) << 32) for past in (0, 1))
            if (lasts > firsts).all():
                return np.arange(len(ids)).repeat(lasts - firsts), keys[
                    ranges(firsts, lasts - firsts)
                ].astype(np.int32)
        ends = from_cache(lambda: self.ids(edge.to)) if is_bounded(edge.to) else None
        if ends is None:
            return None
        if len(ends) == 1:
            return np.arange(len(ids)), ends.repeat(len(ids))
        if (
            followed := from_cache(lambda: self.core.relation(edge.relation, not edge.inverse).follow(ends))
        ) is None:
            return None
        at, reached = followed
        kept = contains(ids, reached)
        return places(reached[kept], ids), ends[at[kept]]

    def _project(self, ids: Ids, edge: Related) -> None:
        """Fetch one table with every variable that scores pass through, and keep the pairs of each of its edges."""
        nodes = self._parts.nodes(edge, self._known.get)
        wanted = {at for at, node in enumerate(nodes) if node.conditions or node.edge is edge}
        for at in reversed(range(1, len(nodes))):
            wanted |= {nodes[at].parent} if at in wanted else set()
        if len(nodes) > 1 and (table := self._entity_query(nodes, ids).table(wanted)):
            for at in wanted - {0}:
                if each := nodes[at].edge:
                    pairs = pack(table[nodes[at].parent], table[at])
                    self._matches[each] = distinct(np.append(self._matches.get(each, NO_IDS), pairs))
