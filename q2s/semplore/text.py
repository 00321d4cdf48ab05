"""Text postings: which values hold a word.

A value is a literal, or an IRI that has no label and so is found by its own name. Postings are kept by stem.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce

import numpy as np

from q2s.semplore.strings import StringTable
from summarizer.arrays import NO_IDS, Arrays, Floats, Ids, Integers, Ragged, intersect, locate
from summarizer.directory import keep
from summarizer.words import stem

#: So many posting lists of at least this length may earn a rank directory. More would take more memory.
_KEPT_LISTS, _LONG = 64, 1 << 14
#: Intersections that are kept, since one search asks for each several times.
_RECENT = 16


class TextIndex:
    def __init__(self, arrays: Arrays) -> None:
        #: Every word as the data spells it, for corrections and completion.
        self.words = StringTable(arrays, "words")
        self.stems = StringTable(arrays, "stems")
        #: For each of `words`, how often it occurs.
        self.word_counts: Integers = arrays["words.counts"]
        self._word_stems: Ids = arrays["words.stems"]
        self._postings = Ragged(arrays["text.starts"], arrays["text.values"])
        self._repeats = Ragged(arrays["text.starts"], arrays["text.repeats"])
        self._lengths = arrays["text.lengths"]
        self._long = lru_cache(_KEPT_LISTS)(lambda stem_id: keep(self._postings.row(stem_id)))
        self._holding_all = lru_cache(_RECENT)(self._find_holding_all)
        self.stem_id = lru_cache(1 << 12)(self._stem_id)

    def _stem_id(self, word: str) -> int | None:
        # A word of the data keeps the stem that it was indexed under, whatever today's stemmer says.
        at = self.words.find(word)
        return self.stems.find(stem(word)) if at is None else int(self._word_stems[at])

    def values_of(self, stem_id: int) -> Ids:
        """A stem's posting list."""
        values = self._postings.row(stem_id)
        return values if len(values) < _LONG else self._long(stem_id)

    def repeats_of(self, stem_id: int) -> Integers:
        """How often each of those values holds the stem."""
        return self._repeats.row(stem_id)

    def holding(self, word: str) -> Ids:
        """The values that hold a word in any of its forms."""
        at = self.stem_id(word)
        return NO_IDS if at is None else self.values_of(at)

    def holding_all(self, words: Iterable[str]) -> Ids:
        return self._holding_all(tuple(words))

    def _find_holding_all(self, words: tuple[str, ...]) -> Ids:
        lists = sorted(map(self.holding, words), key=len)
        return reduce(intersect, lists) if lists and len(lists[0]) else NO_IDS

    def lengths(self, values: Ids) -> Integers:
        """The number of words in each value."""
        return self._lengths.take(values).astype(np.int32)

    def shares(self, values: Ids, words: Sequence[str]) -> Floats:
        """For each value, the part of its words that are among these."""
        matched = np.zeros(len(values))
        for at in {self.stem_id(word) for word in words}:
            if at is not None and len(holding := self.values_of(at)):
                where, found = locate(values, holding)
                matched += self.repeats_of(at).take(where, mode="clip") * found
        return np.minimum(matched / np.maximum(self._lengths.take(values), 1), 1.0)

    def relevance(self, values: Ids, words: Sequence[str]) -> Floats:
        """The root of the share of each value that the words make up: 1 where it has no others."""
        return np.sqrt(self.shares(values, words))
