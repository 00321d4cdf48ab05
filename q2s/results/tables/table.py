"""A page of the bindings of all of a query's variables."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from q2s.results import notebook
from q2s.results.naming import Answer
from q2s.results.tables import exports


@dataclass(frozen=True)
class Table:
    """Each cell's score takes in all the columns that hang from it, so the first is the answer's own."""

    columns: tuple[str, ...]
    #: A cell is None where its variable belongs to another alternative.
    rows: tuple[tuple[Answer | None, ...], ...]
    #: The number of rows on all pages.
    total: int

    def _repr_html_(self) -> str:
        return notebook.table_html(self)

    def _header(self) -> list[str]:
        return [f"{name}{suffix}" for name in self.columns for suffix in ("", ".label", ".score")]

    def _records(self) -> Iterator[list[exports.Cell]]:
        for row in self.rows:
            cells = ((exports.cell_of(each), each.label, each.score) if each else (None,) * 3 for each in row)
            yield [value for cell in cells for value in cell]

    def to_csv(self) -> str:
        """Each variable's term, label and score. No cell can be taken for a formula."""
        return exports.to_csv(self._header(), self._records())

    def to_pandas(self) -> Any:
        """A DataFrame with the columns of `to_csv`."""
        return exports.to_pandas(self._header(), self._records())

    def to_json(self) -> dict[str, Any]:
        """SPARQL 1.1 Query Results JSON, ready for `json.dumps`."""
        return exports.to_results(self.columns, self.rows)


def unique_names(names: Iterable[str]) -> tuple[str, ...]:
    """
    >>> unique_names(["city", "city", "city2"])
    ('city', 'city2', 'city22')
    """
    taken: dict[str, None] = {}
    for name in names:
        tries = (f"{name}{number}" if number > 1 else name for number in range(1, len(taken) + 2))
        taken[next(each for each in tries if each not in taken)] = None
    return tuple(taken)
