"""A literal as it was loaded, from what a store makes of it. Virtuoso keeps values, and prints some wrongly."""

import re
from array import array
from decimal import Decimal

from rdflib import XSD

from q2s.rdf.terms import text_of
from q2s.semplore.dictionary import NUMBER

#: Binds ?t beside ?o. Virtuoso's results round a double to six digits and write true as 1, but its STR does neither.
EXACT_TEXT = f'BIND(COALESCE(IF(isNumeric(?o) || DATATYPE(?o) = <{XSD.boolean}>, STR(?o), ""), "") AS ?t)'


def _suffixes(names: str) -> list[str]:
    return [f"^^<{XSD}{name}>" for name in names.split()]


_PRECISIONS = dict(zip(_suffixes("double float"), "df", strict=True))
_DATES = _suffixes("date dateTime dateTimeStamp gYear gYearMonth")
_DURATIONS = _suffixes("duration dayTimeDuration yearMonthDuration")
#: Virtuoso counts the minus sign among a year's four digits.
_SHORT_YEAR = re.compile(r"^-(?=[0-9]{3}(?![0-9]))")


def _shortest(number: str, precision: str) -> str:
    """A binary number without the noise that printing it to 16 digits adds.

    >>> _shortest("70.40000000000001", "d"), _shortest("0.1000000014901161", "f")
    ('70.4', '0.1')
    """
    for digits in range(6, 16) if re.match(NUMBER, number) else ():
        short = f"{float(number):.{digits}g}"
        if f"{array(precision, [float(short)])[0]:.16g}" == number:
            return short
    return number


def _parts(amounts: tuple[Decimal, ...], units: str) -> str:
    return "".join(f"{each.normalize():f}{unit}" for each, unit in zip(amounts, units, strict=True) if each)


def _of_months(months: Decimal) -> str:
    return f"P{_parts(divmod(months, 12), 'YM') or '0M'}"


def _of_seconds(total: Decimal) -> str:
    """Virtuoso 7.2.5 loads whole seconds with their digits again as a fraction, which is taken off.

    It holds a true 13.13 seconds alike, but those are far rarer.

    >>> _of_seconds(Decimal("253.13")), _of_seconds(Decimal("259204.5"))
    ('PT4M13S', 'P3DT4.5S')
    """
    whole = int(total)
    if total - whole in (Decimal(f"0.{each}") for each in (whole, whole % 60, f"{whole % 60:02}")):
        total = Decimal(whole)
    minutes, seconds = divmod(total, 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    date, time = _parts((days,), "D"), _parts((hours, minutes, seconds), "HMS")
    return f"P{date}" if date and not time else f"P{date}T{time or '0S'}"


def _duration(sent: str, exact: str, suffix: str) -> str:
    """Virtuoso sends a duration as an integer of months, or as a double of seconds."""
    if not all(re.fullmatch(r"-?[0-9]{1,20}(\.[0-9]+)?(e[+-][01][0-9])?", each) for each in (sent, exact)):
        return sent
    amount = Decimal(_shortest(exact, "d"))
    are_months = sent.lstrip("-").isdecimal() or "yearMonth" in suffix
    return "-" * (amount < 0) + (_of_months if are_months else _of_seconds)(abs(amount))


def object_key(sent: str, exact_text: str) -> str:
    """The key of a row's ?o, given its ?t."""
    if sent[0] != '"':
        return sent
    suffix = sent[sent.rindex('"') + 1 :]
    suffix = suffix.lower() if suffix.startswith("@") else "" if suffix == f"^^<{XSD.string}>" else suffix
    text, exact = text_of(sent), text_of(exact_text)
    if suffix in _DURATIONS:
        text = _duration(text, exact, suffix)
    elif suffix in _DATES:
        text = _SHORT_YEAR.sub("-0", text)
    elif exact and exact != text:
        text = _shortest(exact, _PRECISIONS[suffix]) if suffix in _PRECISIONS else exact
    return f'"{text}"{suffix}'
