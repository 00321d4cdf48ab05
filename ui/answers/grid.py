"""The table of a result, with the columns and the order that the URL asks for."""

from dataclasses import replace
from functools import cached_property

from rdflib import RDFS, Literal

import q2s
from q2s.model import And, Field, Order, Query, Related, Select, Top, Total
from ui.answers.cells import Style, number_of
from ui.answers.columns import Column, Offer, offers, suggested
from ui.answers.result import Result, is_one_value

ROWS = 20
#: The most rows that are sorted by their labels, each of which has to be looked up.
_BY_LABEL = 5000
_SUBJECT = Field()


def _with_owners(tree: Query) -> Select | None:
    """The table of some values beside the things that they were read from."""
    parts = tree.parts if isinstance(tree, And) else (tree,)
    edge = next((each for each in parts if isinstance(each, Related) and each.inverse), None)
    end = tree if len(parts) > 1 else Top()
    if edge is None:
        return None
    return Select(edge.to & Related(edge.relation, end), [_SUBJECT, Field([edge.relation], end)])


def _asked(result: Result) -> Select:
    """The table that the reading asks for. Under a single value, it is that of what was counted or totalled."""
    query = result.answers.query
    if isinstance(query, Select) and is_one_value(query):
        sources = list(dict.fromkeys([_SUBJECT, *(each.field for each in query.totals)]))
        smallest = query.totals[0].function == "minimum"
        return Select(query.of, sources, order=[Order(each, not smallest) for each in sources[1:2]])
    if isinstance(query, Select):
        return query
    are_values = (
        isinstance(query, Query) and len(result.answers) and isinstance(result.answers[0].term, Literal)
    )
    owned = _with_owners(result.tree) if are_values and len(result.reading.table(0).columns) > 1 else None
    return owned or Select(result.tree, [_SUBJECT])


def _by_label(cell: q2s.Answer) -> tuple[bool, float, str]:
    number = number_of(cell)
    return number is None, number or 0, cell.label.casefold()


def _gist(column: object) -> object:
    """What a column shows, whether a shortcut on its path is spelt out or only named."""
    if isinstance(column, Total):
        return column.function, _gist(column.field)
    if isinstance(column, Field):
        return tuple(
            (str(getattr(step.relation, "iri", step.relation)), step.inverse) for step in column.path
        )
    return column


class Grid:
    """A column's key is its position if the reading asked for it, and otherwise its offer's."""

    def __init__(self, result: Result) -> None:
        self._result, self.asked = result, _asked(result)
        place = result.place
        self.columns: dict[str, Column] = {str(at): each for at, each in enumerate(self.asked.shown)}
        first = list(suggested(result)) if self.asked.shown == (_SUBJECT,) else []
        for key in (*first, *place.column):
            if key in self.offered and key not in place.hide:
                self.columns[key] = self._offers[key].column
        for key in filter(self.is_removable, place.hide):
            self.columns.pop(key, None)
        #: The key of the column that is sorted by, if the user chose one.
        self.sorted_by = key if (key := place.sort.removeprefix("-")) in self.columns else ""
        self.descending = place.sort.startswith("-")

    @cached_property
    def _offers(self) -> dict[str, Offer]:
        return offers(self._result, self.asked)

    @property
    def offered(self) -> dict[str, Offer]:
        """The columns that can still be added."""
        shown = set(map(_gist, self.columns.values()))
        return {key: each for key, each in self._offers.items() if _gist(each.column) not in shown}

    def is_removable(self, key: str) -> bool:
        """The first column says what a row is, and without any other a group would be a different one."""
        return key != "0" and not (key.isdecimal() and self.asked.is_grouped)

    def _answers(self, order: list[Order] | None = None) -> q2s.Answers:
        asked = self.asked
        select = replace(
            asked, columns=tuple(self.columns.values()), owner=False, order=tuple(order or asked.order)
        )
        return self._result.kb.query(select)

    @cached_property
    def _plain(self) -> q2s.Answers:
        return self._answers()

    @cached_property
    def head(self) -> q2s.Table:
        """The first rows in the reading's own order."""
        return self._plain.table(ROWS)

    @cached_property
    def styles(self) -> list[Style]:
        return self.styles_of(self.head)

    def styles_of(self, table: q2s.Table) -> list[Style]:
        return [
            Style.of(table.columns[at], [row[at] for row in table.rows], column)
            for at, column in enumerate(self.columns.values())
        ]

    @property
    def answers(self) -> q2s.Answers:
        """The table as one query. Another order would change which rows are "the first five", so those keep theirs."""
        if not self.sorted_by or self.asked.is_cut:
            return self._plain
        at, column = list(self.columns).index(self.sorted_by), self.columns[self.sorted_by]
        # A query sorts things by their IRIs.
        is_named = self.styles[at].kind == "thing"
        keys = [Field([*column.path, RDFS.label])] if is_named and isinstance(column, Field) else []
        return self._answers([Order(each, self.descending) for each in (*keys, column)])

    def rows(self, limit: int | None = None, offset: int = 0) -> q2s.Table:
        """A page in the order that the user chose, or else in the reading's."""
        total = self.head.total
        limit = total if limit is None else limit
        if not self.sorted_by:
            return self._plain.table(limit, offset)
        at = list(self.columns).index(self.sorted_by)
        if self.asked.is_cut or (self.styles[at].kind == "thing" and total <= _BY_LABEL):
            table = self._plain.table(total)
            keyed = [(_by_label(cell), row) for row in table.rows if (cell := row[at])]
            keyed.sort(key=lambda each: each[0], reverse=self.descending)
            rows = [*(row for _, row in keyed), *(row for row in table.rows if not row[at])]
            return replace(table, rows=tuple(rows[offset : offset + limit]))
        return self.answers.table(limit, offset)
