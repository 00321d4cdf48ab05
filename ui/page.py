"""The page's frame: the header with the search box, and under it whatever the URL asks for."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import q2s
from ui.components import STATIC, search_box
from ui.entity import show_entity
from ui.graphs import find_graph
from ui.markup import notice, shortened, show, tag
from ui.place import Place
from ui.search.lessons import for_this_tab
from ui.search.results import show_results
from ui.settings import settings
from ui.start.front import show_start


def _show_header(place: Place) -> DeltaGenerator:
    header = st.container(key="header")
    with header:
        show(
            Place(place.graph, lang=place.lang).link(
                "q", tag("span", "2"), "s", kind="logo", title="Start again"
            )
        )
        search_box(place)
    return header


def _show_body(place: Place, header: DeltaGenerator) -> None:
    graph = find_graph(place.graph)
    with header:
        show(settings(graph.kb, place))
    kb = for_this_tab(graph.kb)
    kb = kb.in_language(place.lang) if place.lang else kb
    if place.entity:
        show_entity(kb, place)
    if place.q:
        show_results(kb, place)
    else:
        show_start(graph, place)


def show_page() -> None:
    place = Place.current()
    st.set_page_config(
        page_title=f"{shortened(place.q, 60)} – q2s" if place.q else "q2s",
        page_icon=(STATIC / "icon.svg").read_text(encoding="utf-8"),
        layout="wide",
    )
    for sheet in sorted(STATIC.glob("*.css")):
        st.html(sheet)
    header = _show_header(place)
    try:
        _show_body(place, header)
    except q2s.Q2SError as error:
        show(notice(str(error)), Place().link("Back to the start"))
