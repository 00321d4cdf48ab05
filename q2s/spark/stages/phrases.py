"""The phrase index. It lists the stems of the smallest K-Nodes, which tasks find in their shares."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np
import pyarrow as pa

from q2s.semplore.strings import StringTable
from q2s.semplore.text import TextIndex
from q2s.spark import jobs
from q2s.spark.scratch import ScratchArrays
from q2s.spark.shares import Share, shares_of
from q2s.spark.stages.text import index_values
from summarizer.arrays import NO_IDS, Arrays, Ids, Integers, distinct
from summarizer.phrases import LARGEST_LISTED, write_phrases
from summarizer.rack import OWN_NAME, Rack


def write_phrase_index(cluster: jobs.Cluster, arrays: ScratchArrays) -> None:
    """The driver writes it, since a budget bounds its size."""
    rack = Rack(arrays)
    words = rack.a_edges["words"]
    waiting = words <= LARGEST_LISTED
    found: dict[int, set[str]] = defaultdict(set)

    def stems_of(k_node: int) -> list[str]:
        # K-Nodes are asked for from the smallest up, until the budget is spent. A job fetches the next few.
        if waiting[k_node]:
            rest = np.flatnonzero(waiting)[np.argsort(words[waiting], kind="stable")]
            wave = np.union1d(rest[words[rest].cumsum() <= jobs.SHARE_ROWS], [k_node])
            waiting[wave] = False
            for at, stems in cluster.stream(partial(_stems, arrays, wave), shares_of(arrays)).values():
                found[at].update(stems)
        return sorted(found.pop(k_node, ()))

    arrays.append(write_phrases(rack, stems_of))


def _values(arrays: Arrays, k_nodes: Integers, share: Share) -> Iterator[tuple[int, Ids]]:
    """Some K-Nodes, each with its distinct values in a share."""
    rack, graph = Rack(arrays), share.graph(arrays)
    edges = rack.a_edges[k_nodes]
    for predicate in {OWN_NAME, *graph.predicates}.intersection(edges["predicate"].tolist()):
        if predicate == OWN_NAME:
            subjects = values = share.self_named(arrays)
        else:
            pairs = graph.pairs(predicate)
            subjects, values, _ = pairs.where(
                (rack.kinds[pairs.subjects] >= 0) & graph.are_literals(pairs.objects)
            )
        nodes, lengths = rack.kind_nodes.gather(rack.kinds[subjects])
        values = values.repeat(lengths)
        for at in np.flatnonzero(edges["predicate"] == predicate).tolist():
            if len(mine := distinct(values[nodes == edges["node"][at]])):
                yield int(k_nodes[at]), mine


def _stems(arrays: Arrays, k_nodes: Integers, share: Share) -> Iterator[tuple[int, list[str]]]:
    """The values are few, so splitting them again costs less than a search of the text postings."""
    values = dict(_values(arrays, k_nodes, share))
    ids, terms = distinct(np.concatenate([NO_IDS, *values.values()])), StringTable(arrays, "terms")
    text = TextIndex(
        index_values(ids, pa.array([terms[at] for at in ids.tolist()], pa.large_string())).arrays
    )
    stems_in = text.stems_in()
    for k_node, mine in values.items():
        yield k_node, [text.stems[at] for at in distinct(stems_in.gather(ids.searchsorted(mine))[0]).tolist()]
