"""Counts triples by the C-Nodes of their ends: the R-Edges, A-Edges and ports of the summary."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from summarizer.arrays import Ids, Integers, Ragged, distinct, pack, run_starts, unpack
from summarizer.graph import KindPairs, Relations
from summarizer.rack import A_EDGE, OWN_NAME, PORT, R_EDGE, YEARS

#: For each of `Edges`, the fields that name a row, in the order of the rows. The others are sums.
EDGE_KEYS = (("predicate", "source", "target"), ("node", "predicate"), ("node", "predicate", "inverse"))
#: The counts of so many shares are added up at once. More take more memory, and fewer more sorting.
_HELD_SHARES = 16


class _Counter:
    """Counts triples by the C-Nodes of their ends."""

    def __init__(self, kinds: Ids, homes: Ragged, nodes: int) -> None:
        self._kinds, self._homes, self._nodes = kinds, homes, nodes

    def by_node(self, ends: Ids, *columns: NDArray[Any]) -> list[tuple[int, ...]]:
        """For each C-Node that occurs among `ends`: itself, its count, and its total of each column."""
        return self._totals(self._kinds[ends], None, *columns)

    def _totals(self, kinds: Ids, *columns: NDArray[Any] | None) -> list[tuple[int, ...]]:
        present: Integers
        # Where there are many terms to a kind, they are added up before they go to their C-Nodes.
        if len(kinds) < len(self._homes.starts):
            present, by_kind = kinds, [np.ones(len(kinds)) if each is None else each for each in columns]
        else:
            by_kind = [np.bincount(kinds, column) for column in columns]
            present = np.flatnonzero(by_kind[0])
            by_kind = [each[present] for each in by_kind]
        nodes, lengths = self._homes.gather(present)
        totals = np.array(
            [np.bincount(nodes, each.repeat(lengths), self._nodes) for each in by_kind], np.int64
        )
        found = np.flatnonzero(totals[0])
        return list(zip(found.tolist(), *totals[:, found].tolist(), strict=True))

    def ports(self, predicate: int, links: KindPairs) -> list[tuple[int, ...]]:
        return [
            (node, predicate, inverse, *rest)
            for inverse, kinds in enumerate(links[:2])
            for node, *rest in self._totals(kinds, links.counts, links.counts * links.asserted)
        ]

    def r_edges(self, predicate: int, links: KindPairs) -> NDArray[np.void]:
        source_kinds, target_kinds = (kinds[links.asserted] for kinds in links[:2])
        counts = links.counts[links.asserted]
        sources, lengths = self._homes.gather(source_kinds)
        targets, more = self._homes.gather(target_kinds.repeat(lengths))
        keys, which = np.unique(pack(sources.repeat(more), targets), return_inverse=True)
        edges = np.zeros(len(keys), R_EDGE)
        edges["source"], edges["target"] = unpack(keys)
        edges["predicate"], edges["count"] = (
            predicate,
            np.bincount(which, counts.repeat(lengths).repeat(more)),
        )
        return edges


class Edges(NamedTuple):
    r_edges: NDArray[np.void]
    a_edges: NDArray[np.void]
    ports: NDArray[np.void]


def place_kinds(homes: list[list[int]] | Ragged) -> tuple[list[int], Ragged]:
    """The class of each C-Node, and the C-Nodes of each kind."""
    rows = homes if isinstance(homes, Ragged) else Ragged.from_lists(homes)
    classes = distinct(rows.values)
    return classes.tolist(), Ragged(rows.starts, classes.searchsorted(rows.values).astype(np.int32))


def count_edges(
    graph: Relations,
    predicates: Iterable[int],
    kinds: Ids,
    homes: list[list[int]] | Ragged,
    self_named: Ids,
    lengths: Integers,
    links_of: Callable[[int, Ids], KindPairs] | None = None,
) -> Edges:
    """Every count is a sum over triples, so those of a part of a graph can be added or taken away.

    The triples between individuals are counted by `links_of` if it is given, and otherwise from their pairs.
    """
    classes, kind_nodes = place_kinds(homes)
    counter = _Counter(kinds, kind_nodes, len(classes))
    r_edges, ports, a_edges = [np.zeros(0, R_EDGE)], [], []
    for predicate in predicates:
        pairs = graph.pairs(predicate)
        links = links_of(predicate, kinds) if links_of else KindPairs.of(pairs, kinds)
        if len(links.counts):
            r_edges.append(counter.r_edges(predicate, links))
            ports += counter.ports(predicate, links)
        subjects, values, asserted = pairs.where(
            (kinds[pairs.subjects] >= 0) & graph.are_literals(pairs.objects)
        )
        if len(subjects):
            numbers, dates = graph.ordinals(values, "number"), graph.ordinals(values, "date")
            years = (numbers >= YEARS[0]) & (numbers <= YEARS[1]) & (numbers == np.floor(numbers))
            columns = asserted, ~np.isnan(numbers), ~np.isnan(dates), years, lengths[values]
            a_edges += [(node, predicate, *rest) for node, *rest in counter.by_node(subjects, *columns)]
    a_edges += [
        (node, OWN_NAME, count, count, 0, 0, 0, words)
        for node, count, words in counter.by_node(self_named, lengths[self_named])
    ]
    return Edges(np.concatenate(r_edges), np.array(sorted(a_edges), A_EDGE), np.array(sorted(ports), PORT))


def add_edges(parts: Iterable[Edges]) -> Edges:
    """The counts of a graph from those of one or more shares of it. Little more than the result is held."""
    held: list[Edges] = []
    for part in parts:
        held.append(part)
        if len(held) > _HELD_SHARES and sum(len(each.r_edges) for each in held) >= 2 * len(held[0].r_edges):
            held = [_added(held)]
    return _added(held)


def _added(parts: list[Edges]) -> Edges:
    return parts[0] if len(parts) == 1 else Edges(*map(_summed, zip(*parts, strict=True), EDGE_KEYS))


def _summed(tables: Sequence[NDArray[np.void]], keys: tuple[str, ...]) -> NDArray[np.void]:
    rows = np.concatenate(tables)
    rows = rows[np.lexsort([rows[key] for key in reversed(keys)])]
    starts = distinct(np.concatenate([run_starts(rows[key]) for key in keys]))
    total: NDArray[np.void] = rows[starts]
    for name in set(rows.dtype.names or ()) - set(keys):
        total[name] = np.add.reduceat(rows[name], starts)
    return total
