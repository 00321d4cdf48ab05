"""The drawer that shows one entity: its attributes, its neighbours and its documents."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st
from rdflib import Literal, URIRef

import q2s
from ui.answers.cells import Style, number_of
from ui.markup import Html, heading, joined, link, notice, quiet, shortened, show, tag
from ui.place import Place
from ui.wording import backwards, is_dull

#: The terms of a relation, or the documents, that are listed: at first, and after a click on "more".
_FEW, _MANY = 10, 200
_LONGEST_VALUE, _EXCERPT = 5000, 160


def _term(place: Place, each: q2s.Answer, style: Style) -> Html:
    if not isinstance(each.term, Literal):
        return place.naming(each.term, each.label)
    # Nothing is rounded here.
    if style.is_amount and "." not in each.label:
        return style.html(place, each)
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
        terms = joined(" · ", [_term(place, each, Style.of(links.label, [each])) for each in links.terms])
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


def _unsaid(
    relations: Sequence[q2s.Links], entity: q2s.Entity, path: Sequence[q2s.Answer]
) -> list[q2s.Links]:
    """Without what the heading says: the thing's one name, and what lies above its parent in a hierarchy."""
    kept = []
    for links in relations:
        terms = links.terms
        if path and any(each.term == path[-1].term for each in terms):
            terms = tuple(each for each in terms if all(each.term != above.term for above in path[:-1]))
        is_name = links.count == 1 and isinstance(terms[0].term, Literal) and terms[0].label == entity.label
        if not (is_name and is_dull(links.label)):
            kept.append(replace(links, terms=terms, count=links.count - len(links.terms) + len(terms)))
    # Bookkeeping comes last.
    return sorted(kept, key=lambda links: is_dull(links.label))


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
    above = kb.ancestors(place.term)
    path = [place.naming(each.term, each.label) for each in above]
    parts = (
        ("Attributes", _unsaid(_once(entity.attributes), entity, ()), False),
        ("Links", _unsaid(entity.outgoing, entity, above), False),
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
        tag("nav", joined("\xa0› ", path), "\xa0›", kind="path", aria_label="Hierarchy") if path else "",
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
