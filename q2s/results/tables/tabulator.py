"""From a question to the table that shows its result."""

import re

import numpy as np
from rdflib import XSD, Literal

from q2s.errors import QueryError
from q2s.index.snapshot import Index
from q2s.interpret.explain.sentences import Explainer
from q2s.lazy import lazy
from q2s.rdf.terms import Term
from q2s.results.evidence import AnswerTree, Evidence
from q2s.results.naming import Answer, Namer
from q2s.results.tables.bindings import bindings, facts
from q2s.results.tables.sheet import Sheet, Typed, one_value
from q2s.results.tables.table import unique_names
from q2s.semplore import times
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.occurrences import Occurrences
from q2s.semplore.model.query import And, OneOf, Query, Related, Top, along
from q2s.semplore.model.select import SUBJECT, Ask, Column, Field, Select
from q2s.semplore.tables.rows import Cells, filled, is_computed
from q2s.semplore.tables.tabulation import Tabulation, reader_of
from q2s.view.labels import Labels
from summarizer.arrays import distinct

#: The most cells that one page may name. Each is a Python object of some 500 bytes.
MOST_CELLS = 10_000_000
#: A code, such as 00420, which would lose its zeros as a number.
_CODE = re.compile("0[0-9]")
#: A computed number with more digits than the first is labelled with as many decimals as the second.
_SHORT, _DECIMALS = 10, 4


def _tidy(value: float) -> str:
    """A number that ends soon is shown whole, but for what rounding has spoilt. Any other is rounded.

    >>> [_tidy(each) for each in (0.1 + 0.2, 48.856613, 17.793115083799982, 1e7 / 3, 1 / 30000, 1e300)]
    ['0.3', '48.856613', '17.7931', '3333333.3333', '0.00003333', '1e+300']
    """
    if not 1e-9 < abs(value) < 1e15:
        return f"{value:.{_DECIMALS if abs(value) < 1 else 15}g}"
    text = np.format_float_positional(value, 15, fractional=False, trim="-")
    if len(text.lstrip("-0.").replace(".", "")) <= _SHORT:
        return text
    return np.format_float_positional(float(text), _DECIMALS, fractional=abs(value) >= 1, trim="-")


def computed(value: float) -> Answer:
    """A number that is not a term of the graph. Its term has every digit."""
    if value.is_integer() and abs(value) < 2**53:
        return Answer(Literal(int(value)), str(int(value)), 1.0)
    term = Literal(repr(value).replace("inf", "INF"), datatype=XSD.double, normalize=False)
    return Answer(term, _tidy(value), 1.0)


def with_owners(query: Query, evaluator: Evaluator) -> Select | None:
    """If a query's answers are values that it reads from their owners, the table of both."""
    parts = query.parts if isinstance(query, And) else (query,)
    edge = next((each for each in parts if isinstance(each, Related) and each.inverse), None)
    ids = evaluator.ids(query)
    if edge is None or not len(ids) or not evaluator.core.dictionary.are_literals(ids).all():
        return None
    end = query if len(parts) > 1 else Top()
    return Select(edge.to & Related(edge.relation, end), [Field([edge.relation], end)], owner=True)


class Tabulator:
    """Names the rows and columns of one `Select`."""

    def __init__(
        self, index: Index, labels: Labels, evaluator: Evaluator, explainer: Explainer, select: Select
    ) -> None:
        self._evaluator, self._explainer, self._select = evaluator, explainer, select
        self._name = Namer(index, labels)

    @lazy
    def rows(self) -> Tabulation:
        return Tabulation(self._evaluator, self._select)

    @lazy
    def answers(self) -> Cells:
        return self.rows.answers()

    def why(self, term: Term, tree: AnswerTree) -> Evidence | None:
        """The subjects of the first row that has an answer, with what led from them to it. None for no answer."""
        first, shown, cell = (
            self._select.columns[0],
            self._select.of,
            self._evaluator.core.dictionary.find(term),
        )
        if is_computed(self.answers):
            cell = getattr(term, "value", None)
        if not isinstance(cell, int | float) or cell not in self.answers:
            return None
        if first == SUBJECT:
            return tree.grow(cell, shown)
        if isinstance(first, Field) and not first.part:
            shown &= along(first.path, OneOf([term]))
        root = Evidence(term, self.answer(self.answers.dtype.type(cell).item()).label, 1.0)
        return tree.with_matches(root, self.rows.subjects_behind(cell), shown, None)

    def verdict(self, ask: Ask, column: str, answer: Answer, limit: int, offset: int) -> Sheet:
        """A yes or no in front of each of the facts that show it."""
        shown = facts(ask, self._evaluator)
        if not len(ids := self._evaluator.ids(shown)):
            return one_value(column, answer, limit, offset)
        occurrences = Occurrences(self._evaluator, shown, lambda edge: not self._explainer.is_name(edge))
        names = self._explainer.headings(Select(shown, [SUBJECT, *map(Field, occurrences.paths)]))
        table = bindings(occurrences, self._evaluator.ranked(ids, shown), self._name, names, limit, offset)
        rows = tuple((answer, *row) for row in table.rows)
        return Sheet(unique_names([column, *table.columns]), rows, table.total)

    def answer(self, cell: float) -> Answer:
        return computed(cell) if isinstance(cell, float) else self._name(cell)

    @lazy
    def headings(self) -> tuple[str, ...]:
        return unique_names(self._explainer.headings(self._select))

    def _named(self, cells: Cells) -> list[Answer | None]:
        """Each distinct cell is named once."""
        known = distinct(cells[filled(cells)]).tolist()
        return list(map(dict(zip(known, map(self.answer, known), strict=True)).get, cells.tolist()))

    def _typed(self, column: Column, cells: Cells) -> Typed | None:
        if is_computed(cells):
            return Typed(cells)
        dictionary, known = self._evaluator.core.dictionary, filled(cells)
        if not known.any() or not dictionary.are_literals(cells).all():
            return None
        reader, scales = reader_of(self._evaluator, self.rows.layout, column)
        for scale in scales:
            values = reader.of(cells, scale)
            if np.isnan(values[known]).any():
                continue
            if scale == "date" and times.parts(values[known])[2].all():
                return Typed(values, is_time=True)
            if scale == "number" and not any(map(_CODE.match, dictionary.texts(distinct(cells[known])))):
                return Typed(values)
        return None

    def page(self, limit: int, offset: int) -> Sheet:
        shown, total = self._select.shown, self.rows.total
        if min(limit, total - offset) * len(shown) > MOST_CELLS:
            raise QueryError(
                f"The table has {total:,} rows, too many to hold at once. "
                "Take it a page at a time with table(limit, offset), or ask for less."
            )
        columns = self.rows.page(offset, limit)
        rows = tuple(zip(*map(self._named, columns), strict=True))
        return Sheet(self.headings, rows, total, list(map(self._typed, shown, columns)))
