"""Several rankings run on the same cases."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from q2s.errors import QueryError
from q2s.evaluation.cases import Case, with_targets
from q2s.evaluation.honesty import honesty_of
from q2s.evaluation.scoring import Outcome, Scores, judge, summarise
from q2s.knowledge_base import RANKINGS, KnowledgeBase


@dataclass(frozen=True)
class Comparison:
    cases: list[Case]
    #: For each ranking, one outcome a case, in the cases' order.
    outcomes: dict[str, list[Outcome]]

    def scores(self, ranking: str) -> Scores:
        return summarise(self.outcomes[ranking])

    def by_kind(self, ranking: str) -> dict[str, Scores]:
        return _by_kind(self.outcomes[ranking])

    def misses(self, ranking: str) -> list[Outcome]:
        """The worst come first."""
        return sorted((each for each in self.outcomes[ranking] if each.is_miss), key=lambda each: each.tqp)

    def to_dict(self) -> dict[str, Any]:
        return {"rankings": {ranking: outcomes_dict(each) for ranking, each in self.outcomes.items()}}


def _by_kind(outcomes: list[Outcome]) -> dict[str, Scores]:
    kinds: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        if outcome.case.has_answer:
            kinds.setdefault(outcome.case.kind, []).append(outcome)
    return {kind: summarise(each) for kind, each in kinds.items()}


def outcomes_dict(outcomes: list[Outcome]) -> dict[str, Any]:
    """One ranking's results on one graph, as JSON values."""
    return {
        **asdict(summarise(outcomes)),
        "kinds": {kind: asdict(scores) for kind, scores in _by_kind(outcomes).items()},
        "honesty": asdict(honesty_of(outcomes)),
        "outcomes": [_outcome_dict(each) for each in outcomes],
    }


def _outcome_dict(outcome: Outcome) -> dict[str, Any]:
    return {
        "id": outcome.case.id,
        "keywords": outcome.case.keywords,
        "kind": outcome.case.kind,
        "position": outcome.position,
        "tqp": outcome.tqp,
        "ms": round(outcome.seconds * 1000, 2),
        "first_reading": outcome.first,
        "verdict": outcome.verdict,
        "confidence": outcome.confidence,
        "cut_short": outcome.cut_short,
    }


def compare(
    kb: KnowledgeBase,
    cases: list[Case],
    rankings: Iterable[str] = RANKINGS,
    progress: Callable[[str, int, int], None] = lambda *_: None,
) -> Comparison:
    """Judge every case under every ranking."""
    outcomes: dict[str, list[Outcome]] = {ranking: [] for ranking in rankings}
    for ranking in outcomes:
        # `judge` would score a mistyped name as a miss in every case.
        if ranking not in RANKINGS:
            raise QueryError(f"There is no ranking {ranking!r}. Choose one of: {', '.join(RANKINGS)}.")
    progress("Finding targets", 0, 0)
    cases = with_targets(cases, kb)
    for ranking, judged in outcomes.items():
        # The first search loads what all later ones share, which is no part of one case's latency.
        with suppress(QueryError):
            kb.interpret(cases[0].keywords, ranking=ranking)
        for case in cases:
            progress(f"Ranking {ranking}", len(judged), len(cases))
            judged.append(judge(kb, case, ranking))
    return Comparison(cases, outcomes)
