"""What node a group of patterns may stand for. A guess may be wrong, and a strange shape may raise anything."""

from collections.abc import Iterator
from itertools import product
from typing import Any, Protocol

from q2s.semplore import times
from q2s.semplore.model.comparisons import Compared, Exceeds, Measuring, Ranked, Same, TwoPaths
from q2s.semplore.model.paths import Path, Step
from q2s.semplore.model.query import ANYTHING, OPERATORS, Bound, Extreme, Having, Measure, Query
from q2s.semplore.model.select import Column, Elapsed, Field, Order, Select, Total
from q2s.semplore.sparql.measures import AGGREGATES
from q2s.semplore.sparql.written.likeness import Aliases
from q2s.semplore.sparql.written.tokens import Part, Tokens, closing, parts_of, variables_in, within

_FUNCTIONS: dict[str, Any] = {name: function for function, name in AGGREGATES.items()}


class Reader(Protocol):
    aliases: Aliases

    def members(self, tokens: Tokens, variable: str) -> Query: ...
    def test(self, tokens: Tokens, variable: str) -> Query: ...


def _step(reader: Reader, edge: Part, start: str) -> tuple[Step, str]:
    subject, relation, object_ = edge.body
    return Step(reader.aliases.iri(relation), subject != start), object_ if subject == start else subject


def _after(tokens: Tokens, word: str) -> Any:
    return int(tokens[tokens.index(word) + 1]) if word in tokens else None


def _measures(reader: Reader, parts: list[Part], variable: str) -> Iterator[tuple[Query, Measure]]:
    """The terms that some patterns measure, and each way in which they may do so."""
    inner, path, owner, end = list(within(parts)), [], variable, variable
    for edge in (each for each in inner if each.kind == "edge"):
        step, there = _step(reader, edge, end)
        path.append(step)
        owner, end = end, there
    of = reader.members(next(each.body for each in inner if each.kind == "group"), variable)
    through, last = (
        next(
            (
                reader.test(each.body, tested)
                for each in inner
                if each.kind == "FILTER" and tested in each.body
            ),
            ANYTHING,
        )
        for tested in (owner, end)
    )
    ways: Any = [*product(("number", "date", "count"), [None]), *product(["number"], ("sum", "average"))]
    yield from ((of, Measure(path, scale, last, total=total, through=through)) for scale, total in ways)


def _bounds(test: Tokens, scale: str) -> list[Bound]:
    found: list[Any] = [(each, float(test[at + 1])) for at, each in enumerate(test) if each in OPERATORS]
    # A time is on a day if it both begins and ends then, which takes two tests.
    equal = [at for at, (operator, _) in enumerate(found) if operator == "=" and scale == "date"]
    return [Bound(*each) for at, each in enumerate(found) if at not in equal[1::2]]


def _paths(reader: Reader, parts: list[Part], variable: str) -> list[list[Step]]:
    """The paths that some patterns follow from a variable, one after the other."""
    paths: list[list[Step]] = []
    end = variable
    for edge in (each for each in parts if each.kind == "edge"):
        if variable in edge.body[::2]:
            paths, end = [*paths, []], variable
        step, end = _step(reader, edge, end)
        paths[-1].append(step)
    return paths


def picking(reader: Reader, tokens: Tokens, variable: str) -> Iterator[Measuring | TwoPaths]:
    parts = parts_of(tokens)
    first, last = parts[0], parts[-1]
    paths = _paths(reader, parts, variable)
    if first.kind == "group" and len(paths) == 2:
        of, (path, other_path) = reader.members(first.body, variable), paths
        yield Same(of, path, other_path)
        yield Exceeds(of, path, other_path, "number", ">=" in last.body)
        yield Exceeds(of, path, other_path, "date", ">=" in last.body)
    elif last.kind == "SELECT":
        order = parts_of(last.body)[0].tail
        for of, measure in _measures(reader, [first], variable):
            yield Ranked(of, measure, "DESC" in order, _after(order, "LIMIT"), _after(order, "OFFSET"))
    elif first.tail[:1] == ("HAVING",):
        theirs = list(within([first]))
        listed = variables_in(next(each.body for each in theirs if each.kind == "group"))
        start = next(
            each for each in next(each.body for each in theirs if each.kind == "edge") if each in listed
        )
        other, operator = next(_measures(reader, [first], start))[0], last.body[1]
        for of, measure in _measures(reader, parts[1:], variable):
            if measure.scale != "date" or first.head[1] != "SUM":
                yield Compared(of, measure, operator, other, _FUNCTIONS[first.head[1]])  # type: ignore[arg-type]
    elif first.kind == "SELECT" and first.head[0] != variable and first.tail[:1] == ("GROUP",):
        per = paths[-1]
        for of, measure in _measures(reader, parts[1 : -1 - len(per)], variable):
            yield Extreme(of, measure, "MAX" in first.head, tuple(per))
    elif first.kind == "SELECT" and not first.tail:
        yield from (Extreme(*each, "MAX" in first.head) for each in _measures(reader, parts[1:], variable))
    else:
        for of, measure in _measures(reader, parts, variable):
            bounds = _bounds(last.body, measure.scale)
            if measure.scale != "date" or all(
                each.value % 1 == 0 and abs(each.value) < times.LIMIT for each in bounds
            ):
                yield Having(of, measure, bounds)


def _named(head: Tokens) -> dict[str, Tokens]:
    """Each variable of a SELECT, with its expression."""
    named, at = {}, int(head[0] == "DISTINCT")
    while at < len(head):
        end = closing(head, at)
        named[head[end - (end > at)]] = head[at + 1 : end - 2] if end > at else head[at : at + 1]
        at = end + 1
    return named


class _Table:
    """What each variable of a table's SPARQL stands for."""

    def __init__(self, reader: Reader, rows: list[Part], head: Tokens) -> None:
        self._reader, inner = reader, list(within(rows))
        self.members = next(each.body for each in inner if each.kind == "group")
        used = [*head, *(token for each in inner if each.kind in ("edge", "BIND") for token in each.body)]
        self.subject = next(each for each in [*used, *rows[0].head] if each in variables_in(self.members))
        self._bound = {each.body[-1]: each.body[:-2] for each in inner if each.kind == "BIND"}
        self.grouped = _named(rows[0].head) if rows[0].kind == "SELECT" else {}
        #: For each subject's own count, the variable that is counted.
        self._counted = {
            each.head[-2]: each.head[-5] for each in inner if each.head[2:5] == ("COUNT", "(", "DISTINCT")
        }
        self._paths: dict[str, Path] = {self.subject: ()}
        self._ends: dict[str, Query] = {}
        for part in inner:
            if part.kind == "edge" and not self._paths.keys() >= {*part.body[::2]}:
                start = next(each for each in part.body[::2] if each in self._paths)
                step, end = _step(reader, part, start)
                self._paths[end] = (*self._paths[start], step)
            elif part.kind == "OPTIONAL":
                for test in (each.body for each in parts_of(part.body) if each.kind == "FILTER"):
                    edges = [each.body[::2] for each in parts_of(part.body) if each.kind == "edge"]
                    end = next(each for each in edges[-1] if each in test)
                    self._ends[end] = reader.test(test, end)

    def source(self, variable: str, which: int = 0) -> str:
        return variables_in(self._bound[variable])[which]

    def _field(self, variable: str, is_totalled: bool, part: Any = None) -> Field:
        if variable in self._paths:
            return Field(
                self._paths[variable], ANYTHING if is_totalled else self._ends.get(variable, ANYTHING), part
            )
        kept, term = self._bound[variable], self.source(variable)
        opening = kept.index("&&") + 1
        return Field(
            self._paths[term], self._reader.test(kept[opening + 1 : closing(kept, opening)], term), part
        )

    def _cell(self, variable: str, is_totalled: bool = False) -> Field | Elapsed:
        expression = self._bound.get(variable, ("IF",))
        if expression[0] == "IF":
            return self._field(variable, is_totalled)
        days = [self.source(each) for each in variables_in(expression)]
        if len(days) == 1:
            return self._field(
                days[0], is_totalled, "decade" if str(10 * times.YEAR) in expression else "year"
            )
        return Elapsed(self._paths[days[1]], self._paths[days[0]], "days" if "365" in expression else "years")

    def column(self, variable: str) -> Column:
        if self._bound.get(variable, ())[:1] in (("STRDT",), ("IRI",)):
            variable = self.source(variable)
        total = self.grouped.get(variable, (variable,))
        if len(total) == 1:
            return self._cell(variable)
        value = next(each for each in variables_in(total) if each in self._bound)
        cell, is_date = self.source(value), self._bound[value][0] == "CONCAT"
        if total[0] == "COUNT" or total[2] == "MAX":
            return Total("count" if total[0] == "COUNT" else "share", self._cell(cell, True))
        if str(times.MARCH) in total:
            return Total("average", self._cell(self.source(cell), True), "date")
        function: Any = (
            "average"
            if total.count("COUNT") > 1
            else next(_FUNCTIONS[each] for each in total if each in _FUNCTIONS)
        )
        if cell in self._counted:
            return Total(function, Total("count", self._cell(self._counted[cell])))
        return Total(function, self._cell(cell, True), "date" if is_date else "number")


def tables(reader: Reader, query: Part) -> Iterator[Select]:
    rows, cut = parts_of(query.body), ()
    if query.tail and rows[-1].kind == "SELECT":
        rows, cut = parts_of(rows[0].body), parts_of(rows[-1].body)[0].tail  # type: ignore[assignment]
    table = _Table(reader, rows, query.head)
    columns = [table.column(each[0]) for each in _named(query.head).values()]
    order = [
        Order(table.column(table.source(query.tail[at + 2], -1)), each == "DESC")
        for at, each in enumerate(query.tail)
        if each in ("ASC", "DESC")
    ]
    keys = [each for each in map(table.column, table.grouped) if not isinstance(each, Total)]
    of = reader.members(table.members, table.subject)
    for shown, owner in [(columns, False), ([columns[0], *columns[2:]], True)]:
        hidden = [each for each in keys if each not in columns] or keys[: len(keys) == len(table.grouped)]
        yield Select(
            of,
            shown,
            group_by=hidden,
            order=order,
            limit=_after(cut, "LIMIT"),
            offset=_after(cut, "OFFSET") or 0,
            owner=owner,
        )
