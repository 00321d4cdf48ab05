"""Segmentation's raw material: every run of typed words that some value of the graph holds whole."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple, TypeVar

from q2s.interpret import english
from q2s.interpret.keywords import Word, positions, span
from q2s.interpret.mapping.spelling import Speller, Spelling
from q2s.interpret.mapping.spelling.initials import LENGTHS, initials_of
from q2s.interpret.mapping.spelling.parting import SHORTEST_CODE
from q2s.interpret.mapping.spelling.variants import letter_forms, whole_forms
from q2s.interpret.ranking.feature import Part, amount, total
from q2s.interpret.ranking.features import Features
from q2s.semplore.core import Core
from summarizer.arrays import NO_IDS, Ids, intersect
from summarizer.words import split_words

#: Spellings of a word, or of a run, that are carried on to the next.
_BEAM = 12
#: The most words of a name that the dictionary may know by another.
_LONGEST_NAME = 4
#: A word that is more everyday than this is not looked for inside identifiers, which takes a scan of all words.
_EVERYDAY = 0.45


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
    def __init__(self, core: Core, features: Features) -> None:
        self._text, self._features, self._speller = core.text, features, Speller(core, features)
        self.languages = self._speller.languages

    def _joined(self, tokens: tuple[str, ...]) -> list[Spelling]:
        """The tokens as one, for data that has "WiFi". Digits stay apart, as in the index, unless they are a code."""
        if len(tokens) == 1:
            return []
        is_code = sum(len(token) for token in tokens if token.isdigit()) >= SHORTEST_CODE
        joined = split_words("".join(each if each.isalpha() or is_code else f" {each} " for each in tokens))
        if tuple(joined) == tokens:
            return []
        ways = [tuple(joined), *((each,) for each in (letter_forms(joined[0]) if len(joined) == 1 else ()))]
        return [Spelling(each, (self._features.respaced(),)) for each in ways]

    def _spellings(self, word: Word, guess: bool, is_sure: bool, has_neighbour: bool) -> list[Spelling]:
        spellings, speller = [Spelling(())], self._speller
        if word.is_filler and len(word.tokens) == 1 and word.typed.isascii():
            return [Spelling(word.tokens)]
        for token in word.tokens:
            options = [Spelling((token,))]
            if guess and not word.is_filler:
                options = speller.spellings(token, is_sure)
                options = options + speller.slips(token) if has_neighbour and not is_sure else options
            if word.quoted:
                # Quotes forbid guesses, but not the same word in other letters.
                options = [each for each in options if len(each.parts) == amount(each.parts, "other_letters")]
            spellings = _cheapest(
                Spelling(a.tokens + b.tokens, a.parts + b.parts) for a in spellings for b in options
            )
        other = self._features.other_letters()
        spellings += [Spelling(each, (other,)) for each in whole_forms(word.typed, word.tokens)]
        return spellings + self._joined(word.tokens) if word.tokens else []

    def _renamed(self, words: Sequence[Word], at: int) -> Iterator[tuple[int, Spelling]]:
        """Other names for the words from here on, each with its last word: synonyms, and initials either way."""
        word, speller = words[at], self._speller
        if len(word.tokens) == 1:
            token = word.tokens[0]
            unknown = not english.is_ordinary(token) and not len(self._text.holding(token)) and len(token) > 2
            if word.typed.isupper() or (unknown and (word.typed.islower() or not english.is_proper(token))):
                yield from ((at, each) for each in speller.spelt_out(token))
        tokens: tuple[str, ...] = ()
        for last in range(at, min(at + LENGTHS.stop, len(words))):
            if words[last].phrase != word.phrase or not words[last].tokens:
                break
            if words[last].is_filler and words[last].plain not in english.IN_NAMES:
                break
            tokens += words[last].tokens
            if words[last].is_filler:
                continue
            if len(tokens) <= _LONGEST_NAME:
                yield from ((last, each) for each in speller.other_names(" ".join(tokens)))
            for short in sorted(initials_of(tokens)) if len(tokens) > 2 else ():
                if (
                    len(short) > 2
                    and self._text.words.find(short) is not None
                    and not english.is_ordinary(short)
                ):
                    yield last, Spelling((short,), (self._features.initials(), self._features.shortened()))

    def _in_identifiers(self, words: Sequence[Word], at: int) -> Iterator[tuple[int, Spelling]]:
        """One word or two as humps of an identifier, if no value has them and not all are everyday ones."""
        tokens: tuple[str, ...] = ()
        for last, word in enumerate(words[at : at + 2], at):
            if word.is_filler or word.quoted:
                break
            tokens += word.tokens
            if min(map(english.everydayness, tokens), default=1) < _EVERYDAY and not len(
                self._text.holding_all(tokens)
            ):
                yield from ((last, each) for each in self._speller.humps(tokens))

    def _starting(self, words: Sequence[Word], at: int, guess: bool, known: int) -> list[Run]:
        """The runs that begin at a word and cannot be built from shorter ones."""
        beside = (
            each for each in (*words[max(at - 1, 0) : at], *words[at + 1 : at + 2]) if not each.is_filler
        )
        held = [] if words[at].is_filler else [self._text.holding_all(each.tokens) for each in beside]
        held = [ids for ids in held if len(ids)]
        own = self._text.holding_all(words[at].tokens) if held else NO_IDS
        # No guess can win against a word of the schema, or one that fits a value together with its neighbour.
        is_sure = bool(known >> at & 1) or any(len(intersect(own, ids)) for ids in held)
        options = [(at, spelling) for spelling in self._spellings(words[at], guess, is_sure, bool(held))]
        if at + 1 < len(words) and not (words[at].is_filler and words[at + 1].is_filler):
            options += [(at + 1, each) for each in self._joined(words[at].tokens + words[at + 1].tokens)]
        if guess and not words[at].is_filler:
            options += self._renamed(words, at)
            options += self._in_identifiers(words, at)
        # Of two ways to one spelling, the cheaper is kept.
        kept: dict[tuple[int, tuple[str, ...]], Run] = {}
        if words[at].gloss:
            # The glossary knows the word, so it is no slip.
            options = [each for each in options if not amount(each[1].parts, "typo", "prefix", "compound")]
        for last, (tokens, parts) in sorted(options, key=lambda each: total(each[1].parts)):
            if (last, tokens) not in kept and len(ids := self._text.holding_all(tokens)):
                kept[last, tokens] = Run(at, last, tokens, (False, *[True] * (len(tokens) - 1)), parts, ids)
        return list(kept.values())

    def runs(self, words: Sequence[Word], guess: bool = True, known: int = 0) -> list[Run]:
        """With `guess`, also those of the words' corrections and completions, but for the `known` words."""
        pieces = [self._starting(words, at, guess, known) for at in range(len(words))]
        found: list[Run] = []
        for first in (at for at in range(len(words)) if pieces[at]):
            # By the last word consumed, which is past a run's own last if a small word was skipped.
            ending: dict[int, list[Run]] = {}
            for run in pieces[first]:
                ending.setdefault(run.last, []).append(run)
            for at in range(first, len(words) - 1):
                if at > max(ending):
                    break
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
        return [run for run in found if run.first < run.last or not amount(run.parts, "real_word")]

    def sound(self, words: Sequence[Word], known: int = 0) -> list[Run]:
        """The runs that are worth matching, the longest first."""
        has_content = not all(word.is_filler for word in words)
        runs = self.runs(words, known=known)
        # A word that fits a value together with its neighbour is spelt as it was meant.
        plain = (run.mask for run in runs if not run.parts)
        sure = reduce(
            or_, (each for each in plain if sum(not words[at].is_filler for at in positions(each)) > 1), 0
        )
        kept = (
            run
            for run in runs
            if not (run.mask & sure == run.mask and amount(run.parts, "needless"))
            if not (has_content and run.first == run.last and words[run.first].is_filler)
        )
        return sorted(kept, key=lambda run: run.first - run.last)
