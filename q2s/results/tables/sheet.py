"""A table for people to read: named columns, labels for things, and a type for each column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from q2s.results.naming import Answer
from q2s.results.tables import exports
from q2s.results.tables.table import Table, unique_names
from q2s.semplore import times
from summarizer.arrays import Floats


class Typed(NamedTuple):
    """A column whose every cell is a number, or a packed time that gives its day. NaN is a gap."""

    values: Floats
    is_time: bool = False


@dataclass(frozen=True)
class Sheet(Table):
    """A cell is None where a value is missing. Each export has one column for each of `columns`."""

    _types: Sequence[Typed | None] = field(default=(), repr=False, compare=False)

    def to_csv(self) -> str:
        """The cells' labels, but numbers are not rounded. No cell can be taken for a formula."""
        return exports.to_csv(self.columns, (list(map(_unrounded, row)) for row in self.rows))

    def to_pandas(self) -> Any:
        """A DataFrame of numbers, times, truth values and labels."""
        pandas = exports.pandas()
        columns = {}
        for at, name in enumerate(self.columns):
            if (typed := self._types[at] if self._types else None) is None:
                cells = [row[at] for row in self.rows]
                truths = [cell and getattr(cell.term, "value", None) for cell in cells]
                is_truth = {type(truth) for truth, cell in zip(truths, cells, strict=True) if cell} == {bool}
                labels = [cell and cell.label for cell in cells]
                columns[name] = pandas.array(*((truths, "boolean") if is_truth else (labels, "string")))
            elif typed.is_time:
                columns[name] = _moments(typed.values)
            else:
                known = typed.values[~np.isnan(typed.values)]
                is_whole = (abs(known) < 2**53).all() and (known % 1 == 0).all()
                columns[name] = pandas.array(typed.values, "Int64") if is_whole else typed.values
        return pandas.DataFrame(columns)

    def to_json(self) -> dict[str, Any]:
        """SPARQL 1.1 Query Results JSON, in which a name has no spaces."""
        return exports.to_results(unique_names(re.sub(r"\W+", "_", each) for each in self.columns), self.rows)


def _unrounded(cell: Answer | None) -> str | None:
    if cell is None:
        return None
    value = getattr(cell.term, "value", None)
    # The last two digits of a double only show how it was rounded.
    return f"{value:.15g}" if isinstance(value, float) and cell.label != str(cell.term) else cell.label


def one_value(column: str, value: Answer, limit: int, offset: int) -> Sheet:
    """A page of the table of a count, or of a yes or no."""
    rows = ((value,),)[offset : offset + limit]
    return Sheet(
        (column,), rows, 1, [Typed(np.full(len(rows), float(value.label)))] if value.label.isdigit() else []
    )


def _moments(packed: Floats) -> Any:
    known = np.nan_to_num(packed)
    hours, rest = np.divmod(np.rint(known % 1 * 1e6), 10_000)
    days = times.day_numbers(known) - times.day_numbers(np.array([times.packed(1970, 1, 1)], float))
    seconds = ((days * 24 + hours) * 60 + rest // 100) * 60 + rest % 100
    return np.where(np.isnan(packed), np.datetime64("NaT"), seconds.astype(np.int64).astype("datetime64[s]"))
