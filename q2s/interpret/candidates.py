"""What a search hands over: finished readings, not yet explained or answered."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from q2s.interpret.mentions import Mention
from q2s.interpret.ranking.feature import Part, total
from q2s.semplore.model.select import Question
from summarizer.arrays import Ids

Verdict = Literal["answered", "doubtful", "none"]


@dataclass(frozen=True, eq=False)
class Candidate:
    query: Callable[[], Question]
    #: The answers, or the things that a count or a table is about; None if they have not been looked up.
    ids: Ids | None
    mentions: tuple[Mention, ...]
    parts: tuple[Part, ...]
    #: The words that it leaves out, but for those that only carry the question.
    dropped: int
    #: Whether distinct values were asked for, so that a table shows them without their owners.
    distinct: bool = False
    #: The chance that it is what was meant.
    confidence: float = 0.0
    #: The default search's `Context` and `Finished`, which a lesson is drawn from.
    tree: tuple[Any, Any] | None = None

    @cached_property
    def cost(self) -> float:
        return total(self.parts)


class Found(NamedTuple):
    candidates: list[Candidate]
    #: Whether the work budget ended the search while some move still promised a better first reading.
    cut_short: bool
    #: The C-Nodes that cursors reached; some more than once.
    explored: Ids
    verdict: Verdict = "doubtful"
    #: With the verdict "none": what was meant, if the schema can say it.
    empty: Candidate | None = None
