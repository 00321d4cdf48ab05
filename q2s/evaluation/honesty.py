"""Whether the search knows when it is right: its verdicts and confidences against the outcomes."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from q2s.evaluation.scoring import Outcome

#: Ranges of confidence. More would show finer faults, each on fewer cases.
BANDS = 5


@dataclass(frozen=True)
class Band:
    """The first readings whose confidence lies in one range."""

    cases: int
    #: Their mean confidence. If that is calibrated, it is close to `right`.
    confidence: float
    right: float


@dataclass(frozen=True)
class Honesty:
    """Each share is None where there is no case to take it of."""

    #: Of the searches with the verdict "answered", the share whose first reading is right.
    answered_right: float | None
    #: Of the right first readings, the share with that verdict.
    right_answered: float | None
    #: Of the cases that have no answer, the share with that verdict.
    none_answered: float | None
    calibration: tuple[Band, ...]


def _share(facts: list[bool]) -> float | None:
    return statistics.fmean(facts) if facts else None


def honesty_of(outcomes: Sequence[Outcome]) -> Honesty:
    bands: dict[int, list[tuple[float, bool]]] = {}
    for each in outcomes:
        if each.confidence is not None:
            band = min(int(each.confidence * BANDS), BANDS - 1)
            bands.setdefault(band, []).append((each.confidence, each.position == 1))
    return Honesty(
        _share([each.position == 1 for each in outcomes if each.verdict == "answered"]),
        _share([each.verdict == "answered" for each in outcomes if each.position == 1]),
        _share([each.verdict == "answered" for each in outcomes if not each.case.has_answer]),
        tuple(
            Band(len(band), *map(statistics.fmean, zip(*band, strict=True)))
            for _, band in sorted(bands.items())
        ),
    )
