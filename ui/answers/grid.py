"""The table of a result, with the columns and the order that the URL asks for."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from rdflib import RDFS, SKOS, Literal, URIRef

import q2s
from q2s.model import And, Elapsed, Field, Order, Query, Related, Select, Step, Top, Total
from ui.answers.cells import Style, number_of
from ui.answers.result import Result, facet_key, is_one_value
from ui.wording import is_dull

Column = Field | Elapsed | Total

ROWS = 20
#: The columns that a list of things starts with beside their names, and the longest value that suits one.
_SUGGESTED, _SHORT = 4, 50
#: The most rows that are sorted by their labels, each of which has to be looked up.
_BY_LABEL = 5000
_SUBJECT = Field()


def _suggested(result: Result) -> Iterator[str]:
    """Properties that most of the first subjects have once and that tell them apart: amounts and times first."""
    found: dict[tuple[str, str], list[q2s.Links]] = {}
    for entity in result.sample:
        for links in (*entity.attributes, *entity.outgoing):
            is_name = links.terms[0].label == entity.label or links.relation in (SKOS.altLabel, RDFS.label)
            if not (is_name or links.implied or is_dull(links.label) or "://" in links.terms[0].label):
                found.setdefault((str(links.relation), links.label), []).append(links)
    said: list[str] = []
    ranked = []
    for (iri, name), each in found.items():
        cells = [links.terms[0] for links in each]
        labels, style = [cell.label for cell in cells], Style.of(name, cells)
        is_fit = all(links.count == 1 for links in each) and max(map(len, labels)) <= _SHORT
        is_telling = len(set(labels)) > 1 or len(result.sample) == 1
        # A year beside its date would add nothing.
        is_new = not (style.is_time and any(label.startswith(labels[0][:4]) for label in said))
        if is_fit and is_telling and is_new and 2 * len(each) > len(result.sample):
            said += labels[:1] * style.is_time
            ranked.append((not (style.is_amount or style.is_time), style.kind == "text", -len(each), iri))
    measures = [each for each in sorted(ranked) if not each[0]]
    # Half are kept for other things, if there are any.
    ranked = [
        *measures[: _SUGGESTED // 2],
        *sorted(set(ranked) - set(measures)),
        *measures[_SUGGESTED // 2 :],
    ]
    return (f"outgoing {each[-1]}" for each in ranked[:_SUGGESTED])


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


class Grid:
    """A column's key is its position if the reading asked for it, and otherwise its relation's."""

    def __init__(self, result: Result) -> None:
        self._result, self.asked = result, _asked(result)
        place = result.place
        self.columns: dict[str, Column] = {str(at): each for at, each in enumerate(self.asked.shown)}
        suggested = list(_suggested(result)) if self.asked.shown == (_SUBJECT,) else []
        for key in (*suggested, *place.column):
            if key in self.offered and key not in place.hide:
                self.columns[key] = self._field(self._relations[key])
        for key in filter(self.is_removable, place.hide):
            self.columns.pop(key, None)
        #: The key of the column that is sorted by, if the user chose one.
        self.sorted_by = key if (key := place.sort.removeprefix("-")) in self.columns else ""
        self.descending = place.sort.startswith("-")

    @staticmethod
    def _field(facet: q2s.Facet) -> Field:
        return Field([Step(URIRef(facet.iri), facet.kind == "incoming")])

    @cached_property
    def _relations(self) -> dict[str, q2s.Facet]:
        result = self._result
        if self.asked.is_grouped and _SUBJECT not in self.asked.shown:
            return {}
        facets = result.facets if self.asked.of == result.tree else result.kb.query(self.asked.of).facets(40)
        return {facet_key(each): each for each in (*facets.outgoing, *facets.incoming)}

    @property
    def offered(self) -> dict[str, q2s.Facet]:
        """The relations that can be added as columns. Groups have none."""
        shown = {
            tuple((str(getattr(step.relation, "iri", step.relation)), step.inverse) for step in each.path)
            for each in self.columns.values()
            if isinstance(each, Field)
        }
        return {
            key: each
            for key, each in self._relations.items()
            if ((str(each.iri), each.kind == "incoming"),) not in shown
        }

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

    def rows(self, limit: int | None = None, offset: int = 0) -> q2s.Table:
        """A page in the order that the user chose, or else in the reading's."""
        total = self.head.total
        limit = total if limit is None else limit
        if not self.sorted_by:
            return self._plain.table(limit, offset)
        at, column = list(self.columns).index(self.sorted_by), self.columns[self.sorted_by]
        are_things = self.styles[at].kind == "thing"
        # A query sorts things by their IRIs, and another order would change which rows are "the first five".
        if self.asked.is_cut or (are_things and total <= _BY_LABEL):
            table = self._plain.table(total)
            keyed = [(_by_label(cell), row) for row in table.rows if (cell := row[at])]
            keyed.sort(key=lambda each: each[0], reverse=self.descending)
            rows = [*(row for _, row in keyed), *(row for row in table.rows if not row[at])]
            return replace(table, rows=tuple(rows[offset : offset + limit]))
        keys = [Field([*column.path, RDFS.label])] if are_things and isinstance(column, Field) else []
        return self._answers([Order(each, self.descending) for each in (*keys, column)]).table(limit, offset)
