"""What a class is as a noun, and what a property is as a noun or a verb."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

from q2s.interpret.description import Against, Either, Link, Measured, Node, Property, Rank
from q2s.interpret.english import lexicon
from q2s.interpret.english import words as english
from q2s.interpret.english.lexicon.usage import SHORT_NAMES
from q2s.interpret.english.voice import voice
from q2s.interpret.english.writing import inflection, wording
from q2s.interpret.english.writing.wording import listed, quoted, spaced
from summarizer.schema import RDFS, Element, in_lower_case

#: What the terse names of widely used vocabularies stand for.
_MEANT = {
    "alt label": "alternative name",
    "alternative": "alternative name",
    "broader": "broader term",
    "narrower": "narrower term",
    "pref label": "name",
    "see also": "related resource",
    "same as": "equivalent",
    "sub class": "subclass",
    "sub property": "subproperty",
    "lat": "latitude",
    "long": "longitude",
    "f name": "first name",
    "l name": "last name",
    "geo": "position",
    "fn": "full name",
} | {short: " ".join(words) for short, words in SHORT_NAMES.items()}
_LAST_WORDS = {"no": "number", "num": "number", "nr": "number", "id": "ID", "url": "URL", "uri": "URI"}
#: The last words of attributes whose numbers are no years, whatever they look like.
_CODES = ("ID", "code", "number")
#: Nouns after a verb that say nothing of its object.
_VAGUE = ("element", "entity", "item", "object", "resource", "thing")
_PARTICLES = english.PREPOSITIONS | {"after", "against", "before", "over"}


class Noun(NamedTuple):
    word: str
    #: Whether it stands for the subject, as in "capital of", and not for the object.
    names_subject: bool = False


class Verb(NamedTuple):
    """The name "runs through" is ("present", "run", "through"), and "is located in" ("be", "located", "in")."""

    tense: Literal["present", "past", "be"]
    word: str
    rest: str = ""
    #: A noun for the object that closes the name, as in "takes course".
    object_noun: str = ""


_EVENTS = {"birth": Verb("be", "born", "in"), "death": Verb("past", "died", "in")}


@lru_cache(1 << 12)
def _class_noun(element: Element) -> str:
    first, *rest = element.noun.split() or [""]
    is_verb = first in ("is", "has") or (inflection.is_past(first) and not rest)
    if is_verb or (rest and rest[-1] in english.PREPOSITIONS):
        return f"{quoted(element.noun)} record"
    return " and ".join(map(inflection.singular, element.noun.split(" and ")))


def classes_of(node: Node) -> tuple[Element, ...]:
    """The choice of classes that a node goes by."""
    return node.classes[0] if node.classes else (node.usual,) if node.usual else ()


def trait_of(node: Node) -> str | None:
    """The view calls things without a class after a property that they share. That is a clause, not a noun."""
    choice = classes_of(node)
    is_made_up = len(choice) == 1 and choice[0].noun.startswith("thing with ")
    return choice[0].noun.removeprefix("thing with ") if is_made_up else None


def kind_of(node: Node, many: bool = False) -> str:
    """What a node's terms are, or the empty string."""
    nouns = [] if trait_of(node) else list(map(_class_noun, classes_of(node)))
    return listed(list(map(inflection.plural, nouns)) if many else nouns, "or")


def class_name(node: Node) -> str | None:
    """A node's classes just as the schema has them."""
    choices = node.classes or (classes_of(node),)
    return " ".join(listed([each.noun for each in choice], "or") for choice in choices) or None


def is_same(noun: str, kind: str) -> bool:
    """Whether a noun says no more than a kind does: "course" beside "graduate course"."""
    return f" {kind}".endswith(f" {inflection.singular(noun)}")


def _verb(words: tuple[str, ...]) -> Verb | None:
    first, *rest = words
    cut = max((at for at, word in enumerate(words) if word in _PARTICLES), default=0)
    if "as" in rest or (rest[-1:] == ["of"] and first not in _PARTICLES):
        cut = len(words) - 1
    particles, noun = " ".join(words[1 : cut + 1]), " ".join(words[cut + 1 :])
    if base := inflection.base_of_present(first):
        return Verb("present", base, particles, noun)
    if first in ("related", "linked", "connected", "married", "associated") and not rest:
        return Verb("be", first, "with" if first == "associated" else "to")
    if inflection.is_past(first):
        is_active = first in english.ACTIVE_PAST or first == "occurred"
        if particles:
            return Verb("past" if is_active and words[cut] != "by" else "be", first, particles, noun)
        # "Won award" is a verb, but "observed property" a noun.
        return Verb("past", first, "", noun) if not rest or is_active or first == "won" else None
    if first in _PARTICLES:
        return Verb("be", "", " ".join(words[: cut + 1]), noun)
    if len(rest) > 1 and inflection.is_past(rest[0]) and rest[1] in _PARTICLES:
        # "Term replaced by" begins with its subject.
        return _verb(tuple(rest))
    if cut and not noun and words[cut] != "of":
        head = " ".join(words[:cut])
        if words[cut] in ("from", "with"):
            return Verb("present", "have", f"{inflection.indefinite(head)} {words[cut]}")
        return Verb("be", "", " ".join(words))
    return None


def _fuller(element: Element, noun: str) -> str:
    """A label that spells out a terse name: "atomic number" for "number"."""
    *before, last = noun.split() or [""]
    noun = _MEANT.get(noun) or spaced(*before, _LAST_WORDS.get(last, last))
    noun = re.sub(r"^(num|no|nr|number)( of)? (?=\w+s$)", "number of ", noun)
    if noun not in ("number", "value"):
        return noun
    labels = (label for label in map(in_lower_case, element.names) if label.endswith(f" {noun}"))
    return next((label for label in labels if label.split()[0] not in ("has", "is")), noun)


def _attribute_noun(of: Property, words: tuple[str, ...]) -> str:
    event, name = event_of(of), " ".join(words)
    if of.element.iri == f"{RDFS}label":
        return "name"
    if event and of.values != "text":
        what = "amount" if of.values == "number" else of.values
        return f"{quoted(name)} {what}" if event.object_noun else f"{what} {words[0]}"
    is_odd = event or words[0] in _PARTICLES or of.element.noun.startswith("is ")
    return f"{quoted(name)} value" if is_odd else _fuller(of.element, name)


def _abbreviates(key: Element, kind: str) -> bool:
    """Whether a foreign key is called like "stu" or "aid" for a student or an aircraft."""
    stem = (name := key.noun.lower()).removesuffix("id")
    if " " in stem or stem in kind.split():
        return False
    # Its letters are in the kind's in that order, or it is a made-up word such as "custid".
    is_clipped = re.match(".*".join(map(re.escape, stem)), kind)
    return bool(is_clipped) or (stem != name and not lexicon.parts_of_speech(name))


@lru_cache(1 << 12)
def form_of(of: Property) -> Noun | Verb:
    """An attribute is always a noun; see `event_of` for those that are verbs too."""
    element, words = of.element, voice(of.element).words
    name, ends_in_of = " ".join(words), element.noun.endswith(" of") and words[-1] != "of"
    if not any(map(str.isalpha, name)):
        return Noun(f"{quoted(element.noun)} link")
    if of.values != "things":
        return Noun(_attribute_noun(of, words))
    if of.leads_to and _abbreviates(element, _class_noun(of.leads_to)):
        return Noun(_class_noun(of.leads_to))
    if name in _MEANT:
        return Noun(_MEANT[name], ends_in_of)
    if ends_in_of and words[-2:-1] == ("a",) and (verb := _verb(words[:-2] or words)):
        # "Located in a part of" is "located in" and more.
        return verb._replace(rest=spaced(verb.rest, *words[-2:], "of"), object_noun="")
    if ends_in_of and words[0] not in ("forms", "consists"):
        return Noun(inflection.singular(_fuller(element, name)), True)
    if words[0].endswith("ly") and words[1:2] == ("has",):
        # "Commonly has unit".
        return Noun(" ".join((words[0].removesuffix("ly"), *words[2:])))
    if words[:2] == ("member", "of") and len(words) > 2:
        return Noun(" ".join(words[2:]))
    is_had = element.noun.startswith("has ") and words[-1] not in _PARTICLES
    verb = None if is_had else _verb((*words, "of") if ends_in_of else words)
    return verb or Noun(inflection.singular(_fuller(element, name)))


def event_of(of: Property) -> Verb | None:
    """The verb of an attribute that is named after what happened: "discovered", "created by", "took office"."""
    first, *rest = voice(of.element).words
    if of.values == "things" or not inflection.is_past(first):
        return None
    if _PARTICLES.issuperset(rest):
        return Verb("past" if first in english.ACTIVE_PAST else "be", first, " ".join(rest))
    is_deed = of.values in ("year", "date") and not first.endswith("ed") and rest[-1] not in ("date", "year")
    return Verb("past", first, "", " ".join(rest)) if is_deed else None


def spoken_verb(noun: str, object_kind: str) -> Verb | None:
    """The verb that people use for a relation's noun, where the object's kind says the rest of it.

    >>> spoken_verb("birth city", "city"), spoken_verb("birth city", "town")
    (Verb(tense='be', word='born', rest='in', object_noun=''), None)
    """
    if " in " in noun and is_same(noun.partition(" in ")[2], object_kind):
        return Verb("be", "", "in")
    place, of, event = noun.partition(" of ")
    if not of:
        event, _, place = noun.partition(" ")
    return _EVENTS.get(event) if place and place in ("place", object_kind) else None


def measured_as(of: Property, scale: str) -> wording.Measured:
    if scale != "number":
        return "date" if scale == "date" else "count"
    form = form_of(of)
    is_code = isinstance(form, Noun) and form.word.endswith(_CODES)
    return "year" if of.values == "year" and not is_code else "number"


def end_noun(link: Link, owner: str = "") -> str | None:
    """The noun for the far end of a link, if its property has one, without the owner's class in front."""
    form = form_of(link.by)
    if isinstance(form, Verb) or form.names_subject != link.inverse:
        return None
    first, _, rest = form.word.partition(" ")
    stands_alone = rest and rest.split()[0] not in (*_PARTICLES, "number", "and") and rest[0].isalpha()
    word = rest if stands_alone and is_same(first, owner) else form.word
    if link.by.values == "number" and inflection.is_plural(word) and not link.leads_to_several:
        return word if word.startswith(("total ", "number ")) else f"number of {word}"
    return "number value" if word == "number" else word


def role_of(node: Node) -> str | None:
    """The noun for a node's terms by a property that leads to them: "author", or "price"."""
    clauses = [*node.clauses, *filter(None, [node.rank])]
    links = [each for each in clauses if isinstance(each, Link)]
    links += [each.quantity.path[0] for each in clauses if isinstance(each, Measured | Against | Rank)]
    roles = (end_noun(each.reversed(node), kind_of(each.to)) for each in links)
    choices = ({*map(role_of, each.nodes)} for each in clauses if isinstance(each, Either))
    return next(filter(None, [*roles, *(each.pop() for each in choices if len(each) == 1)]), None)


def by_role(node: Node) -> Node:
    """A node of values, which have no class, with their role for one."""
    role = role_of(node) if node.are_values and not node.names and not classes_of(node) else None
    return replace(node, usual=Element(-1, "", (role,), "")) if role else node


def owner_word(role: str) -> str:
    """What joins a role to its owner: "the capital of", but "the awards received by"."""
    *before, last = role.split()
    return "by" if before and last in ("received", "held", "won", "spoken", "owned", "used") else "of"


def with_lower(node: Node) -> tuple[Node, Link] | None:
    """If a node is "X, or what lies under X in a hierarchy": X, and the link up to it."""
    choice = node.only_clause
    if not isinstance(choice, Either) or len(choice.nodes) != 2:
        return None
    top, link = choice.nodes[0], choice.nodes[1].only_clause
    is_same_top = isinstance(link, Link) and top.names and link.to.names == top.names
    return (top, link) if is_same_top and isinstance(link, Link) and not link.inverse else None


def is_vague(noun: str, kind: str) -> bool:
    """Whether the noun that closes a verb's name can go unsaid before an object of this kind."""
    return not noun or noun in _VAGUE or is_same(noun, kind)
