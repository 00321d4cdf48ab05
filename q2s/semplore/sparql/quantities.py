"""The SPARQL expressions for a value's number or time. `notation` has the rules that they apply."""

from collections.abc import Iterable
from typing import Literal

import numpy as np

from q2s.semplore import notation, times
from q2s.semplore.notation import Rewrite
from q2s.semplore.quantities import Quantities
from q2s.semplore.sparql.terms import string

#: A number; a packed time with its time of day; or the packed day on which a time begins or ends.
Form = Literal["number", "date", "first day", "last day"]


def _rewritten(text: str, rewrites: Iterable[Rewrite]) -> str:
    for rewrite in rewrites:
        text = f"REPLACE({text}, {', '.join(string(each) for each in rewrite[: 2 + bool(rewrite.flags)])})"
    return text


def quantity(variable: str, reader: Quantities, form: Form, double: str) -> str:
    """An error, and so unbound, for a term that has none. `double` is the name of xsd:double."""
    spelt, values = reader.read("number" if form == "number" else "date")
    text = _rewritten(f"STR({variable})", spelt.rewrites)
    if form == "number":
        return f"{double}({text})"
    # What none of the attribute's values needs is left out.
    if form != "date" and (reader.is_general or (times.parts(values)[2] * times.parts(values)[1] == 0).any()):
        text = _rewritten(text, notation.FIRST_DAY if form == "first day" else notation.LAST_DAY)
    has_clock = form == "date" and (reader.is_general or (np.nan_to_num(values) % 1).any())
    rest = notation.REST_WITH_CLOCK if has_clock else notation.REST
    if reader.is_general or (values < 0).any():
        year = f"{double}({_rewritten(text, [notation.YEAR])})"
        return f"({year} * {times.YEAR} + {double}({_rewritten(text, [rest])}))"
    return f"{double}({_rewritten(text, [rest._replace(replacement=notation.YEAR.replacement + rest.replacement)])})"


def day_number(day: str) -> str:
    """`times.day_numbers`, of a variable with a packed first day."""
    year = f"FLOOR(({day} - 300) / 10000)"
    month = f"(FLOOR({day} / 100) - 100 * {year})"
    leaps = f"(FLOOR({year} / 4) - FLOOR({year} / 100)) + FLOOR({year} / 400)"
    before = f"FLOOR((153 * ({month} - IF({month} > 12, 91, 3)) + 2) / 5)"
    # Each difference has its own brackets, since some engines group a row of them from the right.
    return f"(365 * {year} + {leaps} + {before} + (({day} - 100 * FLOOR({day} / 100)) - 1))"
