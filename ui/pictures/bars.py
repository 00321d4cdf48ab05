"""Bars for the amounts of groups or things."""

from collections.abc import Callable

from ui.answers.cells import number_of
from ui.answers.grid import ROWS, Grid
from ui.answers.result import Result
from ui.markup import Html, joined, quiet, show, tag

#: What draws a picture, or None if it does not fit the result.
Picture = Callable[[], None] | None


def measure_of(grid: Grid) -> int | None:
    """The column to draw: the amount that is sorted by, or else the first total, or the first amount."""
    keys, asked = list(grid.columns), grid.asked
    amounts = [at for at, style in enumerate(grid.styles) if style.is_amount]
    ordered = [each.key for each in asked.order]

    def merit(at: int) -> tuple[bool, bool, bool]:
        column = grid.columns[keys[at]]
        return keys[at] == grid.sorted_by, column in asked.totals, column in ordered

    return max(amounts, key=merit) if amounts and len(keys) > 1 and grid.head.total > 1 else None


def bars(result: Result, grid: Grid) -> Picture:
    if (measure := measure_of(grid)) is None:
        return None
    columns = list(grid.columns.values())
    keys = [at for at, each in enumerate(columns) if at != measure and each not in grid.asked.totals]
    # Every key names a group, but a thing has its own name.
    names = [at for at in keys if list(grid.columns)[at].isdecimal()] if grid.asked.is_grouped else keys[:1]
    if not names:
        return None

    def draw() -> None:
        table = grid.rows(ROWS)
        styles = grid.styles_of(table)
        values = [number_of(row[measure]) or 0 for row in table.rows]
        low, high = min(0, *values), max(0, *values)
        span = high - low or 1
        rows: list[Html] = []
        for row, value in zip(table.rows, values, strict=True):
            extent = f"margin-left: {(min(value, 0) - low) / span:.2%}; width: {abs(value) / span:.2%}"
            name = [styles[at].html(result.place, row[at]) if row[at] else quiet("not given") for at in names]
            rows.append(
                tag(
                    "li",
                    tag("span", joined(" · ", name), kind="label"),
                    tag("span", styles[measure].html(result.place, row[measure]), kind="amount"),
                    tag("span", tag("span", style=extent), kind="length"),
                )
            )
        rest = f", the first {ROWS} of {table.total:,} rows" * (table.total > ROWS)
        caption = tag("figcaption", quiet(table.columns[measure] + rest))
        show(tag("figure", caption, tag("ol", *rows, kind="bars")))

    return draw
