"""How a relation's name reads: as a verb or a noun, and from which end."""

from functools import lru_cache
from typing import NamedTuple

from q2s.interpret.english import words as english
from summarizer.schema import Element

#: Words that make a name a verb phrase if they end it. Some are more than small words in a search.
_LEADING_ON = {*english.PREPOSITIONS, "against", "above", "below", "behind", "beside", "towards", "upon"}


class Voice(NamedTuple):
    """How a relation's name reads."""

    #: Its words, without a leading "has" or "is".
    words: tuple[str, ...]
    #: Whether it reads as a verb phrase from subject to object, rather than as a noun for one end.
    is_verb: bool
    #: Whether the subject is the one that acts, or that the noun stands for.
    subject_acts: bool


@lru_cache(1 << 12)
def voice(element: Element) -> Voice:
    """
    >>> def of(name): return voice(Element(0, f"http://example.org/{name}", (), ""))
    >>> of("hasCapital"), of("isCapitalOf").subject_acts
    (Voice(words=('capital',), is_verb=False, subject_acts=False), True)
    """
    words = element.noun.split() or [""]
    if words[0] in ("has", "have") and len(words) > 1:
        words = [word for word in words[1:] if word not in ("as", *english.ARTICLES)] or words
        if words[-1] not in english.PREPOSITIONS:
            return Voice(tuple(words), False, False)
    while words[0] in ("is", "are", "was", "were", "being", *english.ARTICLES) and len(words) > 1:
        words = words[1:]
    if words[-1] == "of" and len(words) > 1 and not english.is_participle(words[-2]):
        return Voice(tuple(words[:-1]), False, True)
    first = words[0]
    inflected = english.is_verb(first) and (first.endswith("s") or english.is_participle(first))
    if words[-1] in _LEADING_ON or (inflected and not (first.endswith("ing") and len(words) > 1)):
        return Voice(tuple(words), True, words[-1] != "by")
    return Voice(tuple(words), False, False)
