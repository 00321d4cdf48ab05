"""The text postings. Tasks index their own values with the ordinary writer, and Spark merges those indexes."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import functions as sql

from q2s.index.stages.shares import SELF_NAMED, UNLABELLED
from q2s.rdf.table import keys_alone
from q2s.semplore.building import text_writer, writer
from q2s.semplore.strings import StringTable
from q2s.spark import jobs
from q2s.spark.jobs import VALUE, Cluster, Saved, carrying, spans
from q2s.spark.stages.dictionary import write_strings
from q2s.spill.arrays import ScratchArrays
from summarizer.arrays import NO_IDS, Arrays, Ids, offsets

#: A row is a stem with its `postings` in the task whose ids start at `first`; or a `word` with its stem and its
#: count, `n`; or a part of the arrays that have a place for each term.
_ROWS = pa.schema(
    [
        ("stem", pa.large_string()),
        ("first", pa.int32()),
        ("postings", pa.large_binary()),
        ("word", pa.large_string()),
        ("n", pa.int64()),
        VALUE,
    ]
)
_POSTING = np.dtype([("text.values", "<i4"), ("text.repeats", "u1")])


class Indexed(NamedTuple):
    """A text index of some values, in which each has its place among `ids` for an id."""

    ids: Ids
    arrays: Arrays

    def strings(self, name: str) -> pa.Array:
        table = StringTable(self.arrays, name)
        return pa.array(table.scan(range(len(table))), pa.large_string())


def index_values(ids: Ids, keys: pa.Array) -> Indexed:
    """Of some ascending literals and unlabelled individuals, index those that have a text."""
    table = keys_alone(keys)
    places, literals = np.arange(len(ids), dtype=np.int32), table.literal_count
    named, names = writer.own_names(table, places[literals:])
    texts = pa.concat_arrays([writer.lexical_forms(table), names])
    part = text_writer.write_text(places[: len(texts)], texts, len(texts))
    return Indexed(np.concatenate([ids[:literals], ids[named]]), part)


def write_text(cluster: Cluster, arrays: ScratchArrays) -> None:
    """Write the arrays of a `TextIndex`, and the flags `SELF_NAMED`."""
    ranges = spans(int(arrays["terms.size"][0]), jobs.BATCH_ROWS)
    saved = cluster.save(cluster.each(partial(_index, arrays), ranges, _ROWS))
    for part in saved.values():
        arrays.append(part)

    words = saved.frame.where("word is not null")
    stem_keys, stems = cluster.number(words.selectExpr("stem as key").distinct().orderBy("key"))
    write_strings("stems", stem_keys, arrays)

    counted = (
        words.groupBy("word", "stem").agg(sql.sum("n").alias("n")).join(stems.toDF("stem", "id"), "stem")
    )
    spellings = cluster.save(counted.selectExpr("word as key", "id", "n").orderBy("key"))
    write_strings("words", spellings, arrays)
    arrays.append({"words.stems": NO_IDS, "words.counts": NO_IDS})
    for rows in spellings.groups("id", "n"):
        arrays.append(
            {"words.stems": rows["id"].to_numpy(), "words.counts": rows["n"].to_numpy().astype(np.int32)}
        )

    lists = saved.frame.where("postings is not null").select("stem", "first", "postings")
    _write_postings(cluster.save(lists.orderBy("stem", "first")), arrays)


def _write_postings(lists: Saved, arrays: ScratchArrays) -> None:
    done, last = 0, pa.array([""], pa.large_string())
    arrays.append({name: np.empty(0, _POSTING[name]) for name in _POSTING.names or ()})
    for rows in filter(len, lists.groups("stem", "postings")):
        stems = pa.concat_arrays([last, *rows["stem"].cast(pa.large_string()).chunks])
        opens = pc.not_equal(stems[1:], stems[:-1]).to_numpy(zero_copy_only=False)
        sizes = pc.binary_length(rows["postings"]).to_numpy() // _POSTING.itemsize
        starts = done + np.cumsum(sizes, dtype=np.int64) - sizes
        postings = np.frombuffer(b"".join(rows["postings"].to_pylist()), _POSTING)
        done, last = done + len(postings), stems[-1:]
        arrays.append({name: postings[name] for name in _POSTING.names or ()})
        arrays.append({"text.starts": offsets(starts[opens], done)[:-1]})
    arrays.append({"text.starts": offsets(NO_IDS, done)})


def _index(arrays: Arrays, span: range) -> Iterator[dict[str, Any]]:
    every = np.arange(span.start, span.stop, dtype=np.int32)
    is_literal = every < arrays["terms.literals"][0]
    wanted = is_literal | arrays[UNLABELLED][span.start : span.stop]
    keys = pa.array(StringTable(arrays, "terms").scan(span), pa.large_string()).filter(wanted)
    ids, part = indexed = index_values(every[wanted], keys)

    lengths, has_text = np.zeros(len(span), part["text.lengths"].dtype), np.zeros(len(span), bool)
    lengths[ids - span.start], has_text[ids - span.start] = part["text.lengths"], True
    yield carrying({"text.lengths": lengths, SELF_NAMED: has_text & ~is_literal})

    stems = indexed.strings("stems")
    yield {
        "stem": stems.take(part["words.stems"]),
        "word": indexed.strings("words"),
        "n": part["words.counts"],
    }

    postings = np.empty(len(part["text.values"]), _POSTING)
    postings["text.values"], postings["text.repeats"] = ids[part["text.values"]], part["text.repeats"]
    ends = part["text.starts"].astype(np.int64) * _POSTING.itemsize
    buffers = [None, pa.py_buffer(ends), pa.py_buffer(postings.tobytes())]
    yield {
        "stem": stems,
        "first": span.start,
        "postings": pa.Array.from_buffers(pa.large_binary(), len(stems), buffers),
    }
