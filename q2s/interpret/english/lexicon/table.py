"""The word table as it lies on disk: a few arrays, mapped when first used. `benchmarks.lexicon` writes them.

An *entry* is a word as `split_words` gives it, or a few joined by spaces. Its id is its place in `words`.
"""

from collections.abc import Sequence
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

FOLDER = Path(__file__).with_name("data")
PARTS = ("noun", "verb", "adjective", "adverb")
#: Entries are ASCII and at most this long.
LONGEST = 20
#: Stored steps for one unit of commonness, for one bit of rarity, and for the length of a vector.
ZIPF_STEPS, RARITY_STEPS, VECTOR_STEPS = 20, 10, 400


class Kind(IntEnum):
    """What a link's target is to its source. Where several apply equally, the first counts."""

    #: Its dictionary form: "won" to "win".
    LEMMA = 0
    SYNONYM = 1
    #: The same idea as another part of speech: "employ" to "employer".
    DERIVED = 2
    #: What an adjective measures: "heavy" to "weight".
    ATTRIBUTE = 3
    #: What it is of or from: "Polish" and "Pole" to "Poland".
    PERTAINS = 4
    #: Another name of one thing: "Holland" to "Netherlands".
    SAME_NAME = 5
    BROADER = 6
    NARROWER = 7
    #: A word of its definition.
    DEFINING = 8
    OPPOSITE = 9


#: `parts` has a bit for each of PARTS, and `usual` is a place in it. `name` is the percentage of uses as a
#: proper name. `vector` is a row of `vectors` or -1, and `links` is where the entry's links end.
ENTRY = np.dtype(
    [("zipf", "u1"), ("parts", "u1"), ("usual", "u1"), ("name", "u1"), ("vector", "<i2"), ("links", "<i4")]
)
#: `rarity` is -log2 of the chance that both words have the senses that are linked.
LINK = np.dtype([("target", "<i4"), ("kind", "u1"), ("rarity", "u1")])


class Table(NamedTuple):
    words: NDArray[np.bytes_]
    entries: NDArray[Any]
    links: NDArray[Any]
    vectors: NDArray[np.int8]

    def find(self, word: str) -> int:
        """A word's id, or -1."""
        wanted = word.encode(errors="replace")
        # A longer key would have NumPy copy all the words to its width.
        at = min(int(self.words.searchsorted(wanted[:LONGEST])), len(self.words) - 1)
        return at if self.words.item(at) == wanted else -1

    def find_all(self, words: Sequence[str]) -> NDArray[np.intp]:
        """`find` for many words at once."""
        # One byte more than fits keeps a longer word from matching its own start.
        wanted = np.array([word.encode(errors="replace") for word in words], f"S{LONGEST + 1}")
        at = self.words.searchsorted(wanted.astype(self.words.dtype)).clip(max=len(self.words) - 1)
        return np.where(self.words[at] == wanted, at, -1)

    def links_of(self, entry: int) -> NDArray[Any]:
        ends = self.entries["links"]
        return self.links[ends[entry - 1] if entry else 0 : ends[entry]]


@cache
def word_table() -> Table:
    return Table(*(np.asarray(np.load(FOLDER / f"{name}.npy", mmap_mode="r")) for name in Table._fields))
