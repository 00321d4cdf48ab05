"""The drawer that shows one entity: its attributes, its neighbours and its documents."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st
from rdflib import Literal, URIRef

import q2s
from ui.answers.cells import number_of
from ui.markup import Html, heading, joined, link, notice, quiet, shortened, show, tag
from ui.place import Place
from ui.wording import backwards

#: The terms of a relation, or the documents, that are listed: at first, and after a click on "more".
_FEW, _MANY = 10, 200
_LONGEST_VALUE, _EXCERPT = 5000, 160


def _term(place: Place, each: q2s.Answer) -> Html:
    if not isinstance(each.term, Literal):
        return place.naming(each.term, each.label)
    language = quiet(f" {each.term.language}") if each.term.language else ""
    return tag("span", shortened(str(each.term), _LONGEST_VALUE), language)


def _rest(place: Place, more: int) -> str:
    text = f"and {more:,} more"
    if place.more == place.entity:
        return quiet(" ", text) if more else ""
    return quiet(" ", replace(place, more=place.entity).link(text)) if more else ""


def _section(place: Place, title: str, relations: Sequence[q2s.Links], inverse: bool) -> str:
    rows: list[Html] = []
    for links in relations:
        terms = joined(" · ", [_term(place, each) for each in links.terms])
        rows.append(tag("dt", backwards(links.label) if inverse else links.label, title=links.relation))
        rows.append(tag("dd", terms, _rest(place, links.count - len(links.terms))))
    return tag("section", heading(title), tag("dl", *rows)) if rows else ""


def _once(attributes: Sequence[q2s.Links]) -> list[q2s.Links]:
    """Marks as implied each attribute that only gathers the texts of others."""
    found = list(attributes)
    for at, links in enumerate(found):
        others = {
            each.term for other in found if other is not links and not other.implied for each in other.terms
        }
        texts = [each.term in others and not number_of(each) for each in links.terms]
        if 1 < links.count == len(texts) and all(texts):
            found[at] = replace(links, implied=True)
    return found


def _document(kb: q2s.KnowledgeBase, place: Place, document: q2s.Answer, name: str) -> Html:
    """A document's title, and its text from just before it names the entity."""
    attributes = kb.describe(document.term, 1).attributes
    text = next((str(each.terms[0].term) for each in attributes if each.relation == q2s.model.CONTENT), "")
    if (at := text.find(name)) > _EXCERPT // 2:
        text = "…" + text[at - _EXCERPT // 3 :].partition(" ")[2]
    before, found, after = shortened(text, _EXCERPT).partition(name or "\0")
    excerpt = tag("p", before, tag("mark", found) if found else "", after, kind="snippet")
    return tag("li", place.naming(document.term, document.label), excerpt)


def _details(kb: q2s.KnowledgeBase, place: Place) -> list[str]:
    limit = _MANY if place.more == place.entity else _FEW
    entity = kb.describe(place.term, limit)
    documents = [_document(kb, place, each, entity.label) for each in entity.documents[:limit]]
    listed = tag("ul", *documents, kind="documents"), _rest(place, len(entity.documents) - len(documents))
    path = [place.naming(each.term, each.label) for each in kb.ancestors(place.term)]
    parts = (
        ("Attributes", _once(entity.attributes), False),
        ("Links", entity.outgoing, False),
        ("Linked from", entity.incoming, True),
    )
    stated, implied = (
        [
            _section(place, title, [each for each in links if each.implied == wanted], inverse)
            for title, links, inverse in parts
        ]
        for wanted in (False, True)
    )
    return [
        tag("nav", joined(" › ", path), " ›", kind="path", aria_label="Hierarchy") if path else "",
        tag("h1", entity.label, kind="title"),
        tag("div", *(tag("span", each.label, kind="badge") for each in entity.concepts), kind="head"),
        tag("p", link(entity.term, entity.term), kind="iri") if isinstance(entity.term, URIRef) else "",
        *stated,
        tag("section", heading("Documents"), *listed) if documents else "",
        tag("details", tag("summary", "What follows from these facts"), *implied, kind="fold")
        if any(implied)
        else "",
    ]


def _close() -> None:
    place = Place.current()
    replace(place, entity="", more="" if place.more == place.entity else place.more).go()


@st.dialog("Entity", width="medium", position="right", on_dismiss=_close)
def show_entity(kb: q2s.KnowledgeBase, place: Place) -> None:
    try:
        show(*_details(kb, place), kind="entity")
    except q2s.Q2SError as error:
        show(notice(str(error)), kind="entity")
