"""Target Query Position (Wang et al. 2008, section 6.2), with a reading judged by its answers."""

import statistics
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from q2s.errors import QueryError
from q2s.evaluation.cases import Case
from q2s.evaluation.judging import is_right

if TYPE_CHECKING:
    from q2s.knowledge_base import KnowledgeBase

DEPTH = 10


@dataclass(frozen=True)
class Outcome:
    case: Case
    #: Of the first right reading, from 1; None if none of the first ten is right.
    position: int | None
    #: To find the readings and the first page of the first one's answers.
    seconds: float
    #: The first reading's explanation, or why there was none.
    first: str
    verdict: str = "none"
    #: The first reading's, if there is one.
    confidence: float | None = None
    cut_short: bool = False

    @property
    def is_miss(self) -> bool:
        """Whether the first reading is wrong, or a case with no answer is said to be answered."""
        return self.position != 1 if self.case.has_answer else self.verdict == "answered"

    @property
    def tqp(self) -> int:
        return DEPTH + 1 - self.position if self.position else 0


def judge(kb: "KnowledgeBase", case: Case, ranking: str) -> Outcome:
    start = time.perf_counter()
    try:
        readings = kb.interpret(case.keywords, DEPTH, ranking=ranking)
    except QueryError as error:
        return Outcome(case, None, time.perf_counter() - start, str(error))
    for reading in readings[:1]:
        reading.answers[:10]
    seconds = time.perf_counter() - start
    return Outcome(
        case,
        next((at for at, reading in enumerate(readings, 1) if is_right(reading, case)), None),
        seconds,
        readings[0].explanation if readings else " ".join(readings.notes),
        readings.verdict,
        readings[0].confidence if readings else None,
        readings.cut_short,
    )


@dataclass(frozen=True)
class Scores:
    cases: int
    tqp: float
    mrr: float
    #: The share of cases whose first reading is right.
    first: float
    median_ms: float
    p95_ms: float
    #: The share with a right reading among the first ten.
    top_ten: float
    #: The share whose search ran out of its work budget.
    cut_short: float


def summarise(outcomes: Sequence[Outcome]) -> Scores:
    """The means over those cases that have an answer. All are 0 if there is no such case."""
    outcomes = [each for each in outcomes if each.case.has_answer]
    if not outcomes:
        return Scores(0, 0, 0, 0, 0, 0, 0, 0)
    times = sorted(each.seconds * 1000 for each in outcomes)
    return Scores(
        len(outcomes),
        statistics.fmean(each.tqp for each in outcomes),
        statistics.fmean(1 / each.position if each.position else 0 for each in outcomes),
        statistics.fmean(each.position == 1 for each in outcomes),
        statistics.median(times),
        times[-(-95 * len(times) // 100) - 1],
        statistics.fmean(each.position is not None for each in outcomes),
        statistics.fmean(each.cut_short for each in outcomes),
    )
