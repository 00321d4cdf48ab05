"""How the values of a column are read and written."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal as Choice

from rdflib import XSD, Literal

import q2s
from q2s.model import Field, Total
from ui.markup import Html, quiet, shortened, tag
from ui.place import Place

Kind = Choice["thing", "amount", "share", "year", "decade", "date", "text"]

_NUMBER = re.compile(r"[+-]?(0|[1-9][0-9]*)(\.[0-9]+)?")
_TIME = re.compile(r"(-?[0-9]{4})(?:-([01][0-9])(?:-([0-3][0-9]))?)?(?:[T ][0-9:.]+)?(?:Z|[+-][0-9:]{5})?")
#: Headings under which digits are a name and no amount, and those under which four of them are a year.
_CODES = re.compile(
    r"(?i)\b(id|identifier|code|zip|postcode|phone|isbn|issn|version|notation)\b|. number$|itude"
)
_YEARS = re.compile(
    r"(?i)year\b|date|born|birth|death|died|founded|built|created|issued|published|start|end\b"
)
#: Below this no column sets off its thousands, so that a year is safe even under an odd heading.
_GROUPED = 10_000
_LONGEST = 160


def number_of(cell: q2s.Answer | None) -> float | None:
    is_number = cell is not None and isinstance(cell.term, Literal) and _NUMBER.fullmatch(cell.label)
    return float(cell.label) if cell and is_number else None


def time_of(cell: q2s.Answer | None) -> float | None:
    """A date as a year with a fraction, near enough to draw."""
    if cell is None or not (found := _TIME.fullmatch(cell.label)):
        return number_of(cell)
    year, month, day = (int(each or 1) for each in found.groups())
    return year + (month - 1) / 12 + (day - 1) / 372


def _kind(heading: str, cells: Sequence[q2s.Answer], column: object) -> Kind:
    if isinstance(column, Field) and column.part:
        return column.part
    if isinstance(column, Total) and column.function in ("count", "share"):
        return "amount" if column.function == "count" else "share"
    terms = [each.term for each in cells]
    if not all(isinstance(term, Literal) for term in terms):
        return "thing"
    if not cells:
        return "text"
    are_times = all(_TIME.fullmatch(each.label) for each in cells)
    if any(number_of(each) is None for each in cells):
        return "date" if are_times else "text"
    if are_times and (_YEARS.search(heading) or getattr(terms[0], "datatype", None) == XSD.gYear):
        return "year"
    return "text" if _CODES.search(heading) else "amount"


def _unit(term: object) -> str:
    """The name of a datatype that is not a standard one, which data uses for units."""
    datatype = getattr(term, "datatype", None)
    if datatype is None or str(datatype).startswith("http://www.w3.org/"):
        return ""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.split("[/#:]", datatype)[-1]).lower()


@dataclass(frozen=True)
class Style:
    """How one column is written, going by some of its cells."""

    kind: Kind
    grouped: bool = False
    #: The places after the point, alike for all so that the digits line up.
    places: int = 0

    @classmethod
    def of(cls, heading: str, cells: Sequence[q2s.Answer | None], column: object = None) -> "Style":
        known = [each for each in cells if each]
        if (kind := _kind(heading, known, column)) != "amount":
            return cls(kind)
        sizes = [abs(Decimal(each.label)).normalize() for each in known if number_of(each)]
        given = max((-int(each.as_tuple().exponent) for each in sizes), default=0)
        # The smallest keeps three digits.
        enough = max(2, 2 - min(sizes, default=Decimal(1)).adjusted())
        return cls(kind, max(sizes, default=0) >= _GROUPED, max(0, min(given, enough)))

    @property
    def is_amount(self) -> bool:
        return self.kind in ("amount", "share")

    @property
    def is_time(self) -> bool:
        return self.kind in ("year", "decade", "date")

    def text(self, cell: q2s.Answer) -> str:
        """
        >>> cell = q2s.Answer(Literal("12345.678"), "12345.678", 1.0)
        >>> Style.of("Area", [cell]).text(cell), Style.of("Part code", [cell]).text(cell)
        ('12,345.68', '12345.678')
        """
        if (number := number_of(cell)) is not None:
            if self.kind == "amount":
                return f"{Decimal(cell.label):{',' * self.grouped}.{self.places}f}"
            if self.kind == "share":
                return f"{number:.1%}"
            if self.kind == "decade":
                return f"{cell.label}s"
        return shortened(cell.label, _LONGEST)

    def html(self, place: Place, cell: q2s.Answer | None) -> Html:
        """A thing is a link. What was rounded or cut is whole in the tooltip."""
        if cell is None:
            return quiet("–")
        text, unit = self.text(cell), _unit(cell.term) if self.is_amount else ""
        whole = cell.label[: 10 * _LONGEST] if text.replace(",", "") != cell.label.replace(",", "") else None
        return tag("span", place.naming(cell.term, text), quiet(f" {unit}") if unit else "", title=whole)
