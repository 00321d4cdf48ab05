"""The posting list of a large shortcut, which is walked from the terms asked about until holding it whole pays."""

from collections.abc import Callable

import numpy as np

from q2s.lazy import lazy
from q2s.semplore.execution.walking import Walker
from q2s.semplore.model.patterns import Pattern, backwards
from q2s.semplore.postings import PostingList
from summarizer.arrays import NO_IDS, Ids, Integers, Ragged

#: A walk costs about as much as this many pairs, besides those that it finds.
_A_WALK = 10_000


class Unwalked(PostingList):
    """Its `size` is an estimate. `whole` makes the real list."""

    _walker: Callable[[], Walker]
    _hold: Callable[[], PostingList]
    _pattern: Pattern
    _size: int
    _spent = 0

    @classmethod
    def of(
        cls, walker: Callable[[], Walker], pattern: Pattern, size: int, whole: Callable[[], PostingList]
    ) -> "Unwalked":
        made = cls(NO_IDS, Ragged(NO_IDS, NO_IDS))
        vars(made).update(_walker=walker, _pattern=pattern, _size=size, _hold=whole)
        return made

    @lazy
    def whole(self) -> PostingList:
        self._spent = self._size
        return self._hold()

    @lazy
    def sources(self) -> Ids:
        return self._walker().ends(backwards(self._pattern))

    @property
    def targets(self) -> Ragged:
        return self.whole.targets

    @property
    def size(self) -> int:
        return self._size

    def follow(self, ids: Ids) -> tuple[Integers, Ids]:
        if self._spent >= self._size:
            return self.whole.follow(ids)
        places, ends = self._walker().along((np.arange(len(ids), dtype=np.int32), ids), [self._pattern])
        self._spent += _A_WALK + len(ends)
        return places, ends

    def reached(self, ids: Ids) -> Ids:
        return self.follow(ids)[1]

    def union(self, ids: Ids) -> Ids:
        # No pairs are made, so this is cheap however far the shortcut leads, and brings the whole list no nearer.
        return self._walker().union(ids, self._pattern)

    def targets_of(self, source: int) -> Ids:
        return self.reached(np.array([source], np.int32))
