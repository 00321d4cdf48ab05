"""The few shapes of job that a build is made of. Each ends in Parquet files in the scratch folder."""

import pickle
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from itertools import accumulate, count
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sql
from pyspark.sql.pandas.types import from_arrow_schema

from q2s.errors import Q2SError, SourceError
from q2s.semplore.strings import BLOCK
from q2s.spill.strings import MOST_IDS

T = TypeVar("T")
R = TypeVar("R")

#: Yields batches of rows, and returns a small result for the driver.
Task = Generator[dict[str, Any], None, R]

SCRATCH_VARIABLE = "Q2S_SPARK_SCRATCH"
#: Rows that Python holds at a time. Whole blocks of strings, so that batches add up.
BATCH_ROWS = 4096 * BLOCK
#: Rows that a task holds at once, and their size in a file. Fewer need less memory; more need fewer tasks.
SHARE_ROWS = 1_000_000
SHARE_BYTES = 16 << 20
#: A column that carries objects of Python's from the tasks to the driver. See `Saved.values`.
VALUE = pa.field("value", pa.large_binary())


class Saved(NamedTuple):
    """A job's result. If it was sorted, its files are in that order."""

    frame: DataFrame
    files: list[Path]
    sizes: list[int]

    @property
    def size(self) -> int:
        return sum(self.sizes)

    def groups(self, *columns: str) -> Iterator[pa.Table]:
        """Some columns of the rows in order, a row group at a time."""
        for file in self.files:
            with pq.ParquetFile(file) as opened:
                yield from (opened.read_row_group(at, columns) for at in range(opened.num_row_groups))

    def batches(self, *columns: str) -> Iterator[pa.Table]:
        """The same, `BATCH_ROWS` at a time but for the last."""
        held = None
        for table in self.groups(*columns):
            held = table if held is None else pa.concat_tables([held, table])
            while len(held) >= BATCH_ROWS:
                yield held[:BATCH_ROWS]
                held = held[BATCH_ROWS:]
        if held is not None and len(held):
            yield held

    def values(self) -> Iterator[Any]:
        """What the tasks gave as rows made by `carrying`, in order."""
        for table in self.groups(VALUE.name):
            yield from (pickle.loads(each.as_buffer()) for each in table[VALUE.name].drop_null())


def carrying(value: object) -> dict[str, Any]:
    """A row for the column `VALUE`."""
    return {VALUE.name: [pickle.dumps(value)]}


def spans(size: int, step: int) -> list[range]:
    """`range(size)` in consecutive parts."""
    return [range(first, min(first + step, size)) for first in range(0, size, step)]


def among(column: str, ids: Iterable[int]) -> sql.Column:
    """`isin` would call Java once for each id."""
    listed = ",".join(map(str, sorted(ids)))
    return sql.expr(f"{column} in ({listed})" if listed else "false")


def batch_of(columns: dict[str, Any], schema: pa.Schema) -> pa.RecordBatch:
    """Rows of a schema. The first column given sets their number, an int is repeated, and the rest are null."""
    size = len(next(iter(columns.values())))

    def column(field: pa.Field) -> pa.Array:
        values = columns.get(field.name)
        if values is None or isinstance(values, int):
            return pa.repeat(pa.scalar(values, field.type), size)
        return values.cast(field.type) if isinstance(values, pa.Array) else pa.array(values, field.type)

    return pa.RecordBatch.from_arrays([column(field) for field in schema], schema=schema)


def map_shares(
    frame: DataFrame, work: Callable[[pa.Table], Iterable[dict[str, Any]]], schema: pa.Schema
) -> DataFrame:
    """The rows that `work` makes of each partition of a frame that has any."""

    def partition(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        if held := [batch for batch in batches if len(batch)]:
            yield from (batch_of(rows, schema) for rows in work(pa.Table.from_batches(held)))

    return frame.mapInArrow(partition, from_arrow_schema(schema))


class Cluster:
    def __init__(self, session: SparkSession, scratch: Path) -> None:
        self._session, self.scratch = session, scratch
        self._folders = (scratch / f"job-{number}" for number in count())

    def shares(self, rows: int) -> int:
        """How many partitions suit so many rows."""
        return max(int(self._session.sparkContext.defaultParallelism), -(-rows // SHARE_ROWS))

    def expect(self, triples: int) -> None:
        """Size the shuffles for a graph."""
        self._session.conf.set("spark.sql.shuffle.partitions", self.shares(triples))

    def store(self, table: pa.Table) -> Saved:
        """A table of the driver's, where the workers can read it."""
        (folder := next(self._folders)).mkdir()
        pq.write_table(table, folder / "part-0")
        return self._saved(folder, from_arrow_schema(table.schema))

    def small(self, rows: Sequence[tuple[Any, ...]], **types: str) -> DataFrame:
        """Rows of the driver's to join with, whose columns are named with their Arrow types."""
        columns = {name: pa.array([row[at] for row in rows], types[name]) for at, name in enumerate(types)}
        return sql.broadcast(self.store(pa.table(columns)).frame)

    def save(self, frame: DataFrame) -> Saved:
        """Compute a frame into files, which outlive any worker, and cut its plan short."""
        folder = next(self._folders)
        frame.write.parquet(f"file:{folder}")
        return self._saved(folder, frame.schema)

    def _saved(self, folder: Path, schema: Any) -> Saved:
        files = sorted(folder.glob("part-*"), key=lambda file: (int(file.name.split("-")[1]), file.name))
        saved = self._session.read.schema(schema).parquet(f"file:{folder}")
        return Saved(saved, files, [pq.read_metadata(file).num_rows for file in files])

    def together(self, parts: Sequence[Saved]) -> DataFrame:
        """The rows of some results of one schema, as one scan however many they are."""
        folders = {f"file:{file.parent}" for part in parts for file in part.files}
        return self._session.read.schema(parts[0].frame.schema).parquet(*sorted(folders))

    def number(self, ordered: DataFrame) -> tuple[Saved, DataFrame]:
        """A sorted frame as saved, and the same with each row's place as `id`."""
        saved = self.save(ordered)
        if saved.size > MOST_IDS:
            raise SourceError(
                f"An index holds at most {MOST_IDS:,} terms, and this one needs {saved.size:,}."
            )
        starts = zip((file.name for file in saved.files), accumulate(saved.sizes, initial=0), strict=False)
        rows = saved.frame.selectExpr("*", "_metadata.file_name as file", "_metadata.row_index as row")
        placed = rows.join(self.small(list(starts), file="string", start="int64"), "file")
        return saved, placed.selectExpr(*ordered.columns, "int(start + row) as id")

    def each(
        self, work: Callable[[T], Iterable[dict[str, Any]]], items: Sequence[T], schema: pa.Schema
    ) -> DataFrame:
        """The rows that `work` makes of each item, in a task of its own."""
        scratch = self.scratch

        def task(places: pa.Table) -> Iterator[dict[str, Any]]:
            if not scratch.is_dir():
                raise FileNotFoundError(
                    f"A worker cannot see {scratch.parent}. Set {SCRATCH_VARIABLE} to a folder that all share"
                )
            for at in places["id"].to_pylist():
                yield from work(items[at])

        return map_shares(self._session.range(0, len(items), 1, max(len(items), 1)), task, schema)

    def run(
        self, work: Callable[[T], Task[R]], items: Sequence[T], schema: pa.Schema
    ) -> tuple[Saved, list[R]]:
        """`each`, for work that reads the user's input: all its rows, and each item's result.

        Raises the Q2SError of the first item that had one. It travels as a result, since Spark would retry a
        task that raised it, and then bury it in a trace.
        """

        def task(item: T) -> Iterator[dict[str, Any]]:
            try:
                yield carrying((yield from work(item)))
            except Q2SError as error:
                yield carrying(error)

        saved = self.save(self.each(task, items, schema.append(VALUE)))
        results = list(saved.values())
        for result in results:
            if isinstance(result, Q2SError):
                raise result
        return saved, results

    def spread(self, work: Callable[[T], R], items: Sequence[T], /) -> Iterator[R]:
        """Each item's result, from a task of its own, one at a time. Errors travel as in `run`."""

        def task(item: T) -> Iterator[dict[str, Any]]:
            try:
                yield carrying(work(item))
            except Q2SError as error:
                yield carrying(error)

        for result in self.save(self.each(task, items, pa.schema([VALUE]))).values() if items else ():
            if isinstance(result, Q2SError):
                raise result
            yield result
