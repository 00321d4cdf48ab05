"""The sets of individuals that one search has met, so that no two cursors do the same work on one."""

import numpy as np

from q2s.index import Index
from q2s.interpret.places import Place
from q2s.interpret.routes import Routes
from q2s.semplore.operations import mass_union
from summarizer.arrays import Ids, distinct

#: Sets of ids are told apart by their size, their sum and about this many of them.
_DIGESTED = 256

Digest = tuple[int, ...]


class Reached:
    """Words can be taken in many ways that lead to one set, and each of those cursors then makes the same hops."""

    def __init__(self, index: Index, routes: Routes) -> None:
        self._postings, self._routes = index.core.postings, routes
        #: By an array's identity. The array is held so that no other can take that.
        self._digests: dict[int, tuple[Digest, Ids]] = {}
        self._places: dict[Digest, Place] = {}
        self._beyond: dict[tuple[Digest, int], Ids] = {}

    def forget(self) -> None:
        """Let the sets go. The readings keep their search's context alive."""
        for each in (self._digests, self._places, self._beyond):
            each.clear()

    def digest(self, ids: Ids) -> Digest:
        if len(ids) <= _DIGESTED:
            return len(ids), hash(ids.tobytes())
        if id(ids) not in self._digests:
            sample = ids[:: len(ids) // _DIGESTED].tobytes()
            self._digests[id(ids)] = (len(ids), hash(sample), int(ids.sum(dtype=np.int32))), ids
        return self._digests[id(ids)][0]

    def place(self, ids: Ids) -> Place:
        digest = self.digest(ids)
        if digest not in self._places:
            self._places[digest] = self._routes.place(ids)
        return self._places[digest]

    def beyond(self, ids: Ids, port: int) -> Ids:
        """What a port leads to from some individuals."""
        key = self.digest(ids), port
        if key not in self._beyond:
            relations = self._routes.relations[port >> 1]
            found = [mass_union(ids, self._postings.of(each, bool(port & 1))) for each in relations]
            self._beyond[key] = found[0] if len(found) == 1 else distinct(np.concatenate(found))
        return self._beyond[key]
