"""Keys to ids by a distributed sort, and the sorted keys streamed through the ordinary writer."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
from pyspark.sql import functions as sql

from q2s.errors import SourceError
from q2s.rdf.audit import audit, ill_typed_literals, off_spec_iris
from q2s.rdf.parse_run import excerpt
from q2s.rdf.table import RESERVED_KEYS, Triples, TripleTable
from q2s.semplore import writer
from q2s.spark.jobs import Cluster, Saved
from q2s.spark.scratch import ScratchArrays
from q2s.spark.stages.parsing import Parsed, cells_in
from summarizer.arrays import NO_IDS


class Encoded(NamedTuple):
    #: The triples, with repeats, as the ids `s`, `p` and `o`.
    triples: Saved
    warnings: list[str]


def keys_alone(keys: pa.Array) -> TripleTable:
    """Some sorted keys in the form that the writer takes."""
    return TripleTable(keys.cast(pa.large_string()), Triples(NO_IDS, NO_IDS, NO_IDS))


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


def write_strings(name: str, keys: Saved, arrays: ScratchArrays) -> None:
    """The arrays of a `StringTable`, from a sorted column `key`."""
    arrays.append(
        {
            f"{name}.blocks": np.empty(0, np.uint8),
            f"{name}.starts": np.zeros(1, np.int64),
            f"{name}.size": np.array([keys.size], np.int64),
        }
    )
    for batch in keys.batches("key"):
        part = writer.write_strings(name, batch["key"].cast(pa.large_string()).combine_chunks())
        starts = part[f"{name}.starts"][1:] + arrays.length(f"{name}.blocks")
        arrays.append({f"{name}.blocks": part[f"{name}.blocks"], f"{name}.starts": starts})


def _write_dictionary(keys: Saved, arrays: ScratchArrays, strict: bool) -> list[str]:
    write_strings("terms", keys, arrays)
    literals, doubtful = 0, []
    for batch in keys.batches("key"):
        table = keys_alone(batch["key"].cast(pa.large_string()).combine_chunks())
        # Given no keys the writer compresses none, and still finds the numbers and dates among the texts.
        part = writer.write_dictionary(keys_alone(table.keys[:0]), writer.lexical_forms(table))
        for scale in ("number", "date"):
            ids, values = f"{scale}.ids", f"{scale}.values"
            arrays.append({ids: part[ids] + literals, values: part[values]})
        literals += table.literal_count
        invalid = off_spec_iris(table)
        if strict and invalid:
            raise SourceError(f"{excerpt(invalid[0])} is not a valid IRI, which --strict requires.")
        doubtful += [ill_typed_literals(table), pa.array(invalid, pa.large_string())]
    arrays.append({"terms.literals": np.array([literals], np.int64), "terms.degrees": np.empty(0, np.uint8)})
    return audit(keys_alone(pa.concat_arrays(doubtful)))
