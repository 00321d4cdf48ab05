"""Triples to the arrays of a `PosIdx`: sorted into runs, here or on a cluster, and the runs written in order."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from q2s.rdf.pairs import rows_by_id
from q2s.rdf.table import Triples
from q2s.semplore.building.writer import Written
from q2s.semplore.dictionary import stored_degrees
from q2s.spill.arrays import WORKING, ScratchArrays
from q2s.spill.integers import Keys, KeySorter, Range
from q2s.spill.pages import windows
from q2s.spill.threads import in_parallel
from summarizer.arrays import NO_IDS, Flags, Ids, Integers, offsets, pack

#: Lengthens some arrays, and widens one whose new part has a wider type.
Append = Callable[[Written], None]

#: Bytes for each triple while it is put with those of its predicate.
_GROUPING_COST = 64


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
    """Triples as source << 32 | target << 1 | inferred, so an asserted one sorts before its repeats."""
    keys = pack(sources, targets.view(np.uint32) << 1)
    keys |= inferred
    return keys


def sorted_run(groups: Iterable[tuple[int, Keys]]) -> Run:
    """The run of some ascending predicates, each with one or more keys, which may repeat."""
    return _sort(Range.of((predicate, [keys]) for predicate, keys in groups))


def _sort(some: Range) -> Run:
    some.sort()
    predicates, firsts, keys = some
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


def _both_ways(some: Range) -> tuple[Run, list[tuple[int, Keys]]]:
    """A run, and the keys of the same triples in the other direction."""
    run = _sort(some)
    sources = run.sources.repeat(np.diff(run.starts, append=len(run.targets)))
    turned = np.split(keys_of(run.targets, sources, ~run.asserted), run.starts[run.lists[1:]])
    return run, list(zip(run.predicates, turned, strict=True))


def write_runs(
    forward: Iterable[Run], backward: Iterable[Run], degrees: NDArray[Any], append: Append
) -> None:
    """Write the arrays of a `PosIdx`, and each term's degree, from the runs of each direction in order.

    Only one run is held at a time. `degrees` is room to count in: a zero for each term.
    """
    predicates = _write_lists("subjOf", _with_flags_written(forward, append), degrees, append)
    _write_lists("objOf", backward, degrees, append)
    append({"predicates": np.array(predicates, np.int32)})
    for window in windows(degrees):
        append({"terms.degrees": stored_degrees(window)})


def _with_flags_written(runs: Iterable[Run], append: Append) -> Iterator[Run]:
    left: Flags = np.empty(0, bool)
    for run in runs:
        flags = np.concatenate([left, run.asserted])
        whole, left = np.split(flags, [len(flags) // 8 * 8])
        append({"asserted": np.packbits(whole)})
        yield run
    append({"asserted": np.packbits(left)})


def _write_lists(field: str, runs: Iterable[Run], degrees: NDArray[Any], append: Append) -> list[int]:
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


class PostingsWriter:
    """Takes triples in any order and with repeats, within the budget of its arrays."""

    def __init__(self, arrays: ScratchArrays) -> None:
        self._arrays, self._sorter, self._rows = arrays, KeySorter(arrays.scratch), 0

    def add(self, parts: Iterable[Triples], inferred: bool) -> None:
        def group(triples: Triples) -> list[tuple[int, Keys]]:
            keys = keys_of(triples.subjects, triples.objects, inferred)
            return [(predicate, keys.take(rows)) for predicate, rows in rows_by_id(triples.predicates)]

        size = self._arrays.scratch.piece_rows(_GROUPING_COST)
        for groups in in_parallel(group, (each for part in parts for each in part.slices(size))):
            self._sorter.add(groups)
            self._rows += sum(len(keys) for _, keys in groups)

    def write(self, terms: int) -> None:
        """The arrays of a `PosIdx`, and each term's degree."""
        turned = KeySorter(self._arrays.scratch)

        def forward() -> Iterator[Run]:
            for run, groups in self._sorter.ranges(_both_ways):
                turned.add(groups)
                yield run

        def backward() -> Iterator[Run]:
            yield from turned.ranges(_sort)

        degrees = self._arrays.zeros(f"{WORKING}degrees", terms, np.int32 if self._rows < 2**30 else np.int64)
        write_runs(forward(), backward(), degrees, self._arrays.append)


def write_postings(asserted: Triples, inferred: Triples, terms: int) -> Written:
    """The same in memory."""
    writer = PostingsWriter(arrays := ScratchArrays())
    writer.add([asserted], False)
    writer.add([inferred], True)
    writer.write(terms)
    return arrays.finished()
