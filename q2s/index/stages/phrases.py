"""The phrase index. It lists the stems of the smallest K-Nodes, which are found a share at a time."""

from collections import defaultdict
from functools import partial

import numpy as np

from q2s.index.stages.shares import Division, Share
from q2s.semplore.strings import StringTable
from q2s.spill.arrays import ScratchArrays
from summarizer.arrays import NO_IDS, Ids, Integers, Ragged, contains, distinct, pack, unpack
from summarizer.phrases import LARGEST_LISTED, write_phrases
from summarizer.rack import OWN_NAME, Rack


def write_phrase_index(division: Division) -> None:
    """It is written in one place, since a budget bounds its size."""
    arrays = division.arrays
    rack, stems = Rack(arrays), StringTable(arrays, "stems")
    words = rack.a_edges["words"]
    waiting = words <= LARGEST_LISTED
    found: dict[int, Ids] = {}

    def stems_of(k_node: int) -> list[str]:
        # K-Nodes are asked for from the smallest up, until the budget is spent. One pass fetches the next few.
        if waiting[k_node]:
            rest = np.flatnonzero(waiting)[np.argsort(words[waiting], kind="stable")]
            wave = np.union1d(rest[words[rest].cumsum() <= max(division.rows, LARGEST_LISTED)], [k_node])
            waiting[wave] = False
            found.update(_stems(division, wave))
        return [stems[at] for at in found.pop(k_node, NO_IDS).tolist()]

    arrays.append(write_phrases(rack, stems_of))


def _stems(division: Division, k_nodes: Integers) -> dict[int, Ids]:
    """The distinct stems of some K-Nodes."""
    arrays, values = division.arrays, defaultdict(list)
    for some in division.spread(partial(_values, arrays, k_nodes), division.shares):
        for k_node, ids in some:
            values[k_node].append(ids)
    wanted = distinct(np.concatenate([NO_IDS, *(ids for some in values.values() for ids in some)]))
    postings = range(arrays.length("text.values"))
    spans = [postings[first : first + division.rows] for first in postings[:: division.rows]]
    found = division.spread(partial(_postings_of, arrays, wanted), spans)
    holders, stems = unpack(np.sort(np.concatenate([np.empty(0, np.int64), *found])))
    stems_in = Ragged.from_sorted(wanted.searchsorted(holders), stems, len(wanted))
    return {
        k_node: distinct(stems_in.gather(wanted.searchsorted(np.concatenate(some)))[0])
        for k_node, some in values.items()
    }


def _values(arrays: ScratchArrays, k_nodes: Integers, share: Share) -> list[tuple[int, Ids]]:
    """Some K-Nodes, each with its distinct values in a share."""
    rack, graph, found = Rack(arrays), share.graph(arrays), []
    edges = rack.a_edges[k_nodes]
    for predicate in {OWN_NAME, *graph.predicates}.intersection(edges["predicate"].tolist()):
        wanted = np.flatnonzero(edges["predicate"] == predicate)
        # The last place is for the terms that are no individuals.
        is_wanted = np.zeros(len(rack.kind_nodes.starts), bool)
        is_home = np.isin(rack.kind_nodes.values, edges["node"][wanted])
        is_wanted[rack.kind_nodes.starts.searchsorted(np.flatnonzero(is_home), "right") - 1] = True
        if predicate == OWN_NAME:
            subjects = values = share.self_named(arrays)
        else:
            pairs = graph.pairs(predicate)
            subjects, values, _ = pairs.where(graph.are_literals(pairs.objects))
        kinds = rack.kinds.take(subjects)
        rows = np.flatnonzero(is_wanted[kinds])
        nodes, lengths = rack.kind_nodes.gather(kinds[rows])
        nodes, values = unpack(distinct(pack(nodes, values[rows].repeat(lengths))))
        for at, node in zip(k_nodes[wanted].tolist(), edges["node"][wanted], strict=True):
            if len(mine := values[nodes.searchsorted(node) : nodes.searchsorted(node, "right")]):
                found.append((at, mine))
    return found


def _postings_of(arrays: ScratchArrays, wanted: Ids, span: range) -> Integers:
    """Of some text postings, those of the wanted values, as (value, stem) pairs."""
    arrays.let_go()
    starts, values = arrays["text.starts"], arrays["text.values"][span.start : span.stop]
    at = np.flatnonzero(contains(wanted, values))
    return pack(values[at], starts.searchsorted((span.start + at).astype(starts.dtype), "right") - 1)
