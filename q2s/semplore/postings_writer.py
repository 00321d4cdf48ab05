"""Triples to the arrays of a `PosIdx`."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from q2s.rdf.table import Triples
from q2s.semplore.dictionary import stored_degrees
from q2s.semplore.writer import Written
from summarizer.arrays import NO_IDS, Ids, offsets, pack, run_starts, unpack


def _by_predicate(
    asserted: Triples, inferred: Triples, terms: int
) -> Iterator[tuple[int, NDArray[np.int64]]]:
    """Each predicate with its distinct triples, ascending, as subject << 32 | object << 1 | inferred."""
    column = np.concatenate([asserted.predicates, inferred.predicates])
    counts = np.bincount(column, minlength=terms)
    predicates = np.flatnonzero(counts)
    # NumPy sorts 16-bit keys by radix, in one pass.
    dense = np.zeros(terms, np.uint16 if len(predicates) < 1 << 16 else np.int32)
    dense[predicates] = np.arange(len(predicates))
    order = np.argsort(dense[column], kind="stable")
    del column
    keys = np.concatenate(
        [
            pack(part.subjects, part.objects.view(np.uint32) << 1) | flag
            for flag, part in enumerate((asserted, inferred))
        ]
    )[order]
    del order
    ends = np.cumsum(counts[predicates]).tolist()
    for predicate, first, last in zip(predicates.tolist(), [0, *ends], ends, strict=False):
        mine = keys[first:last]
        mine.sort()
        yield predicate, mine[run_starts(mine >> 1)]


def write_postings(asserted: Triples, inferred: Triples, terms: int) -> Written:
    """The arrays of a `PosIdx`, and each term's degree."""
    predicates, stated = [], [np.empty(0, bool)]
    parts: dict[str, list[tuple[Ids, Ids, Ids]]] = {"subjOf": [], "objOf": []}
    for predicate, keys in _by_predicate(asserted, inferred, terms):
        subjects, objects = (keys >> 32).astype(np.int32), (keys.astype(np.uint32) >> 1).view(np.int32)
        predicates.append(predicate)
        stated.append(keys & 1 == 0)
        backward = pack(objects, subjects)
        backward.sort()
        for field, (sources, targets) in (("subjOf", (subjects, objects)), ("objOf", unpack(backward))):
            starts = run_starts(sources)
            parts[field].append(
                (sources[starts], np.diff(starts, append=len(sources)).astype(np.int32), targets)
            )
    flags = np.concatenate(stated)
    written: Written = {"predicates": np.array(predicates, np.int32), "asserted": np.packbits(flags)}
    for field, lists in parts.items():
        sources, lengths, targets = (
            np.concatenate([NO_IDS, *(each[at] for each in lists)]) for at in range(3)
        )
        written[f"{field}.lists"] = np.cumsum([0, *(len(each[0]) for each in lists)], dtype=np.int64)
        written[f"{field}.sources"], written[f"{field}.targets"] = sources, targets
        written[f"{field}.starts"] = offsets(np.cumsum(lengths) - lengths, len(targets))
        lists.clear()
    subjects = written["subjOf.sources"].repeat(np.diff(written["subjOf.starts"]))
    degrees = sum(np.bincount(end[flags], minlength=terms) for end in (subjects, written["subjOf.targets"]))
    written["terms.degrees"] = stored_degrees(np.asarray(degrees))
    return written
