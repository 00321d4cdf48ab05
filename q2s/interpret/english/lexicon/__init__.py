"""English at large: how common a word is, its parts of speech, and which words are close to it in meaning.

Words are as `split_words` gives them. data/README.md says where the knowledge comes from.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from q2s.interpret.english.lexicon.table import (
    PARTS,
    RARITY_STEPS,
    VECTOR_STEPS,
    ZIPF_STEPS,
    Kind,
    word_table,
)

_CACHED = 1 << 12
_KINDS = tuple(Kind)
_PART_SETS = [
    frozenset(part for at, part in enumerate(PARTS) if bits >> at & 1) for bits in range(1 << len(PARTS))
]

Vectors = NDArray[np.float32]


class _Entry(NamedTuple):
    id: int = -1
    zipf: int = 0
    parts: int = 0
    usual: int = 0
    name: int = 100
    vector: int = -1


class Link(NamedTuple):
    word: str
    kind: Kind
    #: In bits: 0 if both words nearly always have the senses that are linked.
    rarity: float


@lru_cache(4 * _CACHED)
def _entry(word: str) -> _Entry:
    at = word_table().find(word)
    return _Entry(at, *word_table().entries.item(at)[:-1]) if at >= 0 else _Entry()


def commonness(word: str) -> float:
    """log10 of a word's uses in a billion words (the Zipf scale); 0 if it is too rare to be listed.

    >>> commonness("the") > 7 > commonness("river") > 4 > commonness("estuary") > commonness("xqzt") == 0
    True
    """
    return _entry(word).zipf / ZIPF_STEPS


def parts_of_speech(word: str) -> frozenset[str]:
    """Which of noun, verb, adjective and adverb a word can be, in the form given. Small words are mostly none.

    >>> sorted(parts_of_speech("borders")), sorted(parts_of_speech("wrote")), sorted(parts_of_speech("the"))
    (['noun', 'verb'], ['verb'], [])
    """
    return _PART_SETS[_entry(word).parts]


def usual_part(word: str) -> str:
    """The commonest of those. An unknown word is most likely a noun.

    >>> [usual_part(word) for word in ("won", "rivers", "heaviest", "xqzt")]
    ['verb', 'noun', 'adjective', 'noun']
    """
    return PARTS[_entry(word).usual]


def name_share(word: str) -> float:
    """The share of a word's uses that are as a proper name; 1 for a word that the dictionary lacks.

    >>> name_share("warsaw") > name_share("turkey") > name_share("prize")
    True
    """
    return _entry(word).name / 100


def known(words: Sequence[str], least: float = 0, *, in_dictionary: bool = False) -> list[str]:
    """Those of many words that the table has, at least so common, and perhaps only those of the dictionary."""
    ids = word_table().find_all(words)
    entries = word_table().entries[ids]
    kept = (ids >= 0) & (entries["zipf"] >= least * ZIPF_STEPS) & (entries["parts"] >= in_dictionary)
    return [words[at] for at in np.flatnonzero(kept).tolist()]


@lru_cache(_CACHED)
def _stored_links(word: str) -> list[tuple[int, int, int]]:
    return list(word_table().links_of(at).tolist()) if (at := _entry(word).id) >= 0 else []


def _own_links(word: str, kinds: range, rarity: float = 0) -> list[Link]:
    spelt = word_table().words.item
    return [
        Link(spelt(target).decode(), _KINDS[kind], rarity + steps / RARITY_STEPS)
        for target, kind, steps in _stored_links(word)
        if kind in kinds
    ]


@lru_cache(_CACHED)
def _forms(word: str) -> list[Link]:
    return _own_links(word, range(Kind.LEMMA, Kind.LEMMA + 1)) or [Link(word, Kind.LEMMA, 0)]


def lemmas(word: str) -> tuple[str, ...]:
    """A word's dictionary forms, the likeliest first; the word itself if none is known.

    >>> lemmas("women"), lemmas("found"), lemmas("xqzt")
    (('woman',), ('find', 'found'), ('xqzt',))
    """
    return tuple([link.word for link in _forms(word)])


@lru_cache(_CACHED)
def links(word: str, kind: Kind | None = None) -> tuple[Link, ...]:
    """The dictionary forms that WordNet links to any of a word's own, or to a phrase such as "head office"."""
    if _entry(word).id < 0:
        return ()
    kinds = range(Kind.LEMMA + 1, len(Kind)) if kind is None else range(kind, kind + 1)
    return tuple([link for form in _forms(word) for link in _own_links(form.word, kinds, form.rarity)])


def vectors(words: Sequence[str]) -> Vectors:
    """A row for each word, that of its likeliest dictionary form; zeros if it has none. See `cosines`."""
    ids = word_table().find_all(words)
    rows = np.where(ids >= 0, word_table().entries["vector"][ids], -1)
    found: Vectors = word_table().vectors[rows].astype(np.float32) * (rows >= 0)[:, None]
    return found


@lru_cache(_CACHED)
def vector(word: str) -> Vectors:
    """One word's row of `vectors`."""
    row = _entry(word).vector
    found: Vectors = word_table().vectors[row].astype(np.float32) * np.float32(row >= 0)
    return found


def cosines(rows: Vectors, row: Vectors) -> NDArray[np.float64]:
    """How close in meaning some words are to one, up to 1.

    The vectors hold small whole numbers, so the sums are exact and the same on every machine.

    >>> near, far = cosines(vectors(["price", "river"]), vector("cheapest"))
    >>> bool(near > 0.3 > far)
    True
    """
    return (rows @ row).astype(np.float64) / VECTOR_STEPS**2
