"""Questions about many terms, cut into VALUES clauses. The store's work is then linear, which offsets' is not."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from q2s.endpoint.protocol.client import Client, CutOff
from q2s.endpoint.protocol.paging import SHRINK, Mismatch
from q2s.semplore.sparql.terms import is_writable
from summarizer.arrays import Integers, Unreadable

T = TypeVar("T")
R = TypeVar("R")

#: The terms in one VALUES. Stores take longer to plan a longer list, and Virtuoso refuses some 4,000.
BATCH_TERMS = 1000
#: Requests under way at once. Public endpoints turn away a client that makes many more.
AT_ONCE = 3
#: A batch that fails is asked again in parts, unless it is this small.
_SMALLEST_BATCH = 16


def is_nameable(key: str) -> bool:
    """Whether a term is an IRI that a query can hold as it is."""
    return key[0] == "<" and key[-1] == ">" and is_writable(key[1:-1])


def named(key: str) -> str:
    # Callers keep other terms back, so only a forged index fails here.
    if not is_nameable(key):
        raise Unreadable("a term that SPARQL cannot name has no position list")
    return key


def values(variable: str, keys: Iterable[str]) -> str:
    return f"VALUES ?{variable} {{ {' '.join(map(named, keys))} }}"


def tagged(variable: str, keys: Iterable[str], tags: Iterable[int]) -> str:
    """VALUES that also binds ?tag to a number for each term."""
    rows = (f"({named(key)} {tag:d})" for key, tag in zip(keys, tags, strict=True))
    return f"VALUES (?{variable} ?tag) {{ {' '.join(rows)} }}"


def together(ask: Callable[[T], R], questions: Sequence[T]) -> Iterator[R]:
    """The answers in order, asked a few at a time. After a failure the rest are not asked."""
    if len(questions) < 2:
        yield from map(ask, questions)
        return
    with ThreadPoolExecutor(AT_ONCE) as pool:
        asked = deque(pool.submit(ask, question) for question in questions[:AT_ONCE])
        for question in questions[AT_ONCE:]:
            answer = asked.popleft().result()
            asked.append(pool.submit(ask, question))
            yield answer
        yield from (each.result() for each in asked)


def cut(count: int) -> list[slice]:
    """Batches of so many terms."""
    return [slice(first, min(first + BATCH_TERMS, count)) for first in range(0, count, BATCH_TERMS)]


def cut_by_rows(client: Client, rows: Integers) -> list[slice]:
    """Batches of terms that give so many rows each, which one page should hold."""
    most, ends, first = max(client.longest, BATCH_TERMS), np.append(0, rows.cumsum()), 0
    batches = []
    while first < len(rows):
        fitting = int(ends.searchsorted(ends[first] + most, side="right")) - 1
        batches.append(slice(first, min(max(fitting, first + 1), first + BATCH_TERMS)))
        first = batches[-1].stop
    return batches


def in_batches(ask: Callable[[slice], R], batches: Sequence[slice]) -> Iterator[R]:
    """An answer for each batch, or for each part of one that the store could not answer whole."""

    def answers(batch: slice) -> list[R]:
        try:
            return [ask(batch)]
        except (CutOff, Mismatch):
            if batch.stop - batch.start <= _SMALLEST_BATCH:
                raise
        size = -(-(batch.stop - batch.start) // SHRINK)
        parts = (
            slice(first, min(first + size, batch.stop)) for first in range(batch.start, batch.stop, size)
        )
        return [answer for part in parts for answer in answers(part)]

    for some in together(answers, batches):
        yield from some
