"""The sets of individuals that one search has met, so that no two cursors do the same work on one."""

from collections.abc import Callable

import numpy as np

from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.comparisons import Measuring
from q2s.semplore.model.query import Measure, Query
from q2s.view.places import Place
from q2s.view.routes import Routes
from summarizer.arrays import Ids, distinct

#: Sets of ids are compared in full only if they agree in their size, their sum and about this many of them.
_DIGESTED = 256
#: A measure keeps track of where each triple started, which takes so many times as long as following it.
_MEASURING = 2

Digest = tuple[int, ...]


class Reached:
    """Words can be taken in many ways that lead to one set, and each of those cursors then makes the same hops."""

    def __init__(self, evaluator: Evaluator, routes: Routes) -> None:
        self._evaluator, self._routes = evaluator, routes
        #: By an array's identity. The array is held so that no other can take that.
        self._digests: dict[int, tuple[Digest, Ids]] = {}
        self._alike: dict[Digest, list[Ids]] = {}
        self._places: dict[Digest, Place] = {}
        self._exits: dict[tuple[Digest, Place], set[int] | None] = {}
        self._selected: dict[tuple[Digest, Measuring], Ids] = {}
        self._beyond: dict[tuple[Digest, int], Ids] = {}

    def forget(self) -> None:
        """Let the sets go. The readings keep their search's context alive."""
        for each in (self._digests, self._alike, self._places, self._exits, self._selected, self._beyond):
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

    def know(self, members: Ids, place: Place) -> None:
        """Spare `place` the members of a class."""
        self._places[self.digest(members)] = place

    def exits(self, ids: Ids, place: Place) -> set[int] | None:
        """Those of a place's exits that some individuals have; None if any of them may be."""
        key = self.digest(ids), place
        if key not in self._exits:
            ports = self._routes.exits(ids, place)
            self._exits[key] = None if ports is place.exits else set(ports.tolist())
        return self._exits[key]

    def reads(self, ids: Ids, measure: Measure) -> float:
        """About what measuring some terms takes, counted as triples that a hop reads."""
        count = reads = float(len(ids))
        for step in measure.path:
            each, in_all = self._routes.spread(step)
            count = min(count * each, in_all)
            reads += count
        return reads * _MEASURING

    def select(self, ids: Ids, test: Measuring) -> Ids:
        """Those that pass a comparison, a superlative or a ranking."""
        key = self.digest(ids), test
        if (kept := self._selected.get(key)) is None:
            kept = self._selected[key] = self._evaluator.select(ids, test)
        return kept

    def beyond(self, ids: Ids, port: int, source: Callable[[], Query]) -> Ids:
        """What a port leads to from some individuals, the answers to `source`."""
        key = self.digest(ids), port
        if key not in self._beyond:
            relations = self._routes.relations[port >> 1]
            found = [self._evaluator.reach(ids, each, bool(port & 1), source) for each in relations]
            self._beyond[key] = found[0] if len(found) == 1 else distinct(np.concatenate(found))
        return self._beyond[key]
