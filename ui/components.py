"""What the browser draws: the search box, the graph and the plots. They treat all their data as text."""

from pathlib import Path
from typing import Any

import streamlit as st

from ui.graphs import arguments
from ui.place import Place

STATIC = Path(__file__).with_name("static")


def _mount(name: str, data: dict[str, Any], **callbacks: Any) -> None:
    loader = (STATIC / "mount.js").read_text(encoding="utf-8")
    component = st.components.v2.component(name, js=loader, isolate_styles=False)
    component(key=name, data={**data, "root": arguments().prefix}, **callbacks)


def _follow_link() -> None:
    if isinstance(href := st.session_state["search"].get("go"), str):
        Place.parse(href).go()


def search_box(place: Place) -> None:
    """The box with its completions. It also reports clicks on the page's own links, which spares a reload."""
    data = {
        "q": place.q,
        "graph": place.graph,
        "lang": place.lang,
        "here": place.href,
        "blank": place.searching("").href,
    }
    _mount("search", data, on_go_change=_follow_link)


def graph_view(drawing: dict[str, Any]) -> None:
    _mount("graph", drawing)


def plot_view(plot: dict[str, Any]) -> None:
    _mount("plot", plot)
