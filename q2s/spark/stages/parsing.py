"""Documents to blocks of triples, each with a dictionary of its own, with the local reader's labels and warnings.

A term's text thus travels once a block and not once a triple.
"""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import accumulate, groupby, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import DataFrame

from q2s.index.carried import Carried
from q2s.index.sources import lift_from_block
from q2s.rdf.blanks import label_prefix, number_blanks
from q2s.rdf.blocks import Block, are_blank, merge
from q2s.rdf.imports import note_ontologies
from q2s.rdf.jsonld.contexts import GivenFiles
from q2s.rdf.parse_run import ParseRun
from q2s.rdf.table import Ids
from q2s.spark.jobs import BATCH_ROWS, SHARE_BYTES, Cluster, Saved, Task, spans
from q2s.spark.pieces import Options, Piece, count_lines, read_piece
from q2s.spill.scratch import Scratch

#: A row is a `key` with its position in its block, `code`; or some of a block's `cells`, as bytes.
_BLOCKS = pa.schema(
    [("block", pa.int64()), ("code", pa.int32()), ("key", pa.large_string()), ("cells", pa.large_binary())]
)
_NUMBERS = pa.schema(
    [("block", pa.int64()), ("code", pa.int32()), ("document", pa.int32()), ("n", pa.int32())]
)


class Parsed(NamedTuple):
    #: `block`, `code` and `key`.
    keys: DataFrame
    #: `block` and `cells`. See `cells_in`.
    cells: DataFrame
    #: The number of triples, with repeats.
    size: int
    readings: list[ParseRun]
    carried: list[Carried]


class _Report(NamedTuple):
    reading: ParseRun
    is_empty: bool
    triples: int
    has_blanks: bool
    carried: list[Carried]


def parse(cluster: Cluster, files: list[str], documents: list[Piece], options: Options) -> Parsed:
    """Raises the first error that the local reader would meet in the text."""
    groups = _cut(cluster, documents)
    pieces = list(enumerate(each for group in groups for each in group))
    given = GivenFiles([Path(os.path.abspath(file)) for file in files])
    saved, reports = cluster.run(partial(_read, options, given), pieces, _BLOCKS)
    readings, with_blanks, first = [], [], 0
    for group in groups:
        mine = slice(first, first + len(group))
        readings.append(_reading_of(reports[mine]))
        if any(each.has_blanks for each in reports[mine]):
            # Each task writes one file, since it gives at least its report.
            with_blanks.append(Saved(None, saved.files[mine], saved.sizes[mine]))
        first = mine.stop
    keys = saved.frame.where("key is not null").select("block", "code", "key")
    if with_blanks:
        keys = keys.where("not startswith(key, '_')").unionByName(_blank_keys(cluster, with_blanks))
    cells = saved.frame.where("cells is not null").select("block", "cells")
    carried = [item for each in reports for item in each.carried]
    return Parsed(keys, cells, sum(each.triples for each in reports), readings, carried)


def cells_in(rows: pa.Table) -> Ids:
    """`Block.cells`, from some rows of one block."""
    return np.frombuffer(b"".join(rows["cells"].drop_null().to_pylist()), "<i4").reshape(-1, 3)


def _cut(cluster: Cluster, documents: list[Piece]) -> list[list[Piece]]:
    """Each document's pieces. Their lines are counted first, so that a fault is named by its line in the file."""
    groups = [each.cut() for each in documents]
    pieces = [each for group in groups for each in group]
    counts = cluster.spread(count_lines, pieces)
    for whole, group in zip(documents, groups, strict=True):
        lines = [each for each in islice(counts, len(group)) if each is not None]
        if group and len(lines) == len(group):
            starts = accumulate(lines, initial=0)
            group[:] = [replace(each, lines_before=next(starts)) for each in group]
        else:
            group[:] = [whole]
    return groups


def _merged(blocks: Iterable[Block]) -> Iterator[Block]:
    """The same triples in the same order, in fewer blocks, so that keys repeat less."""
    held: list[Block] = []
    size = 0
    for block in blocks:
        if len(block.cells):
            held.append(block)
            size += block.keys.nbytes + block.cells.nbytes
        if size > SHARE_BYTES:
            yield merge(held)
            held, size = [], 0
    if held:
        yield merge(held)


def _read(options: Options, given: GivenFiles, numbered: tuple[int, Piece]) -> Task[_Report]:
    place, piece = numbered
    blocks, reading = read_piece(piece, options, given)
    is_empty, triples, has_blanks, carried = True, 0, False, []
    for number, block in enumerate(_merged(blocks), place << 32):
        note_ontologies(block, reading)
        (keys, cells), lifted = lift_from_block(block)
        carried += lifted
        is_empty, triples = False, triples + len(cells)
        has_blanks |= bool(are_blank(keys).true_count)
        for span in spans(len(keys), BATCH_ROWS):
            yield {
                "key": keys[span.start : span.stop],
                "code": np.arange(span.start, span.stop),
                "block": number,
            }
        for span in spans(len(cells), BATCH_ROWS):
            yield {"cells": [cells[span.start : span.stop].astype("<i4").tobytes()], "block": number}
    return _Report(reading, is_empty, triples, has_blanks, carried)


def _reading_of(reports: list[_Report]) -> ParseRun:
    """One document's reading, from those of its pieces."""
    reading = reports[0].reading
    for each in reports[1:]:
        reading.absorb(each.reading)
    if all(each.is_empty for each in reports):
        reading.note_empty()
    return reading


def _blank_keys(cluster: Cluster, documents: list[Saved]) -> DataFrame:
    """The rows of the blank nodes' keys, with the labels of the local build."""
    saved, digests = cluster.run(_number, list(enumerate(documents)), _NUMBERS)
    seen: Counter[str] = Counter()
    prefixes = [(at, label_prefix(digest, seen)) for at, digest in enumerate(digests)]
    rows = saved.frame.join(cluster.small(prefixes, document="int32", prefix="string"), "document")
    return rows.selectExpr("block", "code", "concat(prefix, string(n)) as key")


def _blocks_in(saved: Saved) -> Iterator[tuple[int, Block]]:
    """Each block with its number."""
    parts = (
        (number, rows.filter(pc.field("block") == number))
        for rows in saved.groups("block", "key", "cells")
        for number in rows["block"].drop_null().unique().to_pylist()
    )
    for number, some in groupby(parts, lambda part: part[0]):
        rows = pa.concat_tables(part for _, part in some)
        yield number, Block(rows["key"].drop_null().cast(pa.large_string()).combine_chunks(), cells_in(rows))


def _number(numbered: tuple[int, Saved]) -> Task[str]:
    """One task a document, since its digest is of the triples in their order. Returns that digest."""
    document, saved = numbered
    numbering = number_blanks(lambda: (block for _, block in _blocks_in(saved)), Scratch())
    for (number, block), numbers in zip(_blocks_in(saved), numbering.numbers, strict=True):
        codes = pc.indices_nonzero(are_blank(block.keys))
        yield {"code": codes, "n": numbers.load(), "block": number, "document": document}
    return numbering.digest
