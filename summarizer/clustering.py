"""Builds the clustered RACK graph (Wang et al. 2008, section 3.1) by counting, never making the unclustered one.

The four rules come to this: one C-Node a class, one R-Edge for each (class, relation, class), and one A-Edge
with its K-Node for each (class, attribute). An individual counts towards each of its most specific classes.
"""

from itertools import compress
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from summarizer.arrays import Ids, Integers, Ragged, distinct, pack, run_starts, unpack
from summarizer.counting import Edges, place_kinds
from summarizer.graph import Pairs
from summarizer.rack import C_NODE, UNTYPED
from summarizer.schema import Schema


class Kind(NamedTuple):
    """What individuals with the same asserted and inferred classes share. Kinds are numbered by `code`."""

    code: int
    classes: list[int]
    #: The most specific asserted classes, or the most specific inferred ones if none is asserted.
    homes: list[int]


NO_CLASS = Kind(0, [], [UNTYPED])


def group_by_kind(types: Pairs, schema: Schema) -> tuple[Ids, Integers, list[Kind]]:
    """From individuals' types among the schema's classes: the individuals, and each one's place in a list."""
    members, classes, asserted = types
    starts = np.append(run_starts(members), len(members))
    # A set of classes is told by the sum of their random 64-bit codes; a clash is out of practical reach.
    codes = np.random.default_rng(0).integers(0, 2**64, 2 * len(schema.classes), np.uint64)
    numbers = np.zeros(max(schema.classes, default=0) + 1, np.int32)
    numbers[list(schema.classes)] = np.arange(len(schema.classes))
    sums = np.add.reduceat(codes[2 * numbers[classes] + asserted], starts[:-1])
    _, examples, kind_of = np.unique(sums, return_index=True, return_inverse=True)
    at, lengths = Ragged(starts, np.arange(len(classes), dtype=np.int32)).gather(examples)
    all_classes, flags, kinds = classes[at].tolist(), asserted[at].tolist(), []
    for code, end, length in zip(
        sums[examples].tolist(), lengths.cumsum().tolist(), lengths.tolist(), strict=True
    ):
        mine = all_classes[end - length : end]
        chosen = list(compress(mine, flags[end - length : end])) or mine
        general = {above for each in chosen for above in schema.classes[each].ancestors}
        kinds.append(Kind(code, mine, [each for each in chosen if each not in general]))
    return members[starts[:-1]], kind_of, kinds


def _families(classes: list[int], kind_classes: Ragged, kind_nodes: Ragged) -> list[int]:
    """For each C-Node, its family: C-Nodes are kin if they share an individual or a class short of the root."""
    kinds = np.arange(len(kind_nodes.starts) - 1)
    nodes, lengths = kind_nodes.gather(kinds.repeat(np.diff(kind_classes.starts)))
    above, under = unpack(distinct(pack(kind_classes.values.repeat(lengths), nodes)))
    starts = run_starts(above)
    sizes = np.diff(starts, append=len(above))
    is_short = (sizes < max(0.9 * len(classes), 4)) | np.isin(
        above[starts], above[np.take(classes, under) == above]
    )
    firsts = kind_nodes.values[kind_nodes.starts[:-1].repeat(np.diff(kind_nodes.starts))]
    ties = [pack(under[starts].repeat(sizes), under)[is_short.repeat(sizes)], pack(firsts, kind_nodes.values)]
    kin = nx.utils.UnionFind(range(len(classes)))
    for pair in zip(*(ends.tolist() for ends in unpack(distinct(np.concatenate(ties)))), strict=True):
        kin.union(*pair)
    numbers: dict[int, int] = {}
    return [numbers.setdefault(kin[each], len(numbers)) for each in range(len(classes))]


def rack_tables(
    all_classes: list[list[int]], homes: list[list[int]], members: Integers, edges: Edges
) -> dict[str, NDArray[Any]]:
    """The small arrays of a `Rack`, from each kind's classes, homes and number of members."""
    classes, kind_nodes = place_kinds(homes)
    nodes, kind_classes = np.zeros(len(classes), C_NODE), Ragged.from_lists(all_classes)
    nodes["class"], nodes["family"] = classes, _families(classes, kind_classes, kind_nodes)
    nodes["count"] = np.bincount(kind_nodes.values, members.repeat(np.diff(kind_nodes.starts)), len(classes))
    return {
        "rack.c_nodes": nodes,
        "rack.r_edges": edges.r_edges,
        "rack.a_edges": edges.a_edges,
        "rack.ports": edges.ports,
        "rack.kind_nodes.starts": kind_nodes.starts,
        "rack.kind_nodes.values": kind_nodes.values,
        "rack.kind_classes.starts": kind_classes.starts,
        "rack.kind_classes.values": kind_classes.values,
    }
