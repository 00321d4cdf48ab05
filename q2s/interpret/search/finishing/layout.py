"""Sorts a table's items into columns, totals, groups and an order."""

from collections.abc import Sequence

from q2s.interpret.keywords import first_of, last_of
from q2s.interpret.mentions import TOTALS, Marker
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor, Measured
from q2s.interpret.search.finishing.items import Item
from q2s.interpret.search.word_order import inside
from q2s.semplore.model.query import Top
from q2s.semplore.model.select import SUBJECT, Column, Elapsed, Field, Order, Total


def column_of(measured: Measured) -> Column | None:
    """A measure as a column, where it can be one."""
    measure = measured.measure
    if measure.scale == "count":
        return Total("count", Field(measure.path, measure.end))
    if measure.total is None:
        return Field(measure.path)
    return Total(measure.total, Field(measure.path)) if isinstance(measure.through, Top) else None


class Layout:
    """One choice of items, put in the order of a table."""

    def __init__(self, context: Context, cursor: Cursor, items: Sequence[Item]) -> None:
        self._context, self._cursor = context, cursor
        self.plain: list[Field | Elapsed] = []
        self.totals: list[Total] = []
        self.groups: list[Field | Elapsed] = []
        self.order: list[Order] = []
        self.parts: list[Part] = []
        #: Whether every order has something to sort by.
        self.is_sortable = True
        #: The words that the columns answer, and whether the root's things are counted.
        self.answered, self.counts_root, self._of_counts = 0, False, False
        last: Item | None = None
        self._sorting: list[tuple[Marker, Sequence[Column]]] = []
        for item in sorted(items, key=lambda each: first_of(each.target.mask if each.target else each.mask)):
            last = self._add(item, last)
        # A total of the root's own values has no row for each of its things.
        is_own = any(
            isinstance(each.field, Field) and len(each.field.path) == 1 and each.function != "count"
            for each in self.totals
        )
        if self._is_root_asked() and not is_own:
            before = sum(each.role == "column" and each.mask < cursor.head for each in items)
            self.plain.insert(before, SUBJECT)
            self.answered |= cursor.head
        for marker, keys in self._sorting:
            self._sort(marker, keys)

    def _is_root_asked(self) -> bool:
        """Whether the root's own noun ends a phrase that was asked for: "papers and their journals"."""
        head = 0 if self.counts_root or self._of_counts else self._cursor.head
        phrases = (phrase for phrase in self._context.sentence.asked if phrase & head)
        if self._context.sentence.asked[:1] == (1,) and not self._context.sentence.content & 1:
            return not (self.answered & 1 or self.counts_root)
        return any(not (phrase & self.answered) >> last_of(phrase & head) for phrase in phrases)

    def _add(self, item: Item, last: Item | None) -> Item:
        context, target = self._context, item.target
        if item.role == "column" and target and last and last.role == "total" and last.target:
            # "The average weight and height".
            is_alike = target.is_number if last.functions[0].kind in TOTALS else context.sentence.distinct
            if self._goes_on(last, item) and is_alike:
                item = item._replace(role="total", functions=last.functions)
                self.parts.append(context.features.shared_total())
        if (
            item.role == "column"
            and last
            and last.role == "order"
            and last.target
            and self._goes_on(last, item)
        ):
            # "Sorted by sales and profits".
            item = item._replace(role="order", marker=last.marker)
        columns: Sequence[Column] = (
            self._totals(item) if item.functions else [target.column()] if target else []
        )
        if item.marker and item.role == "order":
            self._sorting.append((item.marker, columns))
            return item
        self.answered |= item.mask
        if item.role == "total":
            self.totals += (each for each in columns if isinstance(each, Total))
        elif target:
            (self.plain if item.role == "column" else self.groups).append(target.column())
        else:
            # In "the average number of authors per paper" the papers are what is averaged over.
            self.groups += [SUBJECT] * (not self._of_counts)
            self._expect_root_after(item.mask)
        return item

    def _goes_on(self, last: Item, item: Item) -> bool:
        """Whether an item follows the one before it with no more than "and" between."""
        end, start = last_of(last.target.mask if last.target else last.mask), first_of(item.mask)
        return end < start and not inside(end, start) & self._context.sentence.content

    def _expect_root_after(self, words: int) -> None:
        context, cursor = self._context, self._cursor
        phrase = context.sentence.phrase_from(last_of(words) + 1) & context.omissions.solid
        is_next = (
            phrase
            and context.order.follows(phrase, words)
            and context.sentence.words[first_of(phrase)].phrase
            == context.sentence.words[last_of(words)].phrase
        )
        self.parts.append(context.features.misplaced(bool(is_next and not phrase & cursor.head)))
        self.answered |= phrase & cursor.head

    def _totals(self, item: Item) -> list[Total]:
        measured, target = self._cursor.measured, item.target
        if target and item.role == "total" and item.marker:
            self._of_counts = True
            counted = Total("count", target.column())
            return [Total(each.kind, counted) for each in item.functions]  # type: ignore[arg-type]
        if target:
            scale = "date" if target.is_date else "number"
            return [Total(each.kind, target.column(), scale) for each in item.functions]  # type: ignore[arg-type]
        if measured and isinstance(own := column_of(measured), Total):
            # "The most common X, and how many there are".
            self.groups.append(SUBJECT)
            return [own]
        self.counts_root = True
        self._expect_root_after(item.functions[0].mask)
        return [Total("share" if item.functions[0].kind == "share" else "count")]

    def _sort(self, marker: Marker, keys: Sequence[Column]) -> None:
        context, place = self._context, self._cursor.at
        apt = context.names.measuring(marker.dimension) if self._cursor.attribute is None else {}
        implied = sorted(
            (each for each in apt if each in place.attributes), key=lambda each: total(apt[each])
        )
        labels = [each for each in context.index.rack.schema.labels if each in place.attributes]
        own = [Field([context.index.iri(each)]) for each in implied[:1]]
        named = [Field([context.index.iri(each)]) for each in labels[:1] if self._cursor.attribute is None]
        # With no word for it the key is a total, or the adjective's measure, or the first column.
        choices = (
            *keys,
            *self.totals[-1:],
            *own,
            *(each for each in self.plain if each != SUBJECT),
            *named,
            SUBJECT,
        )
        # "Oldest first" is no order of names.
        self.is_sortable &= not marker.dimension or choices[0] not in (*named, SUBJECT)
        self.order.append(Order(choices[0], marker.descending))
