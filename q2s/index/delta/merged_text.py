"""The text postings of a base and its delta, read as one."""

from functools import lru_cache

import numpy as np

from q2s.index.delta.renumbering import MergedStrings, Renumbering
from q2s.semplore.strings import StringTable
from q2s.semplore.text import TextIndex
from summarizer.arrays import NO_IDS, Arrays, Ids, Integers, Ragged, locate, position

_CACHED_LISTS = 1024


class MergedText(TextIndex):
    def __init__(self, base: Arrays, delta: Arrays, ids: Renumbering, lengths: Integers) -> None:
        super().__init__(base)
        self._ids, self._lengths = ids, lengths
        self._stem_ids = Renumbering(len(self.stems), delta["stems.places"], NO_IDS)
        counts = self.word_counts.copy()
        counts[delta["words.changed"]] = delta["words.changed_counts"]
        dropped = delta["words.changed"][delta["words.changed_counts"] == 0]
        word_ids = Renumbering(len(self.words), delta["words.places"], dropped)
        self.words = MergedStrings(self.words, StringTable(delta, "words"), word_ids)
        self.stems = MergedStrings(self.stems, StringTable(delta, "stems"), self._stem_ids)
        self.word_counts = word_ids.column(counts, delta["words.counts"])
        self._word_stems = self._stem_ids(word_ids.column(self._word_stems, delta["words.stems"]))
        self._lost = delta["text.lost"]
        self._gaining = self._stem_ids(delta["text.stems"])
        self._gained = [Ragged(delta["text.starts"], delta[f"text.{name}"]) for name in ("values", "repeats")]
        self._merged = lru_cache(_CACHED_LISTS)(self._merge)

    def _merge(self, stem_id: int) -> tuple[Ids, Integers]:
        values, repeats = NO_IDS, self._repeats.values[:0]
        if (lasting := self._stem_ids.lasting(stem_id)) < self._stem_ids.base_size:
            values = self._postings.row(lasting)
            kept = ~locate(values, self._lost)[1]
            values, repeats = self._ids(values[kept]), self._repeats.row(lasting)[kept]
        if (row := position(stem_id, self._gaining)) is None:
            return values, repeats
        gained = self._ids(self._gained[0].row(row))
        at = values.searchsorted(gained)
        return np.insert(values, at, gained), np.insert(repeats, at, self._gained[1].row(row))

    def values_of(self, stem_id: int) -> Ids:
        return self._merged(stem_id)[0]

    def repeats_of(self, stem_id: int) -> Integers:
        return self._merged(stem_id)[1]
