"""Score the first readings on many graphs: a seeded sample of the cases, or all of them."""

import argparse
import json
import os
from collections import Counter
from pathlib import Path

import q2s
from benchmarks.quality import cache, printing
from benchmarks.quality.running import PARTS, SAMPLE, Chosen, of_kinds, run, sample
from benchmarks.quality.sets import FURTHER_GROUPS, GROUPS, SHARED, list_sets


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks.quality", description=__doc__)
    add = parser.add_argument
    add("--groups", nargs="+", choices=(*GROUPS, *FURTHER_GROUPS), default=GROUPS)
    add("--sets", nargs="+", metavar="NAME", help="only these graphs")
    add("--kinds", nargs="+", metavar="KIND", help=f"only these kinds, or parts: {', '.join(PARTS)}")
    add("--all", action="store_true", help="every case, not a sample")
    add("--sample", type=int, metavar="N", help="so many cases of each set")
    add("--seed", type=int, default=0, help="draws another sample")
    add("--jobs", type=int, default=os.cpu_count() or 1, help="processes; one a core by default")
    add("--detail", action="store_true", help="scores by kind too, and by graph for Spider's training sets")
    add("--misses", action="store_true", help="list the misses, but for the reporting groups'")
    add("--save", metavar="NAME", help="keep this run in the cache folder")
    add("--compare", metavar="NAME", help="list the cases gained and lost since a saved run")
    add("--rankings", action="store_true", help="also print TQP under R1, R2 and R3")
    add("--shared", type=Path, default=SHARED, help="holds data/ and benchmarks/")
    add(
        "--cache",
        type=Path,
        default=cache.default_folder(),
        help="for graphs, indexes and runs ($Q2S_QUALITY_CACHE)",
    )
    return parser


def _choose(given: argparse.Namespace) -> Chosen:
    sets = list_sets(given.groups, given.shared, given.cache)
    if unknown := set(given.sets or ()) - {each.name for each in sets}:
        raise SystemExit(f"These groups have no set {', '.join(sorted(unknown))}.")
    chosen = {}
    for each in sets:
        if not given.sets or each.name in given.sets:
            cases = of_kinds(each.cases(), given.kinds) if given.kinds else each.cases()
            chosen[each] = (
                cases if given.all else sample(cases, given.sample or SAMPLE[each.group], given.seed)
            )
    if not any(chosen.values()):
        raise SystemExit("No case is of these kinds.")
    return chosen


def main(arguments: list[str] | None = None) -> None:
    given = _parser().parse_args(arguments)
    runs = given.cache / "runs"
    try:
        saved = given.compare and json.loads((runs / f"{given.compare}.json").read_text())
    except FileNotFoundError:
        raise SystemExit(f"There is no run {given.compare} in {runs}. Make it with --save.") from None
    try:
        chosen = _choose(given)
        rankings = q2s.RANKINGS if given.rankings else ("default",)
        results = {ranking: run(chosen, ranking, max(given.jobs, 1)) for ranking in rankings}
    except q2s.Q2SError as error:
        raise SystemExit(str(error)) from None
    default = results["default"]
    if given.misses:
        printing.print_misses(default)
    if given.compare:
        printing.print_changes(default, saved)
    printing.print_scores(default, given.detail)
    if given.rankings:
        printing.print_rankings(results)
    if given.save:
        runs.mkdir(exist_ok=True)
        (runs / f"{given.save}.json").write_text(json.dumps(printing.to_saved(default)))
    if crashes := sum(map(printing.crashes, results.values()), Counter[str]()):
        raise SystemExit("\n".join(f"{what} ({count} times)" for what, count in crashes.items()))


if __name__ == "__main__":
    main()
