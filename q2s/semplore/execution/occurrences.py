"""CE²'s occurrence probability table: every way of binding a query's variables, with scores.

The rows multiply along the tree, so they are never all made. They are counted by the same pass that scores
terms, and a row is then found from its number.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.comparisons import Compared, Ranked, TwoPaths
from q2s.semplore.model.paths import Path, Step
from q2s.semplore.model.query import And, Extreme, Having, OneOf, Or, Query, Related
from summarizer.arrays import Floats, Ids, distinct, locate

#: Counts are floats, which are exact up to here. Larger ones are reported as this.
MOST_ROWS = 2**53

#: For some of the columns, a term's id and its score.
Row = dict[int, tuple[int, float]]


class _Variable(NamedTuple):
    column: int
    edge: Related
    below: "_Pattern"


class _Join(NamedTuple):
    parts: tuple["_Pattern", ...]


class _Union(NamedTuple):
    branches: tuple[tuple[Query, "_Pattern"], ...]


_Pattern = _Variable | _Join | _Union
_NO_VARIABLES = _Join(())


def _varies(edge: Related) -> bool:
    """An edge to one constant needs no variable, unless the user gave it one."""
    return bool(edge.name) or not (isinstance(edge.to, OneOf) and len(edge.to.terms) == 1)


class Occurrences:
    """The table of one query. Column 0 is the answer, and each of `edges` leads to the next column's variable.

    Only the edges that are `wanted` have a variable, and nothing that is negated or measured has one.
    A variable is unbound in the rows of other alternatives than its own.
    """

    def __init__(
        self, evaluator: Evaluator, query: Query, wanted: Callable[[Related], bool] = _varies
    ) -> None:
        self._evaluator, self._wanted = evaluator, wanted
        self.edges: list[Related] = []
        #: For each of them, the steps from the answer to its variable.
        self.paths: list[Path] = []
        self._pattern = self._pattern_of(query, ())
        self._neighbours: dict[tuple[int, int], tuple[Ids, Floats, Floats]] = {}
        self._counted: dict[tuple[int, int], int] = {}

    def _pattern_of(self, query: Query, path: Path) -> _Pattern:
        match query:
            case Related() if not self._wanted(query):
                return _NO_VARIABLES
            case Related(_, to):
                self.edges.append(query)
                self.paths.append(path := (*path, Step(query.relation, query.inverse)))
                return _Variable(len(self.edges), query, self._pattern_of(to, path))
            case And(parts):
                patterns = (self._pattern_of(part, path) for part in parts)
                return _Join(tuple(each for each in patterns if each != _NO_VARIABLES))
            case Or(parts):
                branches = [(part, self._pattern_of(part, path)) for part in parts]
                binding = [branch for branch in branches if branch[1] != _NO_VARIABLES]
                # Alternatives without variables would all give the same row.
                plain = Or(part for part, pattern in branches if pattern == _NO_VARIABLES)
                return _Union((*binding, (plain, _NO_VARIABLES))) if binding else _NO_VARIABLES
            case Having(of) | Extreme(of) | Ranked(of) | Compared(of) | TwoPaths(of):
                return self._pattern_of(of, path)
        return _NO_VARIABLES

    def _counts(self, ids: Ids, pattern: _Pattern) -> Floats:
        """How many rows each of the ascending `ids` has."""
        among = self._evaluator.among
        if isinstance(pattern, _Variable):
            edge = pattern.edge
            owners, ends = self._evaluator.core.relation(edge.relation, edge.inverse).follow(ids)
            neighbours = among(distinct(ends), edge.to)
            at, kept = locate(ends, neighbours)
            below = self._counts(neighbours, pattern.below)[at[kept]]
            counts = np.bincount(owners[kept], below, len(ids)).astype(np.float64)
        elif isinstance(pattern, _Join):
            counts = np.ones(len(ids))
            for part in pattern.parts:
                counts = np.minimum(counts * self._counts(ids, part), MOST_ROWS)
        else:
            counts = np.zeros(len(ids))
            for query, branch in pattern.branches:
                some = among(ids, query)
                counts[ids.searchsorted(some)] += self._counts(some, branch)
        return np.minimum(counts, MOST_ROWS)

    def _ends(self, ranked: Ids, pattern: _Pattern) -> Floats:
        """Where each term's rows end, when they are laid out in the given order."""
        ids = np.sort(ranked)
        return self._counts(ids, pattern)[ids.searchsorted(ranked)].cumsum()

    def _bind(self, row: Row, term: int, pattern: _Pattern, number: int) -> None:
        """Add to `row` the bindings of a term's row of that number."""
        one = np.array([term], np.int32)
        if isinstance(pattern, _Variable):
            edge, key = pattern.edge, (term, pattern.column)
            if key not in self._neighbours:
                ends = self._evaluator.core.relation(edge.relation, edge.inverse).targets_of(term)
                ranked = self._evaluator.ranked(self._evaluator.among(ends, edge.to), edge.to)
                self._neighbours[key] = ranked.ids, ranked.scores, self._ends(ranked.ids, pattern.below)
            self._choose(row, pattern.column, self._neighbours[key], pattern.below, number)
        elif isinstance(pattern, _Join):
            for part in reversed(pattern.parts):
                number, mine = divmod(number, self._count(term, part)) if number else (0, 0)
                self._bind(row, term, part, mine)
        else:
            for query, branch in pattern.branches:
                count = self._count(term, branch) if len(self._evaluator.among(one, query)) else 0
                if number < count:
                    return self._bind(row, term, branch, number)
                number -= count
        return None

    def _count(self, term: int, pattern: _Pattern) -> int:
        if (term, id(pattern)) not in self._counted:
            self._counted[term, id(pattern)] = int(self._counts(np.array([term], np.int32), pattern)[0])
        return self._counted[term, id(pattern)]

    def _choose(
        self, row: Row, column: int, choices: tuple[Ids, Floats, Floats], below: _Pattern, number: int
    ) -> None:
        ids, scores, ends = choices
        at = int(ends.searchsorted(number, side="right"))
        row[column] = int(ids[at]), float(scores[at])
        self._bind(row, int(ids[at]), below, number - int(ends[at - 1]) if at else number)

    def page(self, ranked: Ids, scores: Floats, offset: int, limit: int) -> tuple[list[Row], int]:
        """Some rows of the ranked answers, better matches first, and the number of all rows."""
        ends = self._ends(ranked, self._pattern)
        total = int(min(ends[-1], MOST_ROWS)) if len(ends) else 0
        rows: list[Row] = []
        for number in range(offset, min(offset + limit, total)):
            rows.append({})
            self._choose(rows[-1], 0, (ranked, scores, ends), self._pattern, number)
        return rows, total
