"""Scores as rows of text. The first row of each table is its head."""

from collections.abc import Mapping

from q2s.evaluation.honesty import Honesty
from q2s.evaluation.scoring import Outcome, Scores


def percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.1%}"


def score_rows(title: str, scores: Mapping[str, Scores]) -> list[list[str]]:
    """A row for each name that has cases."""
    return [[title, "cases", "first", "top ten", "TQP", "MRR", "cut short"]] + [
        [
            name,
            f"{each.cases:,}",
            percent(each.first),
            percent(each.top_ten),
            f"{each.tqp:.2f}",
            f"{each.mrr:.3f}",
            percent(each.cut_short),
        ]
        for name, each in scores.items()
        if each.cases
    ]


def honesty_rows(columns: Mapping[str, Honesty]) -> list[list[str]]:
    found = columns.values()
    return [
        ["The verdict “answered”", *columns],
        ["is right", *(percent(each.answered_right) for each in found)],
        ["of right first readings", *(percent(each.right_answered) for each in found)],
        ["of cases with no answer", *(percent(each.none_answered) for each in found)],
    ]


def calibration_rows(title: str, honesty: Honesty) -> list[list[str]]:
    return [[title, "cases", "right"]] + [
        [percent(band.confidence), f"{band.cases:,}", percent(band.right)] for band in honesty.calibration
    ]


def fault(outcome: Outcome) -> str:
    """What is wrong with a miss."""
    if not outcome.case.has_answer:
        return "answered, though it has no answer"
    return f"position {outcome.position}" if outcome.position else "not in the top ten"
