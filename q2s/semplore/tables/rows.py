"""Subjects joined with the terms that their fields lead to, as columns of ids."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from q2s.semplore import times
from q2s.semplore.dictionary import Scale
from q2s.semplore.execution.matching import Matcher
from q2s.semplore.execution.measures import passing, reached
from q2s.semplore.execution.operations import check_size
from q2s.semplore.model.query import Query, Top
from q2s.semplore.model.select import Elapsed, Field
from q2s.semplore.tables.layout import Layout, Node, fields_of
from summarizer.arrays import Flags, Floats, Ids, Integers, distinct, places, ranges

#: A column: the ids of terms with GAP for none, or computed numbers with NaN for none.
Cells = NDArray[Any]
GAP = -1


def is_computed(cells: Cells) -> bool:
    return cells.dtype.kind == "f"


def filled(cells: Cells) -> Flags:
    flags: Flags = ~np.isnan(cells) if is_computed(cells) else cells != GAP
    return flags


def numbered(columns: Iterable[Cells], size: int) -> tuple[Integers, Integers]:
    """For each row a number from 0 that equal rows share, and for each number its first row."""
    numbers: Integers = np.zeros(size, np.int64)
    count = min(size, 1)
    for cells in columns:
        if count == size:
            break
        codes = np.unique(cells, return_inverse=True)[1] if is_computed(cells) else cells - GAP
        if count > 1:
            codes = np.multiply(numbers, int(codes.max()) + 1, dtype=np.int64) + codes
        known = distinct(codes)
        numbers, count = places(codes, known), len(known)
    firsts = np.empty(count, np.intp)
    # Of several values for one place the last stays.
    firsts[numbers[::-1]] = np.arange(size - 1, -1, -1)
    return numbers, firsts


def first_rows(columns: Sequence[Cells]) -> Integers:
    """The rows that equal no earlier one, ascending."""
    firsts: Integers = distinct(numbered(columns, len(columns[0]))[1])
    return firsts


class Rows:
    """Immutable. Each join keeps the rows' order."""

    def __init__(self, engine: Matcher, layout: Layout, terms: dict[Node, Ids]) -> None:
        self._engine, self._layout, self._terms = engine, layout, terms
        #: For the nodes that are several steps from the stop before, the last owners.
        self._owners: dict[Node, Ids] = {}

    def __len__(self) -> int:
        return len(self.subjects)

    @property
    def subjects(self) -> Ids:
        return self._terms[()]

    def take(self, at: Integers) -> "Rows":
        rows = Rows(self._engine, self._layout, {node: ids.take(at) for node, ids in self._terms.items()})
        rows._owners = {node: ids.take(at) for node, ids in self._owners.items()}
        return rows

    def joined(
        self, columns: Iterable[Field | Elapsed], is_totalled: bool = False
    ) -> tuple["Rows", Integers]:
        """The rows with what some columns need, and for each the row that it came from."""
        rows, origins = self, np.arange(len(self))
        for field in (field for column in columns for field in fields_of(column)):
            stops = self._layout.stops(self._layout.node(field, is_totalled))
            for start, node in pairwise(stops):
                if node not in rows._terms:
                    rows, at = rows._left_join(start, node)
                    origins = origins if at is None else origins.take(at)
        return rows, origins

    def _left_join(self, start: Node, node: Node) -> tuple["Rows", Integers | None]:
        here = self._terms[start]
        known = distinct(here)
        has_gaps = int(len(known) > 0 and known[0] == GAP)
        path = tuple(hop.step for hop in node[len(start) :])
        found = reached(self._engine, known[has_gaps:], path, node[-1].end)
        counts = np.bincount(found.starts + has_gaps, minlength=len(known))
        # A row that leads nowhere takes the gap that is added at the end.
        firsts = np.where(counts, counts.cumsum() - counts, len(found.ends))
        if known is not here:
            which = places(here, known)
            counts, firsts = counts.take(which), firsts.take(which)
        if not len(counts) or counts.max() <= 1:
            rows, at, picked = Rows(self._engine, self._layout, dict(self._terms)), None, firsts
            rows._owners = dict(self._owners)
        else:
            counts = np.maximum(counts, 1)
            check_size(counts.sum())
            at, picked = np.arange(len(here)).repeat(counts), ranges(firsts, counts)
            rows = self.take(at)
        rows._terms[node] = np.append(found.ends, np.int32(GAP)).take(picked)
        if len(path) > 1:
            rows._owners[node] = np.append(found.owners, np.int32(GAP)).take(picked)
        return rows, at

    def terms(self, field: Field, is_totalled: bool = False) -> Ids:
        ids = self._terms[self._layout.node(field, is_totalled)]
        return self._only(ids, field.end) if is_totalled or not field.path else ids

    def _only(self, ids: Ids, test: Query) -> Ids:
        if isinstance(test, Top):
            return ids
        kept = ids != GAP
        kept[kept] = passing(self._engine, ids[kept], test)
        return np.where(kept, ids, np.int32(GAP))

    def owners(self, field: Field) -> Ids:
        """The term before the last step of a totalled field."""
        node = self._layout.node(field, is_totalled=True)
        return self._owners[node] if node in self._owners else self._terms[node[:-1]]

    def quantities(self, field: Field, scale: Scale, is_totalled: bool = False) -> Floats:
        reader = self._engine.core.quantities(self._layout.attribute(field.path))
        return reader.of(self.terms(field, is_totalled), scale)

    def cells(self, column: Field | Elapsed, is_totalled: bool = False) -> Cells:
        if isinstance(column, Elapsed):
            start, end = (self.quantities(each, "date", is_totalled) for each in fields_of(column))
            if column.unit == "days":
                return times.day_numbers(end) - times.day_numbers(start)
            return np.floor((times.first_days(end) - times.first_days(start)) / times.YEAR)
        if column.part is None:
            return self.terms(column, is_totalled)
        years = 10 if column.part == "decade" else 1
        return np.floor(self.quantities(column, "date", is_totalled) / (years * times.YEAR)) * years
