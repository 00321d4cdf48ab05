"""How likely each reading is to be what was meant, and whether the graph has no such thing at all.

Two logistic models look at the same signs. One gives the chance that the first reading is right, and the other
the chance that the search has no answer in this graph.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from q2s.interpret.candidates import Verdict
from q2s.interpret.ranking.model import Model
from q2s.interpret.reranking.scoring import Scored
from q2s.interpret.reranking.signs import shares_of

#: The first reading is "answered" from this confidence on. Higher is right more often, and covers fewer searches.
SURE = 0.72
#: The verdict is "none" from this chance on. Lower finds more such searches, and denies more that have answers.
ABSENT = 0.5
#: With the verdict "none", a reading without answers is what was meant unless it costs this much more than the first.
EMPTY_SLACK = 1.0


class Judgement(NamedTuple):
    verdict: Verdict
    confidences: list[float]
    #: The chance that the graph has no answer.
    absence: float


#: Of a search without any reading.
NOTHING = Judgement("none", [], 1.0)


def chance(found: Mapping[str, float], weights: Mapping[str, float]) -> float:
    score = sum(value * weights.get(name, 0.0) for name, value in found.items())
    return 1 / (1 + math.exp(-min(max(score, -30), 30)))


def judge(model: Model, found: Mapping[str, float], readings: Sequence[Scored]) -> Judgement:
    """`readings` have distinct answers. The others share what the first leaves, as far as their costs say."""
    first, shares = chance(found, model.confidence), shares_of(readings)
    others = min((1 - first) / max(1 - shares[0], 1e-9), first / shares[0])
    absent = chance(found, model.absence)
    verdict: Verdict = "none" if absent > max(ABSENT, first) else "answered" if first >= SURE else "doubtful"
    return Judgement(verdict, [first, *(each * others for each in shares[1:])], absent)
