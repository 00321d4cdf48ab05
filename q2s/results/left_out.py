"""What a reading should admit about the numbers, times and groups that it goes by."""

from collections.abc import Callable, Collection, Iterator

import numpy as np
from rdflib import URIRef

from q2s.interpret import english
from q2s.semplore import times
from q2s.semplore.dictionary import Scale
from q2s.semplore.execution import measures
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.comparisons import Compared, Ranked, TwoPaths
from q2s.semplore.model.paths import Path, attribute_of
from q2s.semplore.model.query import And, Bound, Extreme, Having, Measure, Not, Or, Query, Related
from q2s.semplore.model.select import Elapsed, Field, Question, Select, Total, subjects_of
from q2s.semplore.tables.layout import fields_of
from q2s.semplore.tables.totals import ungrouped
from summarizer.arrays import Flags, Floats, Ids, distinct

#: Whose values are read, how, and the bounds that they are held against.
_Use = tuple[Query, Measure, tuple[Bound, ...]]


def _in_tree(query: Query) -> Iterator[_Use]:
    match query:
        case And(parts) | Or(parts):
            for part in parts:
                yield from _in_tree(part)
        case Not(part) | Related(_, part) | TwoPaths(part):
            yield from _in_tree(part)
        case Having(of, measure) | Extreme(of, measure) | Ranked(of, measure) | Compared(of, measure):
            yield of, measure, query.bounds if isinstance(query, Having) else ()
            for part in (of, *measure.tests, *([query.other] if isinstance(query, Compared) else [])):
                yield from _in_tree(part)


def _in_table(select: Select, scales: Callable[[Path], tuple[Scale, ...]]) -> Iterator[_Use]:
    for column in (*select.keys, *select.totals):
        inner = column.source if isinstance(column, Total) else column
        for field in (each for each in fields_of(inner) if each.path):
            if isinstance(inner, Elapsed) or field.part:
                yield select.of, Measure(field.path, "date", field.end), ()
            elif (
                isinstance(column, Total)
                and column.function not in ("count", "share")
                and not column.own_count
            ):
                yield select.of, Measure(field.path, column.scale, field.end), ()
            elif isinstance(column, Field) and any(each.key == column for each in select.order):
                yield from (
                    (select.of, Measure(field.path, each, field.end), ()) for each in scales(field.path)[:1]
                )


def _undecided(values: Floats, bounds: tuple[Bound, ...]) -> Flags:
    """The times of which some days are within the bounds, and others not."""
    first, last = times.first_days(values), times.last_days(values)
    fits = ~measures.within_bounds(values, bounds, "date")
    for bound in bounds:
        best = {"<": first, ">": last, "=": np.clip(bound.value, first, last)}[bound.operator[0]]
        fits &= measures.within_bounds(best, [bound])
    return fits


def notes_on(
    question: Question,
    evaluator: Evaluator,
    name: Callable[[URIRef], str],
    in_several_units: Collection[int] = (),
) -> list[str]:
    core, notes = evaluator.core, []
    uses = list(_in_tree(subjects_of(question)))
    if isinstance(question, Select):
        uses += _in_table(question, lambda path: core.quantities(attribute_of(path)).scales)
        if count := ungrouped(evaluator, question):
            keys = [
                name(each.path[-1].relation) for key in question.keys for each in fields_of(key) if each.path
            ]
            notes.append(english.notes.in_no_group(count, len(evaluator.ids(question.of)), keys))
    for of, measure, bounds in uses:
        if measure.scale == "count" or (attribute := attribute_of(measure.path)) is None:
            continue
        notation, every = core.quantities(attribute).read(measure.scale)
        called, is_time = name(attribute), measure.scale == "date"
        if core.dictionary.find(attribute) in in_several_units:
            notes.append(english.notes.unconverted(called))
        if notation.doubt:
            notes.append(english.notes.guessed(notation.doubt, called))
        if not np.isnan(every).any() and not (is_time and bounds and not times.parts(every)[2].all()):
            continue
        ids = evaluator.measurable(of, measure)
        ends = distinct(measures.reached(evaluator, ids, measure.path, measure.end, measure.through).ends)
        ends = ends[core.dictionary.are_literals(ends)]
        values = measures.values_of(core, ends, measure)
        faults: dict[english.notes.Fault, Ids] = {measure.scale: ends[np.isnan(values)]}
        if is_time:
            faults["vague"] = ends[_undecided(values, bounds)]
        for fault, some in faults.items():
            if len(some):
                example = core.dictionary.text(int(some[0]))
                notes.append(english.notes.left_out(len(some), called, example, fault))
    return list(dict.fromkeys(notes))
