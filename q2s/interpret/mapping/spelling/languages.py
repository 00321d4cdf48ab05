"""The languages other than English that a graph is written in: their small words, and their stems."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import Stemmer

from q2s.interpret import english
from q2s.interpret.keywords import Word
from q2s.interpret.mapping.spelling.variants import with_digraphs
from q2s.rdf.terms import language_of
from q2s.semplore.core import Core
from summarizer.words import split_words

#: How many literals are asked for their language, and the share of them from which it is one of the graph's.
_SAMPLE, _TAGGED = 128, 0.03
#: Untagged text is in a language if this share of its words, and so many different ones, are its small words.
_UNTAGGED, _DIFFERENT = 0.02, 4
#: A stem this short is shared by unrelated words; and the most words with its start that are stemmed.
_SHORTEST_STEM, _SCANNED = 4, 500


class Language(NamedTuple):
    tag: str
    #: Empty if this release of PyStemmer has none.
    stemmer: str
    small: frozenset[str]


@cache
def _languages() -> list[Language]:
    text = Path(__file__).with_name("function_words.txt").read_text(encoding="utf-8")
    entries = (entry.split(maxsplit=2) for entry in re.split(r"\n(?=\S)", text)[1:])
    return [
        Language(
            tag,
            stemmer * (stemmer in Stemmer.algorithms()),
            frozenset(split_words(f"{words} {with_digraphs(words)}")),
        )
        for tag, stemmer, words in entries
    ]


@cache
def _tags() -> dict[str, list[str]]:
    """For each small word, the languages that have it."""
    found: dict[str, list[str]] = {}
    for language in _languages():
        for word in language.small:
            found.setdefault(word, []).append(language.tag)
    return found


class Languages:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._is_used = cache(self._find_is_used)

    @cached_property
    def tagged(self) -> set[str]:
        """The language tags that many literals have; the empty one for none."""
        dictionary = self._core.dictionary
        # Literals are sorted, and numbers and dates come before those that begin with a letter.
        first, last = dictionary.rank('"A'), dictionary.first_iri
        sample = range(first, last, (last - first) // _SAMPLE + 1)
        tags = Counter(language_of(dictionary.key(each)).partition("-")[0] for each in sample)
        return {tag for tag, count in tags.items() if count >= _TAGGED * len(sample)}

    def _find_is_used(self, language: Language) -> bool:
        if language.tag in self.tagged:
            return True
        text = self._core.text
        telling = (word for word in language.small if len(word) > 1 and not english.is_ordinary(word))
        held = [at for at in map(text.words.find, telling) if at is not None]
        return len(held) >= _DIFFERENT and text.word_counts[held].sum() >= _UNTAGGED * self._all_words

    @cached_property
    def _all_words(self) -> int:
        return int(self._core.text.word_counts.sum())

    def marked(self, words: list[Word]) -> list[Word]:
        """The words, if they are typed in a language of the graph with its small ones marked and its glosses added.

        "Die" and "war" are small only where the other words are more German than English.
        """
        if all(english.is_ordinary(each.plain) or each.plain.isdigit() for each in words):
            return words
        glosses, small = english.glosses(words), dict[str, set[int]]()
        for at, word in enumerate(words):
            for tag in () if word.typed[1:].isupper() else _tags().get(word.plain, ()):
                small.setdefault(tag, set()).add(at)

        def listed(language: Language) -> set[int]:
            spans = (range(first, first + size) for first, size, _ in glosses.get(language.tag, ()))
            return small.get(language.tag, set()).union(*spans)

        def is_typed(mine: set[int], small: set[int]) -> bool:
            own = [words[at].plain for at in mine if not english.is_ordinary(words[at].plain)]
            others = [each.plain for at, each in enumerate(words) if at not in mine]
            foreign = sum(word.isalpha() and not english.is_everyday(word) for word in others)
            # A listed word that English does not know at all settles a tie.
            settles = any(len(word) > _SHORTEST_STEM and not english.is_everyday(word) for word in own)
            return len(small) < len(words) and len(own) + foreign + settles > sum(
                map(english.is_ordinary, others)
            )

        likely = ((listed(each), each) for each in _languages() if each.tag in small or each.tag in glosses)
        for mine, language in sorted(likely, key=lambda each: -len(each[0])):
            if is_typed(mine, fillers := small.get(language.tag, set())) and self._is_used(language):
                words = [
                    replace(each, is_filler=True) if at in fillers else each for at, each in enumerate(words)
                ]
                return english.glossed(words, glosses[language.tag]) if language.tag in glosses else words
        return words

    def forms(self, token: str, vocabulary: Sequence[str] | None = None) -> list[str]:
        """The data's words, or those of a vocabulary, that have a token's stem in one of the graph's languages."""
        words, found = self._core.text.words, list[str]()
        if vocabulary is not None:
            vocabulary = [each for each in vocabulary if each.startswith(token[:_SHORTEST_STEM])]
        if english.is_ordinary(token) or not token.isalpha() or vocabulary == []:
            return found
        # Telling the language of untagged text takes a while, so that is done only for a word that is lacking.
        held = vocabulary is None and words.find(token) is not None
        for language in _languages():
            if not language.stemmer or (held and language.tag not in self.tagged):
                continue
            # A stemmer may not be shared between threads, and is quick to make.
            stemmer = Stemmer.Stemmer(language.stemmer, 0)
            root = stemmer.stemWord(token)
            if len(root) < _SHORTEST_STEM:
                continue
            start = root[: max(len(root) - 1, _SHORTEST_STEM)]
            near = words.scan(words.starting_with(start)[:_SCANNED]) if vocabulary is None else vocabulary
            alike = [each for each in near if each != token and each.startswith(start)]
            alike = [each for each in alike if stemmer.stemWord(each) == root]
            found += alike if alike and self._is_used(language) else []
        return list(dict.fromkeys(found))
