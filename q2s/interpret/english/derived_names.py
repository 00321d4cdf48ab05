"""Words that stand for a value's: "Polish" for Poland, "chemist" for chemistry, "Holland" for the Netherlands."""

import re
from functools import lru_cache

from q2s.interpret.english.lexicon import lemmas, links, parts_of_speech
from q2s.interpret.english.lexicon.table import Kind
from q2s.interpret.english.lexicon.usage import is_grammar, is_proper

#: What WordNet does not link.
_IRREGULAR = {
    **dict.fromkeys(("woman", "lady", "girl"), "female"),
    **dict.fromkeys(("man", "boy"), "male"),
}
_DERIVED = re.compile(r"(.{3,}?)(?:ian|ean|an|ese|ish|ist|ic|ical|i)s?")
_ENDINGS = ("", "a", "e", "o", "y", "ia", "on", "ics", "istry", "any")
_PRACTISES = ("ist", "ian")
#: In bits: the rarest link that is followed, and how much rarer than the word's likeliest it may be.
_RAREST, _RARER = 4.5, 0.9
_RAREST_WORD = 2.5
_CODE = 2

Tokens = tuple[str, ...]


def _linked(phrase: str, kind: Kind, rarest: float = _RAREST) -> list[Tokens]:
    found = sorted((link.rarity, link.word) for link in links(phrase, kind))
    return [
        tuple(word.split())
        for rarity, word in found
        if rarity <= rarest and (rarity <= found[0][0] + _RARER or len(word) == _CODE or kind == Kind.SYNONYM)
        if not word.startswith("the ")
    ]


@lru_cache(1 << 12)
def sources(word: str) -> list[Tokens]:
    """Names that a word may be derived from. Some are no words, so the caller checks them against the data.

    >>> ("italy",) in sources("italian"), sources("chemists")[0], sources("women"), ("narnia",) in sources("narnian")
    (True, ('chemistry',), [('female',)], True)
    """
    base = lemmas(word)[0]
    if base in _IRREGULAR:
        return [(_IRREGULAR[base],)]
    found = _linked(word, Kind.PERTAINS)
    if practises := base.endswith(_PRACTISES):
        found += _linked(word, Kind.DERIVED, _RAREST_WORD)
    if (derived := _DERIVED.fullmatch(word)) and (practises or is_proper(word) or not parts_of_speech(word)):
        bases = [derived[1] + ending for ending in _ENDINGS]
        found += [(each,) for each in bases if len(each) > 3 and each != word]
    return [each for each in dict.fromkeys(found) if len(each[0]) > _CODE]


def other_names(phrase: str) -> list[Tokens]:
    """
    >>> ("tx",) in other_names("texas"), ("united", "kingdom") in other_names("uk"), other_names("river")
    (True, True, [])
    """
    return _linked(phrase, Kind.SAME_NAME) if is_proper(phrase) else []


def other_words(phrase: str) -> list[Tokens]:
    """The synonyms of a noun or an adjective in its usual sense."""
    usual = not is_grammar(phrase) and parts_of_speech(phrase) & {"noun", "adjective"}
    return _linked(phrase, Kind.SYNONYM, _RAREST_WORD) if usual else []
