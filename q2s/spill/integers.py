"""An external sort of 64-bit keys in groups: sorted runs, which are read back in ranges that threads can finish."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from q2s.spill.scratch import Kept, Scratch
from q2s.spill.threads import batched, drained, in_parallel

R = TypeVar("R")

Keys = NDArray[np.int64]

#: Bytes for each key while it waits in memory, and while a range of them is worked on.
_WAITING_COST, _RANGE_COST = 64, 64
#: A range is cut at one of about so many fences. More make the ranges more even, and take more memory.
_FENCES_A_RANGE = 256


class Range(NamedTuple):
    """Ascending groups, each with one or more keys in no order. `keys` is a new array, to be sorted in place."""

    groups: list[int]
    #: For each group, where its keys start.
    firsts: NDArray[np.int64]
    keys: Keys

    @classmethod
    def of(cls, groups: Iterable[tuple[int, list[Keys]]]) -> "Range":
        names, parts = zip(*groups, strict=True)
        firsts = np.cumsum([0, *(sum(map(len, each)) for each in parts[:-1])], dtype=np.int64)
        return cls(list(names), firsts, np.concatenate([part for each in parts for part in each]))

    def spans(self) -> Iterator[tuple[int, int]]:
        return pairwise([*self.firsts.tolist(), len(self.keys)])

    def sort(self) -> None:
        for start, stop in self.spans():
            self.keys[start:stop].sort()


class _Stretch(NamedTuple):
    """One group's sorted keys in one run, and every `step`th of them."""

    keys: Kept
    start: int
    stop: int
    fences: Keys

    def place(self, key: int, step: int) -> int:
        """Where the keys from this one on start."""
        first = self.start + max(int(self.fences.searchsorted(key)) - 1, 0) * step
        return first + int(self.keys.load(first, min(first + step, self.stop)).searchsorted(key))


class KeySorter:
    """Keys that differ at most in the lowest bit come in the same range."""

    def __init__(self, scratch: Scratch) -> None:
        self._scratch, self._range_rows = scratch, scratch.piece_rows(_RANGE_COST)
        self._step = max(self._range_rows // _FENCES_A_RANGE, 1)
        self._waiting: dict[int, list[Keys]] = defaultdict(list)
        self._waiting_rows = 0
        self._stretches: dict[int, list[_Stretch]] = defaultdict(list)

    def add(self, groups: Iterable[tuple[int, Keys]]) -> None:
        for group, keys in groups:
            if len(keys):
                self._waiting[group].append(keys)
                self._waiting_rows += len(keys)
        if self._waiting_rows > self._scratch.rows(_WAITING_COST):
            self._write_run()

    def _waiting_batches(self) -> Iterator[list[tuple[int, list[Keys]]]]:
        """Whole groups, so that small ones share the cost of each call."""
        waiting = sorted(self._waiting.items())
        self._waiting, self._waiting_rows = defaultdict(list), 0
        return batched(drained(waiting), lambda each: sum(map(len, each[1])), self._range_rows // 2)

    def _write_run(self) -> None:
        def write(batch: list[tuple[int, list[Keys]]]) -> list[tuple[int, _Stretch]]:
            (some := Range.of(drained(batch))).sort()
            kept = self._scratch.keep(some.keys)
            return [
                (group, _Stretch(kept, start, stop, some.keys[start : stop : self._step].copy()))
                for group, (start, stop) in zip(some.groups, some.spans(), strict=True)
            ]

        for written in in_parallel(write, self._waiting_batches()):
            for group, stretch in written:
                self._stretches[group].append(stretch)

    def _slices(self, group: int) -> Iterator[tuple[int, list[tuple[Kept, int, int]]]]:
        """A group in ranges of keys, each as its slices of the runs."""
        stretches, each_range = self._stretches.pop(group), self._range_rows // self._step
        fences = np.sort(np.concatenate([each.fences for each in stretches]))
        starts = [each.start for each in stretches]
        for pivot in [*(fences[each_range::each_range] & ~1).tolist(), None]:
            stops = [each.stop if pivot is None else each.place(pivot, self._step) for each in stretches]
            spans = zip((each.keys for each in stretches), starts, stops, strict=True)
            if slices := [(keys, start, stop) for keys, start, stop in spans if start < stop]:
                yield group, slices
            starts = stops

    def ranges(self, work: Callable[[Range], R]) -> Iterator[R]:
        """What `work` makes of each range of all that was added, in order. The sorter is then empty."""
        if not self._stretches:
            return in_parallel(lambda batch: work(Range.of(drained(batch))), self._waiting_batches())

        def load(batch: list[tuple[int, list[tuple[Kept, int, int]]]]) -> R:
            groups: dict[int, list[Keys]] = defaultdict(list)
            for group, slices in batch:
                groups[group] += (keys.load(start, stop) for keys, start, stop in slices)
            return work(Range.of((group, groups.pop(group)) for group in list(groups)))

        self._write_run()
        slices = (each for group in sorted(self._stretches) for each in self._slices(group))
        sized = batched(
            slices, lambda each: sum(stop - start for _, start, stop in each[1]), self._range_rows
        )
        return in_parallel(load, sized)
