"""Where the user is: all of the page's state, which lives in the URL."""

import json
from dataclasses import dataclass, fields, replace
from typing import Any
from urllib.parse import parse_qs, urlencode

import streamlit as st
from rdflib import BNode, Literal, URIRef

import q2s
from ui.markup import Html, tag

#: The most readings that the page or a route lists, since each costs a query.
MOST_K = 50
#: Past this many expansions the graph cannot be read, and a link should not be able to ask for more work.
MOST_EXPANDED = 20


def can_be_described(term: URIRef | BNode | Literal) -> bool:
    """A value cannot, and nor can a kind that only the view knows."""
    return not (isinstance(term, Literal) or str(term).startswith("urn:q2s:view:"))


def entity_key(term: URIRef | BNode | Literal) -> str:
    return f"_:{term}" if isinstance(term, BNode) else str(term)


@dataclass(frozen=True)
class Place:
    """Each field is a parameter of the URL, left out while it has its default."""

    #: The key of an uploaded graph.
    graph: str = ""
    q: str = ""
    ranking: str = "default"
    k: int = 10
    #: Counts from 1. Until one is chosen it is 0, and the first is shown unless the verdict is "none".
    reading: int = 0
    #: Facets, as JSON.
    step: tuple[str, ...] = ()
    page: int = 1
    #: What is shown at length: a list of facets, or the open entity.
    more: str = ""
    #: C-Nodes, each as often as it was expanded.
    expand: tuple[str, ...] = ()
    entity: str = ""
    #: The language of labels, if it is not the server's.
    lang: str = ""
    #: The tab, if it is not the one that fits best.
    view: str = ""
    #: The keys of the columns that were added and removed, and of the one to sort by, after "-" if descending.
    column: tuple[str, ...] = ()
    hide: tuple[str, ...] = ()
    sort: str = ""
    #: The word whose meanings are offered, from 1.
    word: int = 0

    @classmethod
    def parse(cls, query: str) -> "Place":
        """The place that a query string names. A number that is none gets its default.

        >>> Place.parse("q=a+b&k=many&page=2").href
        '?q=a+b&page=2'
        """
        given = parse_qs(query.removeprefix("?"))
        found: dict[str, Any] = {}
        for field in fields(cls):
            if not (values := given.get(field.name)):
                continue
            if isinstance(field.default, tuple):
                found[field.name] = tuple(values)
            elif isinstance(field.default, str):
                found[field.name] = values[-1].strip()
            elif values[-1].isdecimal() and len(values[-1]) < 10:
                found[field.name] = max(int(values[-1]), 1)
        place = cls(**found)
        return replace(place, k=min(place.k, MOST_K), expand=place.expand[-MOST_EXPANDED:])

    @classmethod
    def current(cls) -> "Place":
        return cls.parse(urlencode({name: st.query_params.get_all(name) for name in st.query_params}, True))

    @property
    def _parameters(self) -> dict[str, Any]:
        values = ((field, getattr(self, field.name)) for field in fields(self))
        return {field.name: value for field, value in values if value != field.default}

    @property
    def href(self) -> str:
        return "?" + urlencode(self._parameters, doseq=True, safe=":/,")

    def go(self) -> None:
        """Write this place into the browser's address bar and history."""
        st.query_params.from_dict(self._parameters)

    def link(self, *contents: str, **attributes: Any) -> Html:
        return tag("a", *contents, href=self.href, **attributes)

    def searching(self, keywords: str) -> "Place":
        """A new search, with the same graph and options."""
        return Place(self.graph, keywords, self.ranking, self.k, lang=self.lang)

    def afresh(self) -> "Place":
        """The same answers in the tab, the columns and the order that fit them."""
        return replace(self, view="", column=(), hide=(), sort="", page=1)

    def after(self, *steps: q2s.Facet) -> "Place":
        """This reading after just these steps."""
        written = (json.dumps(step.to_json(), separators=(",", ":"), ensure_ascii=False) for step in steps)
        return replace(self, step=tuple(written), page=1, more="", entity="")

    def naming(self, term: URIRef | BNode | Literal, *contents: str, kind: str = "") -> Html:
        """A link that opens an entity. Anything else is only named."""
        if not can_be_described(term):
            return tag("span", *contents, kind=kind)
        return replace(self, entity=entity_key(term)).link(*contents, kind=kind)

    @property
    def term(self) -> str:
        """The open entity, for `describe`."""
        return BNode(self.entity[2:]) if self.entity.startswith("_:") else self.entity
