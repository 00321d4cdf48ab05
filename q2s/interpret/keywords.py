"""What was typed, as words. A set of words is a bit mask over their positions."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Word:
    """A run of characters without spaces, or a quoted phrase. A match takes all of it or none."""

    typed: str
    tokens: tuple[str, ...]
    #: Words between the same commas have the same phrase number.
    phrase: int
    quoted: bool = False
    #: Where it begins in the keywords.
    start: int = 0
    #: Whether it is a small word that costs nothing to leave out.
    is_filler: bool = False
    #: Words of one sentence have the same number.
    sentence: int = 0
    #: Whether it owns what follows, as "Curie's" does.
    possessive: bool = False
    #: For a word of another language, the English one that does its work. Where it takes several, the typed word
    #: is there once for each, with the same `start`.
    gloss: str = ""

    @property
    def plain(self) -> str:
        """The word for comparing with those of a language; nothing if it is quoted."""
        return "" if self.quoted else self.gloss or " ".join(self.tokens) or self.typed


def as_typed(words: Iterable[Word]) -> list[Word]:
    """The words, less the repeats that glosses add."""
    return list({word.start: word for word in words}.values())


def span(first: int, last: int) -> int:
    """The words from `first` to `last`, both included."""
    return (1 << last + 1) - (1 << first)


def positions(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def first_of(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


def last_of(mask: int) -> int:
    return mask.bit_length() - 1
