"""The rows of a `Select`, counted at once and made a page at a time.

Where the subject is shown, columns that part ways at the subject multiply. Their product is never made: each
branch keeps its own rows, and a row of the table is found from its number.
"""

from typing import NamedTuple

import numpy as np

from q2s.errors import QueryError
from q2s.semplore.dictionary import Scale
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.occurrences import MOST_ROWS
from q2s.semplore.model.select import SUBJECT, Column, Elapsed, Field, Order, Select, Total
from q2s.semplore.quantities import Quantities
from q2s.semplore.tables import sorting, totals
from q2s.semplore.tables.layout import Layout, Node, fields_of
from q2s.semplore.tables.rows import Cells, Rows, filled, first_rows
from summarizer.arrays import Floats, Ids, Integers, distinct, places


class _Branch(NamedTuple):
    """Columns that depend only on the subject. A leading row has `counts` of their rows, from `firsts` on."""

    cells: dict[Column, Cells]
    firsts: Integers
    counts: Integers


def reader_of(evaluator: Evaluator, layout: Layout, column: Column) -> tuple[Quantities, tuple[Scale, ...]]:
    """How the terms in a column are read, and the scales that they sort by."""
    field = column.source if isinstance(column, Total) else column
    reader = evaluator.core.quantities(layout.attribute(field.path) if isinstance(field, Field) else None)
    if not totals.gives_terms(column):
        return reader, ()
    return reader, ("date",) if isinstance(column, Total) else reader.scales


class Tabulation:
    def __init__(self, evaluator: Evaluator, select: Select) -> None:
        self._evaluator, self._select, self.layout = evaluator, select, Layout(select)
        self._subjects = self._rows(evaluator.ids(select.of))
        self._branches: list[_Branch] = []
        #: The leading rows in their order: all of the table but for the branches.
        self._leading = self._groups() if select.is_grouped else self._ungrouped()
        sizes = np.ones(len(self._leading[select.columns[0]]))
        for branch in self._branches:
            sizes *= branch.counts
        if sizes.sum() > MOST_ROWS:
            raise QueryError(
                "This table has too many rows to count. Ask for fewer columns with several values."
            )
        self._sizes = sizes.astype(np.int64)
        self._ends = self._sizes.cumsum()
        #: The number of rows.
        self.total = int(self._ends[-1]) if len(sizes) else 0

    def _rows(self, subjects: Ids) -> Rows:
        return Rows(self._evaluator, self.layout, {(): subjects})

    def _key(self, cells: Cells, order: Order) -> Floats:
        return sorting.sort_key(cells, *reader_of(self._evaluator, self.layout, order.key), order.descending)

    def _in_order(self, keys: list[Floats], subjects: Ids | None) -> Integers:
        """The rows that are kept, sorted. Rows of one subject with equal keys take one place."""
        select, kept = self._select, np.arange(len(keys[0]))
        if select.is_cut:
            have_places = np.isfinite(keys[0])
            contenders = have_places.nonzero()[0]
            if subjects is not None:
                contenders = contenders[
                    first_rows([subjects[contenders], *(key[contenders] for key in keys)])
                ]
            kept = (sorting.cut(keys, contenders, select.offset, select.limit) & have_places).nonzero()[0]
        return kept.take(np.lexsort([key.take(kept) for key in reversed(keys)]))

    def _groups(self) -> dict[Column, Cells]:
        select = self._select
        columns = totals.grouped(self._evaluator, select, self._subjects)
        keys = [self._key(columns[each.key], each) for each in select.order]
        if not keys:
            # Years read best in their own order, and other groups with the largest first.
            by_key = not select.totals or any(isinstance(key, Field) and key.part for key in select.keys[:1])
            usual = Order(select.keys[0]) if by_key else Order(select.totals[0], descending=True)
            keys = [self._key(columns[usual.key], usual)]
        at = self._in_order(keys, None)
        if not set(select.keys) <= set(select.shown):
            at = at[first_rows([columns[each].take(at) for each in select.shown])]
        return {column: cells.take(at) for column, cells in columns.items()}

    def _ways(self, column: Field | Elapsed) -> set[Node]:
        """The first joins from the subject that a column depends on."""
        return {
            stop for field in fields_of(column) for stop in self.layout.stops(self.layout.node(field))[1:2]
        }

    def _sorted(self) -> Rows:
        """The subjects that have a place, with their sort keys. Without any, the best answers come first."""
        select = self._select
        if not select.order:
            return self._rows(self._evaluator.ranked(self._subjects.subjects, select.of).ids)
        by = [(each, each.key) for each in select.order if not isinstance(each.key, Total)]
        rows = self._subjects.joined(key for _, key in by)[0]
        keys = [self._key(rows.cells(key), each) for each, key in by]
        repeated = rows.subjects if len(rows) > len(self._subjects) else None
        return rows.take(self._in_order(keys, repeated))

    def _ungrouped(self) -> dict[Column, Cells]:
        select = self._select
        shown = [each for each in select.keys if each in select.shown]
        # The answers, the order and a span of time between two branches each need their rows made.
        made = {select.columns[0], *(each.key for each in select.order)}
        joined = {
            way for key in select.keys if key in made or isinstance(key, Elapsed) for way in self._ways(key)
        }
        apart: dict[Node, list[Field | Elapsed]] = {}
        for column in shown if SUBJECT in shown else ():
            for way in self._ways(column) - joined:
                apart.setdefault(way, []).append(column)
        leading = [each for each in shown if not self._ways(each) & apart.keys()]
        rows = self._sorted().joined(leading)[0]
        columns = {column: rows.cells(column) for column in leading}
        at = first_rows(list(columns.values()))
        self._branches = [self._branch(rows.subjects.take(at), each) for each in apart.values()]
        return {column: cells.take(at) for column, cells in columns.items()}

    def _branch(self, subjects: Ids, columns: list[Field | Elapsed]) -> _Branch:
        known = distinct(subjects)
        rows, origins = self._rows(known).joined(columns)
        cells = {column: rows.cells(column) for column in columns}
        at = first_rows([origins, *cells.values()])
        counts, which = np.bincount(origins.take(at), minlength=len(known)), places(subjects, known)
        kept: dict[Column, Cells] = {column: each.take(at) for column, each in cells.items()}
        return _Branch(kept, (counts.cumsum() - counts).take(which), counts.take(which))

    def page(self, offset: int, limit: int) -> list[Cells]:
        """Some rows of each column that is shown."""
        numbers = np.arange(min(offset, self.total), min(offset + limit, self.total))
        at = self._ends.searchsorted(numbers, side="right")
        numbers -= self._ends.take(at) - self._sizes.take(at)
        columns = {column: cells.take(at) for column, cells in self._leading.items()}
        for branch in reversed(self._branches):
            numbers, mine = np.divmod(numbers, branch.counts.take(at))
            columns |= {
                column: cells.take(branch.firsts.take(at) + mine) for column, cells in branch.cells.items()
            }
        return [columns[column] for column in self._select.shown]

    def answers(self) -> Cells:
        """The distinct values of the first column that was asked for, in the order of the rows."""
        cells = self._leading[self._select.columns[0]]
        cells = cells[filled(cells)]
        return cells.take(first_rows([cells]))

    def subjects_behind(self, answer: float) -> Ids:
        """The subjects of the first row with one of `answers`."""
        select = self._select
        row = int((self._leading[select.columns[0]] == answer).argmax())
        keys = [key for key in select.keys if key in self._leading]
        rows = (self._subjects if select.is_grouped else self._sorted()).joined(keys)[0]
        same = np.ones(len(rows), bool)
        for key in keys:
            cells, wanted = rows.cells(key), self._leading[key][row : row + 1]
            same &= (cells == wanted) if filled(wanted)[0] else ~filled(cells)
        subjects: Ids = distinct(rows.subjects[same])
        return subjects
