"""What a class is as a noun, and what a property is as a noun or a verb."""

from functools import lru_cache
from typing import Literal, NamedTuple

from q2s.interpret.description import Link, Node, Property
from q2s.interpret.english import words as english
from q2s.interpret.english.voice import voice
from q2s.interpret.english.writing import inflection
from q2s.interpret.english.writing.wording import Measured, listed, quoted, spaced
from summarizer.schema import Element, in_lower_case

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
    "fname": "first name",
    "f name": "first name",
    "lname": "last name",
    "l name": "last name",
    "dob": "date of birth",
    "geo": "position",
}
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
    """ "Runs through" is ("present", "run", "through"), and "is located in" ("be", "located", "in")."""

    tense: Literal["present", "past", "be"]
    word: str
    rest: str = ""
    #: A noun for the object that closes the name, as in "takes course".
    object_noun: str = ""


def _class_noun(element: Element) -> str:
    first, *rest = element.noun.split() or [""]
    is_verb = first in ("is", "has") or (inflection.is_past(first) and not rest)
    if is_verb or (rest and rest[-1] in english.PREPOSITIONS):
        return f"{quoted(element.noun)} record"
    return inflection.singular(element.noun)


def classes_of(node: Node) -> tuple[Element, ...]:
    """The choice of classes that a node goes by."""
    return node.classes[0] if node.classes else (node.usual,) if node.usual else ()


def kind_of(node: Node, many: bool = False) -> str:
    """What a node's terms are, or the empty string."""
    nouns = list(map(_class_noun, classes_of(node)))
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
    if rest[:1] == ["in"] and noun:
        return Verb("be", "", "in", noun)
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
    if noun not in ("number", "value"):
        return noun
    labels = (label for label in map(in_lower_case, element.names) if label.endswith(f" {noun}"))
    return next((label for label in labels if label.split()[0] not in ("has", "is")), noun)


@lru_cache(1 << 12)
def form_of(of: Property) -> Noun | Verb:
    """An attribute is always a noun; see `event_of` for those that are verbs too."""
    element, (words, _, subject_acts) = of.element, voice(of.element)
    name, had = " ".join(words), element.noun.startswith("has ")
    if not any(map(str.isalpha, name)):
        return Noun(f"{quoted(element.noun)} link")
    if of.values != "things":
        if event_of(of) and of.values != "text":
            return Noun(f"{'amount' if of.values == 'number' else of.values} {words[0]}")
        is_odd = event_of(of) or words[0] in _PARTICLES or element.noun.startswith("is ")
        return Noun(f"{quoted(name)} value" if is_odd else _fuller(element, name))
    if name in _MEANT:
        return Noun(_MEANT[name], subject_acts and element.noun.endswith(" of"))
    ends_in_of = element.noun.endswith(" of") and words[-1] != "of"
    if ends_in_of and words[0] not in ("forms", "consists"):
        return Noun(_fuller(element, name), True)
    verb = None if had and words[-1] not in _PARTICLES else _verb((*words, "of") if ends_in_of else words)
    return verb or Noun(_fuller(element, name))


def event_of(of: Property) -> Verb | None:
    """The verb of an attribute that is named after what happened, like "discovered" or "created by"."""
    first, *rest = voice(of.element).words
    if of.values == "things" or not inflection.is_past(first) or not _PARTICLES.issuperset(rest):
        return None
    return Verb("past" if first in english.ACTIVE_PAST else "be", first, " ".join(rest))


def measured_as(of: Property, scale: str) -> Measured:
    if scale != "number":
        return "date" if scale == "date" else "count"
    form = form_of(of)
    is_code = isinstance(form, Noun) and form.word.endswith(_CODES)
    return "year" if of.values == "year" and not is_code else "number"


def end_noun(link: Link, owner: str = "") -> str | None:
    """The noun for the far end of a link, if its property has one, without the owner's class in front."""
    form = form_of(link.property)
    if isinstance(form, Verb) or form.names_subject != link.inverse:
        return None
    first, _, rest = form.word.partition(" ")
    stands_alone = rest and rest.split()[0] not in (*_PARTICLES, "number", "and") and rest[0].isalpha()
    word = rest if stands_alone and is_same(first, owner) else form.word
    if link.property.values == "number" and inflection.is_plural(word) and not link.property.has_several:
        return f"number of {word}"
    return "number value" if word == "number" else word


def is_vague(noun: str, kind: str) -> bool:
    """Whether the noun that closes a verb's name can go unsaid before an object of this kind."""
    return not noun or noun in _VAGUE or is_same(noun, kind)
