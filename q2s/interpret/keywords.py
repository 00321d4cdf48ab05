"""What was typed, as words. A set of words is a bit mask over their positions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from q2s.errors import QueryError
from q2s.interpret.english import words as english
from summarizer.words import split_words

#: Far above real use; they keep a pasted document from occupying the search.
MOST_WORDS = 40
MOST_CHARACTERS = 1000

_PIECE = re.compile(r'["“„]([^"“”]*)["”“]|([,;])|([<>]=?|=|(?:[^\s,;"“”<>=]|(?<=\d),(?=\d{3}\b))+)')
_POSSESSIVE = re.compile(r"(?<=[^\W\d])['’][sS][?!.]*$")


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

    @property
    def plain(self) -> str:
        """The word for comparing with English ones; nothing if it is quoted."""
        return "" if self.quoted else " ".join(self.tokens) or self.typed

    @property
    def is_filler(self) -> bool:
        # In capitals, "US" and "WHO" are names.
        return not self.tokens or (
            self.plain in english.FILLERS and not (len(self.typed) > 1 and self.typed.isupper())
        )


def read_keywords(text: str) -> list[Word]:
    """
    >>> [(word.typed, word.phrase) for word in read_keywords('"Las Vegas" strip, over 1,000')]
    [('Las Vegas', 0), ('strip', 0), ('over', 1), ('1,000', 1)]
    """
    if not isinstance(text, str):
        raise QueryError(f"Keywords must be a string, not {type(text).__name__}.")
    if len(text) > MOST_CHARACTERS:
        raise QueryError(f"The keywords are {len(text):,} characters long; the limit is {MOST_CHARACTERS:,}.")
    if text.isupper() and " " in text.strip():
        text = text.lower()
    words, phrase = [], 0
    for piece in _PIECE.finditer(text):
        quoted, comma, bare = piece.groups("")
        tokens = tuple(split_words(quoted or _POSSESSIVE.sub("", bare)))
        phrase += bool(comma)
        if tokens or bare[:1] in ("<", ">", "="):
            words.append(
                Word(
                    (quoted or bare).strip().rstrip("?!") or bare, tokens, phrase, bool(quoted), piece.start()
                )
            )
    if not any(word.tokens for word in words):
        raise QueryError("There is nothing to search for. Type a word or two, such as a name.")
    if len(words) > MOST_WORDS:
        raise QueryError(f"The keywords have {len(words)} words; the limit is {MOST_WORDS}.")
    return words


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
