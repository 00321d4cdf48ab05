"""The RACK graph. Each share's triples are counted with the summarizer's code, and the counts added up."""

from functools import partial

from q2s.index.core_graph import CoreGraph
from q2s.index.stages.kinds import Kinds
from q2s.index.stages.shares import Division, Share
from q2s.spill.arrays import ScratchArrays
from summarizer.arrays import Ragged
from summarizer.clustering import rack_tables
from summarizer.counting import Edges, add_edges, count_edges
from summarizer.schema import Schema


def write_rack(division: Division, schema: Schema, kinds: Kinds) -> None:
    """Write the RACK graph's tables."""
    arrays, homes = division.arrays, Ragged.from_lists(kinds.homes)
    count = partial(_count, arrays, division.outlined, set(schema.properties), homes)
    edges = add_edges(division.spread(count, division.shares))
    arrays.append(rack_tables(kinds.classes, kinds.homes, kinds.members, edges))


def _count(
    arrays: ScratchArrays, outlined: CoreGraph | None, properties: set[int], homes: Ragged, share: Share
) -> Edges:
    graph, links = (outlined, outlined.links) if outlined else (share.graph(arrays), None)
    predicates = [each for each in graph.predicates if each in properties]
    kinds, lengths = arrays["rack.kinds"], arrays["text.lengths"]
    return count_edges(graph, predicates, kinds, homes, share.self_named(arrays), lengths, links)
