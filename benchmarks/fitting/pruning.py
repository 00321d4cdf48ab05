"""python -m benchmarks.fitting.pruning [--groups GROUP...] [--sample N]

What the search's handicaps save and cost: each case is searched as usual, and again as plain A* with a larger budget.
"""

import argparse
import random
import statistics
from time import process_time
from typing import NamedTuple

from benchmarks.fitting.collecting import Collector
from benchmarks.quality.sets import list_sets
from q2s.evaluation.cases import Case
from q2s.interpret.interpreter import Interpreter
from q2s.interpret.ranking.model import fitted
from q2s.interpret.search.best_first import WORK_BUDGET
from q2s.interpret.search.guidance.handicaps import EXACT

_MORE_BUDGET = 5


class Trial(NamedTuple):
    cheapest: float
    is_right: bool
    cut_short: bool
    seconds: float


def _try(collector: Collector, interpreter: Interpreter, case: Case) -> Trial:
    start = process_time()
    outcome = interpreter.search(interpreter.words(case.keywords), 10)
    seconds, scored = process_time() - start, outcome.scored
    is_right = bool(scored) and collector.is_right(outcome, scored[0], case)
    return Trial(
        min((each.reading.cost for each in scored), default=0.0), is_right, outcome.cut_short, seconds
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare the default search with plain A*.")
    parser.add_argument("--groups", nargs="+", default=["published"], metavar="GROUP")
    parser.add_argument("--sample", type=int, default=25, metavar="N", help="cases of each graph")
    options, pairs = parser.parse_args(), []
    for chosen in list_sets(options.groups):
        collector, cases = Collector(chosen, fitted()), [each for each in chosen.cases() if each.has_answer]
        index = collector.kb._state.index
        usual, exact = Interpreter(index), Interpreter(index, None, _MORE_BUDGET * WORK_BUDGET, EXACT)
        for case in random.Random(chosen.name).sample(cases, min(options.sample, len(cases))):
            pairs.append((_try(collector, usual, case), _try(collector, exact, case)))
    for name, trials in zip(("with handicaps", "plain A*"), zip(*pairs, strict=True), strict=True):
        print(
            f"{name}: {sum(each.is_right for each in trials)} of {len(trials)} right at first, "
            f"{sum(each.cut_short for each in trials)} cut short, "
            f"{1e3 * statistics.fmean(each.seconds for each in trials):.0f} ms on average"
        )
    missed = sum(ours.cheapest > theirs.cheapest + 1e-6 for ours, theirs in pairs)
    print(f"Plain A* finds a cheaper reading in {missed}.")


if __name__ == "__main__":
    main()
