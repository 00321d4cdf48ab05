"""Which table each kind of question has, a page at a time."""

from collections.abc import Callable

from q2s.index.snapshot import Index
from q2s.interpret.explain.sentences import Explainer
from q2s.lazy import lazy
from q2s.results.naming import Answer, Namer
from q2s.results.tables.bindings import bindings
from q2s.results.tables.sheet import Sheet, one_value
from q2s.results.tables.table import Table
from q2s.results.tables.tabulator import Tabulator, with_owners
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.occurrences import Occurrences
from q2s.semplore.execution.scores import ScoredIds
from q2s.semplore.model.query import Count, Query
from q2s.semplore.model.select import SUBJECT, Ask, Field, Question, Select, subjects_of
from q2s.semplore.sparql.writing import variable_name
from q2s.view.labels import Labels
from summarizer.words import split_words

#: So many owners are compared with their values, to see whether both need a column.
_COMPARED = 20


class Pages:
    """`variable` is the name that the user gave to the answers, if any."""

    def __init__(
        self,
        index: Index,
        labels: Labels,
        evaluator: Evaluator,
        explainer: Explainer,
        query: Question,
        variable: str,
    ) -> None:
        self._index, self._labels, self._evaluator, self._explainer = index, labels, evaluator, explainer
        self._query, self._tree, self._variable = query, subjects_of(query), variable

    def _tabulator_of(self, select: Select) -> Tabulator:
        return Tabulator(self._index, self._labels, self._evaluator, self._explainer, select)

    @lazy
    def tabulator(self) -> Tabulator:
        """A set of terms is a table of one column."""
        query = self._query
        return self._tabulator_of(query if isinstance(query, Select) else Select(self._tree, [SUBJECT]))

    @lazy
    def _with_owners(self) -> Tabulator:
        select = with_owners(self._query, self._evaluator) if isinstance(self._query, Query) else None
        return self._tabulator_of(select) if select and not self._are_labels(select) else self.tabulator

    def _are_labels(self, select: Select) -> bool:
        """Whether the values, going by a few owners, are what those are shown as anyway."""
        (column,) = select.columns
        assert isinstance(column, Field)
        if self._index.core.dictionary.find(column.path[0].relation) not in self._index.rack.schema.labels:
            return False
        values, label = self._index.core.relation(*column.path[0]).targets_of, self._labels.label
        owners = self._evaluator.ids(select.of)[:_COMPARED].tolist()
        return all([label(each)] == list(map(label, values(each).tolist())) for each in owners)

    @property
    def column(self) -> str:
        """The name of the answers' variable."""
        match self._query:
            case _ if self._variable:
                return self._variable
            case Count() | Ask():
                return "count" if isinstance(self._query, Count) else "answer"
            case Select(_, columns) as select:
                heading = self.tabulator.headings[select.shown.index(columns[0])]
                return "_".join(split_words(heading)) or "x"
        return variable_name(self._tree, self._explainer.noun)

    def bindings(self, ranked: ScoredIds, limit: int, offset: int) -> Table:
        """Every variable of a tree, in the order of its answers."""
        occurrences = Occurrences(self._evaluator, self._tree)
        names = (
            edge.name or variable_name(edge.to, self._explainer.noun, None if edge.inverse else edge.relation)
            for edge in occurrences.edges
        )
        name = Namer(self._index, self._labels)
        return bindings(occurrences, ranked, name, [self.column, *names], limit, offset)

    def sheet(self, only: Callable[[], Answer], limit: int, offset: int, owners: bool) -> Sheet:
        """What a person should see. `only` is the answer of a count or a yes or no. Values may have `owners`."""
        if isinstance(self._query, Count):
            return one_value(self.column, only(), limit, offset)
        if isinstance(self._query, Ask):
            return self.tabulator.verdict(self._query, self.column, only(), limit, offset)
        return (self._with_owners if owners else self.tabulator).page(limit, offset)
