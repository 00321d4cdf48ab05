"""Query evaluation in two passes: which terms answer, and then, only if asked, with what scores."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from q2s.semplore.core import Core
from q2s.semplore.execution import keyword_concept, operations
from q2s.semplore.execution.matching import Matcher
from q2s.semplore.execution.operations import Followed
from q2s.semplore.execution.scores import PROBABILISTIC, Norms, ScoredIds, first_by
from q2s.semplore.model.comparisons import Compared, Ranked, TwoPaths
from q2s.semplore.model.query import (
    And,
    Compare,
    Concept,
    Extreme,
    Having,
    Like,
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
from q2s.semplore.postings import PostingList
from summarizer.arrays import (
    Ids,
    Integers,
    chosen,
    contains,
    distinct,
    overlap,
    places,
    tally,
    without_repeats,
)
from summarizer.words import split_words

#: The cells of each key and each total of a table, with a row for each group, in the order of the keys' ids.
Groups = dict[Column, NDArray[Any]]
#: Triples that the first pass has read are used again unless they are this many times those still to be read.
_READ_ALREADY = 3
#: The leaves that a term either answers or does not.
_TESTS = Concept, Top, OneOf, Not, Compare, Like


class Evaluator(Matcher):
    def __init__(self, core: Core, norms: Norms = PROBABILISTIC) -> None:
        super().__init__(core)
        self._norms = norms
        self._exact: dict[str, bool] = {}

    def groups(self, select: Select, by_joins: Callable[[], Groups]) -> Groups:
        """A table's groups, unless a store can work them out better than `by_joins` does."""
        return by_joins()

    def score(self, ids: Ids, query: Query) -> ScoredIds:
        """The scores of `ids`, all of which answer the query.

        A keyword scores its text relevance and any other leaf 1. A conjunction combines by the t-norm; a
        disjunction, and the neighbours along a relation, by the t-conorm. Only terms that lead to `ids` are
        scored, and the order in which `ids` were found plays no part.
        """
        if self._is_plain(query):
            return ScoredIds.certain(ids)
        match query:
            case Related(relation, to, inverse):
                if self._is_plain(to) and (counts := self._counts(ids, query)) is not None:
                    return ScoredIds.supported(ids, counts)
                return self._any(ids, *self._neighbours(ids, relation, inverse, to))
            case And(parts):
                return reduce(
                    self._both, [self.score(ids, part) for part in parts if not self._is_plain(part)]
                )
            case Words(text):
                return ScoredIds.scored(ids, self.core.text.relevance(ids, split_words(text)))
            case Text(text):
                return ScoredIds.scored(ids, keyword_concept.relevance(self.core, ids, self._keywords(text)))
            case Or(parts) if parts:
                found = [self.score(self.among(ids, part), part) for part in parts]
                joined = ScoredIds(*map(np.concatenate, zip(*found, strict=True)))
                return self._any(ids, ids.searchsorted(joined.ids), joined)
            case Having(of) | Extreme(of) | Ranked(of) | Compared(of) | TwoPaths(of):
                return self.score(ids, of)
        return ScoredIds.certain(ids)

    def _is_plain(self, query: Query) -> bool:
        """Whether every answer is known to score 1 by a single match, so that no triple need be read again."""
        if isinstance(query, Related):
            if isinstance(to := query.to, OneOf) and len(to.terms) == 1:
                return True
            if not self._is_plain(to):
                return False
            if followed := self._followed.get(query):
                return len(followed.targets) == len(self.ids(query))
            return self.core.relation(query.relation, query.inverse).is_functional
        if isinstance(query, And):
            return all(map(self._is_plain, query.parts))
        if isinstance(query, Text):
            if query.text not in self._exact:
                self._exact[query.text] = keyword_concept.is_exact(self.core, self._keywords(query.text))
            return self._exact[query.text]
        return isinstance(query, _TESTS)

    def _from_its_end(self, ids: Ids, edge: Related, forward: PostingList) -> Followed | None:
        """The triples that end in an edge's `to`, if they are less work than those that start in `ids`."""
        ahead = operations.reads(ids, forward)
        if followed := self._followed.get(edge):
            is_less = self._is_listing(ids, edge) or len(followed.targets) < _READ_ALREADY * ahead
            return followed if is_less else None
        backward = self.core.relation(edge.relation, not edge.inverse)
        ends = self._known.get(edge.to) if is_bounded(edge.to) else None
        if ends is None or operations.reads(ends, backward) >= ahead:
            return None
        at, targets = backward.follow(ends)
        used, lengths = tally(at)
        return Followed(ends.take(used), lengths, targets)

    def _is_listing(self, ids: Ids, edge: Related) -> bool:
        """Whether `ids` are just the targets of the triples that the first pass read for an edge."""
        return edge in self._followed and ids is self._known.get(edge)

    def _counts(self, ids: Ids, edge: Related) -> Integers | None:
        """How many neighbours each of `ids` has in the edge's `to`, unless a store may be quicker to say."""
        forward = self.core.relation(edge.relation, edge.inverse)
        if isinstance(edge.to, Top):
            if ids is forward.sources:
                return np.diff(forward.targets.starts)
            return forward.targets.lengths(overlap(ids, forward.sources)[1])
        if not forward.is_at_hand:
            return None
        if self._is_listing(ids, edge):
            return tally(self._followed[edge].targets)[1]
        if followed := self._from_its_end(ids, edge, forward):
            targets = chosen(followed.targets, contains(ids, followed.targets))
            return np.bincount(places(targets, ids), minlength=len(ids))
        owners, ends = forward.follow(ids)
        return np.bincount(chosen(owners, contains(self._passing(ends, edge.to), ends)), minlength=len(ids))

    def _passing(self, terms: Ids, query: Query) -> Ids:
        """Some answers to a query, among them those of the terms, which may be in any order."""
        known = self._known.get(query) if is_bounded(query) else None
        return self.among(distinct(terms), query) if known is None else known

    def _neighbours(self, ids: Ids, relation: str, inverse: bool, to: Query) -> tuple[Integers, ScoredIds]:
        """Each triple from `ids` into `to`, as a position in `ids` and the scored term at its other end.

        From either side, the triples of one id come in the same order, so their scores add up alike.
        """
        edge, forward = Related(relation, to, inverse), self.core.relation(relation, inverse)
        if followed := self._from_its_end(ids, edge, forward):
            ends, lengths, targets = followed
            at: Integers = np.arange(len(ends)).repeat(lengths)
            if not self._is_listing(ids, edge):
                kept = contains(ids, targets)
                at, targets = chosen(at, kept), chosen(targets, kept)
                used = without_repeats(at)
                ends, at = ends.take(used), places(at, used)
            return places(targets, ids), self.score(ends, to).take(at)
        owners, ends = forward.follow(ids)
        neighbours = self.score(self.among(distinct(ends), to), to)
        kept = contains(neighbours.ids, ends)
        return chosen(owners, kept), neighbours.take(places(chosen(ends, kept), neighbours.ids))

    def _both(self, left: ScoredIds, right: ScoredIds) -> ScoredIds:
        # A score of 1 is every t-norm's identity, and most parts of most queries have no other.
        if right.is_certain or left.is_certain:
            doubt = left.doubt if right.is_certain else right.doubt
        else:
            doubt = self._norms.t_norm(left.doubt, right.doubt)
        if right.is_matched_once or left.is_matched_once:
            return ScoredIds(left.ids, doubt, left.support if right.is_matched_once else right.support)
        return ScoredIds(left.ids, doubt, left.support * right.support)

    def _any(self, ids: Ids, owners: Integers, matches: ScoredIds) -> ScoredIds:
        """The scores of `ids` from their matches, each of which belongs to the id at its place in `owners`."""
        weights = None if matches.is_matched_once else matches.support
        support = np.bincount(owners, weights, len(ids)).astype(np.float64, copy=False)
        if matches.is_certain:
            return ScoredIds.supported(ids, support)
        return ScoredIds(ids, self._norms.t_conorm(matches.doubt, owners, len(ids)), support)

    def ranking(self, ids: Ids, query: Query) -> Callable[[int], ScoredIds]:
        """From a number to so many of the query's answers `ids`, best first.

        Equal scores are ordered by support, then prominence, then term.
        """
        found = self.score(ids, query)
        degrees = self.core.dictionary.degrees

        def obscurity(at: Integers | None) -> Integers:
            return ~degrees(ids if at is None else ids.take(at))

        keys = (found.doubt, obscurity) if found.is_matched_once else (found.doubt, -found.support, obscurity)
        return lambda count: found.take(first_by(keys, len(ids), count))

    def ranked(self, ids: Ids, query: Query) -> ScoredIds:
        return self.ranking(ids, query)(len(ids))
