"""The query as SPARQL, to copy, or to change and run."""

import hashlib

import streamlit as st

import q2s
from ui.answers.grid import Grid
from ui.answers.result import Result, is_one_value
from ui.answers.table import fixed_table, show_foot
from ui.markup import counted, notice, quiet, show, tag

_ROWS = 100
#: The longest that a query may run, in seconds.
_PATIENCE = 30


def _run(kb: q2s.KnowledgeBase, text: str) -> q2s.Table | bool | str:
    try:
        return kb.sparql(text, _ROWS, timeout=_PATIENCE)
    except q2s.Q2SError as error:
        return str(error)


def _whole(kb: q2s.KnowledgeBase, text: str) -> q2s.Table:
    table = kb.sparql(text, None, timeout=_PATIENCE)
    assert isinstance(table, q2s.Table)
    return table


def _written(result: Result) -> tuple[str, str]:
    """The query, and what it gives."""
    place = result.place
    if not (place.column or place.hide or place.sort) or is_one_value(result.answers.query):
        return result.answers.sparql if place.step else result.reading.sparql, "exactly these answers"
    grid = Grid(result)
    order = " and order" if grid.sorted_by and not grid.asked.is_cut else ""
    return grid.answers.sparql, f"the table, with your columns{order}"


def show_sparql(result: Result) -> None:
    kb, place = result.kb, result.place
    written, gives = _written(result)
    # Another query gets a fresh editor.
    key = "sparql-" + hashlib.sha256(f"{place.graph} {place.lang} {written}".encode()).hexdigest()
    with st.form("editor", border=False):
        text = st.text_area("SPARQL", written, height="content", key=key, label_visibility="collapsed")
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.form_submit_button("Run", type="primary"):
                st.session_state["ran"] = key, text, _run(kb, text)
            show(quiet(f"As written, it gives {gives}. Any SELECT or ASK can be run."))
    *ran, outcome = st.session_state.get("ran", (None,))
    if ran != [key, text]:
        return
    if isinstance(outcome, str):
        show(notice(outcome))
    elif isinstance(outcome, bool):
        show(tag("ul", tag("li", tag("div", "Yes" if outcome else "No", kind="large")), kind="tiles"))
    else:
        rest = f", of which these are the first {_ROWS}" * (outcome.total > _ROWS)
        show(quiet(counted(outcome.total, "row") + rest), fixed_table(place, outcome))
        show_foot(place, 0, _ROWS, lambda: _whole(kb, text))
