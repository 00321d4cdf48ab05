"""The terms that a writer knows, by lasting id: the base's, then the added ones in the order of their keys."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pyarrow as pa

from q2s.rdf.table import Triples, TripleTable
from q2s.semplore.building import writer
from q2s.semplore.building.text_writer import write_text
from q2s.semplore.dictionary import Dictionary, Scale
from q2s.semplore.strings import StringTable
from summarizer.arrays import NO_IDS, Arrays, Flags, Floats, Ids, Integers


def _table(keys: list[str]) -> TripleTable:
    return TripleTable(pa.array(keys, pa.large_string()), Triples(NO_IDS, NO_IDS, NO_IDS))


def write_added(places: dict[str, int]) -> writer.Written:
    """The dictionary of the added terms, from their ascending keys and the places of these in the base."""
    table = _table(list(places))
    written = writer.write_dictionary(table, writer.lexical_forms(table))
    return written | {"places": np.array(list(places.values()), np.int32)}


class Terms:
    def __init__(self, base: Arrays, added: Arrays, wanted: Iterable[str]) -> None:
        """Give an id to every key that is `wanted`, beside those that an earlier delta has `added`."""
        self.base = Dictionary(base)
        self.base_size = len(self.base)
        earlier = list(StringTable(added, "terms").scan(range(len(added["places"])))) if added else []
        places = dict(zip(earlier, added["places"].tolist() if added else (), strict=True))
        self._ids: dict[str, int] = {}
        for key in (key for key in wanted if key not in places):
            at = self.base.rank(key)
            if at < self.base_size and self.base.key(at) == key:
                self._ids[key] = at
            else:
                places[key] = at
        #: The added keys, ascending, each with the number of the base's that precede it.
        self.places = dict(sorted(places.items()))
        self._added = list(self.places)
        self._ids.update((key, at) for at, key in enumerate(self._added, self.base_size))
        #: The present id of each term that the earlier delta added.
        self.moved = np.array([self._ids[key] for key in earlier], np.int32)
        self._end_of_literals = self.base_size + sum(key[0] == '"' for key in self._added)

    def find(self, key: str) -> int | None:
        return self._ids[key] if key in self._ids else self.base.find_key(key)

    def key(self, term: int) -> str:
        return self.base.key(term) if term < self.base_size else self._added[term - self.base_size]

    def are_literals(self, ids: Ids) -> Flags:
        return self.base.are_literals(ids) | ((ids >= self.base_size) & (ids < self._end_of_literals))

    @cached_property
    def _added_dictionary(self) -> Dictionary:
        return Dictionary(write_added(self.places) | {"terms.degrees": NO_IDS})

    def ordinals(self, ids: Ids, scale: Scale) -> Floats:
        added = self._added_dictionary.ordinals(ids - self.base_size, scale)
        return np.where(ids < self.base_size, self.base.ordinals(ids, scale), added)

    def index_text(self, ids: Integers) -> tuple[Ids, writer.Written]:
        """Those of the terms that have a text or a name of their own, by key, and the text index of that list."""
        by_key = dict(sorted((self.key(term), term) for term in ids.tolist()))
        table = _table(list(by_key))
        texts = writer.lexical_forms(table)
        named, names = writer.own_names(table, np.arange(len(texts), len(by_key), dtype=np.int32))
        values = np.array(list(by_key.values()), np.int32)[np.concatenate([np.arange(len(texts)), named])]
        numbers = np.arange(len(values), dtype=np.int32)
        return values, write_text(numbers, pa.concat_arrays([texts, names]), len(values))
