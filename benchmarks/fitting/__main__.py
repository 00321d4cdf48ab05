"""python -m benchmarks.fitting [--sample N] [--rounds N]

Each round runs the search on the training cases and fits the ranking to the readings that it found. The graphs
are parted into folds, and in every round but the first a graph is searched with weights that were fitted without
it. The verdict is fitted to those searches, so that its confidence is that of a graph never seen.
"""

import argparse
import json
import os
import pickle
import statistics
import zlib
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from pathlib import Path

from benchmarks.fitting.collecting import Example, collect
from benchmarks.fitting.optimising import GROUP_WEIGHTS, Ranker, fit_logistic, is_right_under
from benchmarks.quality.sets import list_sets
from q2s.interpret.ranking.model import WEIGHTS_FILE, Model

FOLDS = 4


def fold_of(set_name: str) -> int:
    return zlib.crc32(set_name.encode()) % FOLDS


def _held_out(ranker: Ranker, fold: int) -> Model:
    return ranker.fit(lambda example: fold_of(example.set_name) != fold)


def _print_scores(examples: Sequence[Example], columns: dict[str, Callable[[Example], bool]]) -> None:
    """Right at first, as the mean over each group's graphs."""
    groups: defaultdict[str, defaultdict[str, list[Example]]] = defaultdict(lambda: defaultdict(list))
    for each in (each for each in examples if each.origin == "given" and each.case.has_answer):
        groups[each.group][each.set_name].append(each)
    print(f"| group | cases | {' | '.join(columns)} |\n| --- |{' ---: |' * (len(columns) + 1)}")
    for group, graphs in groups.items():
        shares = (
            statistics.fmean(statistics.fmean(map(right, own)) for own in graphs.values())
            for right in columns.values()
        )
        print(
            f"| {group} | {sum(map(len, graphs.values()))} | {' | '.join(f'{each:.1%}' for each in shares)} |"
        )
    print(flush=True)


def fit(examples: Sequence[Example], latest: Sequence[Example]) -> tuple[Model, list[Model]]:
    """The model of all the examples, and for each fold the ranking of the others. `latest` are the last round's."""
    ranker = Ranker(examples)
    whole, folds = ranker.fit(), [_held_out(ranker, fold) for fold in range(FOLDS)]
    _print_scores(
        latest,
        {
            "a right reading is found": lambda each: any(option.is_right for option in each.options),
            "declared weights": lambda each: is_right_under(Model(), each),
            "search weights, held out": lambda each: is_right_under(
                Model(folds[fold_of(each.set_name)].search), each
            ),
            "reranked, held out": lambda each: is_right_under(folds[fold_of(each.set_name)], each),
            "reranked, tuned on": lambda each: is_right_under(whole, each),
        },
    )
    signed = [each for each in latest if each.signs]
    confidence = fit_logistic(signed, lambda each: each.is_first_right)
    return replace(
        whole, confidence=confidence, absence=fit_logistic(signed, lambda each: not each.case.has_answer)
    ), folds


def main() -> None:
    parser = argparse.ArgumentParser(description="Fit the ranking's weights, and write weights.json.")
    parser.add_argument("--sample", type=int, metavar="N", help="cases of each Spider graph; all by default")
    parser.add_argument("--rounds", type=int, default=2, metavar="N")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    parser.add_argument(
        "--keep", type=Path, metavar="FILE", help="keep each round's searches here, and go on from them"
    )
    options = parser.parse_args()
    sets = sorted(list_sets(GROUP_WEIGHTS), key=lambda each: each.group == "spider-training")
    folds = [Model()] * FOLDS
    examples: list[Example] = (
        pickle.loads(options.keep.read_bytes()) if options.keep and options.keep.exists() else []
    )
    if examples:
        model, folds = fit(examples, examples)
    for _ in range(options.rounds):
        jobs = [
            (each, folds[fold_of(each.name)], options.sample if each.group == "spider-training" else None)
            for each in sets
        ]
        latest = list(collect(jobs, options.seed, options.jobs))
        newest = {
            (each.group, each.set_name, each.case.id, each.origin): each for each in (*examples, *latest)
        }
        examples = list(newest.values())
        if options.keep:
            options.keep.write_bytes(pickle.dumps(examples))
        model, folds = fit(examples, latest)
    WEIGHTS_FILE.write_text(json.dumps(asdict(model), ensure_ascii=False, indent=0) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
