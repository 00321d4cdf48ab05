"""Rows of answers in the formats that other programs read."""

import csv
import importlib
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from q2s.errors import Q2SError
from q2s.rdf.terms import to_json, to_key
from q2s.results.naming import Answer
from q2s.semplore.dictionary import NUMBER

Cell = str | float | None

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")


def cell_of(answer: Answer) -> str:
    """A term as SPARQL's CSV results write it."""
    key = to_key(answer.term)
    return key if key[0] == "_" else str(answer.term)


def _inert(cell: Cell) -> Cell:
    """A spreadsheet would run a cell that starts like a formula. An apostrophe makes it text."""
    risky = isinstance(cell, str) and _FORMULA.match(cell) and not re.fullmatch(NUMBER, cell)
    return f"'{cell}" if risky else cell


def to_csv(header: Sequence[str], records: Iterable[Sequence[Cell]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(map(_inert, header))
    writer.writerows(map(_inert, record) for record in records)
    return out.getvalue()


def pandas() -> Any:
    try:
        return importlib.import_module("pandas")
    except ImportError:
        raise Q2SError("to_pandas needs pandas. Install it with: pip install pandas") from None


def to_pandas(header: Sequence[str], records: Iterable[Sequence[Cell]]) -> Any:
    return pandas().DataFrame(list(records), columns=list(header))


def to_results(variables: Sequence[str], rows: Iterable[Sequence[Answer | None]]) -> dict[str, Any]:
    """SPARQL 1.1 Query Results JSON."""
    bindings = [
        {name: to_json(cell.term) for name, cell in zip(variables, row, strict=True) if cell} for row in rows
    ]
    return {"head": {"vars": list(variables)}, "results": {"bindings": bindings}}
