"""Keys to ids by a distributed sort, and the sorted keys streamed through the ordinary writer."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from pyspark.sql import functions as sql

from q2s.rdf.audit import audit, audit_warnings
from q2s.rdf.table import RESERVED_KEYS, keys_alone
from q2s.semplore.building.writer import append_dictionary, append_strings
from q2s.spark.jobs import Cluster, Saved
from q2s.spark.stages.parsing import Parsed, cells_in
from q2s.spill.arrays import ScratchArrays
from q2s.spill.threads import finish


class Encoded(NamedTuple):
    #: The triples, with repeats, as the ids `s`, `p` and `o`.
    triples: Saved
    warnings: list[str]


def encode(cluster: Cluster, parsed: Parsed, arrays: ScratchArrays, strict: bool) -> Encoded:
    """Write the dictionary's arrays, but for the degrees, which are left empty."""
    reserved = cluster.store(pa.table({"key": RESERVED_KEYS})).frame
    uses = parsed.keys.unionByName(reserved, allowMissingColumns=True).repartitionByRange("key")
    grouped = uses.groupBy("key").agg(sql.collect_list(sql.struct("block", "code")).alias("uses"))
    keys, terms = cluster.number(grouped.sortWithinPartitions("key"))
    warnings = _write_dictionary(keys, arrays, strict)
    ids = terms.selectExpr("id", "inline(uses)").where("block is not null")
    blocks = parsed.cells.groupBy("block").cogroup(ids.groupBy("block"))
    return Encoded(cluster.save(blocks.applyInArrow(_with_ids, "s int, p int, o int")), warnings)


def _with_ids(cells: pa.Table, ids: pa.Table) -> pa.Table:
    """One block's triples."""
    by_code = np.empty(len(ids), np.int32)
    by_code[ids["code"].to_numpy()] = ids["id"].to_numpy()
    return pa.table({end: by_code[codes] for end, codes in zip("spo", cells_in(cells).T, strict=True)})


def _batches(keys: Saved) -> Iterator[pa.Array]:
    return (batch["key"].cast(pa.large_string()).combine_chunks() for batch in keys.batches("key"))


def write_strings(name: str, keys: Saved, arrays: ScratchArrays) -> None:
    """The arrays of a `StringTable`, from a sorted column `key`."""
    finish(append_strings(name, _batches(keys), arrays))


def _write_dictionary(keys: Saved, arrays: ScratchArrays, strict: bool) -> list[str]:
    finish(append_dictionary(_batches(keys), arrays))
    arrays.append({"terms.degrees": np.empty(0, np.uint8)})
    return audit_warnings(audit(keys_alone(batch), strict) for batch in _batches(keys))
