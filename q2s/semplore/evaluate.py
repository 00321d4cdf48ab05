"""Query evaluation in two passes: which terms answer, and then, only if asked, with what scores."""

from collections.abc import Callable

import numpy as np

from q2s.semplore import keyword_concept, operations
from q2s.semplore.core import Core
from q2s.semplore.query import (
    And,
    Compare,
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
from q2s.semplore.scores import PROBABILISTIC, Norms, Sais, first_by, is_constant
from summarizer.arrays import NO_IDS, Floats, Ids, Integers, contains, distinct, intersect, places
from summarizer.words import split_words

#: Tests of this many ids or fewer are remembered. Answer trees and tables repeat them at every level.
_FEW = 32


class Evaluator:
    """Evaluates queries, remembering each subtree so that related queries share the work.

    One belongs to one search: what it remembers is never dropped.
    """

    def __init__(self, core: Core, norms: Norms = PROBABILISTIC) -> None:
        self.core, self._norms = core, norms
        self._known: dict[Query, Ids] = {}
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
                return operations.mass_union(ends, backward)
            case Having(of, measure) | Extreme(of, measure) if measure.scale != "count" and not is_bounded(
                of
            ):
                # Only a term with the path's first step has a value.
                having = core.relation(*measure.path[0]).sources
                return self.select(self.among(having[~core.dictionary.are_literals(having)], of), query)
            case Having() | Extreme():
                return self.select(self.ids(query.of), query)
        raise TypeError(f"not a query: {query!r}")

    def select(self, ids: Ids, query: Having | Extreme) -> Ids:
        """Apply a comparison or a superlative to `ids`, which stand for its `of`."""
        end = query.measure.end
        owners, values = operations.measured(
            self.core, ids, query.measure, lambda ends: self.among(ends, end)
        )
        return ids.take(distinct(owners[operations.selected(values, query)]))

    def among(self, ids: Ids, query: Query) -> Ids:
        """Those of `ids` that answer the query."""
        if not len(ids):
            return ids
        if len(ids) > _FEW or not isinstance(query, Related):
            return self._test(ids, query)
        key = query, ids.tobytes()
        if key not in self._tested:
            self._tested[key] = self._test(ids, query)
        return self._tested[key]

    def _test(self, ids: Ids, query: Query) -> Ids:
        match query:
            case Top():
                return ids
            case Not(part):
                return operations.difference(ids, self.among(ids, part))
            case Compare():
                values = self.core.dictionary.ordinals(ids, query.scale)
                return ids[operations.within_bounds(values, [query.bound])]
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
            case Having(of) if is_bounded(of):
                return self.select(self.among(ids, of), query)
        return intersect(ids, self.ids(query))

    def _estimate(self, query: Query) -> float:
        """Roughly how many answers there are; infinite for an expression that cannot list them."""
        if query not in self._estimates:
            self._estimates[query] = self._guess(query)
        return self._estimates[query]

    def _guess(self, query: Query) -> float:
        match query:
            case Top() | Not() | Compare():
                return np.inf
            case And(parts):
                return min(map(self._estimate, parts), default=np.inf)
            case Or(parts):
                return sum(map(self._estimate, parts))
            case Related(relation, to, inverse):
                backward = self.core.relation(relation, not inverse)
                most = len(self.core.relation(relation, inverse).sources)
                return min(most, self._estimate(to) * backward.size / len(backward.sources)) if most else 0
            case Having(of):
                return min(self._estimate(of), len(self.core.dictionary))
            case Extreme():
                return 1
            case Text(text):
                return min((len(each.values) for each in self._keywords(text)), default=0)
        return len(self.ids(query))

    def score(self, ids: Ids, query: Query) -> Sais:
        """The scores of `ids`, all of which answer the query.

        A keyword scores its text relevance and any other leaf 1. A conjunction combines by the t-norm; a
        disjunction, and the neighbours along a relation, by the t-conorm. Only terms that lead to `ids` are
        scored, and the order in which `ids` were found plays no part.
        """
        match query:
            case Words(text):
                return Sais.scored(ids, self.core.text.relevance(ids, split_words(text)))
            case Text(text):
                return Sais.scored(ids, keyword_concept.relevance(self.core, ids, self._keywords(text)))
            case And(parts):
                total = Sais.certain(ids)
                for each in (
                    self.score(ids, part) for part in parts if not isinstance(part, Concept | OneOf | Not)
                ):
                    total = Sais(ids, self._both(total.doubt, each.doubt), total.support * each.support)
                return total
            case Or(parts) if parts:
                found = [self.score(self.among(ids, part), part) for part in parts]
                joined = Sais(*map(np.concatenate, zip(*found, strict=True)))
                return self._any(ids, ids.searchsorted(joined.ids), joined)
            case Related(relation, to, inverse):
                return self._any(ids, *self._neighbours(ids, relation, inverse, to))
            case Having(of) | Extreme(of):
                return self.score(ids, of)
        return Sais.certain(ids)

    def _neighbours(self, ids: Ids, relation: str, inverse: bool, to: Query) -> tuple[Integers, Sais]:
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
        if isinstance(to, Top):
            return owners, Sais.certain(ends)
        neighbours = self.score(self.among(distinct(ends), to), to)
        kept = contains(neighbours.ids, ends)
        return owners.compress(kept), neighbours.take(places(ends.compress(kept), neighbours.ids))

    def _both(self, left: Floats, right: Floats) -> Floats:
        # A score of 1 is every t-norm's identity, and most parts of most queries have no other.
        if np.isneginf(right).all():
            return left
        return right if np.isneginf(left).all() else self._norms.t_norm(left, right)

    def _any(self, ids: Ids, owners: Integers, matches: Sais) -> Sais:
        """The scores of `ids` from their matches, each of which belongs to the id at its place in `owners`."""
        support = np.bincount(owners, matches.support, len(ids)).astype(np.float64)
        return Sais(ids, self._norms.t_conorm(matches.doubt, owners, len(ids)), support)

    def ranking(self, ids: Ids, query: Query) -> Callable[[int], Sais]:
        """From a number to so many of the query's answers `ids`, best first.

        Equal scores are ordered by support, then prominence, then term.
        """
        found = self.score(ids, query)
        support = found.support if is_constant(found.support) else -found.support
        keys = (found.doubt, support, ~self.core.dictionary.degrees(ids))
        return lambda count: found.take(first_by(keys, len(ids), count))

    def ranked(self, ids: Ids, query: Query) -> Sais:
        return self.ranking(ids, query)(len(ids))
