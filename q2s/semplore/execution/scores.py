"""Scored ascending integer streams, and how scores combine (Wang et al. 2009, section 4.1).

A score s is kept as log(1 - s). The probabilistic sum is then an addition, and 60 good neighbours still beat
50 long after both scores have rounded to 1.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

import numpy as np

from q2s.semplore.model.arguments import check_choice
from summarizer.arrays import Floats, Ids, Integers

#: Selection looks first at one value in this many.
_SAMPLED = 32
#: One value repeated, in no memory. Most parts of most queries have only these scores and this support.
_CERTAIN, _ONCE = np.broadcast_to(-np.inf, 1 << 40), np.broadcast_to(1.0, 1 << 40)


def _doubt(scores: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log1p(-scores)


def _score(doubt: Floats) -> Floats:
    return np.abs(np.expm1(doubt))


def _taken(values: Floats, at: Integers) -> Floats:
    """`values[at]`, which for one value repeated costs nothing."""
    if values.strides != (0,) or not len(values):
        return values.take(at)
    return (_ONCE if values[0] == 1 else _CERTAIN)[: len(at)]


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
        return not len(self.ids) or bool(self.doubt[0] == -np.inf and is_constant(self.doubt))

    @classmethod
    def scored(cls, ids: Ids, scores: Floats) -> "ScoredIds":
        return cls(ids, _doubt(scores), np.ones(len(ids)))

    @property
    def scores(self) -> Floats:
        return _score(self.doubt)

    def take(self, at: Integers) -> "ScoredIds":
        return ScoredIds(self.ids.take(at), _taken(self.doubt, at), _taken(self.support, at))


def is_constant(values: Floats | Integers) -> bool:
    return not len(values) or values.strides == (0,) or bool(values.min() == values.max())


def _nth(values: Floats | Integers, at: int) -> float:
    """`sorted(values)[at]`. A sample's own bounds it, which rules out most values at the cost of a comparison."""
    if len(values) > 4 * _SAMPLED * (at + 1):
        bound = _nth(values[::_SAMPLED], at)
        values = values.compress(values < bound)
        if len(values) <= at:
            return bound
    return cast(float, np.partition(values, at)[at])


def first_by(keys: Sequence[Floats | Integers], size: int, count: int) -> Integers:
    """The positions of the `count` smallest of `size` items, in order: by the first key, then the next, then position.

    Linear in `size`: only the items that are chosen are sorted.
    """
    keys = [key for key in keys if not is_constant(key)]
    chosen, tied, wanted = [], None, min(count, size)
    for key in keys if wanted < size else ():
        mine = key if tied is None else key[tied]
        last = _nth(mine, wanted - 1)
        before, level = (mine < last).nonzero()[0], (mine == last).nonzero()[0]
        chosen.append(before if tied is None else tied[before])
        tied, wanted = level if tied is None else tied[level], wanted - len(before)
    at = np.sort(np.concatenate([*chosen, np.arange(wanted) if tied is None else tied[:wanted]]))
    return at[np.lexsort([key[at] for key in reversed(keys)])] if keys else at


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
