"""The points of a line, a timeline and a map, which `static/plot.js` draws."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rdflib import Literal

import q2s
from q2s.model import Field
from ui.answers.cells import number_of, time_of
from ui.answers.grid import Grid
from ui.answers.result import Result
from ui.components import plot_view
from ui.markup import shortened
from ui.pictures.bars import Picture, measure_of
from ui.place import entity_key

#: The most points. Each has a label to look up and to send.
_MOST = 2000
_LATITUDE, _LONGITUDE = re.compile(r"(?i)\blat(itude)?\b"), re.compile(r"(?i)\b(lng|long?$|longitude)\b")
#: A point in Well-Known Text, which gives the longitude first.
_POINT = re.compile(r"(?i)(?:<[^>]*CRS84> *)?point *\( *(-?\d+(?:\.\d+)?) +(-?\d+(?:\.\d+)?) *\)")

#: The years from one point of a line to the next.
_STEPS = {"year": 1, "decade": 10}

Point = dict[str, Any]


def _point(x: float | None, y: float | None, cell: q2s.Answer | None, detail: str = "") -> list[Point]:
    if x is None or y is None or cell is None:
        return []
    entity = "" if isinstance(cell.term, Literal) else entity_key(cell.term)
    return [{"x": x, "y": y, "label": shortened(cell.label, 60), "detail": detail, "entity": entity}]


def _show(
    result: Result, form: str, caption: str, table: q2s.Table, points: Sequence[Point], **more: Any
) -> None:
    rest = f", the first {_MOST:,} of {table.total:,} rows" * (table.total > _MOST)
    here = replace(result.place, entity="").href
    plot_view({"form": form, "caption": caption + rest, "points": points, "here": here, **more})


def _lulls(years: set[int], step: int) -> list[Point]:
    """The times with a count of 0, which have no row. A line must not pass over them at some height."""
    span = range(min(years, default=0), max(years, default=0), step)
    lulls = [year for year in span if year not in years] if len(span) <= _MOST else []
    return [{"x": year, "y": 0, "label": "", "detail": "", "entity": ""} for year in lulls]


def line(result: Result, grid: Grid) -> Picture:
    """A total for each time."""
    keys, measure = grid.asked.keys, measure_of(grid)
    columns = list(grid.columns.values())
    if not grid.asked.is_grouped or len(keys) != 1 or keys[0] not in columns or measure is None:
        return None
    if not grid.styles[time := columns.index(keys[0])].is_time:
        return None

    def draw() -> None:
        table, points = grid.rows(_MOST), []
        styles = grid.styles_of(table)
        for row in table.rows:
            if (when := row[time]) and (amount := row[measure]):
                named = replace(when, label=styles[time].text(when))
                points += _point(time_of(when), number_of(amount), named, styles[measure].text(amount))
        total, step = columns[measure], _STEPS.get(styles[time].kind)
        if (
            step
            and getattr(total, "function", "") == "count"
            and not grid.asked.is_cut
            and table.total <= _MOST
        ):
            points += _lulls({round(point["x"]) for point in points}, step)
        caption = f"{table.columns[measure]} by {table.columns[time].lower()}"
        _show(result, "line", caption, table, points, percent=styles[measure].kind == "share")

    return draw


def timeline(result: Result, grid: Grid) -> Picture:
    """Things at their dates: those of the column that is sorted by, or else of the first with any."""
    times = [at for at, style in enumerate(grid.styles) if style.is_time]
    if grid.asked.is_grouped or grid.styles[0].kind != "thing" or not times or grid.head.total < 2:
        return None
    time = max(times, key=lambda at: list(grid.columns)[at] == grid.sorted_by)

    def draw() -> None:
        table = grid.rows(_MOST)
        dated = dict.fromkeys((row[0], when) for row in table.rows if (when := row[time]))
        points = [each for thing, when in dated for each in _point(time_of(when), 0, thing, when.label)]
        _show(result, "timeline", table.columns[time], table, points)

    return draw


def _coordinates(result: Result) -> list[Field]:
    """The attributes that place the subjects: a longitude and a latitude, or one with both."""
    values = {each.relation: each for entity in result.sample for each in entity.attributes}
    numbers = [each for each in values.values() if number_of(each.terms[0]) is not None]
    pair = [[each for each in numbers if name.search(each.label)][:1] for name in (_LONGITUDE, _LATITUDE)]
    points = [each for each in values.values() if _POINT.fullmatch(each.terms[0].label)]
    return [Field([each.relation]) for each in (pair[0] + pair[1] if all(pair) else points[:1])]


def _located(thing: q2s.Answer | None, *cells: q2s.Answer | None) -> list[Point]:
    if len(cells) == 2:
        x, y = map(number_of, cells)
    else:
        found = _POINT.fullmatch(cells[0].label) if cells[0] else None
        x, y = map(float, found.groups()) if found else (None, None)
    return _point(x, y, thing) if abs(x or 0) <= 180 and abs(y or 0) <= 90 else []


def map_(result: Result, grid: Grid) -> Picture:
    if grid.asked.is_grouped or not (fields := _coordinates(result)):
        return None

    def draw() -> None:
        table = result.kb.query(replace(grid.asked, columns=(Field(), *fields), owner=False)).table(_MOST)
        points = [point for row in table.rows for point in _located(*row)]
        placed = len({point["entity"] for point in points})
        lacking = len({row[0] for row in table.rows}) - placed
        _show(result, "map", "Locations" + f" ({lacking:,} without one)" * bool(lacking), table, points)

    return draw
