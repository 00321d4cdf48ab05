"""A number or a time among the words, with its multiple and its unit."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from q2s.interpret.english.quantities import MULTIPLES, SYMBOLS, UNITS, read_date, read_number
from q2s.interpret.english.words import singular
from q2s.interpret.keywords import Word
from q2s.semplore import times

_ISO_DAY = re.compile(r"([0-9]{4})[-/]([0-9]{1,2})[-/]([0-9]{1,2})(?:[ T][0-9:.]+)?")
_SLASHED_DAY = re.compile(r"([0-9]{1,2})[/.-]([0-9]{1,2})[/.-]([0-9]{4})")
#: Nobody has more academic degrees than this.
_MOST_COUNTED = 5
_TIMES = {"once": 1.0, "twice": 2.0, "thrice": 3.0}
_BEFORE_YEAR_ONE, _SINCE_YEAR_ONE = ("bc", "bce"), ("ad", "ce")


class Amount(NamedTuple):
    value: float
    #: The position of its last word.
    last: int
    #: The first and the last day that it covers, if it can be a time.
    days: tuple[int, int] | None = None
    #: Whether it can be nothing but a time.
    is_time: bool = False
    unit: str | None = None
    multiple: float = 1


def _day(typed: str, at: int) -> Amount | None:
    if found := _ISO_DAY.fullmatch(typed):
        year, month, day = map(int, found.groups())
    elif found := _SLASHED_DAY.fullmatch(typed):
        day, month, year = map(int, found.groups())
        day, month = (month, day) if month > 12 else (day, month)
    else:
        return None
    return Amount(year, at, times.span(year, month, day), True) if month <= 12 and day <= 31 else None


def _may_count(noun: str, value: float) -> bool:
    """Whether a unit's word may rather be of things to count, as in "two degrees"."""
    return noun == "degree" and value in range(1, _MOST_COUNTED + 1)


def amount_in(typed: str, words: Sequence[Word], at: int) -> Amount | None:
    """The number or day `typed` at `at`, with any multiple and unit after it."""
    if day := _day(typed, at):
        return day
    if typed.lower() in _TIMES:
        return Amount(_TIMES[typed.lower()], at)
    if (number := read_number(typed.strip("()"))) is None:
        return None
    (value, glued), multiple, unit, last = number, 1.0, None, at
    if glued and glued not in MULTIPLES and singular(glued) not in UNITS:
        return None
    after = [SYMBOLS.get(word.typed, word.plain).replace(" ", "") for word in words[at + 1 : at + 3]]
    if after[:1] and after[0] in _BEFORE_YEAR_ONE + _SINCE_YEAR_ONE and typed.isdigit() and value < 10_000:
        year = -int(value) if after[0] in _BEFORE_YEAR_ONE else int(value)
        return Amount(year, at + 1, times.span(year), True)
    for offset, suffix in enumerate([glued, *after]):
        if suffix in MULTIPLES and unit is None and (len(suffix) > 1 or not offset):
            multiple, last = multiple * MULTIPLES[suffix], at + offset
        elif singular(suffix) in UNITS and unit is None and not _may_count(singular(suffix), value):
            unit, last = singular(suffix), at + offset
        elif offset:
            break
    is_year = len(typed) == 4 and typed.isdigit() and multiple == 1 and not unit and times.is_year(value)
    return Amount(value * multiple, last, times.span(int(value)) if is_year else None, False, unit, multiple)


def amount_at(words: Sequence[Word], at: int) -> Amount | None:
    if written := read_date([word.plain for word in words[at : at + 3]]):
        year, days, length = written
        return Amount(year, at + length - 1, days, True)
    return amount_in(words[at].typed, words, at) if at < len(words) else None
