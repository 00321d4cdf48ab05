"""English for quantities: numbers, units, and the adjectives of each dimension."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from q2s.semplore import times


class Adjective(NamedTuple):
    #: Words for the attributes that it speaks of, the likeliest first.
    dimension: tuple[str, ...]
    #: Whether more of it means a larger value.
    rising: bool
    temporal: bool = False

    @property
    def is_age(self) -> bool:
        """Whether it is "old" or "young", which may speak of an age as well as of a date."""
        return self.dimension[:1] == ("birth",)


def _adjectives(dimension: str, rising: str, falling: str, temporal: bool = False) -> dict[str, Adjective]:
    return {
        word: Adjective(tuple(dimension.split()), direction, temporal)
        for words, direction in ((rising, True), (falling, False))
        for word in words.split()
    }


ADJECTIVES = {
    **_adjectives(
        "size area population capacity length volume height mass weight total amount",
        "big large great huge",
        "small tiny",
    ),
    **_adjectives("length duration runtime time distance pages height", "long", "short"),
    **_adjectives("height elevation altitude rating score", "high tall", "low"),
    **_adjectives("depth", "deep", "shallow"),
    **_adjectives("width diameter", "wide", "narrow"),
    **_adjectives("weight mass", "heavy", "light"),
    **_adjectives("speed velocity", "fast quick", "slow"),
    **_adjectives("density", "dense", "sparse"),
    **_adjectives("population inhabitants", "populous populated", ""),
    **_adjectives("price cost budget", "expensive costly", "cheap"),
    **_adjectives("worth wealth gdp revenue income salary", "rich wealthy", "poor"),
    **_adjectives("temperature", "hot warm", "cold"),
    **_adjectives("distance", "far", "near close"),
    **_adjectives("rating score votes", "good popular", "bad"),
    **_adjectives("birth founding established inception start opening built", "young", "old", temporal=True),
    **_adjectives("release published", "new late recent", "early", temporal=True),
}
#: Nouns for a whole dimension.
DIMENSIONS = {"size": ADJECTIVES["big"].dimension}
_IRREGULAR = {
    "best": "good",
    "better": "good",
    "worst": "bad",
    "worse": "bad",
    "first": "early",
    "last": "late",
}


def adjective_of(word: str) -> Adjective | None:
    """The adjective that a word is, or is the adverb of."""
    return ADJECTIVES.get(word) or ADJECTIVES.get(word.removesuffix("ly"))


def graded(word: str, ending: str) -> Adjective | None:
    """The adjective of a word that ends in "er" or "est", or is an irregular form of that degree.

    >>> graded("biggest", "est").rising, graded("earlier", "er").temporal
    (True, True)
    """
    if word in _IRREGULAR:
        return ADJECTIVES[_IRREGULAR[word]] if word.endswith("st") == (ending == "est") else None
    if not word.endswith(ending):
        return None
    base = word.removesuffix(ending)
    return next(
        (ADJECTIVES[each] for each in (base, base + "e", base[:-1], base[:-1] + "y") if each in ADJECTIVES),
        None,
    )


class Unit(NamedTuple):
    dimension: tuple[str, ...]
    #: Its size in the dimension's base unit.
    size: float


def _units(dimension: str, sizes: dict[str, float]) -> dict[str, Unit]:
    return {
        name: Unit(tuple(dimension.split()), size) for names, size in sizes.items() for name in names.split()
    }


#: By singular name.
UNITS = {
    **_units(
        "duration runtime length time",
        {"millisecond ms": 0.001, "second sec": 1, "minute min": 60, "hour hr": 3600},
    ),
    **_units(
        "length height elevation altitude depth distance width",
        {
            "centimetre centimeter cm": 0.01,
            "foot feet ft": 0.3048,
            "metre meter m": 1,
            "kilometre kilometer km": 1000,
        }
        | {"mile": 1609.344},
    ),
    **_units(
        "weight mass", {"gram g": 0.001, "pound lb": 0.45359237, "kilogram kilo kg": 1, "tonne ton": 1000}
    ),
    # These are only taken along with their number. Their scales differ by more than a factor.
    **_units("temperature angle", {"degree kelvin celsius fahrenheit centigrade": 1}),
    **_units("area size", {"km2 sqkm": 1}),
    **_units("percentage percent share", {"percent": 1}),
    **_units("price cost budget revenue salary", {"dollar usd euro eur": 1}),
}
#: Units that are known by their case, where they stand apart from their number.
SYMBOLS = {"K": "kelvin", "°C": "celsius", "°F": "fahrenheit"}
MULTIPLES = {"hundred": 1e2, "thousand": 1e3, "k": 1e3, "million": 1e6, "mn": 1e6, "billion": 1e9, "bn": 1e9}
_NUMERALS = "zero one two three four five six seven eight nine ten eleven twelve"
SMALL_NUMBERS = {word: at for at, word in enumerate(_NUMERALS.split())}
_NTH = "first second third fourth fifth sixth seventh eighth ninth tenth".split()
ORDINALS = {word: at for at, word in enumerate(_NTH, 1)} | {
    f"{at} {ending}": at for at, ending in enumerate(["st", "nd", "rd", *["th"] * 17], 1)
}
_NUMBER = re.compile(r"[$€£]?(-?(?:[0-9][0-9,]{0,24}(?:\.[0-9]+)?|\.[0-9]+))([a-z]*|%)\.?")


def read_number(typed: str) -> tuple[float, str] | None:
    """A number and the letters glued to it.

    >>> read_number("1,500km"), read_number("two")
    ((1500.0, 'km'), (2.0, ''))
    """
    typed = typed.lower()
    if typed in SMALL_NUMBERS:
        return float(SMALL_NUMBERS[typed]), ""
    found = _NUMBER.fullmatch(typed)
    return (float(found[1].replace(",", "")), found[2].replace("%", "percent")) if found else None


_MONTHS = "january february march april may june july august september october november december".split()
_WRITTEN_DATE = re.compile(
    r"(?:([0-9]{1,2})(?: st| nd| rd| th)?/)?([a-z]{3,9})/(?:([0-9]{1,2})(?: st| nd| rd| th)?/)?([0-9]{4})/"
)


def read_date(words: Sequence[str]) -> tuple[int, tuple[int, int], int] | None:
    """A date with its month in words: its year, its first and last day, and how many words it takes.

    >>> read_date(["march", "1950", "x"]), read_date(["14 th", "mar", "1879"])
    ((1950, (19500301, 19500331), 2), (1879, (18790314, 18790314), 3))
    """
    found = _WRITTEN_DATE.match("".join(f"{word}/" for word in words))
    months = [at for at, month in enumerate(_MONTHS, 1) if found and found[2] in (month, month[:3])]
    if not found or not months:
        return None
    year, day = int(found[4]), int(found[1] or found[3] or 0)
    return year, times.span(year, months[0], day), found[0].count("/")


def is_age(dimension: tuple[str, ...]) -> bool:
    """Whether a dimension is that of "old"."""
    return dimension == ADJECTIVES["old"].dimension


def is_size(dimension: tuple[str, ...]) -> bool:
    """Whether a dimension is that of "big", which may be how much of anything a thing has."""
    return dimension == DIMENSIONS["size"]
