"""The page after a search: the verdict, the answers, the facets and the graph."""

from dataclasses import replace
from functools import partial

import streamlit as st

import q2s
from ui.answers.facets import show_facets, steps_taken
from ui.answers.result import Result
from ui.answers.tabs import show_answers
from ui.components import graph_view
from ui.drawing import reading_map
from ui.markup import heading, notice, quiet, show, tag
from ui.place import Place
from ui.search.lessons import show_teaching
from ui.search.verdict import verdict
from ui.search.words import understood
from ui.start.front import show_examples

#: The searches that a session keeps: the one that is shown, and the wider one behind a word's other meanings.
_KEPT = 2


def _search(kb: q2s.KnowledgeBase, place: Place) -> q2s.Readings:
    """The readings, kept for the session while the search, the index and its lessons stay the same."""
    key = place.searching(place.q), kb.info, kb.lessons
    kept: list[tuple[object, q2s.Readings]] = st.session_state.get("searched", [])
    found = next((readings for each, readings in kept if each == key), None)
    if found is None:
        found = kb.interpret(place.q, place.k, ranking=place.ranking)
        st.session_state["searched"] = [*kept, (key, found)][-_KEPT:]
    return found


def _refined(place: Place, answers: q2s.Answers) -> tuple[Place, q2s.Answers, list[str]]:
    """The answers after as many of the URL's steps as can be taken, and why the next cannot."""
    for at, step in enumerate(place.step):
        try:
            answers = answers.refine(q2s.Facet.from_json(step))
        except q2s.QueryError as error:
            return replace(place, step=place.step[:at]), answers, [f"Step {at + 1} was left out. {error}"]
    return place, answers, []


def _show_nothing(
    kb: q2s.KnowledgeBase, place: Place, notes: list[str], readings: q2s.Readings | None
) -> None:
    """The first note says what is missing."""
    meant = readings.empty if readings is not None else None
    advice = "Use the graph's own names, which the box suggests as you type. Quotes keep a phrase together."
    with st.container(key="nothing"):
        show(
            tag("h2", "No answer", kind="verdict none"),
            tag("h1", notes[0], kind="sentence"),
            *map(notice, notes[1:]),
            understood(kb, place, meant, partial(_search, kb)) if meant else quiet(advice),
        )
        show_teaching(kb, place, meant)
        if readings:
            show(verdict(place, readings))
        else:
            show_examples(place)


def show_results(kb: q2s.KnowledgeBase, place: Place) -> None:
    try:
        readings = _search(kb, place)
    except q2s.QueryError as error:
        _show_nothing(kb, place, [str(error)], None)
        return
    is_none = readings.verdict == "none" and place.ranking == "default"
    # A link with steps and no reading means the first.
    if not readings or (is_none and not place.reading and not place.step):
        _show_nothing(kb, place, readings.notes, readings)
        return
    notes = list(readings.notes) if is_none else []
    if place.reading > len(readings):
        notes.append(f"There is no reading {place.reading:,}, so this is the first.")
        place = place.searching(place.q)
    rank = place.reading or 1
    reading = readings[rank - 1]
    place, answers, faults = _refined(replace(place, reading=rank) if is_none else place, reading.answers)
    result = Result(kb, replace(place, word=0), reading, answers)
    with st.container(key="results"):
        with st.container(key="answers"):
            show(
                *map(notice, notes + faults),
                verdict(replace(place, reading=rank), readings),
                tag("h1", answers.explanation if place.step else reading.explanation, kind="sentence"),
                understood(kb, place, reading, partial(_search, kb)),
                *(
                    tag("p", note, kind="caveat")
                    for note in (*reading.notes, *readings.notes)
                    if note not in notes
                ),
                steps_taken(result.place, answers),
            )
            show_teaching(kb, place, reading)
            try:
                show_answers(result)
            except q2s.QueryError as error:
                plain = result.place.afresh()
                show(
                    notice(str(error)),
                    plain.link("Back to the plain answers") if plain != result.place else "",
                )
        with st.container(key="side"):
            show_facets(result)
            show(heading("How the words connect"))
            graph_view(reading_map(kb, place, readings, reading))
