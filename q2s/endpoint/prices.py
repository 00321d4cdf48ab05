"""About how many rows a step of a search brings from a store, going by the index alone."""

from collections.abc import Callable, Sequence

import numpy as np

from q2s.endpoint import relation
from q2s.semplore.core import Core
from q2s.semplore.model.comparisons import Compared, Ranked, TwoPaths
from q2s.semplore.model.query import And, Extreme, Having, Not, Or, Query, Related, Step, Top


class Prices:
    """`estimate` says roughly how many answers a query has."""

    def __init__(self, core: Core, estimate: Callable[[Query], float]) -> None:
        self._core, self._estimate = core, estimate
        #: The queries whose answers the search has worked out itself, each with their number.
        self.given: dict[Query, int] = {}

    def of_path(self, starts: float, path: Sequence[Step]) -> float:
        """For following it from so many terms."""
        rows = 0.0
        for step in path:
            postings = self._core.relation(*step)
            starts = postings.size * min(starts / max(len(postings.sources), 1), 1)
            rows += 0 if postings.is_at_hand else relation.REQUEST_ROWS + starts
        return rows

    def of_query(self, query: Query, among: float = np.inf) -> float:
        """For listing its answers, or for testing so many terms."""
        if query in self.given:
            return 0
        match query:
            case Related(iri, to, inverse) if not isinstance(to, Top):
                step = Step(iri, inverse)
                edge = min(self.of_path(among, [step]), self.of_path(self._size(to), [step.reversed()]))
                return edge + self.of_query(to)
            case And(parts) | Or(parts):
                return sum(self.of_query(part, among) for part in parts)
            case Not(part):
                return self.of_query(part, among)
            case Extreme(of, measure, _, [_, *_] as per):
                return self._along(of, measure.path, per)
            case Having(of, measure) | Extreme(of, measure) | Ranked(of, measure):
                return self._along(of, measure.path)
            case Compared(of, measure, _, other):
                return self._along(of, measure.path) + self._along(other, measure.path)
            case TwoPaths(of, path, other_path):
                return self._along(of, path, other_path)
        return 0

    def _size(self, query: Query) -> float:
        return self.given[query] if query in self.given else self._estimate(query)

    def _along(self, of: Query, *paths: Sequence[Step]) -> float:
        return self.of_query(of) + sum(self.of_path(self._size(of), path) for path in paths)
