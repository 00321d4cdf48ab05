"""Work on several cores, in order and with little in memory. NumPy, Arrow and zstd release the interpreter lock."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice, takewhile
from typing import Self, TypeVar

T = TypeVar("T")
R = TypeVar("R")

#: Beyond a few threads, the one that hands out the work cannot keep the others busy.
THREADS = min(4, os.cpu_count() or 1)
#: The most items that `in_parallel` holds at a time, waiting, at work or done.
IN_HAND = 2 * THREADS + 1


def in_parallel(work: Callable[[T], R], items: Iterable[T], small: bool = False) -> Iterator[R]:
    """Each item's result, in order.

    No thread is started for one item or for `small` work, since that would be much of a small update's time.
    """
    items = iter(items)
    first = deque(islice(items, 2))
    is_alone, items = len(first) < 2, chain((first.popleft() for _ in range(len(first))), items)
    if small or is_alone:
        yield from map(work, items)
        return
    running: deque[Future[R]] = deque()
    pool = ThreadPoolExecutor(THREADS)
    try:
        for item in items:
            running.append(pool.submit(work, item))
            if len(running) >= IN_HAND:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


class Beside:
    """A second thread that does one job after another. If the first thread fails, it stops at the next step."""

    def __init__(self) -> None:
        self._pool, self._stopped = ThreadPoolExecutor(1), threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        self._pool.shutdown(cancel_futures=True)

    def collect(self, steps: Iterable[T]) -> Future[list[T]]:
        return self._pool.submit(lambda: list(takewhile(lambda _: not self._stopped.is_set(), steps)))


def finish(steps: Iterable[None]) -> None:
    """Do a job on this thread."""
    deque(steps, 0)


def drained(items: list[T]) -> Iterator[T]:
    """The items in order, each taken out of the list so that its memory or its file is freed after use."""
    items.reverse()
    while items:
        yield items.pop()


def batched(items: Iterable[T], size: Callable[[T], int], most: int) -> Iterator[list[T]]:
    """Consecutive items whose sizes add up to at most `most`, or one that is larger alone.

    >>> list(batched(["ab", "c", "defg", "h"], len, 3))
    [['ab', 'c'], ['defg'], ['h']]
    """
    batch: list[T] = []
    total = 0
    for item in items:
        if batch and total + size(item) > most:
            yield batch
            batch, total = [], 0
        batch.append(item)
        total += size(item)
    if batch:
        yield batch
