"""Times on one scale: 31 December 1969 is the number 19691231.

A part that a time does not give is 0, so the year 1616 is 16160000 and March 1901 is 19010300. The time of day
is the fraction: 19691231.2359. A year before 1 is negative and the rest is still added, so that times sort as
their numbers do: 12 July of the year -100 is -100 * 10000 + 712.
"""

import numpy as np

from summarizer.arrays import Floats
from summarizer.rack import YEARS

YEAR, MONTH = 10_000, 100
#: Packed times lie strictly between minus this and this.
LIMIT = 10_000 * YEAR


def packed(year: int, month: int = 0, day: int = 0) -> int:
    """
    >>> packed(1969, 12, 31), packed(1616)
    (19691231, 16160000)
    """
    return year * YEAR + month * MONTH + day


def unpacked(time: float) -> tuple[int, int, int]:
    """The year, month and day.

    >>> unpacked(packed(-100, 7, 12))
    (-100, 7, 12)
    """
    year, rest = divmod(int(time // 1), YEAR)
    return year, *divmod(rest, MONTH)


def span(year: int, month: int = 0, day: int = 0) -> tuple[int, int]:
    """The bounds of a year, a month or a day. Every month may be taken to end on the 31st.

    >>> span(1969), span(1969, 2)
    ((19690101, 19691231), (19690201, 19690231))
    """
    return packed(year, month or 1, day or 1), packed(year, month or 12, day or 31)


def is_year(number: float) -> bool:
    """Whether a bare number may be a year."""
    return YEARS[0] <= number <= YEARS[1] and number % 1 == 0


def parts(times: Floats) -> tuple[Floats, Floats, Floats]:
    """`unpacked` for many times."""
    years, rest = np.divmod(np.floor(times), YEAR)
    months, days = np.divmod(rest, MONTH)
    return years, months, days


def first_days(times: Floats) -> Floats:
    """The day on which each time begins."""
    years, months, days = parts(times)
    return years * YEAR + np.maximum(months, 1) * MONTH + np.maximum(days, 1)


def last_days(times: Floats) -> Floats:
    """The day on which each time ends."""
    years, months, days = parts(times)
    return years * YEAR + np.where(months, months, 12) * MONTH + np.where(days, days, 31)
