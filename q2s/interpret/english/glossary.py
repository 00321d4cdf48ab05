"""Gives the words that put a question in another language their English part, so that one grammar reads them all.

A word keeps its own tokens, by which it may still match the data, and gains a *gloss*. glossary.txt has the words.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from q2s.interpret.english.words import FILLERS
from q2s.interpret.keywords import Word

_NUMBER, _ENDING, _LONGEST_ENDING = "#", "*", 2
_ACCENTS = re.compile("[\u0300-\u036f]")
_DIGRAPH = re.compile("(?<=[aou])e")
_GROUPED = re.compile(r"[0-9]{1,3}(?:\.[0-9]{3})+")


class _Entry(NamedTuple):
    row: int
    language: str
    rest: list[str]
    english: list[str]


class Gloss(NamedTuple):
    first: int
    #: How many typed words it stands for.
    size: int
    english: list[str]


@cache
def _entries() -> dict[str, list[_Entry]]:
    """By their first word."""
    text = Path(__file__).with_name("glossary.txt").read_text(encoding="utf-8")
    lines = _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold().splitlines()
    (_, *languages), *rows = (line.split("|") for line in lines if line and line[0] != "#")
    found: dict[str, list[_Entry]] = {}
    for row, (english, *columns) in enumerate(rows):
        for language, column in zip(languages, columns, strict=True):
            for first, *rest in filter(None, map(str.split, column.split(","))):
                found.setdefault(first, []).append(_Entry(row, language.strip(), rest, english.split()))
    return found


def _keys(word: Word) -> list[str]:
    """The ways in which the glossary may list a word."""
    if word.quoted or not word.tokens or word.typed[1:].isupper():
        return []
    if word.tokens[0].isdigit():
        return [_NUMBER]
    token = "".join(word.tokens)
    forms = dict.fromkeys((token, _DIGRAPH.sub("", token)))
    cuts = range(_LONGEST_ENDING + 1)
    return [*forms, *(form[: len(form) - cut] + _ENDING for form in forms for cut in cuts)]


def glosses(words: Sequence[Word]) -> dict[str, list[Gloss]]:
    """For each language that some of the words may be in, what they then stand for.

    >>> from q2s.interpret.english.typed import read_keywords
    >>> glosses(read_keywords("wieviele Häuser über 30"))["de"]
    [Gloss(first=0, size=1, english=['how', 'many']), Gloss(first=2, size=1, english=['more', 'than'])]
    """
    keys, found = list(map(_keys, words)), dict[str, list[Gloss]]()
    for at, own in enumerate(keys):
        entries = [each for key in own for each in _entries().get(key, ())]
        for entry in sorted(entries, key=lambda each: (-len(each.rest), each.row)):
            after, earlier = keys[at + 1 : at + 1 + len(entry.rest)], found.get(entry.language, [])
            is_free = not earlier or earlier[-1].first + earlier[-1].size <= at
            if is_free and len(after) == len(entry.rest) and all(map(list.__contains__, after, entry.rest)):
                size = 1 + len(entry.rest) - (_NUMBER in entry.rest)
                found[entry.language] = [*earlier, Gloss(at, size, entry.english)]
    return found


def _standing_for(typed: Sequence[Word], english: Sequence[str]) -> Iterator[Word]:
    """One word for each English one. Where more were typed the last takes the rest; where fewer, the first repeats."""
    lacking, rest = max(len(english) - len(typed), 0), typed[len(english) - 1 :]
    if len(rest) > 1:
        tokens = tuple(token for word in rest for token in word.tokens)
        joined = replace(rest[0], typed=" ".join(word.typed for word in rest), tokens=tokens)
        typed = [*typed[: len(english) - 1], joined]
    for word, gloss in zip([*[replace(typed[0], tokens=())] * lacking, *typed], english, strict=True):
        yield replace(word, gloss=gloss, is_filler=gloss in FILLERS)


def glossed(words: Sequence[Word], found: Sequence[Gloss]) -> list[Word]:
    """The words with their glosses, and with thousands parted as English does: these languages write 20.000."""
    result = [
        replace(word, typed=word.typed.replace(".", ",")) if _GROUPED.fullmatch(word.typed) else word
        for word in words
    ]
    for first, size, english in reversed(found):
        result[first : first + size] = _standing_for(result[first : first + size], english)
    return result
