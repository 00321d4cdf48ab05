"""What the terms at the end of a path are called."""

import re
from dataclasses import replace

from q2s.interpret.description import Node, Path
from q2s.interpret.english.writing import inflection
from q2s.interpret.english.writing.grammar import Phrase, Say, Style, Subject
from q2s.interpret.english.writing.naming import Noun, Verb, end_noun, form_of, is_same, kind_of
from q2s.interpret.english.writing.wording import spaced
from summarizer.schema import Element

#: More nouns than this in a row, as in "department manager name", are hard to read.
_LONGEST_COMPOUND = 3
_PEOPLE = ("person", "human")


def _nouns(path: Path, kind: str) -> list[str | None]:
    """A noun for each node of a path, where one says how it is reached."""
    nouns: list[str | None] = []
    for link in path:
        noun, reached = end_noun(link, kind), kind_of(link.to)
        backs = filter(None, (end_noun(link.reversed(link.to), owner) for owner in ("", reached)))
        # What points at a country by "country" is that country's.
        if (
            noun is None
            and reached
            and any(is_same(each, kind) and not is_same(each, reached) for each in backs)
        ):
            noun = reached
        nouns.append(noun)
        kind = noun if noun and not reached else reached
    return nouns


def _compound(nouns: list[str]) -> str:
    *owners, last = nouns
    if not owners or last == "value":
        return _compound(owners) if owners else last
    owner = inflection.singular(_compound(owners))
    if f"{last} ".startswith(f"{owner} ") and last != owner:
        return last
    return (
        f"{last} of {owner}"
        if owner == last or " of " in owner or owner.endswith("ed")
        else f"{owner} {last}"
    )


def plain_noun(path: Path, kind: str) -> str | None:
    """A noun such as "capital population", if one says all that a path from terms of a kind does."""
    nouns = _nouns(path, kind)
    goes_back = any(link.inverse for link in path[1:])
    # A class needs no words of its own where it is the noun.
    are_bare = (
        link.to.is_bare
        or (noun == kind_of(link.to) and replace(link.to, classes=link.to.classes[1:]).is_bare)
        for link, noun in zip(path, nouns, strict=True)
    )
    if len(path) > _LONGEST_COMPOUND or goes_back or not all(are_bare):
        return None
    return _compound(list(filter(None, nouns))) if all(nouns) else None


def short_noun(path: Path, kind: str) -> str:
    """A noun for any path, which may leave out the way there."""
    nouns, own = [], _nouns(path, kind)
    for link, noun in zip(path, own, strict=True):
        form = form_of(link.by)
        fallback = form.object_noun if isinstance(form, Verb) and not link.inverse else ""
        if noun and noun.endswith("” value"):
            noun = link.by.element.noun
        nouns.append(noun or kind_of(link.to) or fallback)
    return (_compound([*filter(None, nouns[-2:])]) if own[-1] else nouns[-1]) or path[-1].by.element.noun


def is_single(path: Path) -> bool:
    """Whether a path commonly leads to one term."""
    return not any(link.leads_to_several for link in path)


def pronoun(subject: Subject) -> Node:
    own = Element(-1, "", (subject.kind,), "") if subject.kind else None
    return Node(usual=own, refers_back=True, is_one=not subject.is_plural and subject.kind not in _PEOPLE)


def for_which(subject: Subject) -> str:
    return "for whom" if subject.kind in _PEOPLE else "for which"


def possessive(subject: Subject) -> str:
    return "its" if pronoun(subject).is_one else "their"


def end_node(path: Path, start: Node) -> Node:
    """The last node of a path, described by the way back to where it starts."""
    for link in path:
        start = replace(link.to, clauses=(*link.to.clauses, link.reversed(start)))
    return start


def reached(say: Say, path: Path, subject: Subject, start: Node | None = None) -> Phrase:
    """The end of a path without an article, from `start` or else from "it": "year of the prizes that it won"."""
    *before, last = path
    noun = end_noun(last, kind_of(before[-1].to) if before else subject.kind)
    owner = end_node(tuple(before), start or pronoun(subject))
    if noun and last.to.is_bare and isinstance(form_of(last.by), Noun) and not owner.refers_back:
        return say(owner, Style()).after(spaced(noun, "of"))
    phrase = say(end_node((last,), owner), Style(as_plural=True))
    return phrase._replace(head=re.sub("^(the|their|its) ", "", phrase.head))
