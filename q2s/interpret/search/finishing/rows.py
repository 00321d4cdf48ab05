"""Which of a root's things are a table's rows: all of them, or those that have something in every column."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from operator import and_

from q2s.interpret.ranking.feature import Part, amount
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.finishing.items import Item
from q2s.interpret.search.targets import Target
from q2s.semplore.execution.matching import Unaffordable
from q2s.semplore.model.query import Extreme, Top
from summarizer.arrays import Ids, intersect

#: Of a root with more individuals than this, the summary's word is taken that a column has values.
_CHECKED = 5000


def _is_unnamed(target: Target) -> bool:
    return bool(amount(target.parts, "hop", "link_hop"))


def _sparseness(filled: Ids, size: int) -> float:
    """0 if all rows are filled, 1 if a quarter are, and at most 2."""
    return min(math.log(size / max(len(filled), 1), 4), 2)


class Rows:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._found: dict[Hashable, Ids] = {}

    def _filled(self, ids: Ids, target: Target) -> Ids:
        """Those that have a value in a column; all, if finding out would take too long."""
        evaluator = self._context.evaluator
        if not (target.path and 0 < len(ids) <= _CHECKED):
            return ids
        key = self._context.reached.digest(ids), target.path, target.concept, target.since
        if key not in self._found:
            try:
                self._found[key] = evaluator.attempt(partial(evaluator.among, ids, target.held()), "others")
            except Unaffordable:
                return ids
        return self._found[key]

    def best_of_each(self, cursor: Cursor, key: Target) -> Cursor | None:
        """A superlative's root with the best of each group, where it has the best of all."""
        measured, evaluator = cursor.measured, self._context.evaluator
        if (
            not (measured and cursor.sealed and key.path)
            or key.part
            or key.since
            or cursor.attribute is not None
        ):
            return None
        modifier, among = measured.modifier, measured.among
        if modifier.count > 1 or modifier.skip or cursor.anchors != among.anchors | modifier.mask:
            return None
        each = Extreme(Top(), measured.measure, bool(modifier.largest), key.path)
        known = self._context.reached.digest(among.ids), each
        if known not in self._found:
            try:
                self._found[known] = evaluator.attempt(partial(evaluator.select, among.ids, each), "others")
            except Unaffordable:
                return None
        best = cursor.extended((), [self._context.features.best_of_each()])
        best.ids, best.query = self._found[known], lambda: replace(each, of=among.query())
        # How many of the rivals are in a group says how apt its key is.
        rivals = len(among.ids)
        lacking = _sparseness(self._filled(among.ids, key), rivals) if rivals and _is_unnamed(key) else 0
        return best.pay(self._context.features.sparse_column(lacking)) if len(best.ids) else None

    def choices(
        self, cursor: Cursor, items: Sequence[Item], is_totalled: bool
    ) -> Iterator[tuple[Cursor, tuple[Part, ...]]]:
        """Each root that the table may have, with its charges. There is none if it would show nothing."""
        features, size = self._context.features, len(cursor.ids)
        aimed = [(item, item.target, self._filled(cursor.ids, item.target)) for item in items if item.target]
        blanks = [size > 0 and not len(ids) for _, _, ids in aimed]
        if any(blank and (not at or aimed[at][0].role != "column") for at, blank in enumerate(blanks)):
            return
        lacking = [each for each in aimed if 0 < len(each[2]) < size]
        sparse = sum(_sparseness(ids, size) for _, target, ids in lacking if _is_unnamed(target))
        parts = features.blank_column(sum(blanks)), features.sparse_column(sparse)
        if is_totalled:
            # Totals and groups pass over what is missing, but each thing's own count is then 0.
            is_each = not any(item.target and item.role == "group" for item in items)
            counts = (each for each in lacking if each[0].functions and each[0].functions[0].kind == "count")
            lacking = [each for each in counts if is_each and not each[0].marker]
        if not lacking or cursor.sealed or any(amount(each[0].parts, "column_unasked") for each in lacking):
            yield cursor, parts
            return
        yield cursor, (*parts, features.zero_rows() if is_totalled else features.gap_rows())
        full, tests = cursor.extended((), ()), [target.held() for _, target, _ in lacking]
        full.ids = reduce(intersect, (ids for _, _, ids in lacking))
        full.query = lambda: reduce(and_, tests, cursor.query())
        if len(full.ids) and not cursor.name:
            yield (
                full,
                (
                    *parts,
                    features.full_rows(),
                    features.lost_cells(0 if is_totalled else len(aimed) - len(lacking)),
                ),
            )
