"""Runs the search on training cases, and records each reading's features and whether it is right."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import chain

import q2s
from benchmarks.fitting.variants import as_keywords, without_answers
from benchmarks.quality.sets import BenchmarkSet
from q2s.evaluation.cases import Case
from q2s.evaluation.judging import is_right
from q2s.interpret.interpreter import Interpreter
from q2s.interpret.ranking.model import Model
from q2s.interpret.reranking.outcome import Outcome
from q2s.interpret.reranking.scoring import Scored

#: Of the questions that people wrote, the share that is also tried as bare keywords.
_AS_KEYWORDS = 0.15
#: Of the cases that the first reading gets right, the share from which one without an answer is made.
_EMPTIED = 0.3


@dataclass(frozen=True)
class Option:
    """One reading. Readings with the same `answers` number give the same answers."""

    search: dict[str, float]
    observed: dict[str, float]
    answers: int
    is_right: bool


@dataclass(frozen=True)
class Example:
    set_name: str
    group: str
    case: Case
    #: "given", or how the case was made from one: "keywords" or "emptied".
    origin: str
    #: In the order of the model that they were collected with.
    options: list[Option]
    signs: dict[str, float]
    cut_short: bool

    @property
    def is_first_right(self) -> bool:
        return bool(self.options) and self.options[0].is_right


class Collector:
    def __init__(self, chosen: BenchmarkSet, model: Model) -> None:
        self._set, self.kb = chosen, chosen.open()
        self._state = self.kb._state
        self._interpreter = Interpreter(self._state.index, model)

    def reading(self, outcome: Outcome, scored: Scored) -> q2s.Reading:
        context, candidate = outcome.context, outcome.candidate(scored)
        return q2s.Reading(
            context.index, self._state.labels, context.evaluator, context.sentence.words, candidate
        )

    def is_right(self, outcome: Outcome, scored: Scored, case: Case) -> bool:
        try:
            return is_right(self.reading(outcome, scored), case)
        except q2s.QueryError:  # Its table is too large to be made.
            return False

    def example(self, case: Case, origin: str) -> tuple[Example, Outcome]:
        outcome = self._interpreter.search(self._interpreter.words(case.keywords), 10)
        judged = {
            each.reading.key: (at, self.is_right(outcome, each, case))
            for at, each in enumerate(outcome.distinct)
        }
        options = []
        for each in outcome.scored:
            search: Counter[str] = Counter()
            for name, value, _ in each.reading.parts:
                search[name] += value  # type: ignore[assignment]
            observed = {name: value for name, value, _ in each.observed}
            options.append(
                Option(
                    {name: value for name, value in search.items() if value},
                    observed,
                    *judged[each.reading.key],
                )
            )
        signs = outcome.signs if options else {}
        return Example(
            self._set.name, self._set.group, case, origin, options, signs, outcome.cut_short
        ), outcome


def _collect(job: tuple[BenchmarkSet, Model, int | None, int]) -> list[Example]:
    chosen, model, sample, seed = job
    collector, cases, rng = Collector(chosen, model), chosen.cases(), random.Random(f"{seed} {chosen.name}")
    examples = []
    for case in cases if sample is None or sample >= len(cases) else rng.sample(cases, sample):
        example, outcome = collector.example(case, "given")
        made: list[tuple[Case | None, str]] = []
        own = random.Random(f"{seed} {case.id}")
        if chosen.group == "spider-training" and own.random() < _AS_KEYWORDS:
            made.append((as_keywords(case), "keywords"))
        if own.random() < _EMPTIED and example.is_first_right:
            made.append((without_answers(case, outcome, own), "emptied"))
        examples += [example, *(collector.example(each, origin)[0] for each, origin in made if each)]
    return examples


def collect(
    jobs: Sequence[tuple[BenchmarkSet, Model, int | None]], seed: int, processes: int
) -> Iterator[Example]:
    """The examples of each set under its model, from all its cases or a sample of so many."""
    seeded = [(*job, seed) for job in jobs]
    if processes == 1:
        yield from chain.from_iterable(map(_collect, seeded))
        return
    with ProcessPoolExecutor(processes) as pool:
        yield from chain.from_iterable(pool.map(_collect, seeded))
