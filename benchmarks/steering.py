"""Whether preferring the right readings of half a graph's cases raises the score of the other half.

    python -m benchmarks.steering published spider-training --every 4

Each half teaches the other in turn. Cases with the same answers stay in one half, so that no case is taught by its
own paraphrase. Only totals are printed, never a case.
"""

import argparse
import random
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import NamedTuple

import q2s
from benchmarks.quality.sets import GROUPS, list_sets
from q2s.evaluation.cases import Case
from q2s.evaluation.judging import is_right


class Trial(NamedTuple):
    """For each case of a graph, 1 over the rank of its first right reading, or 0."""

    before: list[float]
    after: list[float]


def halves(cases: Sequence[Case]) -> tuple[list[Case], list[Case]]:
    alike: dict[object, list[Case]] = {}
    for case in cases:
        if case.rows or case.targets:
            alike.setdefault((frozenset(case.rows), frozenset(map(frozenset, case.targets))), []).append(case)
    groups = list(alike.values())
    random.Random(0).shuffle(groups)
    one, other = ([case for group in groups[start::2] for case in group] for start in (0, 1))
    return one, other


def _first_right(kb: q2s.KnowledgeBase, case: Case) -> tuple[float, q2s.Reading | None]:
    ranked = enumerate(kb.interpret(case.keywords), 1)
    return next(((1 / rank, each) for rank, each in ranked if is_right(each, case)), (0.0, None))


def try_out(kb: q2s.KnowledgeBase, cases: Sequence[Case]) -> Trial:
    trial, parts = Trial([], []), halves(cases)
    pupils = [kb.with_private_lessons() for _ in parts]
    for pupil, half in zip(pupils, parts, strict=True):
        for case in half:
            score, reading = _first_right(kb, case)
            trial.before.append(score)
            if reading:
                pupil.prefer(reading)
    for pupil, half in zip(reversed(pupils), parts, strict=True):
        trial.after.extend(_first_right(pupil, case)[0] for case in half)
    return trial


def summary(trials: Sequence[Trial]) -> str:
    """Means over graphs, each gain with its standard error."""
    lines = [f"{len(trials)} graphs, {sum(len(each.before) for each in trials)} cases"]
    for name, measure in (("right at first", lambda score: score == 1), ("mean reciprocal rank", float)):
        before, after = ([fmean(map(measure, each[side])) for each in trials] for side in (0, 1))
        gains = [new - old for old, new in zip(before, after, strict=True)]
        error = stdev(gains) / len(gains) ** 0.5 if len(gains) > 1 else 0.0
        lines.append(
            f"  {name}: {fmean(before):.3f} -> {fmean(after):.3f} ({fmean(gains):+.3f} ± {error:.3f}); "
            f"{sum(each > 0 for each in gains)} graphs rose, {sum(each < 0 for each in gains)} fell"
        )
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("groups", nargs="+", choices=GROUPS)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth graph of a group")
    arguments = parser.parse_args()
    for group in arguments.groups:
        trials = (try_out(each.open(), each.cases()) for each in list_sets([group])[:: arguments.every])
        print(f"{group}: {summary([each for each in trials if each.before])}", flush=True)


if __name__ == "__main__":
    main()
