"""Teaching from the page. These are buttons and not links, so that following a link never changes anything."""

from collections.abc import Callable
from functools import partial

import streamlit as st

import q2s
from ui.markup import notice, quiet, shortened, show, tag
from ui.place import Place
from ui.start.upload import uploads_allowed


def for_this_tab(kb: q2s.KnowledgeBase) -> q2s.KnowledgeBase:
    """Where other machines can reach the server, what a visitor teaches stays in their own session."""
    if uploads_allowed():
        return kb
    if "private" not in st.session_state:
        st.session_state["private"] = private = kb.with_private_lessons()
        # The owner's lessons apply, but their keywords are not for visitors to read.
        st.session_state["inherited"] = frozenset(private.lessons)
    own: q2s.KnowledgeBase = st.session_state["private"]
    return own


def _teach(place: Place, change: Callable[[], object]) -> None:
    try:
        change()
    except q2s.Q2SError as error:
        st.session_state["refused"] = str(error)
    else:
        # The readings have other numbers now.
        place.searching(place.q).go()


def _define(kb: q2s.KnowledgeBase) -> None:
    meaning = st.session_state["meaning"].strip()
    if ":" not in meaning:
        found = (*kb.concepts(meaning), *kb.relations(meaning))
        named = {str(each.iri) for each in found if each.label.casefold() == meaning.casefold()}
        if len(named) != 1:
            raise q2s.QueryError(
                f"{'Several classes or properties are' if named else 'No class or property is'} called "
                f"“{shortened(meaning, 60)}”. Give an IRI."
            )
        (meaning,) = named
    kb.define(st.session_state["words"], meaning)


def _show_lessons(kb: q2s.KnowledgeBase, place: Place, lessons: list[q2s.Lesson]) -> None:
    with st.form("define", border=False):
        st.text_input("Your word", key="words")
        st.text_input("What it means: the name of a class or a property, or any IRI", key="meaning")
        st.form_submit_button("Define", on_click=_teach, args=(place, partial(_define, kb)))
    for lesson in dict.fromkeys(lessons):
        with st.container(horizontal=True, vertical_alignment="center"):
            show(tag("strong", lesson.words), " ", quiet(f"→ {shortened(lesson.meaning, 200)}"))
            forget = partial(kb.forget, lesson)
            st.button("Forget", key=f"forget {hash(lesson)}", on_click=_teach, args=(place, forget))
    if not uploads_allowed():
        show(quiet("Your lessons stay in this tab, until you close or reload it."))


def show_teaching(kb: q2s.KnowledgeBase, place: Place, reading: q2s.Reading | None) -> None:
    """`reading` is the one that is shown, if any."""
    if place.ranking != "default":
        return
    lessons = [each for each in reversed(kb.lessons) if each not in st.session_state.get("inherited", ())]
    with st.container(key="teaching", horizontal=True, vertical_alignment="center"):
        # A preference is for the reading as it was found, without the facets.
        if reading is not None and not place.step:
            prefer = partial(kb.prefer, reading)
            st.button("This is what I meant", type="tertiary", on_click=_teach, args=(place, prefer))
        with st.popover(f"Your words and lessons ({len(lessons)})", type="tertiary"):
            _show_lessons(kb, place, lessons)
    if refused := st.session_state.pop("refused", None):
        show(notice(refused))
