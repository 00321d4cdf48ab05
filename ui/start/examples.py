"""Example searches, put together from the graph at hand and kept only if they are understood as meant."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from rdflib import Literal, URIRef

import q2s
from ui.graphs import remembered
from ui.start.kinds import overview_of, topics
from ui.wording import is_dull, is_noun

_WANTED = 6
#: The largest classes that are drawn on, and the searches tried for one kind of example. More would delay the start.
_CLASSES, _TRIES = 12, 3
_LONGEST_NAME = 32
#: A chart is best with about so many bars.
_BARS = 8
#: A kind says nothing of its own if one kind under it, or several, make up this share of it.
_GENERAL = 0.8
#: Amounts that have a superlative of their own.
_MOST = {"length": "longest", "height": "highest", "elevation": "highest", "depth": "deepest"}
_MAKERS = "maker|author|creator|artist|composer|designer"
#: For a relation's name, how a list and a count say that things have a value of it.
_CONDITIONS = (
    (r"birth ?(country|city|place)|born in", "born in {value}", "were born in {value}"),
    (
        r"(located in|country|city|continent|state|region|county|province|district|field)",
        "in {value}",
        "are there in {value}",
    ),
    (_MAKERS, "by {value}", "are there by {value}"),
    (
        r"(\w+e[dn]|made|built|held) (in|by|at|on|for|from|to)",
        "{relation} {value}",
        "were {relation} {value}",
    ),
)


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
    relations: list[tuple[q2s.Facet, list[q2s.Facet]]]

    @property
    def plural(self) -> str:
        return self.members.explanation.lower()

    def variety(self) -> int:
        """More kinds of links make for more telling searches."""
        return min(len(self.members), 100) * len(self.relations)


#: Keywords, and a term that must be among their first answers, if one is known.
_Tries = Iterator[tuple[str, object]]


def _is_name(label: str) -> bool:
    """Whether someone might type it. A nameless node's label has a colon."""
    return 2 < len(label) <= _LONGEST_NAME and label[0].isalpha() and not re.search(r'[:,"(<]|\s\s', label)


def _having(relation: str, value: str, several: bool) -> tuple[int, str, str] | None:
    """How plain a condition is, from 0, and its words in a list and in a count. None if the name allows none.

    >>> [_having(each, "Peru", False)[1] for each in ("country", "is made in", "has home")]
    ['in Peru', 'made in Peru', 'whose home is Peru']
    """
    is_part, relation = several and relation.startswith("has "), re.sub(r"^(is|has) ", "", relation)
    for pattern, *forms in _CONDITIONS:
        if re.fullmatch(pattern, relation):
            listed, counted = (each.format(relation=relation, value=value) for each in forms)
            return 0, listed, counted
    if not is_noun(relation):
        return None
    if is_part:
        return 1, f"with {value}", f"have {value}"
    return 2, f"whose {relation} is {value}", f"have the {relation} {value}"


def _superlative(links: q2s.Links) -> str:
    """The word for an attribute's most striking value, if it is an amount or a time."""
    value = str(links.terms[0].term)
    if is_dull(links.label) or not is_noun(links.label):
        return ""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", value) or (value.isdecimal() and "year" in links.label):
        return "earliest"
    return "largest" if re.fullmatch(r"(?!0\d)\d+(\.\d+)?", value) else ""


def _relations(answers: q2s.Answers) -> Iterator[tuple[q2s.Facet, list[q2s.Facet]]]:
    """The relations that lead to named things, each with the commonest of those that only some answers have."""
    for relation in answers.facets(12).outgoing:
        if not is_dull(relation.label, relation.iri):
            values = answers.values(relation, 3 * _BARS)
            named = [each for each in values if isinstance(each.value, URIRef) and _is_name(each.label)]
            yield relation, [each for each in named if 1 < each.count < len(answers)]


def _largest_classes(kb: q2s.KnowledgeBase) -> Iterator[_Class]:
    """Those whose members have names."""
    kinds = overview_of(kb)["kinds"]
    for kind in topics(kb):
        below = sum(each["count"] for each in kinds if each["parent"] == kinds.index(kind))
        if kind["iri"] and below < _GENERAL * kind["count"]:
            members = kb.query(q2s.model.Concept(kind["iri"]))
            if star := next((each for each in members[:20] if _is_name(each.label)), None):
                yield _Class(kind["name"].lower(), members, star, list(_relations(members)))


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

    def _narrowed(self, start: int, skip: int) -> list[tuple[str, str, q2s.Answers]]:
        """A list's words, a count's and their answers: for each class its best condition, the plainest first."""
        found = []
        for concept in self._from(start):
            conditions = []
            for relation, values in concept.relations:
                several = sum(each.count for each in values) > relation.count
                # A name of several words may want an article.
                for value in sorted(values[:_BARS], key=lambda each: " " in each.label)[skip : skip + 1]:
                    if said := _having(relation.label, value.label, several):
                        conditions.append((said, value))
            if conditions:
                (rank, listed, counted), value = min(
                    conditions, key=lambda each: (each[0][0], -each[1].count)
                )
                words = f"{concept.plural} {listed}", f"How many {concept.plural} {counted}?"
                found.append((rank, (*words, concept.members.refine(value))))
        return [each for _, each in sorted(found, key=lambda each: each[0])]

    def kind_and_name(self) -> _Tries:
        return ((words, answers[0].term) for words, _, answers in self._narrowed(0, 0))

    def groups(self) -> _Tries:
        charts = [
            (abs(len(values) - _BARS), -relation.count, len(name), f"number of {concept.plural} per {name}")
            for concept in self._classes
            for relation, values in concept.relations
            if len(values) > 2 and is_noun(name := relation.label.removeprefix("has "))
            if 2 * sum(each.count for each in values) > relation.count
        ]
        return ((words, None) for *_, words in sorted(charts))

    def _facts(self, concept: _Class) -> _Tries:
        """Questions about a prominent member, other than the one that stands for names."""
        others = [each for each in concept.members[:20] if _is_name(each.label) and each != concept.star]
        for thing in sorted(others, key=lambda each: " " in each.label)[:1]:
            entity = self._kb.describe(thing.term, 1)
            for links in (*entity.outgoing, *entity.attributes):
                name, value = links.label.removeprefix("has "), links.terms[0]
                is_fact = value.label != entity.label and name != concept.name and links.count == 1
                is_plain = is_noun(name) and not (is_dull(name) or links.implied or name.endswith("type"))
                if is_fact and is_plain and _is_name(value.label):
                    asking = "Who" if re.fullmatch(_MAKERS, name) else "What"
                    yield f"{asking} is the {name} of {entity.label}?", value.term

    def attribute(self) -> _Tries:
        firsts = (each for concept in self._from(0) for each in islice(self._facts(concept), 1))
        return iter(sorted(firsts, key=lambda each: len(each[0].split())))

    def superlative(self) -> _Tries:
        for concept in self._from(1):
            for links in self._kb.describe(concept.star.term, 1).attributes:
                if most := _superlative(links):
                    name = re.sub(r" (sq ?)?k?m2?$", "", links.label.removeprefix(concept.name + " "))
                    says = f"is the {_MOST[name]}" if name in _MOST else f"has the {most} {name}"
                    yield f"Which {concept.name} {says}?", None
                    break

    def count(self) -> _Tries:
        return ((words, Literal(len(answers))) for _, words, answers in self._narrowed(1, 1))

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
