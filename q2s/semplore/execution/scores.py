"""Scored ascending integer streams, and how scores combine (Wang et al. 2009, section 4.1).

A score s is kept as log(1 - s). The probabilistic sum is then an addition, and 60 good neighbours still beat
50 long after both scores have rounded to 1.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from q2s.semplore.model.arguments import check_choice
from summarizer.arrays import Floats, Ids, Integers

#: Selection looks first at one value in this many.
_SAMPLED = 32
#: So few items are sorted sooner than some are selected.
_SORTED = 200
#: The first few of many ties are sought among so many items before the rest are looked at.
_NEAR = 4096
#: One value repeated, in no memory. Most parts of most queries have only these scores and this support.
_CERTAIN, _ONCE = np.broadcast_to(-np.inf, 1 << 40), np.broadcast_to(1.0, 1 << 40)

#: A value for each item; or a function that gives those at some positions, and for None all.
Key = Floats | Integers | Callable[[Integers | None], Floats | Integers]


def _doubt(scores: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log1p(-scores)


def _score(doubt: Floats) -> Floats:
    return np.abs(np.expm1(doubt))


def _is_repeated(values: Floats | Integers) -> bool:
    return values.strides == (0,)


def _repeated(values: Floats, count: int) -> Floats:
    """The first value so many times, in no memory."""
    return np.ndarray(count, np.float64, values[:1], strides=(0,))


def _taken(values: Floats, at: Integers) -> Floats:
    """`values[at]`, which for one value repeated costs nothing."""
    return _repeated(values, len(at)) if _is_repeated(values) and len(values) else values.take(at)


class ScoredIds(NamedTuple):
    """Ascending distinct ids, each with its score."""

    ids: Ids
    #: log(1 - score).
    doubt: Floats
    #: How many matches lead to the term. It orders terms whose scores are equal.
    support: Floats

    @classmethod
    def certain(cls, ids: Ids) -> "ScoredIds":
        return cls(ids, _CERTAIN[: len(ids)], _ONCE[: len(ids)])

    @property
    def is_certain(self) -> bool:
        """Whether every score is 1."""
        return not len(self.ids) or (self.doubt.item(0) == -np.inf and is_constant(self.doubt))

    @classmethod
    def supported(cls, ids: Ids, support: Floats | Integers) -> "ScoredIds":
        """Scores of 1, each by some number of matches."""
        return cls(ids, _CERTAIN[: len(ids)], support.astype(np.float64, copy=False))

    @property
    def is_matched_once(self) -> bool:
        """Whether every support is known to be 1 without looking at each."""
        return not len(self.ids) or (_is_repeated(self.support) and self.support.item(0) == 1)

    @classmethod
    def scored(cls, ids: Ids, scores: Floats) -> "ScoredIds":
        """From a score for each id, or one for all."""
        doubt = _doubt(scores)
        return cls(ids, _repeated(doubt, len(ids)) if len(doubt) == 1 else doubt, _ONCE[: len(ids)])

    @property
    def scores(self) -> Floats:
        return _score(self.doubt)

    def take(self, at: Integers) -> "ScoredIds":
        return ScoredIds(self.ids.take(at), _taken(self.doubt, at), _taken(self.support, at))


def is_constant(values: Floats | Integers) -> bool:
    return not len(values) or _is_repeated(values) or bool(values.min() == values.max())


def _below_nth(values: Floats | Integers, count: int) -> tuple[Integers, float]:
    """The positions of the values below the `count`th smallest, and that value.

    A sample's own bounds it, which rules out most values at the cost of a comparison.
    """
    if len(values) <= 4 * _SAMPLED * count:
        last = np.partition(values, count - 1)[count - 1]
        return (values < last).nonzero()[0], last
    bound = _below_nth(values[::_SAMPLED].copy(), count)[1]
    below = (values < bound).nonzero()[0]
    if len(below) < count:
        return below, bound
    at, last = _below_nth(values.take(below), count)
    return below.take(at), last


def _equal_to(value: float, values: Floats | Integers, wanted: int | None) -> Integers:
    """The positions of a value, or only the first that are `wanted`."""
    if wanted and len(near := np.flatnonzero(values[:_NEAR] == value)) >= wanted:
        return near[:wanted]
    return np.flatnonzero(values == value)[:wanted]


def _values(key: Key, at: Integers | None) -> Floats | Integers:
    return key(at) if callable(key) else key if at is None else key.take(at)


def first_by(keys: Sequence[Key], size: int, count: int) -> Integers:
    """The positions of the `count` smallest of `size` items, in order: by the first key, then the next, then position.

    Linear in `size`: a key is read only for the items that those before it leave tied, and few items are sorted.
    """
    keys = [key for key in keys if callable(key) or not _is_repeated(key)]
    if not keys or not count:
        return np.arange(min(count, size))
    chosen: list[Integers] = []
    tied, wanted = None, count
    for number, key in enumerate(keys, 1):
        if (size if tied is None else len(tied)) <= max(wanted, _SORTED):
            break
        values = _values(key, tied)
        if number < len(keys) and values[0] == values[-1] and is_constant(values):
            continue
        before, last = _below_nth(values, wanted)
        wanted -= len(before)
        level = _equal_to(last, values, wanted if number == len(keys) else None)
        chosen.append(before if tied is None else tied.take(before))
        tied = level if tied is None else tied.take(level)
    # Items that tie by every key are in one of these parts, where they ascend.
    at = None if tied is None else np.concatenate([*chosen, tied])
    order = np.lexsort([_values(key, at) for key in reversed(keys)])[:count]
    return order if at is None else at.take(order)


def product(left: Floats, right: Floats) -> Floats:
    """s = a * b. Near 1 it goes by way of 1 - s = (1 - a) + a * (1 - b), which keeps the precision there."""
    first = _score(left)
    plain = first * _score(right)
    with np.errstate(divide="ignore"):
        return np.where(plain < 0.5, _doubt(plain), np.logaddexp(left, np.log(first) + right))


def minimum(left: Floats, right: Floats) -> Floats:
    """s = min(a, b)."""
    return np.maximum(left, right)


def lukasiewicz(left: Floats, right: Floats) -> Floats:
    """s = max(0, a + b - 1)."""
    return np.minimum(np.logaddexp(left, right), 0.0)


def probabilistic_sum(doubt: Floats, groups: Integers, count: int) -> Floats:
    """s = 1 - prod(1 - s_i) over each group."""
    return np.bincount(groups, doubt, count).astype(np.float64)


def maximum(doubt: Floats, groups: Integers, count: int) -> Floats:
    """s = max(s_i) over each group."""
    least = np.zeros(count)
    np.minimum.at(least, groups, doubt)
    return least


def bounded_sum(doubt: Floats, groups: Integers, count: int) -> Floats:
    """s = min(1, sum(s_i)) over each group."""
    return _doubt(np.minimum(np.bincount(groups, _score(doubt), count), 1.0))


T_NORMS = {"product": product, "minimum": minimum, "lukasiewicz": lukasiewicz}
T_CONORMS = {"probabilistic": probabilistic_sum, "maximum": maximum, "bounded": bounded_sum}


class Norms(NamedTuple):
    """How scores combine in a conjunction, and over alternatives (CE², section 2.4.4)."""

    t_norm: Callable[[Floats, Floats], Floats] = product
    t_conorm: Callable[[Floats, Integers, int], Floats] = probabilistic_sum

    @classmethod
    def named(cls, t_norm: str, t_conorm: str) -> "Norms":
        check_choice(t_norm, T_NORMS, "t_norm")
        check_choice(t_conorm, T_CONORMS, "t_conorm")
        return cls(T_NORMS[t_norm], T_CONORMS[t_conorm])


PROBABILISTIC = Norms()
