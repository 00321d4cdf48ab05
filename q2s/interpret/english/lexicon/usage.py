"""Judgements on a word that rest on the table, and the few things that the table lacks."""

from functools import cache, lru_cache
from pathlib import Path

from q2s.interpret.english.lexicon import commonness, lemmas, name_share, parts_of_speech, usual_part
from q2s.interpret.english.quantities import UNITS
from q2s.interpret.english.words import FILLERS, is_light, is_participle, singular

#: Names that schemas shorten by custom, and the short words that they glue to the end of others.
SHORT_NAMES = {
    "fname": ("first", "name"),
    "lname": ("last", "name"),
    "mname": ("middle", "name"),
    "bdate": ("birth", "date"),
    "dob": ("birth", "date"),
}
SHORT_HEADS = frozenset(("id", "no", "nr", "num", "desc", "qty", "amt", "addr"))
#: Answers that data shortens to their first letters.
YES_AND_NO = (("yes", "no"), ("true", "false"))

#: Words that say what to do with others. Their neighbours in meaning are not what they ask about.
_OPERATORS = frozenset(
    """most least more less fewer fewest over above below before after since first last top not no without only
    average mean total sum count number maximum minimum order ordered sort sorted ascending descending alphabetical
    distinct different unique same return compute recent recently""".split()
)
#: On the Zipf scale. A dictionary word that is rarer, or any other word that is, may be a slip for a commoner one.
_REAL, _REAL_UNLISTED = 2.5, 3.4
#: A word starts to be an everyday one here, and is one fully from there.
_UNUSUAL, _EVERYDAY = 3.5, 5.5
#: A word is a proper name if this share of its uses are.
_PROPER = 0.5
#: A short verb with "-er" is too often a surname.
_SHORTEST_VERB = 5


@cache
def _synonyms() -> dict[str, list[str]]:
    table: dict[str, list[str]] = {}
    for line in Path(__file__).with_name("synonyms.txt").read_text(encoding="utf-8").splitlines():
        typed, _, meant = line.partition("#")[0].partition(">")
        for word in typed.split():
            others = (each.replace("_", " ") for each in (meant or typed).split() if each != word)
            table.setdefault(word.replace("_", " "), []).extend(others)
    return table


@lru_cache(1 << 12)
def synonyms(word: str) -> list[str]:
    """What synonyms.txt says that a word or a phrase can stand for."""
    return [each for form in (word, singular(word), *lemmas(word)) for each in _synonyms().get(form, ())]


@lru_cache(1 << 12)
def is_grammar(word: str) -> bool:
    """Whether a word is there to put the question: a small word, a light verb, a total, a degree or a unit."""
    compares = word.endswith(("er", "est")) and usual_part(word) == "adjective"
    return word in FILLERS or word in _OPERATORS or is_light(word) or compares or singular(word) in UNITS


def coined_from(word: str) -> str:
    """The verb of an agent noun that the dictionary lacks; any other word as it is.

    >>> coined_from("nominaters"), coined_from("river"), coined_from("xqzter")
    ('nominate', 'river', 'xqzter')
    """
    base = singular(word)
    if parts_of_speech(word) or not base.endswith(("er", "or")):
        return word
    verbs = (each for each in (base[:-2] + "e", base[:-2]) if "verb" in parts_of_speech(each))
    return next((each for each in verbs if len(each) > _SHORTEST_VERB and each in lemmas(each)), word)


def is_derived(word: str, other: str) -> bool:
    """Whether two words with one `root` belong together, as a verb and its agent do.

    >>> is_derived("wrote", "writer"), is_derived("former", "form"), is_derived("not", "note")
    (True, False, False)
    """
    return all(usual_part(each) in ("noun", "verb") or is_participle(each) for each in (word, other))


def are_forms(word: str, other: str) -> bool:
    """Whether two words with one stem are forms of one word.

    >>> are_forms("won", "winning"), are_forms("residents", "residences"), are_forms("hotel", "hotelling")
    (True, False, False)
    """
    return singular(word) == singular(other) or not set(lemmas(word)).isdisjoint(lemmas(other))


def is_proper(word: str) -> bool:
    """Whether the dictionary knows a word mainly as a name."""
    return bool(parts_of_speech(word)) and name_share(word) >= _PROPER


def is_ordinary(word: str) -> bool:
    """Whether a word is in the dictionary, and mainly as no name."""
    return word in FILLERS or name_share(word) < _PROPER


def is_everyday(word: str) -> bool:
    """Whether a word is known to be spelt right.

    >>> [is_everyday(word) for word in ("mars", "turing", "recieve", "rives")]
    [True, True, False, False]
    """
    least = _REAL if parts_of_speech(word) else _REAL_UNLISTED
    return commonness(word) >= least or word in FILLERS or singular(word) in UNITS or bool(synonyms(word))


def everydayness(word: str) -> float:
    """From 0 for a name or an unusual word to 1 for one that people use all the time.

    >>> everydayness("women") > everydayness("physics") > everydayness("paris") == everydayness("estuary")
    True
    """
    common = min(max(commonness(word) - _UNUSUAL, 0) / (_EVERYDAY - _UNUSUAL), 1)
    return common * max(1 - name_share(word) / _PROPER, 0)


def is_compound(start: str, end: str) -> bool:
    """Whether two strings, run together, may be a kind of the second. Nothing is known against a foreign word.

    >>> is_compound("class", "room"), is_compound("dis", "count"), is_compound("kranken", "versicherung")
    (True, False, True)
    """
    if len(start) < 3 or len(end) < 4:
        return False
    if not parts_of_speech(start + end):
        return len(end) > 4 or bool(parts_of_speech(start))
    return all(
        is_ordinary(half) and commonness(half) >= _UNUSUAL and half not in FILLERS for half in (start, end)
    )
