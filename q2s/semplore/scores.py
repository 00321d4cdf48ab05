"""Scored ascending integer streams, and how scores combine (Wang et al. 2009, section 4.1).

A score s is kept as log(1 - s). The probabilistic sum is then an addition, and 60 good neighbours still beat
50 long after both scores have rounded to 1.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from q2s.semplore.arguments import check_choice
from summarizer.arrays import Floats, Ids, Integers


def _doubt(scores: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log1p(-scores)


def _score(doubt: Floats) -> Floats:
    return np.abs(np.expm1(doubt))


def _taken(values: Floats, at: Integers) -> Floats:
    """`values[at]`, which for one value repeated costs nothing."""
    is_repeated = len(at) and values.strides == (0,)
    return np.broadcast_to(values[0], len(at)) if is_repeated else values.take(at)


class Sais(NamedTuple):
    """Ascending distinct ids, each with its score."""

    ids: Ids
    #: log(1 - score).
    doubt: Floats
    #: How many matches lead to the term. It orders terms whose scores are equal.
    support: Floats

    @classmethod
    def certain(cls, ids: Ids) -> "Sais":
        if len(ids) < 1000:
            return cls(ids, np.full(len(ids), -np.inf), np.ones(len(ids)))
        return cls(ids, np.broadcast_to(-np.inf, len(ids)), np.broadcast_to(1.0, len(ids)))

    @classmethod
    def scored(cls, ids: Ids, scores: Floats) -> "Sais":
        return cls(ids, _doubt(scores), np.ones(len(ids)))

    @property
    def scores(self) -> Floats:
        return _score(self.doubt)

    def take(self, at: Integers) -> "Sais":
        return Sais(self.ids.take(at), _taken(self.doubt, at), _taken(self.support, at))


def is_constant(values: Floats | Integers) -> bool:
    return not len(values) or values.strides == (0,) or bool(values.min() == values.max())


def first_by(keys: Sequence[Floats | Integers], size: int, count: int) -> Integers:
    """The positions of the `count` smallest of `size` items, in order: by the first key, then the next, then position.

    Linear in `size`: only the items that are chosen are sorted.
    """
    keys = [key for key in keys if not is_constant(key)]
    chosen, tied, wanted = [], None, min(count, size)
    for key in keys if wanted < size else ():
        mine = key if tied is None else key[tied]
        last = np.partition(mine, wanted - 1)[wanted - 1]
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
