"""Triples cut into ranges by Spark, sorted by its tasks, and streamed through the ordinary writer."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from pyspark.sql import functions as sql

from q2s.rdf.pairs import rows_by_id
from q2s.semplore.building.postings_writer import Run, keys_of, sorted_run, write_runs
from q2s.spark.jobs import VALUE, Cluster, Saved, carrying, map_shares
from q2s.spark.stages.inference import Inferred
from q2s.spill.arrays import WORKING, ScratchArrays


def write_postings(
    cluster: Cluster, asserted: Saved, inferred: Inferred | None, arrays: ScratchArrays
) -> None:
    """Write the postings and the degrees."""
    triples, size = asserted.frame.withColumn("inferred", sql.lit(False)), asserted.size
    if inferred is not None:
        triples = triples.unionByName(inferred.frame.withColumn("inferred", sql.lit(True)))
        size += inferred.most

    def runs(source: str, target: str) -> Iterator[Run]:
        # The repeats of a triple fall into one range, whose task drops them.
        ranges = triples.repartitionByRange(cluster.shares(size), "p", source, target)
        return cluster.save(map_shares(ranges, partial(_sort, source, target), pa.schema([VALUE]))).values()

    degrees = arrays.zeros(f"{WORKING}degrees", int(arrays["terms.size"][0]), np.int64)
    write_runs(runs("s", "o"), runs("o", "s"), degrees, arrays.append)


def _sort(source: str, target: str, share: pa.Table) -> Iterator[dict[str, Any]]:
    keys = keys_of(*(share[name].to_numpy() for name in (source, target, "inferred")))
    yield carrying(sorted_run((p, keys[rows]) for p, rows in rows_by_id(share["p"].to_numpy())))
