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
#: The days of the year 0 before March, and those of an average year.
MARCH, DAYS_A_YEAR = 60, 365.2425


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
    first: Floats = years * YEAR + np.maximum(months, 1) * MONTH + np.maximum(days, 1)
    return first


def last_days(times: Floats) -> Floats:
    """The day on which each time ends."""
    years, months, days = parts(times)
    last: Floats = years * YEAR + np.where(months, months, 12) * MONTH + np.where(days, days, 31)
    return last


def day_numbers(times: Floats) -> Floats:
    """The days from 1 March of the year 0 to the start of each time. A year from March ends in its leap day.

    >>> np.diff(day_numbers(np.array([20000228.0, 20000301.0]))).tolist()
    [2.0]
    """
    years, months, days = parts(first_days(times))
    years, months = years - (months < 3), (months - 3) % 12
    numbers: Floats = (
        365 * years + years // 4 - years // 100 + years // 400 + (153 * months + 2) // 5 + days - 1
    )
    return numbers


def as_years(days: Floats) -> Floats:
    """Day numbers as years with a fraction."""
    return (days + MARCH) / DAYS_A_YEAR
