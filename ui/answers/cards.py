"""One page of answers, each with its class, its telling facts, a snippet and why it matched."""

from collections.abc import Iterator, Sequence

from rdflib import RDF, RDFS, SKOS, Literal

import q2s
from ui.answers.cells import Style
from ui.markup import Html, joined, marked, quiet, shortened, tag
from ui.place import Place
from ui.wording import backwards, is_dull

_FACTS, _REASONS = 4, 3
#: A longer value is running text, to be shown as a snippet and not as a fact.
_SHORT = 60
_SNIPPET = 190
_OTHER_NAMES = (RDFS.label, SKOS.prefLabel, SKOS.altLabel, SKOS.hiddenLabel)


def _describes(evidence: q2s.Evidence, child: q2s.Evidence) -> bool:
    """Whether a child only repeats its parent's class or name."""
    return child.relation == RDF.type or (isinstance(child.term, Literal) and child.label == evidence.label)


def _is_prose(evidence: q2s.Evidence) -> bool:
    return isinstance(evidence.term, Literal) and len(evidence.term) > _SHORT


def _branches(evidence: q2s.Evidence) -> list[q2s.Evidence]:
    return [child for child in evidence.children if not _describes(evidence, child)]


def _chain(place: Place, evidence: q2s.Evidence) -> Html:
    """A branch of the answer tree on one line. It ends in the terms that the keywords matched."""
    branches, snippet = _branches(evidence), evidence.snippet
    if snippet and _is_prose(evidence):
        words = dict.fromkeys(snippet.text[start:end].lower() for start, end in snippet.marks)
        term = tag("span", "has ", joined(", ", [tag("mark", word) for word in words]))
    else:
        # A nameless node is called by its class and its links, and the links come next anyway.
        concept, _, links = evidence.label.partition(": ")
        nameless = any(branch.label in links.split(" – ") for branch in branches)
        label = concept if nameless else shortened(evidence.label, _SHORT)
        term = place.naming(evidence.term, label if branches else tag("mark", label))
    relation = backwards(evidence.relation_label) if evidence.inverse else evidence.relation_label
    if evidence.inverse and evidence.relation == q2s.model.MENTIONS:
        relation = "mentioned in"
    rest = joined(" and ", [_chain(place, branch) for branch in branches])
    return tag("span", quiet(relation), " ", term, *((quiet(" › "), rest) if branches else ()))


def _why(place: Place, tree: q2s.Evidence) -> str:
    lines = [_chain(place, branch) for branch in _branches(tree)[:_REASONS]]
    if not lines:
        # Its class is the whole reason, or its name, which stands above.
        own = [_chain(place, child) for child in tree.children[:_REASONS] if child.relation == RDF.type]
        lines = [joined(", ", own)] if own else []
    elif more := tree.more + len(_branches(tree)) - len(lines):
        lines[-1] = tag("span", lines[-1], quiet(f" and {more:,} more"))
    return (
        tag("ul", *(tag("li", line) for line in lines), kind="why", aria_label="Why it matched")
        if lines
        else ""
    )


def _candidates(entity: q2s.Entity) -> Iterator[q2s.Links]:
    for links in (*entity.attributes, *entity.outgoing):
        label = links.terms[0].label
        is_name = links.relation in _OTHER_NAMES or entity.label.casefold() in label.casefold()
        if len(label) <= _SHORT and not is_name and not links.implied:
            yield links


def _telling(entities: Sequence[q2s.Entity]) -> dict[object, tuple[bool, int]]:
    """Each relation's merit on a page: whether it tells the answers apart, and how many of them have it."""
    values: dict[object, list[str]] = {}
    for entity in entities:
        for links in _candidates(entity):
            values.setdefault(links.relation, []).append(links.terms[0].label)
    return {relation: (len(set(labels)) > 1, len(labels)) for relation, labels in values.items()}


def _facts(
    place: Place, entity: q2s.Entity, tree: q2s.Evidence, merits: dict[object, tuple[bool, int]]
) -> str:
    said = [child.label for child in tree.children]
    facts: list[Html] = []
    candidates = list(_candidates(entity))
    plain = [links for links in candidates if not is_dull(links.label, links.relation)]
    for links in sorted(plain or candidates, key=lambda links: merits[links.relation], reverse=True):
        first, style = links.terms[0], Style.of(links.label, links.terms)
        gist = first.label[:4] if style.is_time else first.label
        # A year beside its date, or a fact among the reasons, would add nothing.
        if len(facts) < _FACTS and not any(label.startswith(gist) for label in said):
            said.append(first.label)
            more = quiet(f" +{links.count - 1:,}") if links.count > 1 else ""
            facts.append(tag("li", quiet(links.label), " ", style.html(place, first), more))
    return tag("ul", *facts, kind="facts") if facts else ""


def _snippet(entity: q2s.Entity | None, tree: q2s.Evidence) -> str:
    """Running text in which the words matched, or else the start of the entity's own."""
    for each in tree.walk():
        if each.snippet and _is_prose(each):
            return tag("p", marked(each.snippet), kind="snippet")
    texts = (str(links.terms[0].term) for links in (entity.attributes if entity else ()))
    text = max((text for text in texts if " " in text), key=len, default="")
    return tag("p", shortened(text, _SNIPPET), kind="snippet") if len(text) > _SHORT else ""


def cards(kb: q2s.KnowledgeBase, place: Place, answers: q2s.Answers, page: Sequence[q2s.Answer]) -> Html:
    entities: dict[object, q2s.Entity] = {
        each.term: kb.describe(each.term, 1) for each in page if not isinstance(each.term, Literal)
    }
    merits = _telling(list(entities.values()))

    def card(answer: q2s.Answer) -> Html:
        entity, tree = entities.get(answer.term), answers.why(answer, 1)
        text = answer.label if entity else shortened(str(answer.term), 10 * _SNIPPET)
        return tag(
            "li",
            tag(
                "div",
                place.naming(answer.term, text, kind="name" if entity or len(text) <= _SHORT else "text"),
                tag("span", answer.concept, kind="badge") if answer.concept else "",
                kind="head",
            ),
            _facts(place, entity, tree, merits) if entity else "",
            _snippet(entity, tree),
            _why(place, tree),
            kind="answer",
        )

    return tag("ol", *map(card, page), kind="answers")
