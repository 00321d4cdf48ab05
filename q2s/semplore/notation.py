"""How numbers and times are spelt, as rewrites that end in a plain number.

The core and the SPARQL that we write apply the same rewrites, so they are in the part of regular expressions
that Python and XPath share. An attribute gets only those that its values need. What a single value cannot
say, the decimal mark and the order of day and month, is decided for all of them together.
"""

import re
from collections.abc import Iterable
from operator import itemgetter, methodcaller
from typing import NamedTuple

import numpy as np

from q2s.semplore import times, units
from q2s.semplore.dictionary import NUMBER
from summarizer.arrays import Floats


class Rewrite(NamedTuple):
    """The arguments of SPARQL's REPLACE."""

    pattern: str
    replacement: str
    flags: str = ""

    def __call__(self, lines: str) -> str:
        """Applied to each line."""
        replacement = re.sub(r"\$([0-9])", r"\\g<\1>", self.replacement)
        return re.sub(self.pattern, replacement, lines, flags=re.M | (re.I if "i" in self.flags else 0))


class Notation(NamedTuple):
    rewrites: tuple[Rewrite, ...] = ()
    #: What had to be guessed: the mark that sets off thousands, or "day first".
    doubt: str = ""


def as_lines(texts: Iterable[str]) -> str:
    """Many texts as one, so that a pattern is applied to all of them in one call."""
    return "\n".join(map(methodcaller("replace", "\n", "\r"), texts))


def _only(pattern: str, replacement: str) -> Rewrite:
    """What does not fit the pattern is left without a digit, and so is no number."""
    return Rewrite(f"^{pattern}$|^.+$", replacement, "s")


def _count(pattern: str, lines: str) -> int:
    return len(re.findall(f"^{pattern}$", lines, re.M))


def _those(pattern: str, lines: str) -> str:
    return "\n".join(map(itemgetter(0), re.finditer(f"^{pattern}$", lines, re.M)))


def _floats(lines: str) -> Floats:
    return np.array(re.sub(r"(?m)^\.?$", "nan", lines).split("\n"), np.float64)


_PLAIN, _SPACES = NUMBER[1:-1], " '\u00a0\u202f"
PLAIN_NUMBERS = Notation((_only(f"({_PLAIN})", "$1"),))


def _grouped(marks: str, point: str) -> str:
    return f"[+-]?([1-9][0-9]{{0,2}}([{marks}][0-9]{{2,3}})*[{marks}][0-9]{{3}}|[0-9]+)([{point}][0-9]+)?"


def number_notation(lines: str, typed: str) -> Notation:
    """How some texts spell numbers. Those in `typed` have a datatype, by which a point is a decimal mark."""
    bare = tuple(Rewrite(*each) for each in units.unit_patterns(lines))
    for rewrite in bare:
        lines = rewrite(lines)
    spelt = _marks(lines, typed)
    return spelt._replace(rewrites=bare + spelt.rewrites) if bare else spelt


def _marks(lines: str, typed: str) -> Notation:
    by_point, by_comma = _grouped("," + _SPACES, "."), _grouped("." + _SPACES, ",")
    odd = _those(f"(?!{_PLAIN}$)({by_point}|{by_comma})", lines)
    if not odd:
        return PLAIN_NUMBERS
    points, commas = _count(f"(?!{by_comma}$){by_point}", odd), _count(f"(?!{by_point}$){by_comma}", odd)
    if commas <= points:
        marks, point = "," + _SPACES, "."
        doubt = "," * (not points and "," in odd)
        # Where other values have a decimal point, a comma is not one too.
        doubt *= not _count(f"(?!{by_comma}$){_PLAIN}", lines)
    elif "." in typed or _count(f"(?!{by_comma}$)(?=.*[.]){_PLAIN}", lines):
        marks, point, doubt = _SPACES, ".,", ""
    else:
        marks, point = "." + _SPACES, ","
        doubt = "." * bool("." not in odd and _count(f"(?=.*[.]){by_comma}", lines))
    rewrites = (
        _only(f"({_grouped(marks, point)}|{_PLAIN})", "$1"),
        Rewrite(f"[{marks}]", ""),
        Rewrite(",", "."),
    )
    return Notation(rewrites[: 2 + ("," in point)], doubt)


def read_numbers(lines: str, notation: Notation) -> Floats:
    """NaN for a line that is none."""
    for rewrite in notation.rewrites:
        lines = rewrite(lines)
    return _floats(lines)


_YEAR, _ZONE = "(-[0-9]{1,4}|[0-9]{3,4})", "(Z|[+-][0-9]{2}:[0-9]{2})?"
_MONTH, _DAY = "(0?[1-9]|1[0-2])", "(0?[1-9]|[12][0-9]|3[01])"
_NAMES = "january february march april may june july august september october november december".split()
_NAME, _NTH = f"({'|'.join([*_NAMES, 'sept', *(name[:3] for name in _NAMES)])})[.]?", "(st|nd|rd|th|[.])?"
_DAY_FIRST = Rewrite(f"^{_DAY}[./-] ?{_MONTH}[./-] ?([0-9]{{4}})($|[ T])", "$3-$2-$1$4")
_MONTH_FIRST = Rewrite(f"^{_MONTH}[./-] ?{_DAY}[./-] ?([0-9]{{4}})($|[ T])", "$3-$1-$2$4")
_PARTIAL = (
    Rewrite(f"^{_YEAR}{_ZONE}$", "$1-00-00"),
    Rewrite(f"^{_YEAR}-(0[1-9]|1[0-2]){_ZONE}$", "$1-$2-00"),
)
#: What some databases write for a date that they do not have.
_UNKNOWN = "0000-00-00.*"
_OTHERS = (
    Rewrite(f"^{_UNKNOWN}$", ""),
    Rewrite("^([0-9]{1,4}) ?BCE?$", "-$1-00-00"),
    Rewrite(f"^([0-9]{{4}})[./]{_MONTH}[./]{_DAY}($|[ T])", "$1-$2-$3$4"),
    Rewrite(f"^{_MONTH}/([0-9]{{4}})$", "$2-$1-00"),
    Rewrite(f"^{_DAY}{_NTH}[ -]{_NAME},?[ -]([0-9]{{3,4}})($| )", "$4-$3-$1$5", "i"),
    Rewrite(f"^{_NAME} {_DAY}{_NTH},? ([0-9]{{3,4}})($| )", "$4-$1-$2$5", "i"),
    Rewrite(f"^{_NAME},? ([0-9]{{3,4}})$", "$2-$1-00", "i"),
    *(Rewrite(f"^([0-9]+)-{name[:3]}[a-z]*-", f"$1-{at:02}-", "i") for at, name in enumerate(_NAMES, 1)),
    Rewrite("^([0-9]{3,4})-([1-9])-", "$1-0$2-"),
    Rewrite("^([0-9]{3,4}-[0-9]{2})-([1-9])($|[ T])", "$1-0$2$3"),
    Rewrite("^([0-9-]{10}) ([0-9]:)", "$1 0$2"),
)
_HOUR, _AFTER = "^([0-9-]{10})[ T]", "(:[0-9:.]+) ?"
_HALF_DAYS = (
    Rewrite(f"{_HOUR}12{_AFTER}a[.]?m[.]?$", "$1 00$2", "i"),
    *(Rewrite(f"{_HOUR}{at:02}{_AFTER}p[.]?m[.]?$", f"$1 {at + 12}$2", "i") for at in range(1, 12)),
    Rewrite(f"{_HOUR}([0-9]{{2}}){_AFTER}[ap][.]?m[.]?$", "$1 $2$3", "i"),
)
#: A time written as an IRI ends in it. The rewrite leaves that end.
IRI_TIME = Rewrite("^.*[/#:_=]((1[0-9]|20)[0-9]{2}(-[0-9]{2}){0,2})$", "$1")
#: The years, months and days of ISO 8601, which mean the same under any attribute.
ISO_TIMES = Notation(_PARTIAL)

_DATE = f"{_YEAR}-(0[0-9]|1[0-2])-([0-2][0-9]|3[01])"
#: A time of day counts as it is written, whatever its zone. One with other words after it is passed over.
_CLOCK = "([T ]([0-9]{2}):([0-9]{2}):?([0-9]{2})?[.0-9]* ?(Z|UTC|GMT|[+-][0-9:]{2,5})?|.*)"
#: The last rewrite, by what it leaves: the year, and what follows it with and without the time of day.
YEAR, REST, REST_WITH_CLOCK = (
    _only(f"{_DATE}.*", "$1"),
    _only(f"{_DATE}.*", "$2$3"),
    _only(_DATE + _CLOCK, "$2$3.$5$6$7"),
)
#: The rewrites that do what `times.first_days` and `times.last_days` do.
FIRST_DAY, LAST_DAY = (
    (Rewrite(f"^{_YEAR}-00-", f"$1-{month}-"), Rewrite(f"^{_YEAR}-([0-9]{{2}})-00", f"$1-$2-{day}"))
    for month, day in (("01", "01"), ("12", "31"))
)


def time_notation(lines: str) -> Notation:
    """How some texts spell times."""
    lines = _those(f"((?!{_DATE}).*[0-9].*|{_DATE} [0-9]:.*|{_DATE}.*[Mm][.]?|{_UNKNOWN})", lines)
    if not lines:
        return Notation()
    days, months = (len(re.findall(each.pattern, lines, re.M)) for each in (_DAY_FIRST, _MONTH_FIRST))
    needed = []
    for rewrite in (*_PARTIAL, _MONTH_FIRST if months > days else _DAY_FIRST, *_OTHERS, *_HALF_DAYS):
        if (rewritten := rewrite(lines)) != lines:
            needed.append(rewrite)
        lines = rewritten
    return Notation(tuple(needed), "day first" * (0 < days == months))


def read_times(lines: str, notation: Notation) -> Floats:
    """Packed as `times` says, with the time of day. NaN for a line that is none."""
    for rewrite in notation.rewrites:
        lines = rewrite(lines)
    return _floats(YEAR(lines)) * times.YEAR + _floats(REST_WITH_CLOCK(lines))
