"""Names that are spelt out in the data and typed as their first letters."""

from functools import lru_cache, reduce

import numpy as np

from q2s.interpret import english
from q2s.semplore.core import Core
from summarizer.arrays import NO_IDS, Ids, distinct, intersect
from summarizer.words import iri_name, split_words

LENGTHS = range(2, 9)
#: No index lists initials. With more stems than this, gathering a letter's would keep the user waiting.
_MOST_STEMS = 60_000
#: The small words that a name may have beside those with a letter, and how many candidates are read.
_SMALL, _READ = 4, 300


def initials_of(words: list[str] | tuple[str, ...]) -> set[str]:
    """
    >>> sorted(initials_of("department of energy".split()))
    ['de', 'doe']
    """
    choices = (), english.ARTICLES | {"of", "for"}, english.FILLERS
    return {"".join(word[0] for word in words if word not in skipped) for skipped in choices}


class Initials:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._starting = lru_cache(64)(self._find_starting)

    def _find_starting(self, letter: str) -> Ids:
        """The short values with a word that begins with a letter."""
        text = self._core.text
        ids = distinct(np.concatenate([NO_IDS, *map(text.values_of, text.stems.starting_with(letter))]))
        return ids.compress(text.lengths(ids) <= LENGTHS.stop + _SMALL)

    def spelt_out(self, token: str) -> list[tuple[str, ...]]:
        """The words of the values that have these initials."""
        text, dictionary = self._core.text, self._core.dictionary
        if len(token) not in LENGTHS or not token.isalpha() or len(text.stems) > _MOST_STEMS:
            return []
        ids = reduce(intersect, map(self._starting, sorted(set(token))))
        spare = text.lengths(ids) - len(token)
        order = spare.argsort(kind="stable")
        found = []
        for value in ids[order[(spare[order] >= 0) & (spare[order] <= _SMALL)][:_READ]].tolist():
            written = dictionary.text(value)
            words = split_words(written if value < dictionary.first_iri else iri_name(written))
            if token in initials_of(words):
                found.append(tuple(words))
        return list(dict.fromkeys(found))
