"""Target Query Position (Wang et al. 2008, section 6.2), with a reading judged by its answers."""

import re
import statistics
import time
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from q2s.errors import QueryError
from q2s.evaluation.cases import Case
from q2s.results.answers import Answer
from q2s.semplore.dictionary import NUMBER

if TYPE_CHECKING:
    from q2s.knowledge_base import KnowledgeBase

DEPTH = 10


def _key(text: str) -> str | float:
    """Equal for texts that differ in case, spacing or how accents are encoded, and for equal numbers."""
    text = unicodedata.normalize("NFC", " ".join(text.split()).casefold())
    return float(text) if re.match(NUMBER, text) else text


def is_right(answers: Iterable[Answer], target: Iterable[str]) -> bool:
    """Whether every answer matches an item by its IRI, value or label, and every item is matched."""
    items = set(map(_key, target))
    matched: set[str | float] = set()
    for answer in answers:
        mine = {_key(answer.term), _key(answer.label)} & items
        if not mine:
            return False
        matched |= mine
    return matched == items


@dataclass(frozen=True)
class Outcome:
    case: Case
    #: Of the first right reading, from 1; None if none of the first ten is right.
    position: int | None
    #: To find the readings and the first page of the first one's answers.
    seconds: float
    #: The first reading's explanation, or why there was none.
    first: str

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
    right = (
        at
        for at, reading in enumerate(readings, 1)
        if any(is_right(reading.answers, each) for each in case.targets)
    )
    return Outcome(
        case, next(right, None), seconds, readings[0].explanation if readings else " ".join(readings.notes)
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


def summarise(outcomes: Sequence[Outcome]) -> Scores:
    times = sorted(each.seconds * 1000 for each in outcomes)
    return Scores(
        len(outcomes),
        statistics.fmean(each.tqp for each in outcomes),
        statistics.fmean(1 / each.position if each.position else 0 for each in outcomes),
        statistics.fmean(each.position == 1 for each in outcomes),
        statistics.median(times),
        times[-(-95 * len(times) // 100) - 1],
    )
