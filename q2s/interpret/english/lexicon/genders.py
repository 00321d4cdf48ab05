"""Nouns that say a gender as well as a kind of person, and those for family ties."""

from typing import NamedTuple

from q2s.interpret.english.words import is_plural, plural, singular

FEMALE, MALE = "female", "male"
#: The base of the nouns that say nothing but a gender.
ANYONE = "person"
#: Each base noun, with its female and its male nouns. "Wife" is left out, as it seldom picks among spouses.
_NOUNS = {
    ANYONE: ("female woman lady girl", "male man gentleman boy"),
    "child": ("daughter", "son"),
    "parent": ("mother mom mum", "father dad"),
    "sibling": ("sister", "brother"),
    "grandchild": ("granddaughter", "grandson"),
    "grandparent": ("grandmother grandma", "grandfather grandpa"),
    "actor": ("actress", ""),
    "waiter": ("waitress", ""),
    "host": ("hostess", ""),
    "heir": ("heiress", ""),
    "hero": ("heroine", ""),
    "poet": ("poetess", ""),
    "priest": ("priestess", ""),
    "god": ("goddess", ""),
    "emperor": ("empress", ""),
    "monarch": ("queen", "king"),
    "comedian": ("comedienne", ""),
    "chair": ("chairwoman", ""),
    "athlete": ("sportswoman", ""),
}
_CONVERSES = {"child": ("parent", "mother", "father"), "parent": ("child",)}


class Gendered(NamedTuple):
    gender: str
    base: str


_GENDERED = {
    noun: Gendered(gender, base)
    for base, both in _NOUNS.items()
    for gender, nouns in zip((FEMALE, MALE), both, strict=True)
    for noun in nouns.split()
}


def gendered(word: str) -> Gendered | None:
    """
    >>> gendered("actresses"), gendered("women") == gendered("female"), gendered("actor")
    (Gendered(gender='female', base='actor'), True, None)
    """
    return _GENDERED.get(singular(word))


def gender_apart(word: str) -> tuple[str, ...]:
    """A noun as its gender and its base noun, if it says both.

    >>> gender_apart("daughters"), gender_apart("son"), gender_apart("women")
    (('female', 'children'), ('male', 'child'), ())
    """
    if (found := gendered(word)) is None or found.base == ANYONE:
        return ()
    return found.gender, plural(found.base) if is_plural(word) else found.base


def converses(word: str) -> tuple[str, ...]:
    """The nouns for the other end of a family tie.

    >>> converses("daughters"), converses("parent")
    (('parent', 'mother', 'father'), ('child',))
    """
    found = gendered(word)
    return _CONVERSES.get(found.base if found else singular(word), ())
