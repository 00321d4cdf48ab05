"""The ways in which a result can be shown, and which of them comes first."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from q2s.model import Query, Select
from ui.answers import single
from ui.answers.cards import cards
from ui.answers.grid import ROWS, Grid
from ui.answers.result import Result, is_one_value
from ui.answers.sparql import show_sparql
from ui.answers.table import show_foot, show_table, within_pages
from ui.markup import notice, show, tag
from ui.pictures import bars, plots, tree

_CARDS = 10
#: Fewer places than this are better read about than seen as dots.
_MAPPED = 3

_Tabs = dict[str, Callable[[], None]]


def _show_cards(result: Result) -> None:
    answers = result.answers
    place = within_pages(result.place, len(answers), _CARDS)
    show(cards(result.kb, place, answers, answers[(place.page - 1) * _CARDS : place.page * _CARDS]))
    show_foot(place, len(answers), _CARDS, lambda: answers)


def _show_nothing(result: Result) -> None:
    advice = (
        "these steps. Take back one of them."
        if result.place.step
        else "this reading. The paper's rankings consult only the summary; the default one checks the data."
    )
    show(notice(f"Nothing in the graph fits {advice}"))


def _tabs(result: Result) -> tuple[_Tabs, str]:
    """Those that fit, and the name of the one that fits best."""
    query, place = result.answers.query, result.place
    if not result.answers and not (isinstance(query, Select) and query.keys and result.subjects):
        return {"Answers": partial(_show_nothing, result)}, "Answers"
    grid = Grid(result)
    tabs: _Tabs = {}
    if single.fits(result, grid):
        tabs["Answer"] = partial(single.show_single, result, grid)
    elif result.are_listed:
        tabs["Answers"] = partial(_show_cards, result)
    if is_one_value(query):
        return tabs, "Answer"
    tabs["Table"] = partial(show_table, place, grid)
    pictures = {
        "Bars": bars.bars,
        "Line": plots.line,
        "Timeline": plots.timeline,
        "Map": plots.map_,
        "Tree": tree.tree,
    }
    for name, picture in pictures.items():
        if draw := picture(result, grid):
            tabs[name] = partial(_show_picture, draw, result, grid)
    asked = grid.asked
    is_list = len(asked.shown) == 1 and (isinstance(query, Query) or not asked.order)
    is_ranking = bool(asked.order) and len(asked.shown) == 2 and grid.head.total <= ROWS
    if is_list:
        best = ["Map"] * (len(result.answers) >= _MAPPED) + ["Answers"]
    else:
        best = ["Line", "Bars"] if asked.is_grouped else ["Bars"] * is_ranking
    return tabs, next(name for name in ("Answer", *best, "Table") if name in tabs)


def _show_picture(draw: Callable[[], None], result: Result, grid: Grid) -> None:
    draw()
    show_table(result.place, grid)


def show_answers(result: Result) -> None:
    tabs, best = _tabs(result)
    tabs["SPARQL"] = partial(show_sparql, result)
    place = result.place
    chosen = next((name for name in tabs if name.lower() == place.view), best)
    links = (
        replace(place, view=name.lower(), page=1).link(name, aria_current="page" if name == chosen else None)
        for name in tabs
    )
    size = "" if is_one_value(result.answers.query) else single.gist(result.answers)
    jumps = (tag("button", name, kind="jump", data_jump=name.lower()) for name in ("Facets", "Graph"))
    show(
        tag("nav", *links, aria_label="Views"),
        tag("div", *jumps, tag("span", size, role="status"), kind="total"),
        kind="tabs",
    )
    tabs[chosen]()
