"""Example searches, put together from the graph at hand and kept only if they are understood as meant."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from rdflib import OWL, RDFS, VOID, Literal, URIRef

import q2s
from ui.graphs import remembered
from ui.wording import is_dull, is_noun

_WANTED = 6
#: The largest classes that are drawn on, and the searches tried for one kind of example. More would delay the start.
_CLASSES, _TRIES = 12, 3
_LONGEST_NAME = 32
_NO_TOPICS = {str(each) for each in (q2s.model.DOCUMENT, OWL.Class, RDFS.Class, VOID.Dataset)}


class Example(NamedTuple):
    keywords: str
    #: What kind of search it shows.
    kind: str
    explanation: str
    answers: int


class _Class(NamedTuple):
    name: str
    members: q2s.Answers
    #: The most prominent member that has a name.
    star: q2s.Answer

    @property
    def plural(self) -> str:
        return self.members.explanation.lower()

    def variety(self) -> int:
        """More kinds of links make for more telling searches."""
        return min(len(self.members), 100) * len(self.members.facets().outgoing)


#: Keywords, and a term that must be among their first answers, if one is known.
_Tries = Iterator[tuple[str, object]]


def _is_name(label: str) -> bool:
    """Whether someone might type it. A nameless node's label has a colon."""
    return 2 < len(label) <= _LONGEST_NAME and label[0].isalpha() and not re.search(r'[:,"(<]|\s\s', label)


def _having(relation: str, value: q2s.Facet) -> str:
    """A condition in good English, or nothing if the relation's name allows none.

    >>> [_having(each, q2s.Facet("concept", "urn:a", label="Peru")) for each in ("has home", "is made in", "won")]
    ['whose home is Peru', 'made in Peru', '']
    """
    relation = re.sub(r"^(is|has) ", "", relation)
    if is_noun(relation):
        return f"whose {relation} is {value.label}"
    return (
        f"{relation} {value.label}" if re.fullmatch(r"(\w+e[dn]|born|made|built|held) \w+", relation) else ""
    )


def _superlative(links: q2s.Links) -> str:
    """The word for an attribute's greatest value, if it is an amount or a time."""
    value = str(links.terms[0].term)
    if is_dull(links.label) or not is_noun(links.label):
        return ""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", value) or (value.isdecimal() and "year" in links.label):
        return "latest"
    return "largest" if re.fullmatch(r"(?!0\d)\d+(\.\d+)?", value) else ""


def _shared(answers: q2s.Answers) -> list[tuple[q2s.Facet, str]]:
    """Named things that some of the answers are linked to, the commonest first, each with its relation's name."""
    found = [
        (value, relation.label)
        for relation in answers.facets(6).outgoing
        for value in answers.values(relation, 3)
        if isinstance(value.value, URIRef) and _is_name(value.label) and 1 < value.count < len(answers)
    ]
    return sorted(found, key=lambda each: -each[0].count)


def _largest_classes(kb: q2s.KnowledgeBase) -> Iterator[_Class]:
    """Those whose members have names."""
    for kind in kb.overview(3 * _CLASSES)["kinds"]:
        if kind["iri"] and str(kind["iri"]) not in _NO_TOPICS and not is_dull(kind["name"]):
            members = kb.query(q2s.model.Concept(kind["iri"]))
            if star := next((each for each in members[:20] if _is_name(each.label)), None):
                yield _Class(kind["name"].lower(), members, star)


class _Drafts:
    """Each public method gives keywords of one kind, the most promising first."""

    def __init__(self, kb: q2s.KnowledgeBase) -> None:
        self._kb = kb
        self._classes = sorted(islice(_largest_classes(kb), _CLASSES), key=_Class.variety, reverse=True)

    def _from(self, start: int) -> list[_Class]:
        """The classes, beginning further on, so that the examples are not all about one."""
        start %= len(self._classes) or 1
        return self._classes[start:] + self._classes[:start]

    def name(self) -> _Tries:
        return ((each.star.label, each.star.term) for each in self._from(0))

    def _narrowed(self, start: int, skip: int = 0) -> Iterator[tuple[str, q2s.Answers]]:
        for concept in self._from(start):
            for value, relation in [each for each in _shared(concept.members) if _having(each[1], each[0])][
                skip : skip + 1
            ]:
                yield f"{concept.plural} {_having(relation, value)}", concept.members.refine(value)

    def kind_and_name(self) -> _Tries:
        return ((words, answers[0].term) for words, answers in self._narrowed(0))

    def groups(self) -> _Tries:
        for concept in self._from(1):
            for _, relation in [each for each in _shared(concept.members) if is_noun(each[1])][:1]:
                yield f"{concept.plural} per {relation}", None

    def attribute(self) -> _Tries:
        for concept in self._from(2):
            entity = self._kb.describe(concept.star.term, 1)
            for links in (*entity.outgoing, *entity.attributes):
                if (
                    links.terms[0].label != entity.label
                    and links.label != concept.name
                    and is_noun(links.label)
                    and _is_name(links.terms[0].label)
                    and not (is_dull(links.label) or links.implied)
                ):
                    yield f"{links.label} of {entity.label}", links.terms[0].term
                    break

    def superlative(self) -> _Tries:
        for concept in self._from(1):
            for links in self._kb.describe(concept.star.term, 1).attributes:
                if most := _superlative(links):
                    yield (
                        f"{concept.name} with the {most} {links.label.removeprefix(concept.name + ' ')}",
                        None,
                    )
                    break

    def count(self) -> _Tries:
        return ((f"number of {words}", Literal(len(answers))) for words, answers in self._narrowed(2, 1))

    def kind(self) -> _Tries:
        return ((each.plural, each.star.term) for each in self._from(0))

    def anything(self) -> _Tries:
        """For a graph without classes, or without tidy names."""
        for each in self._kb.query(q2s.model.Top())[:_TRIES]:
            yield " ".join(each.label.split()[:3]), None


def _checked(kb: q2s.KnowledgeBase, kind: str, keywords: str, expected: object) -> Example | None:
    try:
        readings = kb.interpret(keywords)
    except q2s.QueryError:
        return None
    if not readings or readings.verdict == "none" or not (best := readings[0]).answers or best.notes:
        return None
    if kind == "A chart" and not getattr(best.query, "is_grouped", False):
        return None
    if expected is not None and all(each.term != expected for each in best.answers[:100]):
        return None
    return Example(keywords, kind, best.explanation, len(best.answers))


@remembered
def examples_of(kb: q2s.KnowledgeBase) -> list[Example]:
    """Searches of different kinds, each of which has answers."""
    drafts = _Drafts(kb)
    kinds = {
        "A name": drafts.name,
        "A list": drafts.kind_and_name,
        "A chart": drafts.groups,
        "A property": drafts.attribute,
        "A superlative": drafts.superlative,
        "A count": drafts.count,
        "A kind": drafts.kind,
    }
    found: dict[str, Example] = {}
    for kind, draft in kinds.items():
        tried = (_checked(kb, kind, *each) for each in islice(draft(), _TRIES) if each[0] not in found)
        if len(found) < _WANTED and (example := next(filter(None, tried), None)):
            found[example.keywords] = example
    return list(found.values()) or list(
        filter(None, (_checked(kb, "A few words", *each) for each in drafts.anything()))
    )
