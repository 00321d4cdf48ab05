"""The answers to a query: counted at once, ranked when first looked at, and named one by one."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, overload

from rdflib import Literal

from q2s.errors import QueryError
from q2s.index.snapshot import Index
from q2s.interpret.explain.sentences import Explainer
from q2s.lazy import lazy
from q2s.rdf.parse_run import excerpt
from q2s.rdf.terms import to_key
from q2s.results import notebook, snippets
from q2s.results.evidence import AnswerTree, Evidence
from q2s.results.facets import Facet, Faceter, Facets
from q2s.results.naming import Answer, Namer
from q2s.results.snippets import Snippet
from q2s.results.tables import exports
from q2s.results.tables.bindings import facts
from q2s.results.tables.pages import Pages
from q2s.results.tables.sheet import Sheet
from q2s.results.tables.table import Table
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.scores import ScoredIds
from q2s.semplore.model.arguments import as_count, as_term, check_type, refusal
from q2s.semplore.model.query import Count, Query
from q2s.semplore.model.select import Ask, Question, Select, subjects_of
from q2s.semplore.sparql.writing import to_sparql
from q2s.view.labels import Labels
from summarizer.arrays import Ids, position

__all__ = ["Answer", "Answers"]

#: Far more steps than anyone clicks. It bounds the work that one shared link can ask for.
MOST_STEPS = 40
#: So many answers are ranked without sorting the rest, which few people page on to.
_LEADING = (10, 100)
_HEADER = ("term", "label", "concept", "score")


def _score(doubt: float) -> float:
    return abs(math.expm1(doubt))


class Answers(Sequence[Answer]):
    """A ranked sequence of `Answer`. A slice is a list, and costs only its own length.

    It never changes: a step of faceted search gives new `Answers`. A count has one answer, the number, and
    so has a yes or no. Those of a table are the distinct terms in its first column. The facets of all three are
    those of the things that they are about.
    """

    def __init__(
        self,
        index: Index,
        labels: Labels,
        evaluator: Evaluator,
        query: Question,
        *,
        variable: str = "",
        before: "tuple[Answers, Facet] | None" = None,
    ) -> None:
        self._index, self._labels, self._evaluator = index, labels, evaluator
        self._query, self._tree = query, subjects_of(query)
        self._variable, self._before = variable, before
        self._name = Namer(index, labels)
        self._so_far: ScoredIds | None = None

    @lazy
    def _ids(self) -> Ids:
        return self._evaluator.ids(self._tree)

    @lazy
    def _ranking(self) -> Callable[[int], ScoredIds]:
        return self._evaluator.ranking(self._ids, self._tree)

    def _best(self, count: int) -> ScoredIds:
        """At least so many of the answers, best first."""
        best = self._so_far
        if best is None or len(best.ids) < count:
            size = next((each for each in _LEADING if count <= each), len(self._ids))
            self._so_far = best = self._ranking(size)
        return best

    @lazy
    def _explainer(self) -> Explainer:
        return Explainer(self._index, self._evaluator, self._labels)

    @lazy
    def _faceter(self) -> Faceter:
        return Faceter(self._index, self._labels)

    @lazy
    def _pages(self) -> Pages:
        return Pages(self._index, self._labels, self._evaluator, self._explainer, self._query, self._variable)

    def __len__(self) -> int:
        if self._query is self._tree:
            return len(self._ids)
        return len(self._pages.tabulator.answers) if isinstance(self._query, Select) else 1

    def _answer(self, rank: int) -> Answer:
        if isinstance(self._query, Count | Ask):
            size = len(self._ids)
            term = Literal(size if isinstance(self._query, Count) else bool(size) != self._query.none)
            return Answer(term, str(term), 1.0)
        if isinstance(self._query, Select):
            return self._pages.tabulator.answer(self._pages.tabulator.answers.item(rank))
        ranked = self._best(rank + 1)
        return self._name(ranked.ids.item(rank), _score(ranked.doubt.item(rank)))

    @overload
    def __getitem__(self, at: int) -> Answer: ...

    @overload
    def __getitem__(self, at: slice) -> list[Answer]: ...

    def __getitem__(self, at: int | slice) -> Answer | list[Answer]:
        if not isinstance(at, slice):
            return self._answer(range(len(self))[at])
        ranks = range(len(self))[at]
        if not ranks or ranks.step < 0 or self._query is not self._tree:
            return list(map(self._answer, ranks))
        best, page = self._best(ranks[-1] + 1), slice(ranks.start, ranks.stop, ranks.step)
        return list(map(self._name, best.ids[page].tolist(), map(_score, best.doubt[page].tolist())))

    def __iter__(self) -> Iterator[Answer]:
        return map(self._answer, range(len(self)))

    def _repr_html_(self) -> str:
        return notebook.answers_html(self)

    def __repr__(self) -> str:
        shown = [answer.label for answer in self[:3]] + ["…"] * (len(self) > 3)
        return f"<Answers ({len(self)}): {', '.join(shown)}>"

    @property
    def query(self) -> Question:
        return self._query

    @lazy
    def explanation(self) -> str:
        """The query as a sentence."""
        return self._explainer.sentence(self._query)

    @lazy
    def sparql(self) -> str:
        """SPARQL 1.1 that gives these answers over the asserted and inferred triples."""
        return to_sparql(self._query, self._evaluator, self._explainer.noun)

    def facets(self, k: int | None = 10) -> Facets:
        """The k commonest classes, outgoing relations and incoming relations of the answers; all for None."""
        return self._faceter.facets(self._ids, None if k is None else as_count(k, "k"))

    def values(self, facet: Facet, k: int | None = 10) -> tuple[Facet, ...]:
        """The k commonest values of a relation's facet, each as a facet to refine by."""
        check_type(facet, Facet, "values takes a Facet")
        return self._faceter.values(self._ids, facet, None if k is None else as_count(k, "k"))

    def ranges(self, facet: Facet) -> tuple[Facet, ...]:
        """A histogram of an attribute's numbers or times, as facets to refine by. Any other facet has none."""
        check_type(facet, Facet, "ranges takes a Facet")
        return self._faceter.ranges(self._evaluator, self._ids, facet)

    def refine(self, *facets: Facet) -> "Answers":
        """The answers after taking each step in turn."""
        answers = self
        for facet in facets:
            check_type(facet, Facet, "refine takes Facets")
            if len(answers._steps) >= MOST_STEPS:
                raise QueryError(f"A search can have at most {MOST_STEPS} refinements.")
            tree = self._faceter.refined(answers._tree, facet)
            if facet.follow and isinstance(answers._query, Ask | Select):
                # The columns were about other things.
                query: Question = tree
            else:
                query = tree if isinstance(answers._query, Query) else replace(answers._query, of=tree)
            name = "" if facet.follow else answers._variable
            answers = Answers(
                self._index, self._labels, self._evaluator, query, variable=name, before=(answers, facet)
            )
        return answers

    def follow(self, facet: Facet) -> "Answers":
        """Move the focus: the terms at the other end of a relation's facet."""
        check_type(facet, Facet, "follow takes a Facet")
        return self.refine(replace(facet, follow=True))

    @lazy
    def _steps(self) -> "tuple[tuple[Answers, Facet], ...]":
        """Each step so far, with the answers that it was taken from."""
        return (*self._before[0]._steps, self._before) if self._before else ()

    @property
    def refinements(self) -> tuple[Facet, ...]:
        """The steps taken so far, each with a label and the number of answers that it left."""
        after = [*(answers for answers, _ in self._steps[1:]), self]
        return tuple(
            replace(facet, label=self._faceter.step_label(facet), count=len(answers._ids))
            for (_, facet), answers in zip(self._steps, after, strict=False)
        )

    def undo(self, at: int = -1) -> "Answers":
        """The answers without one of `refinements`. Taking back a move of the focus drops all later steps."""
        if not self._steps:
            raise QueryError("There is no refinement to take back.")
        if not isinstance(at, int) or not -len(self._steps) <= at < len(self._steps):
            raise refusal(f"The refinements are numbered from 0 to {len(self._steps) - 1}", at)
        (answers, dropped), *later = self._steps[at:]
        return answers if dropped.follow else answers.refine(*(facet for _, facet in later))

    def why(self, answer: Answer | str, limit: int = 3) -> Evidence:
        """The tree of terms that made an answer match, with the best `limit` for each edge of the query."""
        tree = AnswerTree(self._index, self._labels, self._evaluator, as_count(limit, "limit"))
        term = answer.term if isinstance(answer, Answer) else as_term(answer)
        query, found = self._query, self._index.core.dictionary.find(term)
        if isinstance(query, Count | Ask):
            if term == self[0].term:
                shown = facts(query, self._evaluator) if isinstance(query, Ask) else self._tree
                return tree.with_matches(
                    Evidence(term, self[0].label, 1.0), self._evaluator.ids(shown), shown, None
                )
        elif isinstance(query, Select):
            if (evidence := self._pages.tabulator.why(term, tree)) is not None:
                return evidence
        elif found is not None and position(found, self._ids) is not None:
            return tree.grow(found, query)
        raise QueryError(f"{excerpt(to_key(term))} is not one of these answers.")

    def snippet(self, answer: Answer | str) -> Snippet | None:
        """The text that best shows why an answer matched, if words did: running text sooner than a name."""
        found = [each.snippet for each in self.why(answer, 2).walk() if each.snippet]
        return max(found, key=lambda each: len(each.text) > snippets.LENGTH / 2, default=None)

    def table(self, limit: int = 100, offset: int = 0) -> Table:
        """A page of the bindings of every variable, in the order of the answers; of a `Select`, its own rows."""
        limit, offset = as_count(limit, "limit"), as_count(offset, "offset")
        if isinstance(self._query, Ask | Select):
            return self._sheet(limit, offset)
        if isinstance(self._query, Count):
            return Table((self._pages.column,), ((self[0],),)[offset : offset + limit], 1)
        return self._pages.bindings(self._best(len(self._ids)), limit, offset)

    def _sheet(self, limit: int, offset: int, owners: bool = False) -> Sheet:
        return self._pages.sheet(lambda: self[0], limit, offset, owners)

    def _page(self, limit: int | None, offset: int) -> Iterator[Answer]:
        ranks = range(len(self))[as_count(offset, "offset") :]
        return map(self._answer, ranks if limit is None else ranks[: as_count(limit, "limit")])

    def _records(self, limit: int | None, offset: int) -> Iterator[Sequence[exports.Cell]]:
        return (
            (exports.cell_of(each), each.label, each.concept, each.score)
            for each in self._page(limit, offset)
        )

    def to_csv(self, limit: int | None = None, offset: int = 0) -> str:
        """The columns term, label, concept and score. No cell can be taken for a formula."""
        return exports.to_csv(_HEADER, self._records(limit, offset))

    def to_pandas(self, limit: int | None = None, offset: int = 0) -> Any:
        """A DataFrame with the columns of `to_csv`."""
        return exports.to_pandas(_HEADER, self._records(limit, offset))

    def to_json(self, limit: int | None = None, offset: int = 0) -> dict[str, Any]:
        """SPARQL 1.1 Query Results JSON, ready for `json.dumps`."""
        return exports.to_results([self._pages.column], ([each] for each in self._page(limit, offset)))
