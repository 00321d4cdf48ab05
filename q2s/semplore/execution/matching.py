"""The first pass of query evaluation: which terms answer."""

from collections.abc import Callable
from typing import Literal, TypeVar

import numpy as np

from q2s.semplore.core import Core
from q2s.semplore.execution import keyword_concept, measures, operations
from q2s.semplore.model.comparisons import Compared, Exceeds, Measuring, Ranked, Same, TwoPaths
from q2s.semplore.model.paths import Path
from q2s.semplore.model.query import (
    And,
    Compare,
    Concept,
    Extreme,
    Having,
    Like,
    Measure,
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
from summarizer.arrays import NO_IDS, Floats, Ids, Integers, distinct, intersect
from summarizer.words import split_words

T = TypeVar("T")
#: Why a search takes a step: to prove its first reading the best, to find a better one greedily, or for the others.
Purpose = Literal["proof", "greedy", "others"]

#: Tests of this many ids or fewer are remembered. Answer trees and tables repeat them at every level.
_FEW = 32
#: The rows that one of a search's less likely readings may join. More would offer more of them, later.
_MOST_FOR_OTHERS = 500_000


class Unaffordable(Exception):
    """A step of a search would join too many rows, or ask more of a store than it may."""


class Matcher:
    """Answers queries, remembering each subtree so that related queries share the work.

    One belongs to one search: what it remembers is never dropped.
    """

    def __init__(self, core: Core) -> None:
        self.core = core
        #: That of the step under way, if a search is taking one.
        self._purpose: Purpose | None = None
        self._known: dict[Query, Ids] = {}
        #: For an edge that was listed, every triple that leads from its `to` to its answers. Scoring needs them again.
        self._followed: dict[Query, operations.Followed] = {}
        self._estimates: dict[Query, float] = {}
        self._tested: dict[tuple[Query, bytes], Ids] = {}
        self._texts: dict[str, list[keyword_concept.Keyword]] = {}

    def ids(self, query: Query) -> Ids:
        """The answers, ascending. Each edge of the tree is expanded once."""
        found = self._known.get(query)
        if found is None:
            found = self._list(query) if is_bounded(query) else self.among(self.core.individuals, query)
            self._known[query] = found
        return found

    def remember(self, query: Query, ids: Ids) -> Query:
        """Take a query's answers from whoever has already worked them out."""
        self._known.setdefault(query, ids)
        return query

    def attempt(self, step: Callable[[], T], purpose: Purpose) -> T:
        """A step of a search, or Unaffordable. The user asked for no such step, so its refusal is no error."""
        before, self._purpose = self._purpose, purpose
        try:
            return step()
        except operations.TooManyRows:
            raise Unaffordable from None
        finally:
            self._purpose = before

    def afford(self, ids: Ids, path: Path) -> None:
        """Refuse a large join along a path, if it is only for the sake of a search's less likely readings."""
        if self._purpose == "others" and len(path) > 1:
            rows = float(len(ids))
            for step in path:
                if (rows := rows * operations.fan_out(self.core.relation(*step))) > _MOST_FOR_OTHERS:
                    raise Unaffordable

    def reach(self, ids: Ids, predicate: int, inverse: bool, source: Callable[[], Query]) -> Ids:
        """Where a relation leads from `ids`. They are the answers to `source`, which a store may rather be told."""
        of = self.core.postings.of
        return operations.image(ids, of(predicate, inverse), lambda: of(predicate, not inverse))[0]

    def _keywords(self, text: str) -> list[keyword_concept.Keyword]:
        if text not in self._texts:
            self._texts[text] = keyword_concept.keywords_of(self.core, text)
        return self._texts[text]

    def _list(self, query: Query) -> Ids:
        core = self.core
        match query:
            case Concept(iri):
                return core.members(iri)
            case OneOf(terms):
                return np.array(
                    sorted({at for at in map(core.dictionary.find, terms) if at is not None}), np.int32
                )
            case Words(text):
                return core.text.holding_all(split_words(text))
            case Text(text):
                return keyword_concept.members(core, self._keywords(text))
            case Or(parts):
                return distinct(np.concatenate([NO_IDS, *map(self.ids, parts)]))
            case And(parts):
                first, *rest = sorted(parts, key=lambda part: (not is_bounded(part), self._estimate(part)))
                ids = self.ids(first)
                for part in rest:
                    ids = self.among(ids, part)
                return ids
            case Related(relation, Top(), inverse):
                return core.relation(relation, inverse).sources
            case Related(relation, to, inverse):
                backward = core.relation(relation, not inverse)
                ends = self.ids(to) if is_bounded(to) else self.among(backward.sources, to)
                ids, followed = operations.image(ends, backward, lambda: core.relation(relation, inverse))
                if followed:
                    self._followed[query] = followed
                return ids
            case Exceeds(of):
                return measures.exceeding(self, self.measurable(of, query.measures[0]), query)
            case Same(of):
                ids = self.ids(of)
                return ids.take(distinct(operations.meeting(core, ids, query.path, query.other_path)[0]))
            case Having() | Extreme() | Ranked() | Compared():
                return self.select(self.measurable(query.of, query.measure), query)
        raise TypeError(f"not a query: {query!r}")

    def measurable(self, of: Query, measure: Measure) -> Ids:
        """The answers to `of`, or at least those that have the measure."""
        if measure.scale == "count" or is_bounded(of):
            return self.ids(of)
        having = self.core.relation(*measure.path[0]).sources
        return self.among(having[~self.core.dictionary.are_literals(having)], of)

    def measured(self, ids: Ids, measure: Measure) -> tuple[Integers, Floats]:
        """Pairs of a position in `ids` and a quantity. A term has one count, even 0, but any number of values."""
        return measures.measured(self, ids, measure)

    def select(self, ids: Ids, query: Measuring) -> Ids:
        """Apply a comparison, a superlative or a ranking to `ids`, which stand for its `of`."""
        starts, values = self.measured(ids, query.measure)
        if isinstance(query, Extreme) and query.per:
            return measures.best_of_groups(self.core, ids, starts, values, query)
        return ids.take(distinct(starts[measures.selected(self, starts, values, query)]))

    def among(self, ids: Ids, query: Query) -> Ids:
        """Those of `ids` that answer the query."""
        if not len(ids):
            return ids
        if len(ids) > _FEW or not isinstance(query, Related):
            return self._test(ids, query)
        key = query, ids.tobytes()
        if (found := self._tested.get(key)) is None:
            found = self._tested[key] = self._test(ids, query)
        return found

    def _test(self, ids: Ids, query: Query) -> Ids:
        match query:
            case Concept():
                pass
            case Top():
                return ids
            case Not(part):
                return operations.difference(ids, self.among(ids, part))
            case Compare():
                values = self.core.quantities(None).of(ids, query.scale)
                return ids[measures.within_bounds(values, [query.bound], query.scale)]
            case Like():
                return operations.like(self.core, ids, query)
            case _ if query in self._known and is_bounded(query):
                return intersect(ids, self._known[query])
            case And(parts):
                for part in sorted(parts, key=self._estimate):
                    ids = self.among(ids, part)
                return ids
            case Or(parts):
                return distinct(np.concatenate([NO_IDS, *(self.among(ids, part) for part in parts)]))
            case Related(relation, to, inverse) if not isinstance(to, Top):
                forward, backward = (
                    self.core.relation(relation, inverse),
                    self.core.relation(relation, not inverse),
                )
                if is_bounded(to) and self._estimate(to) <= len(ids):
                    ends = self.ids(to)
                else:
                    ends = self.among(operations.mass_union(ids, forward), to)
                return operations.relation_expansion(ends, backward, forward, ids)
            case Text(text):
                return keyword_concept.among(self.core, ids, self._keywords(text))
            case Having(of) | Compared(of) if is_bounded(of):
                return self.select(self.among(ids, of), query)
        return intersect(ids, self.ids(query))

    def _estimate(self, query: Query) -> float:
        """Roughly how many answers there are; infinite for an expression that cannot list them."""
        if (found := self._estimates.get(query)) is None:
            found = self._estimates[query] = self._guess(query)
        return found

    def _guess(self, query: Query) -> float:
        match query:
            case Concept() | OneOf():
                pass
            case Top() | Not() | Compare() | Like():
                return np.inf
            case And(parts):
                return min(map(self._estimate, parts), default=np.inf)
            case Or(parts):
                return sum(map(self._estimate, parts))
            case Related(relation, to, inverse):
                backward = self.core.relation(relation, not inverse)
                most = len(self.core.relation(relation, inverse).sources)
                return min(most, self._estimate(to) * backward.size / len(backward.sources)) if most else 0
            case Having(of) | Compared(of) | TwoPaths(of):
                return min(self._estimate(of), len(self.core.dictionary))
            case Extreme(of):
                return min(self._estimate(of), len(self.core.dictionary)) if query.per else 1
            case Ranked():
                return query.count
            case Text(text):
                return min((len(each.values) for each in self._keywords(text)), default=0)
        return len(self.ids(query))
