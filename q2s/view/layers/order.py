"""The members of a list in the list's order, wherever those of a single list are shown."""

from collections.abc import Callable, Collection

import numpy as np

from q2s.semplore.core import Core
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.matching import Matcher
from q2s.semplore.execution.scores import Norms, ScoredIds
from q2s.semplore.execution.walking import Walker
from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import Chain, Either, Only, Pattern, Repeat, Where, pattern_of
from q2s.semplore.model.query import And, Query, Related, is_bounded
from summarizer.arrays import Ids, Integers


def _met(walker: Walker, terms: list[int], part: Pattern | Where | Only) -> list[int]:
    """Where a pattern leads from some terms, in the order in which it gets there."""
    match part:
        case Step() if inner := pattern_of(Step(walker.matcher.core.defined(part.relation), part.inverse)):
            return _met(walker, terms, inner)
        case Chain(parts):
            for each in parts:
                terms = _met(walker, terms, each)
            return terms
        case Either(ways):
            return [end for way in ways for end in _met(walker, terms, way)]
        case Repeat(way, optional):
            seen = dict.fromkeys(terms if optional else ())
            while terms := [each for each in _met(walker, terms, way) if each not in seen]:
                seen.update(dict.fromkeys(terms))
            return list(seen)
    ids = np.array(terms, np.int32)
    places, ends = walker.along((np.arange(len(ids), dtype=np.int32), ids), [part])
    return list(ends[places.argsort(kind="stable")].tolist())


def list_order(matcher: Matcher, step: Step, owner: int, members: Ids) -> Integers:
    """The positions in ascending `members`, which the step leads to from `owner`, in the order of the list."""
    met = np.array(list(dict.fromkeys(_met(Walker(matcher), [owner], step))), np.int32)
    return members.searchsorted(met[np.isin(met, members)])


class OrderingEvaluator(Evaluator):
    def __init__(self, core: Core, norms: Norms, ordered: Collection[str]) -> None:
        super().__init__(core, norms)
        self._ordered = ordered

    def ranking(self, ids: Ids, query: Query) -> Callable[[int], ScoredIds]:
        for part in query.parts if isinstance(query, And) else (query,):
            is_list = isinstance(part, Related) and part.inverse and str(part.relation) in self._ordered
            if (
                is_list
                and isinstance(part, Related)
                and is_bounded(part.to)
                and len(owners := self.ids(part.to)) == 1
            ):
                found = self.score(ids, query).take(
                    list_order(self, Step(part.relation), int(owners[0]), ids)
                )
                found = found.take(found.doubt.argsort(kind="stable"))
                return lambda count: found.take(np.arange(min(count, len(ids))))
        return super().ranking(ids, query)
