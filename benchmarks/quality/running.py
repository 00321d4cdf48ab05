"""Choosing the cases, and judging them in several processes."""

import hashlib
import multiprocessing
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import lru_cache

import q2s
from benchmarks.quality.sets import FURTHER_GROUPS, REPORTING, BenchmarkSet
from q2s.evaluation.cases import Case
from q2s.evaluation.scoring import Outcome, judge
from q2s.evaluation.sets import Group

#: The parts that a group is scored in, beside its whole. They overlap.
PARTS: dict[str, Callable[[Case], bool]] = {
    "one-column": lambda case: not case.rows and not case.wording,
    "synonyms": lambda case: case.wording == "synonyms",
    "rows": lambda case: bool(case.rows),
    "other-analytic": lambda case: case.is_analytic and not case.rows,
    "analytic": lambda case: case.is_analytic,
    "plain": lambda case: not case.is_analytic,
}
#: Cases of each set in the default sample. More would steady the scores, and take longer than a minute.
SAMPLE = {"spider-training": 6, REPORTING: 12, "published": 15, "older": 25} | dict.fromkeys(
    FURTHER_GROUPS, 15
)
#: Cases that a process takes at once. More would open fewer indexes, and share the work less evenly.
_BATCH = 40
#: How the outcome of a search that raised an unforeseen error starts.
CRASH = "Crashed: "

Chosen = dict[BenchmarkSet, list[Case]]


def sample(cases: list[Case], size: int, seed: int) -> list[Case]:
    """Some of the cases, in their order. A larger sample holds the smaller ones of the same seed."""
    drawn = sorted(cases, key=lambda case: hashlib.sha256(f"{seed} {case.id}".encode()).digest())
    ids = {case.id for case in drawn[:size]}
    return [case for case in cases if case.id in ids]


def of_kinds(cases: list[Case], kinds: Sequence[str]) -> list[Case]:
    """The cases of some kinds or PARTS."""
    return [case for case in cases if any(PARTS[k](case) if k in PARTS else case.kind == k for k in kinds)]


@lru_cache(maxsize=1)
def _opened(chosen: BenchmarkSet) -> q2s.KnowledgeBase:
    return chosen.open()


def _judge_batch(batch: tuple[BenchmarkSet, list[Case], str]) -> list[Outcome]:
    chosen, cases, ranking = batch
    kb, outcomes = _opened(chosen), []
    for case in cases:
        try:
            outcomes.append(judge(kb, case, ranking))
        except Exception as error:  # One fault should not cost the whole run. The report counts it.
            place = traceback.extract_tb(error.__traceback__)[-1]
            where = f"{type(error).__name__} in {place.filename}, line {place.lineno}"
            outcomes.append(Outcome(case, None, 0, CRASH + where))
    return outcomes


def run(chosen: Chosen, ranking: str, jobs: int) -> dict[str, Group]:
    """The outcomes of each group."""
    batches = [
        (each, cases[start : start + _BATCH], ranking)
        for each, cases in chosen.items()
        for start in range(0, len(cases), _BATCH)
    ]
    if jobs == 1:
        judged = list(map(_judge_batch, batches))
    else:
        # A fork would copy locks that Arrow's threads may hold.
        with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) as pool:
            judged = list(pool.map(_judge_batch, batches))
    groups: dict[str, dict[str, list[Outcome]]] = {}
    for (each, _, _), outcomes in zip(batches, judged, strict=True):
        groups.setdefault(each.group, {}).setdefault(each.name, []).extend(outcomes)
    return {name: Group(graphs) for name, graphs in groups.items()}
