"""Readings with several columns, totals, groups or an order. The root gives the rows, and other words the rest."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from q2s.interpret.mentions import TOTALS, Marker
from q2s.interpret.ranking.feature import total
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.finishing.finished import Finished, Form, Output
from q2s.interpret.search.finishing.items import Item, Items
from q2s.interpret.search.finishing.layout import Layout, column_of
from q2s.interpret.search.finishing.rows import Rows
from q2s.interpret.search.finishing.single import unanswered
from q2s.interpret.search.targets import Targets
from q2s.semplore.execution import operations
from q2s.semplore.model.query import Query, Related, Step
from q2s.semplore.model.select import SUBJECT, Column, Elapsed, Field, Order, Select, Total

#: A table is not offered if its columns would multiply to more rows than this, and than so many a subject.
_MOST_ROWS, _MOST_EACH = 1_000_000, 20


class Tables:
    def __init__(self, context: Context, targets: Targets) -> None:
        self._context, self._items = context, Items(context, targets)
        self._labels = {Step(context.index.iri(each)) for each in context.index.rack.schema.labels}
        self._rows = Rows(context)
        sentence, named = context.sentence, sorted({each.mask for each in context.properties})
        self._is_possible = (
            bool(
                context.markers(*TOTALS, "group", "order", "share", "elapsed", "decade", "full name")
                or len(sentence.asked) > 1
                or sentence.maybe_asked
                or any(each.count > 1 for each in context.modifiers)
                or (not sentence.is_question and any(not named[0] & each for each in named))
            )
            and sentence.wants != "yes or no"
        )

    def least(self, cursor: Cursor) -> float:
        """The least that a table adds to a cursor's cost."""
        if not self._is_possible or (cursor.aimless and not cursor.anchors):
            return math.inf
        if cursor.attribute is not None and not cursor.measured:
            return math.inf
        words = self._context.omissions.priced & ~cursor.mask
        return self._context.features.table.weight + (0 if cursor.ranking else self._items.floor(words))

    def of(self, cursor: Cursor, limit: float) -> Iterator[Finished]:
        if cursor.cost + self.least(cursor) >= limit:
            return
        context = self._context
        words = context.omissions.priced & ~cursor.mask
        spare = limit - cursor.cost - context.features.table.weight
        for cost, items, left in self._items.choices(cursor.at if cursor.attribute is None else None, words):
            if cost >= spare:
                break
            # A cursor without words stands for whatever has one attribute, and is there to show that.
            first = next((item.target for item in items if item.target), None)
            is_shown = cursor.mask or (
                first and first.path and cursor.query() == Related(first.path[0].relation)
            )
            if (items or cursor.ranking) and is_shown:
                yield from self._finished(cursor, items, left, limit)

    def _finished(self, cursor: Cursor, items: Sequence[Item], left: int, limit: float) -> Iterator[Finished]:
        context, features = self._context, self._context.features
        ports = {
            item.target.ports[:end]
            for item in items
            if item.target
            for end in range(1, 4)
            if item.target.ports
        }
        each = math.prod(context.routes.fan_out(path[-1])[0] for path in ports)
        # Any table that is offered must also be one that can be made.
        size = each * len(cursor.ids)
        if size > operations.MOST_JOINED or (each > _MOST_EACH and size > _MOST_ROWS):
            return
        keys = [item.target for item in items if item.role == "group" and item.target]
        best = self._rows.best_of_each(cursor, keys[0]) if len(keys) == 1 else None
        cursor = best or cursor
        layout = Layout(context, cursor, items)
        nouns = cursor.nouns | layout.answered & context.nouns
        answered = layout.answered | cursor.head * (not (layout.plain or layout.totals))
        parts = (
            *cursor.parts,
            *(part for item in items for part in item.parts),
            *layout.parts,
            *context.omissions.of(left),
            *unanswered(context, answered, nouns),
            features.table(),
        )
        variants = [(layout.totals, parts)]
        if layout.groups and not (layout.totals or best):
            # "Sensors per room" may want them counted, or listed.
            variants = [
                (
                    [Total("count")],
                    (*parts, features.implied_count(), features.unasked_count(context.sentence.is_question)),
                ),
                ([], (*parts, features.listed_groups())),
            ]
        for totals, charged in variants:
            if total(charged) >= limit or not (select := self._select(cursor, layout, totals)):
                continue
            form: Form = (
                "table"
                if not totals
                else "groups"
                if select.keywords["columns"] != tuple(totals)
                else "totals"
            )
            for rows, more in self._rows.choices(cursor, items, bool(totals)):
                key = (
                    context.reached.digest(rows.ids) if not rows.empty else id(rows),
                    *select.keywords.values(),
                )
                query, cost = partial(_table, select, rows.query), total(charged) + total(more)
                yield Finished(rows, form, query, key, left, (*charged, *more), cost, tuple(_outputs(items)))

    def _select(self, cursor: Cursor, layout: Layout, totals: Sequence[Total]) -> "partial[Select] | None":
        """The table but for its subjects; None if it would be no more than a reading of one column."""
        plain, groups, order = layout.plain, layout.groups, layout.order
        if cursor.ranking and not order and (key := column_of(cursor.ranking)):
            order = [Order(key, bool(cursor.ranking.modifier.largest))]
            groups = [*groups, *[SUBJECT] * (isinstance(key, Total) and not totals)]
        if not layout.is_sortable or (layout.counts_root and SUBJECT in groups):
            return None
        if totals and not layout.totals:
            if SUBJECT in groups or plain != [SUBJECT][: len(plain)]:
                return None
            plain = []
        # The root is shown as a key only where no column tells its things apart.
        shown = [each for each in groups if each != SUBJECT or not plain]
        columns: list[Column] = list(dict.fromkeys([*shown, *plain, *totals] if totals else [*plain, *shown]))
        if not (plain or totals) and SUBJECT not in columns:
            columns.insert(0, SUBJECT)
        is_one_row = bool(totals) and not (plain or groups)
        if totals and any(
            is_one_row or (not isinstance(each.key, Total) and each.key not in columns) for each in order
        ):
            return None
        is_total = len(totals) == 1 and (
            totals[0].function in ("sum", "average") or isinstance(totals[0].field, Total)
        )
        is_computed = isinstance(columns[0], Elapsed) or (isinstance(columns[0], Field) and columns[0].part)
        if len(columns) < 2 and not (order or is_total or is_computed or cursor.ranking):
            return None
        is_grouped = bool(totals) or any(isinstance(each.key, Total) for each in order)
        labels = self._labels
        is_named = any(
            isinstance(each, Field) and (not each.path or each.path[-1] in labels) for each in columns
        )
        owner = not (is_grouped or is_named or self._context.sentence.distinct)
        if not owner and not totals and not self._context.sentence.distinct:
            # What the rows are sorted by is worth seeing.
            columns += (
                each.key
                for each in order
                if each.key not in columns and each.key != SUBJECT and not _is_label(each.key, labels)
            )
        keys = tuple(dict.fromkeys(each for each in groups if is_grouped and each not in columns))
        return partial(Select, columns=tuple(columns), group_by=keys, order=tuple(order), owner=owner)


def _table(select: "partial[Select]", subjects: Callable[[], Query]) -> Select:
    return select(subjects())


def _is_label(column: Column, labels: set[Step]) -> bool:
    return isinstance(column, Field) and len(column.path) == 1 and column.path[0] in labels


def _outputs(items: Sequence[Item]) -> Iterator[Output]:
    for item in items:
        role = (
            "totalled"
            if item.functions
            else {"group": "group key", "order": "sort key"}.get(item.role, item.role)
        )
        yield from (
            Output(each, "count" if each.kind in ("count", "share") else "total") for each in item.functions
        )
        yield from (
            [Output(item.marker, "count" if item.role == "total" else item.role)] if item.marker else []
        )
        for mention in item.target.mentions if item.target else ():
            assert item.target is not None
            last = [each for each in item.target.mentions if not isinstance(each, Marker)][-1:]
            is_marker = isinstance(mention, Marker)
            own = role if mention in last or (is_marker and not last) else "stored" if is_marker else "owner"
            yield Output(mention, own, item.target.ports)
