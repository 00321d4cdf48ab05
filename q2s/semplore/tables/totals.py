"""The groups of a table, and each one's totals."""

import numpy as np

from q2s.semplore import times
from q2s.semplore.execution.evaluate import Evaluator, Groups
from q2s.semplore.execution.matching import Matcher
from q2s.semplore.execution.measures import totalled
from q2s.semplore.model.query import Measure, Or, Top
from q2s.semplore.model.select import SUBJECT, Column, Elapsed, Field, Select, Total
from q2s.semplore.tables.layout import Layout, fields_of
from q2s.semplore.tables.rows import GAP, Cells, Rows, filled, first_rows, is_computed, numbered
from summarizer.arrays import Floats, Ids, Integers, distinct, pack, places


def gives_terms(column: Column) -> bool:
    """Whether a column holds terms of the graph, where the others hold computed numbers."""
    if isinstance(column, Total):
        return column.scale == "date" and column.function != "average"
    return isinstance(column, Field) and column.part is None


def grouped(engine: Evaluator, select: Select, subjects: Rows) -> Groups:
    return _counted(engine, select, subjects.subjects) or engine.groups(
        select, lambda: by_joins(engine, select, subjects)
    )


def _counted(engine: Matcher, select: Select, ids: Ids) -> Groups | None:
    """The two commonest kinds of count need no rows. An endpoint's store works them out, or its index has them."""
    match select.keys, select.totals:
        case [Field([step], Top(), None) as key], [Total("count", field) as total] if field == SUBJECT:
            values, counts = engine.core.over_values(ids, *step)
            return {key: values, total: counts.astype(np.float64)}
        case [key], [Total("count", Field(path, end, None)) as total] if key == SUBJECT and path:
            return {key: ids, total: engine.measured(ids, Measure(path, "count", end))[1]}
    return None


def _in_groups(select: Select, subjects: Rows) -> Rows:
    """The subjects with their keys, but for the rows that have none."""
    rows = subjects.joined(select.keys)[0]
    if not select.may_leave_out:
        return rows
    has_key = np.any([filled(rows.cells(key)) for key in select.keys], 0)
    return rows if has_key.all() else rows.take(has_key.nonzero()[0])


def ungrouped(engine: Matcher, select: Select) -> int:
    """How many subjects fall in no group."""
    if not select.may_leave_out:
        return 0
    ids, layout = engine.ids(select.of), Layout(select)
    plain = [key for key in select.keys if isinstance(key, Field) and not key.part]
    if len(plain) < len(select.keys):
        return len(ids) - len(distinct(_in_groups(select, Rows(engine, layout, {(): ids})).subjects))
    # As a query this spares an endpoint's store the sending of the keys.
    return len(ids) - len(engine.among(ids, Or(map(layout.reaching, plain))))


def by_joins(engine: Matcher, select: Select, subjects: Rows) -> Groups:
    rows = _in_groups(select, subjects)
    keys = {key: rows.cells(key) for key in select.keys}
    groups, firsts = numbered(keys.values(), len(rows))
    columns: Groups = {key: cells.take(firsts) for key, cells in keys.items()}
    count = len(firsts) if keys else 1
    for total in select.totals:
        if total.own_count:
            counts = engine.measured(subjects.subjects, total.own_count)[1]
            at = first_rows([rows.subjects, groups])
            counts = counts.take(places(rows.subjects.take(at), subjects.subjects))
            columns[total] = totalled(total.function, groups.take(at), counts, count)
        else:
            mine, origins = rows.joined([total.source], is_totalled=True)
            columns[total] = _total(total, mine, groups.take(origins), count, bool(keys))
    return columns


def _counts(cells: Cells, groups: Integers, count: int) -> Floats:
    kept = filled(cells)
    codes = np.unique(cells[kept], return_inverse=True)[1] if is_computed(cells) else cells[kept]
    return np.bincount(distinct(pack(groups[kept], codes)) >> 32, minlength=count).astype(np.float64)


def whole_of(field: Field | Elapsed, has_keys: bool) -> Field | Elapsed:
    """What a share is a share of. Where there is only one group, that is the field without its `end`."""
    return field if has_keys or isinstance(field, Elapsed) else Field(field.path, part=field.part)


def _total(total: Total, rows: Rows, groups: Integers, count: int, has_keys: bool) -> Cells:
    field, cells = total.source, rows.cells(total.source, is_totalled=True)
    if total.function == "count":
        return _counts(cells, groups, count)
    if total.function == "share":
        whole = _counts(rows.cells(whole_of(field, has_keys), True), np.zeros_like(groups), 1)[0]
        return _counts(cells, groups, count) / (whole or np.nan)
    values = cells
    if isinstance(field, Field) and not field.part:
        values = rows.quantities(field, total.scale, is_totalled=True)
    at = (~np.isnan(values)).nonzero()[0]
    if total.function in ("sum", "average"):
        owned = [ids for each in fields_of(field) for ids in (rows.owners(each), rows.terms(each, True))]
        at = at[first_rows([each.take(at) for each in (*owned, groups)])]
    groups, values = groups.take(at), values.take(at)
    if total.scale == "number":
        return totalled(total.function, groups, values, count)
    if total.function == "average":
        return times.as_years(totalled("average", groups, times.day_numbers(values), count))
    best = values == totalled(total.function, groups, values, count).take(groups)
    terms = np.full(count, GAP, np.int32)
    terms[groups[best]] = cells.take(at)[best]
    return terms
