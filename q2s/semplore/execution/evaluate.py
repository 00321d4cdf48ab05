"""Query evaluation in two passes: which terms answer, and then, only if asked, with what scores."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from q2s.semplore.core import Core
from q2s.semplore.execution import keyword_concept, operations
from q2s.semplore.execution.matching import Matcher
from q2s.semplore.execution.scores import PROBABILISTIC, Norms, ScoredIds, first_by, is_constant
from q2s.semplore.model.comparisons import Compared, Ranked, Same
from q2s.semplore.model.query import (
    And,
    Concept,
    Extreme,
    Having,
    Not,
    OneOf,
    Or,
    Query,
    Related,
    Text,
    Top,
    Words,
    is_bounded,
)
from q2s.semplore.model.select import Column, Select
from summarizer.arrays import Ids, Integers, contains, distinct, overlap, places
from summarizer.words import split_words

#: The cells of each key and each total of a table, with a row for each group, in the order of the keys' ids.
Groups = dict[Column, NDArray[Any]]


class Evaluator(Matcher):
    def __init__(self, core: Core, norms: Norms = PROBABILISTIC) -> None:
        super().__init__(core)
        self._norms = norms

    def groups(self, select: Select, by_joins: Callable[[], Groups]) -> Groups:
        """A table's groups, unless a store can work them out better than `by_joins` does."""
        return by_joins()

    def score(self, ids: Ids, query: Query) -> ScoredIds:
        """The scores of `ids`, all of which answer the query.

        A keyword scores its text relevance and any other leaf 1. A conjunction combines by the t-norm; a
        disjunction, and the neighbours along a relation, by the t-conorm. Only terms that lead to `ids` are
        scored, and the order in which `ids` were found plays no part.
        """
        match query:
            case Words(text):
                return ScoredIds.scored(ids, self.core.text.relevance(ids, split_words(text)))
            case Text(text):
                return ScoredIds.scored(ids, keyword_concept.relevance(self.core, ids, self._keywords(text)))
            case And(parts):
                total = ScoredIds.certain(ids)
                for each in (
                    self.score(ids, part) for part in parts if not isinstance(part, Concept | OneOf | Not)
                ):
                    total = self._both(total, each)
                return total
            case Or(parts) if parts:
                found = [self.score(self.among(ids, part), part) for part in parts]
                joined = ScoredIds(*map(np.concatenate, zip(*found, strict=True)))
                return self._any(ids, ids.searchsorted(joined.ids), joined)
            case Related(_, OneOf([_])):
                pass
            case Related(relation, Top(), inverse):
                postings = self.core.relation(relation, inverse)
                neighbours = postings.targets.lengths(overlap(ids, postings.sources)[1])
                return ScoredIds.certain(ids)._replace(support=neighbours.astype(np.float64))
            case Related(relation, to, inverse):
                return self._any(ids, *self._neighbours(ids, relation, inverse, to))
            case Having(of) | Extreme(of) | Ranked(of) | Compared(of) | Same(of):
                return self.score(ids, of)
        return ScoredIds.certain(ids)

    def _neighbours(self, ids: Ids, relation: str, inverse: bool, to: Query) -> tuple[Integers, ScoredIds]:
        """Each triple from `ids` into `to`, as a position in `ids` and the scored term at its other end.

        From either side, the triples of one id come in the same order, so their scores add up alike.
        """
        forward, backward = self.core.relation(relation, inverse), self.core.relation(relation, not inverse)
        if (
            is_bounded(to)
            and to in self._known
            and operations.reads(self._known[to], backward) < operations.reads(ids, forward)
        ):
            ends = self._known[to]
            at, reached = backward.follow(ends)
            kept = contains(ids, reached)
            at, owners = at.compress(kept), places(reached.compress(kept), ids)
            used = distinct(at)
            return owners, self.score(ends[used], to).take(places(at, used))
        owners, ends = forward.follow(ids)
        neighbours = self.score(self.among(distinct(ends), to), to)
        kept = contains(neighbours.ids, ends)
        return owners.compress(kept), neighbours.take(places(ends.compress(kept), neighbours.ids))

    def _both(self, left: ScoredIds, right: ScoredIds) -> ScoredIds:
        # A score of 1 is every t-norm's identity, and most parts of most queries have no other.
        if right.is_certain or left.is_certain:
            doubt = left.doubt if right.is_certain else right.doubt
        else:
            doubt = self._norms.t_norm(left.doubt, right.doubt)
        return ScoredIds(left.ids, doubt, left.support * right.support)

    def _any(self, ids: Ids, owners: Integers, matches: ScoredIds) -> ScoredIds:
        """The scores of `ids` from their matches, each of which belongs to the id at its place in `owners`."""
        support = np.bincount(owners, matches.support, len(ids)).astype(np.float64, copy=False)
        if matches.is_certain:
            return ScoredIds.certain(ids)._replace(support=support)
        return ScoredIds(ids, self._norms.t_conorm(matches.doubt, owners, len(ids)), support)

    def ranking(self, ids: Ids, query: Query) -> Callable[[int], ScoredIds]:
        """From a number to so many of the query's answers `ids`, best first.

        Equal scores are ordered by support, then prominence, then term.
        """
        found = self.score(ids, query)
        support = found.support if is_constant(found.support) else -found.support
        keys = (found.doubt, support, ~self.core.dictionary.degrees(ids))
        return lambda count: found.take(first_by(keys, len(ids), count))

    def ranked(self, ids: Ids, query: Query) -> ScoredIds:
        return self.ranking(ids, query)(len(ids))
