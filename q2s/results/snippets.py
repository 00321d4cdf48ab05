"""The part of a text that best shows why some words matched it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from summarizer.words import split_words, stem

#: About two lines of a result list.
LENGTH = 200
#: Characters of context kept before the first match.
_LEAD = 40
_RUN = re.compile(r"\S+")
_PIECE = re.compile(r"[^\W_]+(?:['’][^\W_]+)*")


@dataclass(frozen=True)
class Snippet:
    """Plain text, and the spans in it of the words that matched."""

    text: str
    marks: tuple[tuple[int, int], ...] = ()

    def __str__(self) -> str:
        return self.text


@lru_cache(1 << 14)
def _stems(text: str) -> frozenset[str]:
    return frozenset(map(stem, split_words(text)))


def _matches(text: str, wanted: frozenset[str]) -> Iterator[tuple[int, int, frozenset[str]]]:
    """The narrowest spans that hold a wanted stem: a character, a word, or else a run such as "R.E.M."."""
    for run in _RUN.finditer(text):
        if found := _stems(run[0]) & wanted:
            pieces = [each.span() for each in _PIECE.finditer(text, *run.span()) if _stems(each[0]) & wanted]
            for start, end in pieces or [run.span()]:
                unspaced = [at for at in range(start, end) if text[at] > "\u0e00" and text[at] in found]
                for span in [(at, at + 1) for at in unspaced] or [(start, end)]:
                    yield *span, _stems(text[slice(*span)]) & wanted


def snippet(text: str, words: str) -> Snippet:
    """The earliest stretch with the most of the words.

    >>> snippet("Coffees of  Kenya, mostly.", "kenya coffee")
    Snippet(text='Coffees of Kenya, mostly.', marks=((0, 7), (11, 16)))
    """
    text, wanted = " ".join(text.split()), _stems(words)
    matches = list(_matches(text, wanted))
    start, most = 0, 0
    for at, (first, _, _) in enumerate(matches if len(text) > LENGTH else ()):
        near = (stems for _, last, stems in matches[at : at + LENGTH] if last <= first + LENGTH - _LEAD)
        if (count := len(frozenset().union(*near))) > most:
            start, most = max(first - _LEAD, 0), count
            start = text.find(" ", start, first) + 1 or start if start else 0
        if most == len(wanted):
            break
    end = min(start + LENGTH, len(text))
    if end < len(text) and (space := text.rfind(" ", end - _LEAD, end + 1)) > 0:
        end = space
    shift = bool(start) - start
    marks = tuple(
        (first + shift, last + shift) for first, last, _ in matches if start <= first and last <= end
    )
    return Snippet("…" * bool(start) + text[start:end] + "…" * (end < len(text)), marks)
