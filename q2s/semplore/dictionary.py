"""Terms to ids and back, and what is known of each term alone."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from q2s.rdf.terms import Term, from_key, text_of, to_key
from q2s.semplore.strings import BLOCK, StringTable
from summarizer.arrays import Arrays, Flags, Floats, Ids, Integers, locate
from summarizer.directory import keep

Scale = Literal["number", "date"]

#: A literal is a number or a date by its lexical form, whatever its datatype: many graphs use plain strings.
NUMBER = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$"
DATE = r"^[0-9]{4}-[0-9]{2}-[0-9]{2}"
#: Steps of the stored degree for each doubling of the true one.
DEGREE_STEPS = 8
#: A scan passes so many keys in the time that it takes to look one up.
_SCANNED_A_KEY = 8


def stored_degrees(counts: Integers) -> Integers:
    """Numbers of triples in the steps that are stored."""
    steps: Integers = np.rint(np.log2(1 + counts) * DEGREE_STEPS).astype(np.uint8)
    return steps


class Dictionary:
    """The terms of one index. An id is a position among the sorted keys."""

    def __init__(self, arrays: Arrays, keys: StringTable | None = None) -> None:
        self._keys = StringTable(arrays, "terms") if keys is None else keys
        #: Ids below this are literals.
        self.first_iri = int(arrays["terms.literals"][0])
        self._degrees = arrays["terms.degrees"]
        self._ordinals = {
            scale: (keep(arrays[f"{scale}.ids"][:]), arrays[f"{scale}.values"])
            for scale in ("number", "date")
        }
        self.find_key = lru_cache(1 << 14)(self._keys.find)

    def __len__(self) -> int:
        return len(self._keys)

    def find(self, term: Term) -> int | None:
        return self.find_key(to_key(term))

    def key(self, term_id: int) -> str:
        return self._keys[term_id]

    def rank(self, key: str) -> int:
        """How many keys sort before this one."""
        return self._keys.rank(key.encode())

    def keys(self) -> Iterator[str]:
        """Every key, by id."""
        return self._keys.scan(range(len(self)))

    def term(self, term_id: int) -> Term:
        return from_key(self._keys[term_id])

    def text(self, term_id: int) -> str:
        return text_of(self._keys[term_id])

    def keys_of(self, ids: Ids) -> list[str]:
        """The keys of ascending ids."""
        if len(ids) < BLOCK or ids[-1] - ids[0] > _SCANNED_A_KEY * len(ids):
            return list(map(self._keys.__getitem__, ids.tolist()))
        between = list(self._keys.scan(range(int(ids[0]), int(ids[-1]) + 1)))
        return list(map(between.__getitem__, (ids - ids[0]).tolist()))

    def texts(self, ids: Ids) -> list[str]:
        return list(map(text_of, self.keys_of(ids)))

    @cached_property
    def first_blank(self) -> int:
        """Ids from here on are blank nodes."""
        return self.rank("_")

    def are_literals(self, ids: Ids) -> Flags:
        return ids < self.first_iri

    def degrees(self, ids: Ids) -> Integers:
        """`prominence` in the stored whole steps, which sort in one pass."""
        return self._degrees.take(ids)

    def prominence(self, ids: Ids) -> Floats:
        """log2(1 + the number of asserted triples in which each term is subject or object)."""
        return self._degrees.take(ids) / np.float64(DEGREE_STEPS)

    def ordinals(self, ids: Ids, scale: Scale) -> Floats:
        """Each term as a plain number, or as a packed ISO day. NaN where it is none. `quantities` reads the rest."""
        known, values = self._ordinals[scale]
        at, found = locate(ids, known)
        return (
            np.where(found, values.take(at, mode="clip"), np.nan) if len(known) else np.full(len(ids), np.nan)
        )
