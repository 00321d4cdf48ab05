"""A whole query as a described statement: its node, and what is asked about it."""

from dataclasses import replace

from q2s.interpret.description import Column, Layout, Sorting, Statement
from q2s.interpret.explain.nodes import Describer
from q2s.interpret.explain.parts import conjuncts, joined
from q2s.semplore.model import select
from q2s.semplore.model.paths import Step
from q2s.semplore.model.query import Count, Query, Related, along
from q2s.semplore.model.select import Ask, Elapsed, Field, Question, Select, Total
from summarizer.arrays import Ids


def statement(describer: Describer, question: Question) -> Statement:
    match question:
        case Count(of):
            return Statement(describer.node(of), "count")
        case Ask(of, none):
            return Statement(describer.node(of), "whether none" if none else "whether")
        case Select():
            return _table(describer, question)
    return Statement(describer.node(question))


def _column(describer: Describer, ids: Ids, column: select.Column) -> Column:
    match column:
        case Total(function, field, scale):
            inner = _column(describer, ids, field)
            return replace(inner, total=function, of_dates=scale == "date", of_counts=bool(inner.total))
        case Elapsed(start_path, end_path, unit):
            return Column(describer.path(ids, start_path), until=describer.path(ids, end_path), unit=unit)
    return Column(describer.path(ids, column.path, column.end), column.part)


def _table(describer: Describer, table: Select) -> Statement:
    ids = describer.terms(table.of)
    columns = {each: _column(describer, ids, each) for each in (*table.keys, *table.totals, *table.shown)}
    for each in table.totals:
        if (
            each.function == "share"
            and isinstance(own := each.field, Field)
            and conjuncts(own.end)
            and not own.path
        ):
            columns[each] = replace(columns[each], counted=describer.node(own.end, ids, conjuncts(table.of)))
    groups = tuple(columns[each] for each in dict.fromkeys((*table.group_by, *table.keys)))
    # Keys that only show more about a group, like a department's name, part no groups of their own.
    keys = tuple(columns[each] for each in table.group_by)
    finer = tuple(each for each in groups if each in keys or not any(_is_about(each, key) for key in keys))
    layout = Layout(
        tuple(columns[each] for each in table.columns),
        len(table.shown) > len(table.columns),
        finer if table.is_grouped else None,
        tuple(Sorting(columns[each.key], each.descending) for each in table.order),
        table.limit,
        table.offset,
    )
    parts, node = conjuncts(table.of), describer.node(table.of)
    # That the subjects have the one thing that is shown or totalled of them goes without saying.
    if len(steps := {_first_step(each) for each in table.totals or table.columns}) == 1 and (
        step := steps.pop()
    ):
        implied = Related(step.relation, inverse=step.inverse)
        if implied in parts:
            rest = describer.node(joined([part for part in parts if part != implied]), ids)
            node = replace(node, clauses=rest.clauses)
    elif required := _required(table, parts):
        rest = describer.node(joined([part for part in parts if part not in required.values()]), ids)
        node = replace(node, clauses=rest.clauses)
        layout = replace(layout, required=tuple(columns[each] for each in required))
    return Statement(node, layout)


def _first_step(column: select.Column) -> Step | None:
    """What a subject needs to have for a column to say anything of it."""
    if isinstance(column, Total) and column.function != "share":
        column = column.source
    return column.path[0] if isinstance(column, Field) and column.path else None


def _required(table: Select, parts: list[Query]) -> dict[select.Column, Query]:
    """The columns in which each row's subject must have something, with the part of the query that says so."""
    if table.is_grouped and select.SUBJECT not in table.keys:
        return {}
    fields = {
        each: each.field if isinstance(each, Total) and each.function == "count" else each
        for each in table.columns
    }
    tests = {each: along(to.path, to.end) for each, to in fields.items() if isinstance(to, Field) and to.path}
    return {each: test for each, test in tests.items() if test in parts and len(parts) > 1}


def _is_about(column: Column, key: Column) -> bool:
    steps = [[(link.by, link.inverse) for link in each.path] for each in (column, key)]
    return not key.part and not key.until and steps[0][: len(steps[1])] == steps[1]
