"""Semplore's operations on ascending id arrays, and the measures that comparisons and superlatives use."""

import operator
from collections.abc import Callable, Sequence

import numpy as np

from q2s.semplore.core import Core
from q2s.semplore.model.query import Bound, Extreme, Having, Measure, Step
from q2s.semplore.postings import PostingList
from summarizer.arrays import (
    Flags,
    Floats,
    Ids,
    Integers,
    contains,
    distinct,
    intersect,
    locate,
    pack,
    unpack,
    without_repeats,
)

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}


def mass_union(ids: Ids, postings: PostingList) -> Ids:
    """u(S, R): every target of a source in `ids`. A bit vector collects them where they are dense."""
    return postings.reached(ids) if len(ids) == 1 else distinct(postings.reached(ids))


def reads(ids: Ids, postings: PostingList) -> float:
    """About how many triples start in `ids`."""
    return len(ids) * postings.size / max(len(postings.sources), 1)


def relation_expansion(sources: Ids, forward: PostingList, backward: PostingList, targets: Ids) -> Ids:
    """Those of `targets` that a source is related to, found from the side with fewer triples to follow."""
    if reads(sources, forward) <= reads(targets, backward):
        return intersect(mass_union(sources, forward), targets)
    owners, reached = backward.follow(targets)
    return targets.take(without_repeats(owners.compress(contains(sources, reached))))


def difference(ids: Ids, excluded: Ids) -> Ids:
    return ids.compress(~contains(excluded, ids))


def walk(core: Core, ids: Ids, path: Sequence[Step]) -> tuple[Integers, Ids]:
    """The distinct pairs of a position in `ids` and a term at the end of the path from there."""
    owners, ends = core.relation(*path[0]).follow(ids)
    for step in path[1:]:
        postings = core.relation(*step)
        rows, found = locate(ends, postings.sources)
        targets, lengths = postings.targets.gather(rows[found])
        owners, ends = unpack(distinct(pack(owners[found].repeat(lengths), targets)))
    return owners, ends


def measured(core: Core, ids: Ids, measure: Measure, keep: Callable[[Ids], Ids]) -> tuple[Integers, Floats]:
    """Pairs of a position in `ids` and a quantity. `keep` picks the path's ends that take part.

    A term has one count, which may be 0, but any number of values.
    """
    owners, ends = walk(core, ids, measure.path)
    kept = contains(keep(distinct(ends)), ends)
    owners, ends = owners[kept], ends[kept]
    if measure.scale == "count":
        return np.arange(len(ids)), np.bincount(owners, minlength=len(ids)).astype(np.float64)
    values = core.dictionary.ordinals(ends, measure.scale)
    known = ~np.isnan(values)
    return owners[known], values[known]


def within_bounds(values: Floats, bounds: Sequence[Bound]) -> Flags:
    fits = np.ones(len(values), bool)
    for bound in bounds:
        fits &= _COMPARISONS[bound.operator](values, bound.value)
    return fits


def selected(values: Floats, query: Having | Extreme) -> Flags:
    """Which measures a comparison or a superlative keeps."""
    if isinstance(query, Having):
        return within_bounds(values, query.bounds)
    if not len(values):
        return np.empty(0, bool)
    fits: Flags = values == (values.max() if query.largest else values.min())
    return fits
