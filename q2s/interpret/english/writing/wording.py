"""Small pieces of English: lists, quotations, numbers and bounds."""

import calendar
from collections.abc import Sequence
from typing import Literal

from q2s.interpret.description import Name
from q2s.semplore import times
from q2s.semplore.model.query import Bound

#: What is compared.
Measured = Literal["number", "count", "year", "date"]

COMPARED = {">": "more than", ">=": "at least", "<": "less than", "<=": "at most", "=": "exactly"}
_TIMED = {">": "after", ">=": "in or after", "<": "before", "<=": "in or before", "=": "in"}
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_MONTHS = ("January February March April May June July August September October November December").split()
#: A longer quotation is cut, and of more choices than this the last ones are only counted.
_LONGEST_QUOTE, _MOST_CHOICES = 100, 4


def listed(items: Sequence[str], joint: str = "and") -> str:
    return f" {joint} ".join(items) if len(items) < 3 else f"{', '.join(items[:-1])} {joint} {items[-1]}"


def spaced(*words: str) -> str:
    """The words that are not empty, in a row."""
    return " ".join(filter(None, words))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return f"“{text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + '…'}”"


def called(names: Sequence[Name]) -> str:
    """
    >>> called([Name(("Oslo", "Bergen"))]), called([Name(("Lund",), "Sweden")])
    ('“Oslo” or “Bergen”', '“Lund” (Sweden)')
    """

    def one(name: Name) -> str:
        choices = list(map(quoted, name.choices))
        if len(choices) > _MOST_CHOICES:
            choices[_MOST_CHOICES - 1 :] = [f"{len(choices) - _MOST_CHOICES + 1} others"]
        return spaced(listed(choices, "or") or "nothing", name.detail and f"({name.detail})")

    return " and also ".join(map(one, names))


def ordinal(place: int) -> str:
    """
    >>> ordinal(2), ordinal(12), ordinal(23)
    ('second', '12th', '23rd')
    """
    if place <= len(_ORDINALS):
        return _ORDINALS[place - 1]
    return f"{place}{'th' if place // 10 % 10 == 1 else {1: 'st', 2: 'nd', 3: 'rd'}.get(place % 10, 'th')}"


def _time(bound: Bound) -> tuple[str, bool]:
    """A date's bound as a year or a month if it is at the edge of one, and whether it is one day instead."""
    year, month, day = times.unpacked(bound.value)
    name = str(year) if year > 0 else f"{-year} BC"
    starts, ends = bound.operator in ("<", ">="), bound.operator in (">", "<=")
    if not month or (starts and (month, day) == (1, 1)) or (ends and (month, day) == (12, 31)):
        return name, False
    last_day = calendar.monthrange(2000, month)[1] if month <= len(_MONTHS) else None
    if last_day and (not day or (starts and day == 1) or (ends and day >= last_day)):
        return f"{_MONTHS[month - 1]} {name}", False
    return f"{year:04d}-{month:02d}-{day:02d}", True


def _limit(bound: Bound, measured: Measured) -> tuple[str, bool]:
    if measured == "date":
        return _time(bound)
    # A number that must be met exactly is as likely a code as an amount.
    return f"{bound.value:{'' if measured == 'year' or bound.operator == '=' else ','}.15g}", False


def bounded(bounds: Sequence[Bound], measured: Measured) -> str:
    """What follows "is", or for a count what stands before the noun.

    >>> bounded([Bound(">=", 20170401), Bound("<=", 20170431)], "date"), bounded([Bound("<", 2000)], "count")
    ('in April 2017', 'fewer than 2,000')
    """
    if not bounds:
        return {"date": "a date", "count": "any number of"}.get(measured, "a number")
    limits = [_limit(bound, measured) for bound in bounds]
    operators = [bound.operator for bound in bounds]
    if operators == [">=", "<="] and any(is_day for _, is_day in limits):
        limits = [_time(Bound("=", bound.value)) for bound in bounds]
    if operators == [">=", "<="] and limits[0] != limits[1]:
        return f"between {limits[0][0]} and {limits[1][0]}"
    if operators in ([">=", "<="], ["="]):
        text, is_day = limits[0]
        return spaced({"date": "on" if is_day else "in", "count": "exactly"}.get(measured, ""), text)
    if measured == "year" and operators in ([">="], ["<="]):
        return f"{limits[0][0]} or {'later' if operators == ['>='] else 'earlier'}"
    words = _TIMED if measured in ("year", "date") else COMPARED
    said = [
        f"{words[operator].replace('in', 'on') if is_day else words[operator]} {text}"
        for operator, (text, is_day) in zip(operators, limits, strict=True)
    ]
    return listed(said).replace("less", "fewer") if measured == "count" else listed(said)
