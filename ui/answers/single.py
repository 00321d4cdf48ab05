"""One number, one yes or no, or one row of values: shown large, above what it rests on."""

import re
from dataclasses import replace

from rdflib import Literal

import q2s
from q2s.model import Ask, Count, Select
from ui.answers.cells import Style
from ui.answers.grid import ROWS, Grid
from ui.answers.result import Result, is_one_value
from ui.answers.table import fixed_table, show_foot, show_table
from ui.markup import Html, counted, heading, quiet, shortened, show, tag
from ui.place import Place

#: A longer value is a text to read, which large type would not help.
_SHORT, _LONGEST = 40, 5000


def gist(answers: q2s.Answers) -> str:
    """A result in a few words: its one value, or its size."""
    query = answers.query
    if isinstance(query, Ask):
        return "Yes" if answers[0].label == "true" else "No"
    if is_one_value(query) and answers:
        column = query.columns[0] if isinstance(query, Select) else q2s.model.Total("count")
        return f"Answer: {Style.of(answers.table(0).columns[0], answers[:1], column).text(answers[0])}"
    if isinstance(query, Select):
        return counted(answers.table(0).total, "row")
    return counted(len(answers), "answer")


def fits(result: Result, grid: Grid) -> bool:
    if is_one_value(result.answers.query):
        return True
    if grid.head.total != 1:
        return False
    cells = zip(grid.columns, grid.head.rows[0], strict=True)
    return any(key.isdecimal() and cell and isinstance(cell.term, Literal) for key, cell in cells)


def _tile(place: Place, name: str, cell: q2s.Answer | None, style: Style) -> Html:
    if cell and len(cell.label) > _SHORT:
        return tag("li", quiet(name), tag("div", place.naming(cell.term, shortened(cell.label, _LONGEST))))
    return tag("li", quiet(name), tag("div", style.html(place, cell), kind="large"))


def _tiles(place: Place, table: q2s.Table, styles: list[Style]) -> Html:
    cells = zip(table.columns, table.rows[0], styles, strict=True) if table.rows else ()
    return tag("ul", *(_tile(place, *each) for each in cells), kind="tiles")


def _show_truth(place: Place, answers: q2s.Answers) -> None:
    word, facts = gist(answers), answers.table(ROWS)
    show(tag("ul", tag("li", tag("div", word, kind="large")), kind=f"tiles {word.lower()}"))
    if len(facts.columns) > 1:
        # A thing's name is among the facts, and would repeat the thing.
        labels = [[cell and cell.label for cell in column] for column in zip(*facts.rows, strict=True)]
        kept = [at for at in range(1, len(labels)) if labels[at] not in labels[:at]]
        names = tuple(re.sub(r"(?<=[a-z])\d$", "", facts.columns[at]) for at in kept)
        # Without the names, the rows of a thing that has several are alike.
        rows = {
            tuple(cell and cell.term for cell in map(row.__getitem__, kept)): row for row in facts.rows
        }.values()
        shown = replace(facts, columns=names, rows=tuple(tuple(row[at] for at in kept) for row in rows))
        rest = quiet("There is more than is shown here.") if facts.total > ROWS else ""
        title = "What it rests on" if word == "Yes" else "What the graph says instead"
        if isinstance(query := answers.query, Ask) and query.none:
            title = "The exceptions"
        show(heading(title), fixed_table(place, shown), rest)


def show_single(result: Result, grid: Grid) -> None:
    place, answers, query = result.place, result.answers, result.answers.query
    if isinstance(query, Ask):
        _show_truth(place, answers)
    elif is_one_value(query):
        table = answers.table(1)
        columns = query.shown if isinstance(query, Select) else [q2s.model.Total("count")]
        cells = [[row[at] for row in table.rows] for at in range(len(columns))]
        styles = list(map(Style.of, table.columns, cells, columns))
        show(_tiles(place, replace(table, columns=("",)) if isinstance(query, Count) else table, styles))
        if result.subjects:
            show(heading("What it rests on"), kind="basis")
            show_table(place, grid)
    else:
        show(_tiles(place, grid.head, grid.styles))
        show_foot(place, 1, 1, grid.rows)
