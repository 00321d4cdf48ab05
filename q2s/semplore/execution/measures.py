"""The quantities that comparisons, superlatives and rankings go by, and which of them each keeps."""

import operator
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from q2s.semplore import times
from q2s.semplore.core import Core
from q2s.semplore.execution.operations import onward, walk
from q2s.semplore.model.comparisons import Compared, Exceeds, Measuring, Ranked
from q2s.semplore.model.paths import Path, attribute_of
from q2s.semplore.model.query import ANYTHING, Bound, Extreme, Having, Measure, Query, Top
from summarizer.arrays import Flags, Floats, Ids, Integers, contains, distinct, pack, run_starts, unpack

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
#: The slices of a value in a sum. Each keeps some 30 to 50 more bits below a group's largest value, for one more pass.
_SLICES = 3


class Engine(Protocol):
    """What measuring needs of a `Matcher`."""

    core: Core

    def afford(self, ids: Ids, path: Path) -> None: ...
    def among(self, ids: Ids, query: Query) -> Ids: ...
    def measurable(self, of: Query, measure: Measure) -> Ids: ...
    def measured(self, ids: Ids, measure: Measure) -> tuple[Integers, Floats]: ...


class Reached(NamedTuple):
    """Distinct triples of a position in some ids, a path's last owner from there and its end. They ascend."""

    starts: Integers
    owners: Ids
    ends: Ids

    def where(self, flags: Flags | None) -> "Reached":
        return self if flags is None else Reached(self.starts[flags], self.owners[flags], self.ends[flags])


def passing(engine: Engine, ids: Ids, test: Query) -> Flags | None:
    """Which terms, in any order, answer a query. None if it tests nothing."""
    return None if isinstance(test, Top) else contains(engine.among(distinct(ids), test), ids)


def reached(
    engine: Engine, ids: Ids, path: Path, end: Query = ANYTHING, through: Query = ANYTHING
) -> Reached:
    engine.afford(ids, path)
    starts, owners = walk(engine.core, ids, path[:-1])
    if (kept := passing(engine, owners, through)) is not None:
        starts, owners = starts[kept], owners[kept]
    if len(path) == 1:
        at, ends = engine.core.relation(*path[0]).follow(owners)
    else:
        at, ends = onward(engine.core, owners, path[-1])
    return Reached(starts.take(at), owners.take(at), ends).where(passing(engine, ends, end))


def values_of(core: Core, ends: Ids, measure: Measure) -> Floats:
    """The number or the time of each term at the end of a measure's path, or NaN."""
    return core.quantities(attribute_of(measure.path)).of(
        ends, "date" if measure.scale == "date" else "number"
    )


def measured(engine: Engine, ids: Ids, measure: Measure) -> tuple[Integers, Floats]:
    found = reached(engine, ids, measure.path, measure.end, measure.through)
    if measure.scale == "count":
        starts = found.starts if len(measure.path) == 1 else distinct(pack(found.starts, found.ends)) >> 32
        return np.arange(len(ids)), np.bincount(starts, minlength=len(ids)).astype(np.float64)
    values = values_of(engine.core, found.ends, measure)
    known = ~np.isnan(values)
    starts, values = found.starts[known], values[known]
    if measure.total:
        starts, values = np.arange(len(ids)), totalled(measure.total, starts, values, len(ids))
        return starts[~np.isnan(values)], values[~np.isnan(values)]
    return starts, values


def totalled(function: str, groups: Integers, values: Floats, count: int) -> Floats:
    """The sum, average, minimum or maximum of each group's values; NaN for a group without any."""
    if function in ("minimum", "maximum"):
        found = np.full(count, np.nan)
        (np.fmin if function == "minimum" else np.fmax).at(found, groups, values)
        return found
    sizes = np.bincount(groups, minlength=count)
    divisors = np.maximum(sizes, 1) if function == "average" else np.ones(count)
    return np.where(sizes, _divided_sums(groups, values, sizes, divisors), np.nan)


def _divided_sums(groups: Integers, values: Floats, sizes: Integers, divisors: Floats | Integers) -> Floats:
    """The same in any order of the values, and as good as exact: the average of equal values is that value.

    Each value is cut into slices that are whole numbers on its group's scale, and small enough to add up without
    rounding (Demmel and Nguyen, Fast reproducible floating-point summation, 2013).
    """
    count, is_finite = len(sizes), np.isfinite(values)
    rest, largest = np.where(is_finite, values, 0), np.zeros(count)
    if (
        is_finite.all()
        and (values == np.rint(values)).all()
        and abs(values).max(initial=0) < 2**53 / (len(values) + 1)
    ):
        exact: Floats = np.bincount(groups, values, count) / divisors
        return exact
    np.maximum.at(largest, groups, abs(rest))
    bits = 52 - np.frexp(sizes)[1]
    scale = bits - np.frexp(largest)[1]
    rest, slices = np.ldexp(rest, scale.take(groups)), []
    for _ in range(_SLICES):
        whole = np.rint(rest)
        slices.append(np.bincount(groups, whole, count))
        rest = np.ldexp(rest - whole, bits.take(groups))
    small = np.zeros(count)
    for each in slices[:0:-1]:
        small = np.ldexp(small + each, -bits)
    large = np.trunc(slices[0] / divisors)
    with np.errstate(over="ignore", invalid="ignore"):
        quotients = np.ldexp(large + (slices[0] - large * divisors + small) / divisors, -scale)
        found: Floats = quotients + np.bincount(groups[~is_finite], values[~is_finite], count)
    return found


def within_bounds(values: Floats, bounds: Sequence[Bound], scale: str = "number") -> Flags:
    """A time is within a bound if all its days are: 1616 is before 1700, but not before or after June 1616."""
    fits = np.ones(len(values), bool)
    for bound in bounds:
        compare = _COMPARISONS[bound.operator]
        for each in (times.first_days(values), times.last_days(values)) if scale == "date" else (values,):
            fits &= compare(each, bound.value)
    return fits


def selected(engine: Engine, starts: Integers, values: Floats, query: Measuring) -> Flags:
    """Which of `measured`'s quantities a node keeps."""
    if isinstance(query, Having):
        return within_bounds(values, query.bounds, query.measure.scale)
    if not len(values):
        return np.empty(0, bool)
    fits: Flags
    if isinstance(query, Extreme):
        fits = values == (values.max() if query.largest else values.min())
    elif isinstance(query, Ranked):
        fits = _placed(starts, -values if query.largest else values, query.skip, query.count)
    else:
        fits = _COMPARISONS[query.operator](_averageable(values, query), _standard(engine, query))
    return fits


def best_of_groups(core: Core, ids: Ids, starts: Integers, values: Floats, query: Extreme) -> Ids:
    """Those of `ids` whose quantities, as `measured` gives them, are the best of one of their groups."""
    function = "maximum" if query.largest else "minimum"
    members, keys = walk(core, ids, query.per)
    own, groups = totalled(function, starts, values, len(ids))[members], distinct(keys).searchsorted(keys)
    return ids.take(distinct(members[own == totalled(function, groups, own, len(keys))[groups]]))


def exceeding(engine: Engine, ids: Ids, query: Exceeds) -> Ids:
    """Apply a comparison of two measures to `ids`, which stand for its `of`."""
    one, other = (engine.measured(ids, each) for each in query.measures)
    high, low = totalled("maximum", *one, len(ids)), totalled("minimum", *other, len(ids))
    return ids.compress(high >= low if query.or_equal else high > low)


def _placed(starts: Integers, values: Floats, skip: int, count: int) -> Flags:
    """Which values are their term's smallest, and take one of some places or tie with one that does."""
    firsts = run_starts(starts)
    best = np.minimum.reduceat(values, firsts)
    last = min(skip + count, len(best)) - 1
    if last < skip:
        return np.zeros(len(values), bool)
    low, high = np.partition(best, [skip, last])[[skip, last]]
    fits: Flags = (
        (values >= low) & (values <= high) & (values == best.repeat(np.diff(firsts, append=len(values))))
    )
    return fits


def _averageable(values: Floats, query: Compared) -> Floats:
    return times.day_numbers(values) if query.measure.scale == "date" and query.total == "average" else values


def _standard(engine: Engine, query: Compared) -> float:
    """The total that terms are compared with, or NaN."""
    measure, others = query.measure, engine.measurable(query.other, query.measure)
    if measure.scale == "count" or measure.total:
        values = engine.measured(others, measure)[1]
    else:
        found = reached(engine, others, measure.path, measure.end, measure.through)
        values = values_of(engine.core, unpack(distinct(pack(found.owners, found.ends)))[1], measure)
        values = _averageable(values[~np.isnan(values)], query)
    return float(totalled(query.total, np.zeros(len(values), np.intp), values, 1)[0])
