"""Sets as sorted arrays of distinct 64-bit integers. A pair of ids is packed into one, high then low."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from summarizer.arrays import run_starts

Values = NDArray[np.int64]

EMPTY: Values = np.empty(0, np.int64)

#: Rows that a closure joins at once. More means fewer merges, and about 40 bytes of scratch memory each.
JOIN_ROWS = 1 << 21

#: A closure that has grown to this many times its edges is checked for being sure to pass its limit. The check
#: is a Python loop over the edges, which by then costs less than the closure has.
CHECKED_GROWTH = 50


def pack(highs: NDArray[np.integer] | int, lows: NDArray[np.integer]) -> Values:
    packed: Values = (np.asarray(highs, np.int64) << 32) | lows
    return packed


def high(pairs: Values) -> Values:
    return pairs >> 32


def low(pairs: Values) -> Values:
    return pairs & 0xFFFFFFFF


def flip(pairs: Values) -> Values:
    """The inverse relation, not sorted."""
    return pack(low(pairs), high(pairs))


def union(parts: Sequence[Values]) -> Values:
    """The set of all values in `parts`, which may be unsorted and may repeat."""
    values = np.concatenate([EMPTY, *parts])
    values.sort()
    fresh = np.ones(len(values), np.bool_)
    np.not_equal(values[1:], values[:-1], out=fresh[1:])
    return values if fresh.all() else values[fresh]


def merge(first: Values, second: Values) -> Values:
    """The union of two disjoint sets."""
    if not len(first) or not len(second):
        return first if len(first) else second
    values = np.concatenate([first, second])
    # The stable sort finds the two runs and merges them in linear time.
    values.sort(kind="stable")
    return values


def contains(known: Values, values: Values) -> NDArray[np.bool_]:
    """For each of `values`, whether the set `known` holds it."""
    if not len(known):
        return np.zeros(len(values), np.bool_)
    found: NDArray[np.bool_] = known.take(np.searchsorted(known, values), mode="clip") == values
    return found


def without(values: Values, known: Values) -> Values:
    return values[~contains(known, values)] if len(known) else values


def groups(pairs: Values) -> Iterator[tuple[int, Values]]:
    """Each high id of a set of pairs, with the set of its low ids."""
    highs, lows = high(pairs), low(pairs)
    starts = np.flatnonzero(np.diff(highs, prepend=-1)).tolist()
    for start, end in pairwise([*starts, len(pairs)]):
        yield int(highs[start]), lows[start:end]


def rows_by_id(ids: NDArray[np.int32]) -> Iterator[tuple[int, NDArray[np.int32]]]:
    """Each distinct id, ascending, with the ascending rows that hold it."""
    if not len(ids):
        return
    # NumPy sorts 16-bit keys by radix, in linear time, so the ids are sorted a half at a time.
    above = ids - ids.min()
    rows = above.astype(np.uint16).argsort(kind="stable").astype(np.int32)
    if above.max() >> 16:
        rows = rows[(above >> 16).astype(np.uint16)[rows].argsort(kind="stable")]
    starts = run_starts(above[rows])
    yield from zip(ids[rows[starts]].tolist(), np.split(rows, starts[1:]), strict=True)


def lows_of(pairs: Values, one: int) -> Values:
    """The set of ids that are paired with the high id `one`."""
    return low(pairs[pairs.searchsorted(one << 32) : pairs.searchsorted((one + 1) << 32)])


def image(pairs: Values, highs: Values) -> Values:
    """The low ids that are paired with any of `highs`, with repeats."""
    return low(pairs[_ranges(*_spans(pairs, highs))])


def transitive_closure(edges: Values, limit: int) -> Values | None:
    """Every (a, b) joined by a path of one or more `edges`, or None if that adds over `limit` pairs.

    A breadth-first search from all sources at once: each pair is extended by one edge, once. A shortest path
    of d edges implies d²/2 pairs, so there are O(√C) rounds for a closure of C pairs. What is known is kept
    in runs of halving size, so that no round copies all of it. With out-degree at most k, the time is
    O(kC log² C) and the memory O(C).
    """
    runs, frontier, added = [edges], edges, 0
    unchecked = len(edges) ** 2 > limit
    while len(frontier):
        found = []
        for reached in _extend(frontier, edges):
            for run in runs:
                reached = without(reached, run)
            added += len(reached)
            if added > limit:
                return None
            if unchecked and added > CHECKED_GROWTH * len(edges):
                if least_closure(edges) - len(edges) > limit:
                    return None
                unchecked = False
            found.append(reached)
            while runs and len(runs[-1]) <= 2 * len(reached):
                reached = merge(runs.pop(), reached)
            runs.append(reached)
        frontier = np.concatenate(found)
    return union(runs)


def least_closure(edges: Values) -> int:
    """A lower bound on the size of a transitive closure, in linear time. It is exact for chains and cycles.

    Each node reaches at least the nodes on its longest path, where a cycle counts with all its members.
    """
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph(zip(high(edges).tolist(), low(edges).tolist(), strict=True))
    cycles = nx.condensation(graph)
    longest: dict[int, int] = {}
    total = 0
    for cycle in reversed(list(nx.topological_sort(cycles))):
        size = len(cycles.nodes[cycle]["members"])
        longest[cycle] = size + max((longest[each] for each in cycles[cycle]), default=0)
        total += size * (longest[cycle] - (size == 1))
    return total


def _extend(paths: Values, edges: Values) -> Iterator[Values]:
    """Each path followed by one edge, as sets of bounded size."""
    starts, counts = _spans(edges, low(paths))
    ends = np.cumsum(counts)
    cuts = np.searchsorted(ends, np.arange(JOIN_ROWS, ends[-1], JOIN_ROWS)).tolist()
    for begin, end in pairwise([0, *cuts, len(paths)]):
        sources = np.repeat(high(paths[begin:end]), counts[begin:end])
        yield union([pack(sources, low(edges[_ranges(starts[begin:end], counts[begin:end])]))])


def _spans(pairs: Values, highs: Values) -> tuple[Values, Values]:
    """Where the pairs of each high id start, and how many there are."""
    starts = np.searchsorted(pairs, highs << 32)
    return starts, np.searchsorted(pairs, (highs + 1) << 32) - starts


def _ranges(starts: Values, counts: Values) -> Values:
    """The concatenation of range(start, start + count)."""
    positions: Values = np.repeat(starts - (np.cumsum(counts) - counts), counts)
    positions += np.arange(len(positions))
    return positions
