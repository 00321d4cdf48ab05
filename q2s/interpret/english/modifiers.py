"""Finds the comparisons, ranges and superlatives among the words."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from q2s.interpret.english.quantities import (
    ADJECTIVES,
    MULTIPLES,
    UNITS,
    Adjective,
    graded,
    read_date,
    read_number,
)
from q2s.interpret.english.words import singular
from q2s.interpret.keywords import Word, span
from q2s.interpret.mentions import Modifier
from q2s.semplore.model.query import Bound
from summarizer.rack import YEARS

Operator = Literal["<", "<=", ">", ">=", "="]

_COMPARISONS: dict[Operator, str] = {
    ">=": "no less than|no fewer than|at least|minimum|> =|>=",
    "<=": "no more than|at most|up to|maximum|<=",
    ">": "more than|over|above|exceeding|exceeds|>",
    "<": "less than|fewer than|under|below|<",
    "=": "exactly|equal to|=",
}
_TIME_COMPARISONS: dict[Operator, str] = {
    ">": "after|post",
    ">=": "since",
    "<": "before|prior to|pre",
    "<=": "until|till",
}
_MOST = {
    "most": True,
    "maximum": True,
    "max": True,
    "top": True,
    "least": False,
    "fewest": False,
    "minimum": False,
}
_OPPOSITES: dict[Operator, Operator] = {">": "<=", ">=": "<", "<": ">=", "<=": ">"}
_DAY = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_RANGE = re.compile(r"([0-9][0-9,.]*)(?:[-–]|\.\.)([0-9][0-9,.]*[a-z]*)")
_DECADE = re.compile(r"([0-9]{2})?([0-9]0)'?s")
_ORDINAL = re.compile(r"([0-9]{2})(?:st|nd|rd|th)")


class _Quantity(NamedTuple):
    value: float
    #: The first and the last day that it covers, if it can be a time.
    days: tuple[float, float] | None
    unit: str | None
    multiple: float
    last: int


def _days(first_year: float, last_year: float) -> tuple[float, float]:
    return first_year * 10_000 + 101, last_year * 10_000 + 1231


def _quantity(typed: str, words: Sequence[Word], at: int) -> _Quantity | None:
    """The number typed at `at`, with any multiple and unit after it."""
    if day := _DAY.fullmatch(typed):
        packed = float("".join(day.groups()))
        return _Quantity(float(day[1]), (packed, packed), None, 1, at)
    number = None if words[at].quoted else read_number(typed)
    if number is None:
        return None
    (value, glued), multiple, unit = number, 1.0, None
    if glued and glued not in MULTIPLES and singular(glued) not in UNITS:
        return None
    for offset, suffix in enumerate(
        [glued, *(word.plain.replace(" ", "") for word in words[at + 1 : at + 3])]
    ):
        if suffix in MULTIPLES and unit is None and (len(suffix) > 1 or not offset):
            multiple *= MULTIPLES[suffix]
        elif singular(suffix) in UNITS and unit is None:
            unit = singular(suffix)
        elif offset:
            at += offset - 1
            break
    else:
        at += offset
    is_year = (
        len(typed) == 4 and typed.isdigit() and multiple == 1 and not unit and YEARS[0] <= value <= YEARS[1]
    )
    return _Quantity(value * multiple, _days(value, value) if is_year else None, unit, multiple, at)


def _quantity_at(words: Sequence[Word], at: int) -> _Quantity | None:
    if written := read_date([word.plain for word in words[at : at + 3]]):
        year, days, length = written
        return _Quantity(year, days, None, 1, at + length - 1)
    return _quantity(words[at].typed, words, at) if at < len(words) else None


def _compared(
    first: int, operator: Operator, quantity: _Quantity, adjective: Adjective | None, time: bool
) -> Modifier:
    dates: tuple[Bound, ...] = ()
    if quantity.days and operator == "=":
        dates = Bound(">=", quantity.days[0]), Bound("<=", quantity.days[1])
    elif quantity.days:
        dates = (Bound(operator, quantity.days[operator in (">", "<=")]),)
    return _comparison(
        span(first, quantity.last), (Bound(operator, quantity.value),), dates, quantity.unit, adjective, time
    )


def _comparison(
    mask: int,
    bounds: tuple[Bound, ...],
    dates: tuple[Bound, ...],
    unit: str | None = None,
    adjective: Adjective | None = None,
    time: bool = False,
) -> Modifier:
    return Modifier(
        mask,
        (),
        bounds=bounds,
        date_bounds=dates,
        dimension=adjective.dimension if adjective else UNITS[unit].dimension if unit else (),
        about="time" if time and dates else "either" if dates and not adjective else "size",
        counts=not unit and not time,
        unit=unit,
    )


def _between(first: int, low: _Quantity, high: _Quantity) -> Modifier:
    start = (
        low.value * high.multiple
        if low.multiple == 1 and low.value * high.multiple <= high.value
        else low.value
    )
    dates = (Bound(">=", low.days[0]), Bound("<=", high.days[1])) if low.days and high.days else ()
    return _comparison(
        span(first, high.last), (Bound(">=", start), Bound("<=", high.value)), dates, high.unit or low.unit
    )


def _period(mask: int, first_year: int, years: int) -> Modifier:
    first_day, last_day = _days(first_year, first_year + years - 1)
    bounds = Bound(">=", first_year), Bound("<=", first_year + years - 1)
    return _comparison(mask, bounds, (Bound(">=", first_day), Bound("<=", last_day)), time=True)


def _comparisons_at(words: Sequence[Word], at: int) -> Iterator[Modifier]:
    plain = [word.plain for word in words[at : at + 4]] + [""] * 3
    for table in (_COMPARISONS, _TIME_COMPARISONS):
        for operator, phrases in table.items():
            for phrase in map(str.split, phrases.split("|")):
                if plain[: len(phrase)] == phrase and (quantity := _quantity_at(words, at + len(phrase))):
                    yield _compared(at, operator, quantity, None, table is _TIME_COMPARISONS)
                    if at and words[at - 1].plain == "not" and operator in _OPPOSITES:
                        yield _compared(
                            at - 1, _OPPOSITES[operator], quantity, None, table is _TIME_COMPARISONS
                        )
    adjective = graded(plain[0], "er")
    if adjective and plain[1] == "than" and (quantity := _quantity_at(words, at + 2)):
        if adjective.temporal and not quantity.days:
            adjective = Adjective(("age",), not adjective.rising)
        yield _compared(at, ">" if adjective.rising else "<", quantity, adjective, adjective.temporal)

    typed = words[at].typed.lower()
    low = _quantity_at(words, at)
    if low:
        after = [word.plain for word in words[low.last + 1 : low.last + 3]]
        opened = at > 0 and words[at - 1].plain == "between"
        if after[:1] in (["to"], ["and"] if opened else ["through"]) and (
            high := _quantity_at(words, low.last + 2)
        ):
            yield _between(at - opened, low, high)
        elif after in (["or", "more"], ["or", "later"], ["or", "less"], ["or", "fewer"], ["or", "earlier"]):
            operator = ">=" if after[1] in ("more", "later") else "<="
            yield _compared(
                at, operator, low._replace(last=low.last + 2), None, after[1] in ("later", "earlier")
            )
        else:
            yield _compared(at, "=", low, None, low.days is not None)
    elif ends := _RANGE.fullmatch(typed):
        second = ends[1][:2] + ends[2] if len(ends[1]) == 4 and len(ends[2]) == 2 else ends[2]
        low, high = _quantity(ends[1], words[: at + 1], at), _quantity(second, words, at)
        if low and high:
            yield _between(at, low, high)
    elif decade := _DECADE.fullmatch(typed):
        century = decade[1] or ("20" if decade[2] < "30" else "19")
        yield _period(
            1 << at,
            int(century + decade[2]),
            100 if decade[1] and decade[2] == "00" and century < "20" else 10,
        )
    elif (ordinal := _ORDINAL.fullmatch(typed)) and plain[1] == "century":
        yield _period(span(at, at + 1), int(ordinal[1]) * 100 - 99, 100)


def _superlatives_at(words: Sequence[Word], at: int) -> Iterator[Modifier]:
    plain = [word.plain for word in words[at : at + 3]] + [""] * 2
    adjective = graded(plain[0], "est")
    if plain[0] in _MOST and not (at and words[at - 1].plain == "at"):
        largest = _MOST[plain[0]]
        yield Modifier(1 << at, (), largest, about="either", counts=True)
        if modified := ADJECTIVES.get(plain[1]):
            about: Literal["time", "size"] = "time" if modified.temporal else "size"
            yield Modifier(
                span(at, at + 1), (), largest == modified.rising, dimension=modified.dimension, about=about
            )
    elif adjective:
        largest = adjective.rising
        yield Modifier(
            1 << at,
            (),
            largest,
            dimension=adjective.dimension,
            about="time" if adjective.temporal else "size",
        )
        if plain[0] in ("oldest", "youngest"):
            yield Modifier(1 << at, (), not largest, dimension=("age",))
    else:
        return
    if plain[1:3] == ["number", "of"]:
        yield Modifier(span(at, at + 1), (), largest, counts=True)


def find_modifiers(words: Sequence[Word]) -> list[Modifier]:
    """Every reading of some words as a comparison or a superlative. A bare number is an equation."""
    found = [
        each
        for at in range(len(words))
        for finder in (_comparisons_at, _superlatives_at)
        for each in finder(words, at)
    ]
    # "over 5" is never "= 5" with a word dropped.
    return [
        each
        for each in found
        if not (
            each.bounds
            and any(other.bounds and other.mask != each.mask == other.mask & each.mask for other in found)
        )
    ]


def find_count(words: Sequence[Word]) -> int:
    """The words that ask for a number, if any."""
    plain = ["", *(word.plain for word in words), ""]
    for at in range(len(words)):
        before, word, after = plain[at : at + 3]
        if word == "how" and after == "many":
            return span(at, at + 1)
        if word in ("number", "count") and all(
            each.is_filler or each.plain == "total" for each in words[:at]
        ):
            if after == "of" or word == "count":
                return 1 << at
        elif word == "count" and not after and before:
            return 1 << at
    return 0
