"""The nodes that pick terms by a measure or by two paths, each as the inside of a group of its own.

The package `written` finds the nodes in these shapes again, so each part of the query that they hold is
set off: a set of terms in braces, and a test in a FILTER.
"""

from collections.abc import Iterable
from typing import Protocol

from rdflib import URIRef

from q2s.semplore.model.comparisons import Compared, Exceeds, Measuring, Ranked, Same, TwoPaths
from q2s.semplore.model.paths import Path, attribute_of
from q2s.semplore.model.query import Bound, Extreme, Having, Measure, Query, Top
from q2s.semplore.quantities import Quantities
from q2s.semplore.sparql.quantities import Form, day_number

AGGREGATES = {"sum": "SUM", "average": "AVG", "minimum": "MIN", "maximum": "MAX"}


class Writer(Protocol):
    """What these shapes need of a `PatternWriter`."""

    def fresh(self, name: str) -> str: ...
    def variable(self, query: Query, via: URIRef | None = None) -> str: ...
    def edge(self, source: str, relation: URIRef, inverse: bool, target: str) -> list[str]: ...
    def members(self, query: Query, variable: str) -> list[str]: ...
    def tested(self, query: Query, variable: str) -> list[str]: ...
    def reader(self, attribute: URIRef | None) -> Quantities: ...
    def quantity(self, variable: str, attribute: URIRef | None, form: Form) -> str: ...
    def xsd(self, name: str) -> str: ...


def block(opening: str, lines: Iterable[str], closing: str = "}") -> list[str]:
    return [opening, *(f"  {line}" for line in lines), closing]


def subquery(head: str, lines: Iterable[str], tail: str = "") -> list[str]:
    return block(f"{{ SELECT {head} WHERE {{", lines, f"}} {tail} }}" if tail else "} }")


def number(value: float) -> str:
    value = float(value)
    if value.is_integer() and abs(value) < 2**53:
        return repr(int(value))
    # Written as a decimal, 0.1 is not the double 0.1 in every engine.
    return repr(value) if "e" in repr(value) else f"{value!r}e0"


def place(count: int) -> int:
    """For LIMIT or OFFSET. No result has more rows than this, and an engine may refuse a larger number."""
    return min(count, 2**31 - 1)


def forms_of(bound: Bound, scale: str) -> tuple[Form, ...]:
    """What has to be within a bound: of a time, each of its days."""
    if scale != "date":
        return ("number",)
    days: dict[str, tuple[Form, ...]] = {
        "<": ("last day",),
        ">": ("first day",),
        "=": ("first day", "last day"),
    }
    return days[bound.operator[0]]


def follow(writer: Writer, start: str, path: Path, end: Query, last: str = "") -> tuple[list[str], str, str]:
    """The patterns of a path, and the variables of its last owner and its end. The end may be given as `last`."""
    lines, owner, here = [], start, start
    for at, step in enumerate(path, 1):
        is_last = at == len(path)
        owner, here = here, (is_last and last) or writer.variable(end if is_last else Top(), step.relation)
        lines += writer.edge(owner, *step, here)
    return lines, owner, here


def _path(writer: Writer, start: str, measure: Measure) -> tuple[list[str], str, str]:
    lines, owner, end = follow(writer, start, measure.path, measure.end)
    return lines + writer.tested(measure.through, owner) + writer.tested(measure.end, end), owner, end


def _values(
    writer: Writer, of: Query, variable: str, measure: Measure, in_days: bool = False
) -> tuple[list[str], str, str]:
    """Patterns that bind each term to each of its numbers or times, that variable, and those that tell them apart."""
    lines, owner, end = _path(writer, variable, measure)
    form: Form = "first day" if in_days else "date" if measure.scale == "date" else "number"
    value, read = writer.fresh("value"), writer.quantity(end, attribute_of(measure.path), form)
    if in_days:
        day = writer.fresh("day")
        lines, read = [*lines, f"BIND({read} AS {day})"], day_number(day)
    lines = [*writer.members(of, variable), *lines, f"BIND({read} AS {value})", f"FILTER(BOUND({value}))"]
    return lines, value, f"{owner} {end} {value}"


def counted(writer: Writer, members: list[str], variable: str, measure: Measure) -> tuple[list[str], str]:
    """A subquery with each of some members and its count, and the variable of that."""
    (path, _, end), count = _path(writer, variable, measure), writer.fresh("count")
    head = f"{variable} (COUNT(DISTINCT {end}) AS {count})"
    return subquery(head, members + block("OPTIONAL {", path), f"GROUP BY {variable}"), count


def _measured(
    writer: Writer, of: Query, variable: str, measure: Measure, in_days: bool = False
) -> tuple[list[str], str]:
    """Patterns that bind the variable to `of`, and the variable of its quantities."""
    if measure.scale == "count":
        return counted(writer, writer.members(of, variable), variable, measure)
    lines, value, apart = _values(writer, of, variable, measure, in_days)
    if measure.total is None:
        return lines, value
    total, kept = writer.fresh(measure.total), " ".join(dict.fromkeys([variable, *apart.split()]))
    head = f"{variable} ({AGGREGATES[measure.total]}({value}) AS {total})"
    return subquery(head, subquery(f"DISTINCT {kept}", lines), f"GROUP BY {variable}"), total


def _having(writer: Writer, query: Having, variable: str) -> list[str]:
    measure = query.measure
    if measure.scale != "date" or not query.bounds:
        lines, value = _measured(writer, query.of, variable, measure)
        tests = [f"{value} {bound.operator} {number(bound.value)}" for bound in query.bounds]
        return [*lines, f"FILTER({' && '.join(tests) or f'BOUND({value})'})"]
    lines, _, end = _path(writer, variable, measure)
    days: dict[Form, str] = {}
    for form in dict.fromkeys(form for bound in query.bounds for form in forms_of(bound, "date")):
        days[form] = writer.fresh(form.replace(" ", "_"))
        lines.append(f"BIND({writer.quantity(end, attribute_of(measure.path), form)} AS {days[form]})")
    tests = [
        f"{days[form]} {bound.operator} {number(bound.value)}"
        for bound in query.bounds
        for form in forms_of(bound, "date")
    ]
    return [*writer.members(query.of, variable), *lines, f"FILTER({' && '.join(tests)})"]


def _ranked(writer: Writer, query: Ranked, variable: str) -> list[str]:
    """Those whose best value is one of the values in the places that are wanted."""
    (lines, value), best = _measured(writer, query.of, variable, query.measure), writer.fresh("best")
    head = f"{variable} ({'MAX' if query.largest else 'MIN'}({value}) AS {best})"
    each = subquery(head, lines, f"GROUP BY {variable}")
    order = f"ORDER BY {'DESC' if query.largest else 'ASC'}({best}) "
    order += f"LIMIT {place(query.count)} OFFSET {place(query.skip)}"
    return each + subquery(f"DISTINCT {best}", subquery(best, each, order))


def _compared(writer: Writer, query: Compared, variable: str) -> list[str]:
    measure, other = query.measure, writer.variable(query.other)
    in_days = measure.scale == "date" and query.total == "average"
    if measure.scale == "count" or measure.total:
        theirs, value = _measured(writer, query.other, other, measure)
    else:
        theirs, value, apart = _values(writer, query.other, other, measure, in_days)
        theirs = subquery(f"DISTINCT {apart}", theirs)
    total = writer.fresh(query.total)
    # An average of counts would be a decimal, which engines round in their own ways.
    aggregate = f"{AGGREGATES[query.total]}({writer.xsd('double')}({value}))"
    standard = subquery(f"({aggregate} AS {total})", theirs, f"HAVING(COUNT({value}) > 0)")
    lines, mine = _measured(writer, query.of, variable, measure, in_days)
    return [*standard, *lines, f"FILTER({mine} {query.operator} {total})"]


def _exceeds(writer: Writer, query: Exceeds, variable: str) -> list[str]:
    lines, values = writer.members(query.of, variable), []
    for path in (query.path, query.other_path):
        edges, _, end = follow(writer, variable, path, Top())
        values.append(writer.fresh("value"))
        lines += [*edges, f"BIND({writer.quantity(end, attribute_of(path), query.scale)} AS {values[-1]})"]
    return [*lines, f"FILTER({values[0]} {'>=' if query.or_equal else '>'} {values[1]})"]


def picked(writer: Writer, query: Measuring | TwoPaths, variable: str) -> list[str]:
    match query:
        case Having():
            return _having(writer, query, variable)
        case Ranked():
            return _ranked(writer, query, variable)
        case Compared():
            return _compared(writer, query, variable)
        case Exceeds():
            return _exceeds(writer, query, variable)
        case Same(of, path, other_path):
            one, _, end = follow(writer, variable, path, Top())
            return writer.members(of, variable) + one + follow(writer, variable, other_path, Top(), end)[0]
    assert isinstance(query, Extreme)
    best = writer.fresh("largest" if query.largest else "smallest")
    lines, value = _measured(writer, query.of, variable, query.measure)
    head, tail = f"({'MAX' if query.largest else 'MIN'}({value}) AS {best})", ""
    if query.per:
        edges, _, key = follow(writer, variable, query.per, Top())
        lines, head, tail = lines + edges, f"{key} {head}", f"GROUP BY {key}"
    rivals = subquery(head, lines, tail)
    return [*rivals, *lines, f"FILTER({value} = {best})"]
