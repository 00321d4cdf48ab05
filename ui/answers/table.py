"""Tables, with their pager and their downloads."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

import q2s
from ui.answers.cells import Style
from ui.answers.columns import Offer
from ui.answers.grid import ROWS, Grid
from ui.markup import Html, quiet, show, tag
from ui.place import Place


def within_pages(place: Place, total: int, size: int) -> Place:
    return replace(place, page=max(1, min(place.page, math.ceil(total / size))))


def _pager(place: Place, total: int, size: int) -> Html:
    def turn(label: str, page: int) -> Html:
        if 1 <= page <= math.ceil(total / size):
            return replace(place, page=page).link(label, kind="button")
        return tag("span", label, kind="button", aria_disabled="true")

    span = f"{(place.page - 1) * size + 1:,}–{min(place.page * size, total):,} of {total:,}"
    parts = turn("Previous", place.page - 1), quiet(span), turn("Next", place.page + 1)
    return tag("nav", *parts, kind="pager", aria_label="Pages")


def show_foot(place: Place, total: int, size: int, whole: Callable[[], q2s.Answers | q2s.Table]) -> None:
    """The pager, and downloads of all pages."""
    with st.container(horizontal=True, vertical_alignment="center", key="foot"):
        if total > size:
            show(_pager(place, total, size))
        # Given functions, Streamlit writes a file only when it is asked for.
        st.download_button(
            "Download CSV", lambda: whole().to_csv(), "answers.csv", "text/csv", on_click="ignore"
        )
        st.download_button(
            "Download JSON",
            lambda: json.dumps(whole().to_json(), ensure_ascii=False),
            "answers.json",
            "application/sparql-results+json",
            on_click="ignore",
        )


def _aligned(style: Style) -> str:
    return "amount" if style.is_amount else "time" if style.is_time else ""


def _table(place: Place, table: q2s.Table, styles: Sequence[Style], headings: Sequence[Html]) -> Html:
    rows = (
        tag(
            "tr",
            *(tag("td", s.html(place, cell), kind=_aligned(s)) for s, cell in zip(styles, row, strict=True)),
        )
        for row in table.rows
    )
    whole = tag("table", tag("thead", tag("tr", *headings)), tag("tbody", *rows))
    return tag("div", whole, kind="table", tabindex="0", role="region", aria_label="Table")


def fixed_table(place: Place, table: q2s.Table) -> Html:
    """A table without controls."""
    styles = [Style.of(name, [row[at] for row in table.rows]) for at, name in enumerate(table.columns)]
    pairs = zip(table.columns, styles, strict=True)
    return _table(place, table, styles, [tag("th", name, kind=_aligned(style)) for name, style in pairs])


def _heading(place: Place, grid: Grid, key: str, name: str, style: Style) -> Html:
    is_sorted = key == grid.sorted_by
    # Of amounts the largest are usually wanted first.
    descending = not grid.descending if is_sorted else style.is_amount
    sign = "↕\ufe0e" if not is_sorted else "↓" if grid.descending else "↑"
    arrow = tag("span", sign, kind="arrow", aria_hidden="true")
    kept = tuple(each for each in place.column if each != key)
    without = replace(place, column=kept, hide=(*place.hide, key), page=1)
    return tag(
        "th",
        replace(place, sort="-" * descending + key, page=1).link(name, arrow, kind="sort", title="Sort"),
        without.link("×", kind="remove", aria_label=f"Remove {name}") if grid.is_removable(key) else "",
        kind=_aligned(style),
        aria_sort=("descending" if grid.descending else "ascending") if is_sorted else None,
    )


def _more_columns(place: Place, grid: Grid) -> str:
    def choice(key: str, offer: Offer) -> Html:
        hidden = tuple(each for each in place.hide if each != key)
        added = replace(place, column=(*place.column, key), hide=hidden, page=1)
        return added.link(offer.name, " ", quiet(offer.detail))

    choices = [choice(*each) for each in grid.offered.items()]
    menu = tag("summary", "Add a column", kind="button"), tag("div", *choices, kind="choices")
    return tag("details", *menu, kind="menu columns") if choices else ""


def show_table(place: Place, grid: Grid) -> None:
    total = grid.head.total
    place = within_pages(place, total, ROWS)
    table = grid.rows(ROWS, (place.page - 1) * ROWS)
    styles = grid.styles_of(table)
    headings = [
        _heading(place, grid, *each) for each in zip(grid.columns, table.columns, styles, strict=True)
    ]
    show(_more_columns(place, grid), _table(place, table, styles, headings), kind="grid")
    show_foot(place, total, ROWS, grid.rows)
