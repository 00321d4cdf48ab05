"""Semplore's operations on ascending id arrays, and the paths that measures and tables follow."""

from collections.abc import Callable, Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from q2s.errors import QueryError
from q2s.semplore.core import Core
from q2s.semplore.model.query import Like, Step
from q2s.semplore.postings import PostingList
from summarizer.arrays import (
    Ids,
    Integers,
    contains,
    distinct,
    intersect,
    locate,
    overlap,
    pack,
    unpack,
    without_repeats,
)

#: The most rows of ids that one join may make. Each takes some 50 bytes while it is sorted and grouped.
MOST_JOINED = 30_000_000


class TooManyRows(QueryError):
    """A join would not fit in memory."""


def mass_union(ids: Ids, postings: PostingList) -> Ids:
    """u(S, R): every target of a source in `ids`. A bit vector collects them where they are dense."""
    return postings.union(ids)


class Followed(NamedTuple):
    """The triples that start in some terms: the terms that have any, how many each has, and the targets."""

    sources: Ids
    lengths: Integers
    targets: Ids


def image(ids: Ids, forward: PostingList, backward: Callable[[], PostingList]) -> tuple[Ids, Followed | None]:
    """The mass union, with the triples if they were read here. None are if `ids` hold every source."""
    if len(ids) < 2 or not forward.is_held:
        return mass_union(ids, forward), None
    mine, rows = overlap(ids, forward.sources)
    if len(rows) == len(forward.sources):
        return backward().sources, None
    targets, lengths = forward.targets.gather(rows)
    return distinct(targets), Followed(ids if len(mine) == len(ids) else ids.take(mine), lengths, targets)


def fan_out(postings: PostingList) -> float:
    """The triples of an average source."""
    return postings.size / max(len(postings.sources), 1)


def reads(ids: Ids, postings: PostingList) -> float:
    """About how many triples start in `ids`."""
    return len(ids) * fan_out(postings)


def relation_expansion(sources: Ids, forward: PostingList, backward: PostingList, targets: Ids) -> Ids:
    """Those of `targets` that a source is related to, found from the side with fewer triples to follow."""
    may_hold_all = forward.is_held and len(forward.sources) <= min(len(sources), len(targets))
    if may_hold_all and contains(sources, forward.sources).all():
        return intersect(backward.sources, targets)
    if reads(sources, forward) <= reads(targets, backward):
        return intersect(mass_union(sources, forward), targets)
    owners, reached = backward.follow(targets)
    return targets.take(without_repeats(owners.compress(contains(sources, reached))))


def difference(ids: Ids, excluded: Ids) -> Ids:
    return ids.compress(~contains(excluded, ids))


def check_size(rows: float) -> None:
    if rows > MOST_JOINED:
        raise TooManyRows(
            f"This would join {rows:,.0f} rows, and the limit is {MOST_JOINED:,}. "
            "Ask about fewer things, or for fewer columns that have several values."
        )


def onward(core: Core, ids: Ids, step: Step) -> tuple[Integers, Ids]:
    """`follow` for terms in any order, and with repeats."""
    postings = core.relation(*step)
    rows, found = locate(ids, postings.sources)
    at = found.nonzero()[0]
    rows = rows.take(at)
    check_size(postings.targets.lengths(rows).sum(dtype=np.int64))
    targets, lengths = postings.targets.gather(rows)
    return at if len(at) == len(targets) else at.repeat(lengths), targets


def walk(core: Core, ids: Ids, path: Sequence[Step]) -> tuple[Integers, Ids]:
    """The distinct pairs of a position in `ids` and a term at the end of the path from there, ascending."""
    if not path:
        return np.arange(len(ids)), ids
    starts, ends = core.relation(*path[0]).follow(ids)
    for step in path[1:]:
        at, targets = onward(core, ends, step)
        starts, ends = unpack(distinct(pack(starts[at], targets)))
    return starts, ends


def meeting(core: Core, ids: Ids, path: Sequence[Step], other_path: Sequence[Step]) -> tuple[Ids, Ids]:
    """The pairs of `walk` that both paths give."""
    one, other = (pack(*walk(core, ids, each)) for each in (path, other_path))
    return unpack(np.intersect1d(one, other, assume_unique=True))


def like(core: Core, ids: Ids, query: Like) -> Ids:
    literals = ids[core.dictionary.are_literals(ids)]
    test = {"start": str.startswith, "end": str.endswith, "anywhere": str.__contains__}[query.where]
    fits = map(test, map(str.lower, core.dictionary.texts(literals)), repeat(query.text.lower()))
    return literals.compress(np.fromiter(fits, bool, len(literals)))
