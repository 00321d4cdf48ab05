"""Every row of a query, from a store that may send only some at a time without saying so."""

from collections.abc import Callable
from typing import NamedTuple

from q2s.endpoint.protocol.client import Client, CutOff, Row
from q2s.errors import SourceError
from q2s.rdf.terms import text_of

#: The rows asked for at once. More saves requests; fewer stays within more stores' time limits.
PAGE_ROWS = 50_000
#: The rows asked for together with their count. If there are more, these were sent in vain.
FIRST_ROWS = 1000
#: A page that runs out of time is asked for again at this fraction of its size, down to the smallest.
SHRINK, _SMALLEST_PAGE = 8, 100


class Mismatch(SourceError):
    """The store did not send as many solutions as there should be."""


class Select(NamedTuple):
    """A SELECT query whose rows are distinct, with the names of its columns."""

    text: str
    columns: tuple[str, ...]

    @classmethod
    def distinct(cls, columns: str, pattern: str) -> "Select":
        """The solutions of a pattern. A store may repeat a triple for each graph that holds it."""
        names = tuple(columns.split())
        return cls(f"SELECT DISTINCT {' '.join(f'?{name}' for name in names)} WHERE {{ {pattern} }}", names)

    @property
    def counting(self) -> str:
        return f"SELECT (COUNT(*) AS ?rows) WHERE {{ {{ {self.text} }} }}"

    @property
    def ordered(self) -> "Select":
        names, order = (" ".join(map(form.format, self.columns)) for form in ("?{}", "DESC(?{})"))
        # Virtuoso refuses a large offset beside ORDER BY, but not outside a sorted subquery.
        return Select(f"SELECT {names} WHERE {{ {{ {self.text} ORDER BY {order} }} }}", self.columns)


def number(client: Client, key: str) -> int:
    if not text_of(key).isdecimal():
        raise SourceError(f"{client.name} did not answer a COUNT with a number. q2s needs SPARQL 1.1.")
    return int(text_of(key))


def count(client: Client, query: Select) -> int:
    rows = client.select(query.counting, ["rows"])
    return number(client, rows[0][0] if len(rows) == 1 else '""')


def _pages(
    client: Client, query: Select, expected: int, weight: Callable[[list[Row]], int], size: int
) -> list[Row]:
    found: dict[Row, None] = {}
    offset, sent = 0, 0
    while sent < expected:
        # One row more than is due shows whether the store has more.
        limit = min(size, expected - sent + 1)
        try:
            paged = f"{query.text} LIMIT {limit}" + (f" OFFSET {offset}" if offset else "")
            rows = client.select(paged, query.columns)
        except CutOff:
            if limit <= _SMALLEST_PAGE:
                raise
            size = max(limit // SHRINK, _SMALLEST_PAGE)
            continue
        if not rows:
            break
        found.update(dict.fromkeys(rows))
        # A short page is no sign of the end: it may be the store's cap.
        offset, sent = offset + len(rows), sent + max(weight(rows), 1)
    return list(found)


def solutions(
    client: Client,
    query: Select,
    expected: int,
    weight: Callable[[list[Row]], int] = len,
    most_rows: int | None = None,
) -> list[Row]:
    """All rows, which must come to the `expected` weight, or Mismatch. No page has more than `most_rows`.

    Pages are first taken in the store's own order, which costs it no sort. SPARQL does not promise that this
    order lasts from one page to the next, but where it does not, the count shows it.
    """
    size = min(most_rows or PAGE_ROWS, PAGE_ROWS)
    rows = _pages(client, query, expected, weight, size)
    if rows and weight(rows) != expected:
        rows = _pages(client, query.ordered, expected, weight, size)
    if weight(rows) != expected:
        sent = "more" if weight(rows) > expected else f"{weight(rows):,}"
        raise Mismatch(
            f"{client.name} counted {expected:,} rows but sent {sent}. "
            "Either its data is changing, or it cuts results off in a way that paging cannot get round."
        )
    return rows


def groups(client: Client, query: Select, total: int) -> list[Row]:
    """All rows of a query whose last column is a count, and adds up to `total`."""
    return solutions(client, query, total, lambda rows: sum(number(client, row[-1]) for row in rows))


def counted(client: Client, query: Select, likely: float, most: float) -> list[Row] | None:
    """All rows of a query that has about so many, or None if there are more than `most`.

    The store counts them, so that a result that was cut off shows. If they are few, it does so in the same request.
    """
    sent: list[Row] = []
    if likely < FIRST_ROWS:
        both = f"SELECT * WHERE {{ {{ {query.counting} }} UNION {{ {query.text} }} }} LIMIT {FIRST_ROWS}"
        sent = client.select(both, ("rows", *query.columns), optional=True)
    rows = list(dict.fromkeys(row[1:] for row in sent if all(row[1:])))
    totals = [number(client, row[0]) for row in sent if row[0]]
    expected = totals[0] if totals else count(client, query)
    if expected == len(rows):
        return rows
    return solutions(client, query, expected) if expected <= most else None


def uncapped(client: Client, query: Select) -> list[Row]:
    """All rows, for a caller that checks their total later. They are counted only if a row cap may have cut them."""
    longest = min(client.longest, PAGE_ROWS)
    rows = client.select(f"{query.text} LIMIT {PAGE_ROWS}", query.columns)
    if len(rows) < longest or (expected := count(client, query)) == len(rows):
        return rows
    return solutions(client, query, expected)


def everything(client: Client, query: Select) -> list[Row]:
    """All rows of a query that may have very many."""
    return solutions(client, query, count(client, query))
