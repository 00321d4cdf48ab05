"""The bins of a histogram, with round edges, and how a range is written."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from q2s.semplore import times
from q2s.semplore.model.query import Bound
from summarizer.arrays import Floats

Bin = tuple[Bound, Bound]

#: The most bins. More would be too thin to click on.
_MOST = 16
#: Amounts get bins that grow if the largest is this many times the median, since even ones would hold all in one.
_SKEWED = 20


def _rounded(number: float) -> float:
    return float(f"{number:.14g}")


def _even(least: float, most: float, whole: bool) -> list[float]:
    """Edges at multiples of 1, 2 or 5 times a power of ten. The last is above `most`."""
    rough = max((most - least) / (_MOST - 1), 1 if whole else abs(most) * 1e-12)
    power = 10.0 ** math.floor(math.log10(rough))
    width = next(each * power for each in (1, 2, 5, 10) if each * power >= rough)
    first, last = math.floor(least / width) - 1, math.floor(most / width) + 2
    return _trimmed([_rounded(at * width) for at in range(first, last + 1)], least, most)


def _growing(values: Floats) -> list[float]:
    least, most = values[values > 0].min(), values.max()
    top = math.floor(math.log10(most)) + 1
    powers = range(max(math.floor(math.log10(least)), top - _MOST + 1), top + 1)
    factors = (1, 2, 5) if len(powers) <= _MOST // 3 + 1 else (1, 3) if len(powers) <= _MOST // 2 else (1,)
    edges = [_rounded(each * 10.0**power) for power in powers for each in factors]
    return _trimmed([0, *edges], values.min(), most)


def _trimmed(edges: list[float], least: float, most: float) -> list[float]:
    first, last = np.searchsorted(edges, [least, most], side="right").tolist()
    return edges[max(first - 1, 0) : last + 1]


def _days(first: tuple[int, ...], last: tuple[int, ...]) -> Bin:
    return Bound(">=", times.span(*first)[0]), Bound("<=", times.span(*last)[1])


def _of_times(values: Floats) -> list[Bin]:
    """Runs of years, or months if there are few and every time gives its own."""
    years, months, _ = times.parts(values)
    numbers = 12 * years + months - 1
    if months.all() and np.ptp(numbers) < _MOST:
        spanned = ((at // 12, at % 12 + 1) for at in range(int(numbers.min()), int(numbers.max()) + 1))
        return [_days(each, each) for each in spanned]
    edges = (min(max(int(each), -9999), 10_000) for each in _even(years.min(), years.max(), True))
    return [_days((first,), (after - 1,)) for first, after in pairwise(edges)]


def bins(values: Floats, scale: str) -> list[Bin]:
    """Adjoining ranges that hold all of some finite values, of which at least two differ.

    >>> [written(each, "number") for each in bins(np.array([1.0, 9.0, 33.0]), "number")][:2]
    ['0 – 4', '5 – 9']
    """
    if scale == "date":
        return _of_times(values)
    whole = bool((values % 1 == 0).all() and abs(values).max() < 1e14)
    is_skewed = values.min() >= 0 and values.max() > _SKEWED * np.median(values[values > 0])
    edges = _growing(values) if is_skewed else _even(values.min(), values.max(), whole)
    if whole:
        return [(Bound(">=", int(low)), Bound("<=", int(high) - 1)) for low, high in pairwise(edges)]
    return [(Bound(">=", low), Bound("<", high)) for low, high in pairwise(edges)]


def _parts_needed(bound: Bound) -> int:
    """The fewest parts of a date that begin, or end, on a bound's day."""
    parts, is_end = times.unpacked(bound.value), bound.operator in ("<=", ">")
    exact = (n for n in (1, 2) if bound.operator != "=" and times.span(*parts[:n])[is_end] == bound.value)
    return next(exact, 3)


def _edges(bounds: Sequence[Bound], scale: str) -> list[str]:
    if scale != "date":
        return [f"{each.value:{',' * (abs(each.value) >= 10_000)}.15g}" for each in bounds]
    count = max(map(_parts_needed, bounds))
    dates = (times.unpacked(each.value)[:count] for each in bounds)
    return ["-".join([str(year), *(f"{each:02}" for each in rest)]) for year, *rest in dates]


def written(bounds: Sequence[Bound], scale: str) -> str:
    """
    >>> written([Bound(">=", 19000101), Bound("<=", 19091231)], "date"), written([Bound(">", 20000)], "number")
    ('1900 – 1909', '> 20,000')
    """
    edges = _edges(bounds, scale)
    if [each.operator for each in bounds] in ([">=", "<="], [">=", "<"]):
        return " – ".join(dict.fromkeys(edges))
    signs = (each.operator.replace(">=", "≥").replace("<=", "≤") for each in bounds)
    return ", ".join(f"{sign} {edge}" for sign, edge in zip(signs, edges, strict=True))
