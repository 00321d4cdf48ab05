"""The names of languages, and the words that ask for something in one."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from q2s.interpret.english.words import singular
from q2s.interpret.keywords import Word, span

#: Words in the names of properties whose values are languages.
LANGUAGE_WORDS = ("language", "languages", "lang", "locale")
_NAMES = ("word", "name", "term", "label", "translation")


@cache
def _codes() -> dict[str, tuple[str, ...]]:
    lines = Path(__file__).with_name("languages.txt").read_text(encoding="utf-8").splitlines()[1:]
    return {name: tuple(codes) for name, *codes in map(str.split, lines)}


def language_codes(word: str) -> tuple[str, ...]:
    """
    >>> language_codes("french"), language_codes("france")
    (('fr', 'fra', 'fre'), ())
    """
    return _codes().get(word, ())


def asking_translation(words: Sequence[Word], at: int) -> int:
    """The words with which the language at a position asks for a name: "in *French*", "the *French word* for"."""
    if at + 1 < len(words) and singular(words[at + 1].plain) in _NAMES:
        return span(at, at + 1)
    is_last = at + 1 == len(words) or words[at + 1].is_filler
    return (at > 0 and words[at - 1].plain in ("in", "into") and is_last) << at
