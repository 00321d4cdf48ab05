"""What was typed, as words. A set of words is a bit mask over their positions."""

from collections.abc import Iterator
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

    @property
    def plain(self) -> str:
        """The word for comparing with those of a language; nothing if it is quoted."""
        return "" if self.quoted else " ".join(self.tokens) or self.typed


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
