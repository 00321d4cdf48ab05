"""The page before a search: what the graph holds, its map, and examples."""

import re

import streamlit as st

import q2s
from ui.components import graph_view
from ui.drawing import summary_map
from ui.graphs import Graph, find_graph
from ui.markup import Html, counted, heading, notice, quiet, shortened, show, tag
from ui.place import Place
from ui.start.examples import examples_of
from ui.start.kinds import overview_of, topics
from ui.start.upload import show_upload

_MOST_WARNINGS = 3
#: The kinds, and the spans of dates, that are said to be covered.
_KINDS, _SPANS = 6, 3


def _sizes(kb: q2s.KnowledgeBase) -> Html:
    info = kb.info
    sizes = (
        (info.triples, "triple", "triples"),
        (info.individuals, "thing", "things"),
        (len(topics(kb)) + overview_of(kb)["more_kinds"], "kind", "kinds"),
        (sum(each.count > 0 for each in kb.relations()), "property", "properties"),
        (info.documents, "document", "documents"),
    )
    items = (
        tag("li", tag("span", f"{size:,}", kind="size"), " ", quiet(one if size == 1 else many))
        for size, one, many in sizes
        if size or one == "triple"
    )
    return tag("ul", *items, kind="sizes")


def _coverage(kb: q2s.KnowledgeBase) -> str:
    """The largest kinds, each with a few members, and how far the dates reach."""
    overview, kinds = overview_of(kb), topics(kb)
    rows: list[Html] = []
    for kind in kinds[:_KINDS]:
        members = ", ".join(shortened(each, 40) for each in kind["examples"] if "://" not in each)
        name = kind["name"] or "other things"
        rows += [tag("dt", name, " ", quiet(f"{kind['count']:,}")), tag("dd", members, title=members)]
    if more := len(kinds[_KINDS:]) + overview["more_kinds"]:
        rows += [tag("dt", quiet(counted(more, "smaller kind"))), tag("dd")]
    spans: dict[str, dict[str, str]] = {}
    for span in overview["dates"]:
        # A year beside its date would add nothing.
        if span["first"] != span["last"]:
            spans.setdefault(re.sub(r"(?<= )(year|date)$", "", span["property"]), span)
    for span in list(spans.values())[:_SPANS]:
        rows += [tag("dt", span["property"]), tag("dd", f"from {span['first']} to {span['last']}")]
    return tag("section", heading("What it covers"), tag("dl", *rows), kind="coverage") if rows else ""


def show_examples(place: Place) -> None:
    with st.spinner("Finding examples…"):
        examples = examples_of(find_graph(place.graph).kb)
    cards = (
        # They were checked under the default options.
        Place(place.graph, example.keywords, lang=place.lang).link(
            tag("span", example.keywords, kind="keywords"),
            quiet(example.kind),
            kind="example",
            title=example.explanation,
        )
        for example in examples
    )
    if examples:
        show(heading("Try a search"), tag("div", *cards, kind="examples"))


def show_start(graph: Graph, place: Place) -> None:
    kb = graph.kb
    with st.container(key="start"):
        with st.container(key="holdings"):
            show(
                tag("h1", graph.name, kind="title"),
                _sizes(kb),
                *map(notice, kb.info.warnings[:_MOST_WARNINGS]),
                Place().link("Close this upload") if place.graph else "",
            )
            examples = st.container()
        atlas = st.container(key="atlas")
        with st.container(key="upload"):
            show_upload()
        # The slow parts come last, so that the rest shows meanwhile.
        with atlas:
            show(heading("What links to what"))
            graph_view(summary_map(kb, place))
        with examples:
            show_examples(place)
            show(_coverage(kb))
