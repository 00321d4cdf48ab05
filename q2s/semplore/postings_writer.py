"""Triples to the arrays of a `PosIdx`: sorted into runs, here or on a cluster, and the runs written in order."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from q2s.rdf.pairs import rows_by_id
from q2s.rdf.table import Triples
from q2s.semplore.dictionary import stored_degrees
from q2s.semplore.writer import Written
from summarizer.arrays import NO_IDS, Flags, Ids, Integers, offsets, pack

#: Triples as source << 32 | target << 1 | inferred, so an asserted one sorts before its repeats.
Keys = NDArray[np.int64]
#: Lengthens some arrays, and widens one whose new part has a wider type.
Append = Callable[[Written], None]

#: Each thread holds the working arrays of one run, so more would raise the peak of memory.
_THREADS = 2
#: Rows that are handled at a time. Fewer stay in the cache; more need fewer calls where predicates are many.
_CHUNK = 1 << 19


class Run(NamedTuple):
    """Consecutive distinct triples of one direction, as position lists."""

    predicates: list[int]
    #: For each predicate, the place of its first source.
    lists: Integers
    sources: Ids
    #: For each source, where its targets start, and how many of them are asserted.
    starts: Ids
    stated: Ids
    targets: Ids
    asserted: Flags


def keys_of(sources: Ids, targets: Ids, inferred: Flags | bool) -> Keys:
    keys = pack(sources, targets.view(np.uint32) << 1)
    keys |= inferred
    return keys


def sorted_run(groups: Iterable[tuple[int, Keys]]) -> Run:
    """The run of some ascending predicates, each with one or more keys, which may repeat."""
    predicates, parts = zip(*groups, strict=True)
    keys, firsts = np.concatenate(parts), np.cumsum([0, *map(len, parts[:-1])])
    del parts
    return _sort(list(predicates), firsts, keys)


def _sort(predicates: list[int], firsts: Integers, keys: Keys) -> Run:
    for first, last in pairwise([*firsts.tolist(), len(keys)]):
        keys[first:last].sort()
    halves = keys.astype("<i8", copy=False).view("<u4")
    sources, targets = halves[1::2].view("<i4"), (halves[::2] >> 1).view(np.int32)
    asserted = halves[::2].astype(np.uint8) & 1 == 0
    opens, is_new = np.ones((2, len(keys)), bool)
    np.not_equal(sources[1:], sources[:-1], out=opens[1:])
    np.not_equal(targets[1:], targets[:-1], out=is_new[1:])
    opens[firsts] = True
    is_new |= opens
    starts = np.flatnonzero(opens)
    sources, lists = sources[starts], starts.searchsorted(firsts)
    if not is_new.all():
        targets, asserted, starts = targets[is_new], asserted[is_new], np.flatnonzero(opens[is_new])
    stated = np.diff(starts, append=len(targets))
    if not asserted.all():
        stated = np.add.reduceat(asserted, starts, dtype=np.int32)
    return Run(
        predicates, lists, sources, starts.astype(np.int32), stated.astype(np.int32), targets, asserted
    )


def _turned(run: Run) -> Run:
    """The same triples in the other direction."""
    sources = run.sources.repeat(np.diff(run.starts, append=len(run.targets)))
    return _sort(run.predicates, run.starts[run.lists], keys_of(run.targets, sources, ~run.asserted))


def write_runs(
    forward: Iterable[Run], backward: Iterable[Run], degrees: NDArray[np.int64], append: Append
) -> None:
    """Write the arrays of a `PosIdx`, and each term's degree, from the runs of each direction in order.

    Only one run is held at a time. `degrees` is room to count in: a zero for each term.
    """
    predicates = _write_lists("subjOf", _with_flags_written(forward, append), degrees, append)
    _write_lists("objOf", backward, degrees, append)
    append({"predicates": np.array(predicates, np.int32)})
    for first in range(0, len(degrees) + 1, _CHUNK):
        append({"terms.degrees": stored_degrees(degrees[first : first + _CHUNK])})


def _with_flags_written(runs: Iterable[Run], append: Append) -> Iterator[Run]:
    left: Flags = np.empty(0, bool)
    for run in runs:
        flags = np.concatenate([left, run.asserted])
        whole, left = np.split(flags, [len(flags) // 8 * 8])
        append({"asserted": np.packbits(whole)})
        yield run
    append({"asserted": np.packbits(left)})


def _write_lists(field: str, runs: Iterable[Run], degrees: NDArray[np.int64], append: Append) -> list[int]:
    """Returns the predicates."""
    firsts: dict[int, int] = {}
    done, lists, last = 0, 0, (-1, -1)
    append({f"{field}.sources": NO_IDS, f"{field}.targets": NO_IDS})
    for run in runs:
        np.add.at(degrees, run.sources, run.stated.astype(degrees.dtype))
        # A position list may go on from the run before.
        new = slice(int((run.predicates[0], run.sources[0]) == last), None)
        for predicate, first in zip(run.predicates, run.lists.tolist(), strict=True):
            firsts.setdefault(predicate, lists + first - new.start)
        end = offsets(NO_IDS, done + len(run.targets))
        append(
            {
                f"{field}.sources": run.sources[new],
                f"{field}.starts": np.add(run.starts[new], done, dtype=end.dtype),
                f"{field}.targets": run.targets,
            }
        )
        done, lists, last = int(end[0]), lists + len(run.sources[new]), (run.predicates[-1], run.sources[-1])
    append({f"{field}.starts": offsets(NO_IDS, done)})
    append({f"{field}.lists": np.array([*firsts.values(), lists], np.int64)})
    return list(firsts)


def _batches(sizes: dict[int, int]) -> Iterator[list[int]]:
    """Consecutive predicates, so that small ones share the cost of each call."""
    batch: list[int] = []
    rows = 0
    for predicate, size in sizes.items():
        if batch and rows + size > _CHUNK:
            yield batch
            batch, rows = [], 0
        batch.append(predicate)
        rows += size
    if batch:
        yield batch


def write_postings(asserted: Triples, inferred: Triples, terms: int) -> Written:
    """The arrays of a `PosIdx`, and each term's degree."""
    groups: dict[int, list[Keys]] = defaultdict(list)
    parts: dict[str, list[NDArray[Any]]] = defaultdict(list)

    def group(triples: Triples, flag: bool, first: int) -> list[tuple[int, Keys]]:
        subjects, predicates, objects = (column[first : first + _CHUNK] for column in triples)
        keys = keys_of(subjects, objects, flag)
        return [(predicate, keys[rows]) for predicate, rows in rows_by_id(predicates)]

    def both_ways(predicates: list[int]) -> tuple[Run, Run]:
        run = sorted_run((predicate, np.concatenate(groups.pop(predicate))) for predicate in predicates)
        return run, _turned(run)

    def append(arrays: Written) -> None:
        for name, part in arrays.items():
            parts[name].append(part)

    # NumPy releases the interpreter lock in all of this.
    with ThreadPoolExecutor(_THREADS) as pool:
        chunks = [
            (each, flag, first)
            for each, flag in ((asserted, False), (inferred, True))
            for first in range(0, len(each.subjects), _CHUNK)
        ]
        for found in pool.map(lambda chunk: group(*chunk), chunks):
            for predicate, keys in found:
                groups[predicate].append(keys)
        batches = list(
            _batches({predicate: sum(map(len, groups[predicate])) for predicate in sorted(groups)})
        )
        backward: deque[Run] = deque()

        def forward() -> Iterator[Run]:
            for run, turned in pool.map(both_ways, batches):
                backward.append(turned)
                yield run

        write_runs(forward(), (backward.popleft() for _ in batches), np.zeros(terms, np.int64), append)
    return {name: np.concatenate(parts.pop(name)) for name in list(parts)}
