"""Segmentation's raw material: every run of typed words that some value of the graph holds whole."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from q2s.interpret import english
from q2s.interpret.keywords import Word, span
from q2s.interpret.mapping.spelling import Speller, Spelling
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.ranking.features import Features
from q2s.semplore.text import TextIndex
from summarizer.arrays import Ids, intersect
from summarizer.words import split_words

#: Spellings of a word, or of a run, that are carried on to the next.
_BEAM = 12


class Run(NamedTuple):
    """Consecutive words in one spelling, and the values that hold them all."""

    first: int
    last: int
    tokens: tuple[str, ...]
    #: For each token, whether it was typed in one word with the one before, as in "U2".
    glued: tuple[bool, ...]
    parts: tuple[Part, ...]
    ids: Ids

    @property
    def mask(self) -> int:
        return span(self.first, self.last)


_Costed = TypeVar("_Costed", Run, Spelling)


def _cheapest(options: Iterable[_Costed]) -> list[_Costed]:
    return sorted(options, key=lambda each: total(each.parts))[:_BEAM]


class RunFinder:
    def __init__(self, text: TextIndex, features: Features) -> None:
        self._text, self._features, self._speller = text, features, Speller(text, features)

    def _joined(self, tokens: tuple[str, ...]) -> list[Spelling]:
        """The tokens as one, for data that has "WiFi". Digits stay apart, as they do in the index."""
        joined = tuple(split_words("".join(token if token.isalpha() else f" {token} " for token in tokens)))
        return [Spelling(joined, (self._features.respaced(),))] if joined != tokens else []

    def _spellings(self, word: Word, guess: bool) -> list[Spelling]:
        spellings = [Spelling(())]
        for token in word.tokens:
            options = self._speller.spellings(token) if guess and not word.quoted else [Spelling((token,))]
            spellings = _cheapest(
                Spelling(a.tokens + b.tokens, a.parts + b.parts) for a in spellings for b in options
            )
        return spellings + self._joined(word.tokens) if word.tokens else []

    def _starting(self, words: Sequence[Word], at: int, guess: bool) -> list[Run]:
        """The runs of one word, and of two that the data writes as one."""
        options = [(at, spelling) for spelling in self._spellings(words[at], guess)]
        if at + 1 < len(words) and not (words[at].is_filler and words[at + 1].is_filler):
            options += [(at + 1, each) for each in self._joined(words[at].tokens + words[at + 1].tokens)]
        runs = (
            Run(at, last, tokens, (False, *[True] * (len(tokens) - 1)), parts, self._text.holding_all(tokens))
            for last, (tokens, parts) in options
        )
        return [run for run in runs if len(run.ids)]

    def runs(self, words: Sequence[Word], guess: bool = True) -> list[Run]:
        """With `guess`, also those of the words' corrections and completions."""
        pieces = [self._starting(words, at, guess) for at in range(len(words))]
        found: list[Run] = []
        for first in range(len(words)):
            # By the last word consumed, which is past a run's own last if a small word was skipped.
            ending: dict[int, list[Run]] = {}
            for run in pieces[first]:
                ending.setdefault(run.last, []).append(run)
            for at in range(first, len(words) - 1):
                crossing = words[at].phrase != words[at + 1].phrase
                comma = (self._features.strained(),) if crossing else ()
                for run in _cheapest(ending.get(at, [])):
                    for piece in pieces[at + 1]:
                        if len(ids := intersect(run.ids, piece.ids)):
                            tokens, glued = run.tokens + piece.tokens, run.glued + piece.glued
                            longer = Run(
                                first, piece.last, tokens, glued, run.parts + piece.parts + comma, ids
                            )
                            ending.setdefault(piece.last, []).append(longer)
                    if words[at + 1].plain in english.SKIPPABLE and not words[first].is_filler:
                        skipped = (*run.parts, self._features.strained())
                        ending.setdefault(at + 1, []).append(run._replace(parts=skipped))
            found += (run for last, runs in ending.items() for run in runs if run.last == last)
        return found
