"""The RACK graph. Each task counts its own triples with the summarizer's code, and Spark adds the counts up."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from pyspark.sql import functions as sql

from q2s.spark.jobs import Cluster
from q2s.spark.scratch import ScratchArrays
from q2s.spark.shares import Share, shares_of
from q2s.spark.stages.kinds import Kinds
from summarizer.arrays import Arrays
from summarizer.clustering import rack_tables
from summarizer.counting import Edges, count_edges
from summarizer.rack import A_EDGE, PORT, R_EDGE

#: Each of `Edges`: its type, and the fields that name a row, in the order of the rows. The others are sums.
_TABLES = (
    (R_EDGE, ("predicate", "source", "target")),
    (A_EDGE, ("node", "predicate")),
    (PORT, ("node", "predicate", "inverse")),
)
_KEYS = sorted({name for _, keys in _TABLES for name in keys})
_SUMS = sorted({name for kind, _ in _TABLES for name in kind.names or ()} - set(_KEYS))
_COUNTS = pa.schema([(name, pa.int64()) for name in ("part", *_KEYS, *_SUMS)])


def _count(arrays: Arrays, kinds: Kinds, share: Share) -> Iterator[dict[str, Any]]:
    graph, self_named = share.graph(arrays), share.self_named(arrays)
    predicates = [each for each in graph.predicates if each in kinds.schema.properties]
    edges = count_edges(
        graph, predicates, arrays["rack.kinds"], kinds.homes, self_named, arrays["text.lengths"]
    )
    for at, table in enumerate(edges):
        yield {name: table[name].astype(np.int64) for name in table.dtype.names or ()} | {"part": at}


def write_rack(cluster: Cluster, kinds: Kinds, arrays: ScratchArrays) -> None:
    """Write the RACK graph's tables."""
    counts = cluster.each(partial(_count, arrays, kinds), shares_of(arrays), _COUNTS)
    totals = counts.groupBy("part", *_KEYS).agg(*(sql.sum(name).alias(name) for name in _SUMS)).toArrow()
    tables = []
    for at, (kind, keys) in enumerate(_TABLES):
        mine = totals.filter(totals["part"].to_numpy() == at).sort_by([(key, "ascending") for key in keys])
        tables.append(np.zeros(len(mine), kind))
        for name in kind.names or ():
            tables[-1][name] = mine[name].to_numpy()
    arrays.append(rack_tables(kinds.classes, kinds.homes, kinds.members, Edges(*tables)))
