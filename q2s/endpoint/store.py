"""The store as a search sees it: queries in, rows of the index's ids out."""

import hashlib
from collections.abc import Callable, Iterable

import numpy as np

from q2s.endpoint.cache import Cells, Fetched, going_online
from q2s.endpoint.protocol.batches import values
from q2s.endpoint.protocol.client import Client, Row
from q2s.endpoint.protocol.paging import number
from q2s.errors import SourceError
from q2s.semplore.dictionary import Dictionary
from summarizer.arrays import Ids


class Store:
    def __init__(self, url: str, dictionary: Dictionary) -> None:
        self._client, self.dictionary, self.fetched = Client(url) if url else None, dictionary, Fetched()

    @property
    def client(self) -> Client:
        if self._client is None:
            raise SourceError(
                "This needs the index's SPARQL store. Give --endpoint URL (endpoint= in Python)."
            )
        return self._client

    def values(self, variable: str, ids: Ids) -> str:
        return values(variable, map(self.dictionary.key, ids.tolist()))

    def cells(self, rows: list[Row], terms: int, counts: int = 0) -> Cells:
        """Rows as numbers. So many columns hold terms, and so many after them counts."""
        ids = {
            key: self.dictionary.find_key(key) for key in sorted({key for row in rows for key in row[:terms]})
        }
        if None in ids.values():
            raise self.stale()
        cells: Iterable[list[int | None]] = (
            [*map(ids.get, row[:terms]), *(number(self.client, each) for each in row[terms:])] for row in rows
        )
        return np.array(list(cells), np.int64).reshape(-1, terms + counts)

    def remembered(self, question: bytes, ask: Callable[[], Cells]) -> Cells:
        """The answer to a question, which is asked only if it is not in the cache."""
        name = hashlib.blake2b(question, digest_size=16).digest()
        if (cells := self.fetched.get(name)) is None:
            going_online()
            self.fetched.put(name, cells := ask())
        return cells

    def stale(self, predicate: int | None = None) -> SourceError:
        which = "" if predicate is None else f" of {self.dictionary.key(predicate)}"
        return SourceError(
            f"{self.client.name} does not give the triples{which} that were indexed. "
            "Check that the URL names the same graphs. If the data has changed, run q2s index again."
        )
