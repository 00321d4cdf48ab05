"""The sets of individuals that one search has met, so that no two cursors do the same work on one."""

from collections.abc import Callable

import numpy as np

from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.query import Query
from q2s.view.places import Place
from q2s.view.routes import Routes
from summarizer.arrays import Ids, distinct

#: Sets of ids are compared in full only if they agree in their size, their sum and about this many of them.
_DIGESTED = 256

Digest = tuple[int, ...]


class Reached:
    """Words can be taken in many ways that lead to one set, and each of those cursors then makes the same hops."""

    def __init__(self, evaluator: Evaluator, routes: Routes) -> None:
        self._evaluator, self._routes = evaluator, routes
        #: By an array's identity. The array is held so that no other can take that.
        self._digests: dict[int, tuple[Digest, Ids]] = {}
        self._alike: dict[Digest, list[Ids]] = {}
        self._places: dict[Digest, Place] = {}
        self._beyond: dict[tuple[Digest, int], Ids] = {}

    def forget(self) -> None:
        """Let the sets go. The readings keep their search's context alive."""
        for each in (self._digests, self._alike, self._places, self._beyond):
            each.clear()

    def digest(self, ids: Ids) -> Digest:
        """The same for equal sets, and for no others."""
        if len(ids) <= _DIGESTED:
            return len(ids), hash(ids.tobytes())
        if id(ids) not in self._digests:
            sample = ids[:: len(ids) // _DIGESTED].tobytes()
            rough = len(ids), hash(sample), int(ids.sum(dtype=np.int32))
            alike = self._alike.setdefault(rough, [])
            at = next((at for at, each in enumerate(alike) if np.array_equal(each, ids)), len(alike))
            if at == len(alike):
                alike.append(ids)
            self._digests[id(ids)] = (*rough, at), ids
        return self._digests[id(ids)][0]

    def place(self, ids: Ids) -> Place:
        digest = self.digest(ids)
        if digest not in self._places:
            self._places[digest] = self._routes.place(ids)
        return self._places[digest]

    def beyond(self, ids: Ids, port: int, source: Callable[[], Query]) -> Ids:
        """What a port leads to from some individuals, the answers to `source`."""
        key = self.digest(ids), port
        if key not in self._beyond:
            relations = self._routes.relations[port >> 1]
            found = [self._evaluator.reach(ids, each, bool(port & 1), source) for each in relations]
            self._beyond[key] = found[0] if len(found) == 1 else distinct(np.concatenate(found))
        return self._beyond[key]
