"""The report, in Markdown. Of the held-out groups it gives only totals."""

from collections import Counter
from collections.abc import Iterator

from benchmarks.quality.running import CRASH, PARTS
from benchmarks.quality.sets import HELD_OUT
from q2s.evaluation.report import calibration_rows, fault, honesty_rows, score_rows
from q2s.evaluation.scoring import Outcome
from q2s.evaluation.sets import Group

Run = dict[str, Group]
#: What is saved of a run: for each group, whether each case went well.
Saved = dict[str, dict[str, bool]]


def print_table(rows: list[list[str]]) -> None:
    if len(rows) > 1:
        widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
        rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
        for name, *cells in [rows[0], rule, *rows[1:]]:
            print("|", " | ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]), "|")
        print()


def print_scores(run: Run, detail: bool) -> None:
    for name, group in run.items():
        is_spider = name.startswith("spider")
        parts = {part: group.scores(PARTS[part]) for part in (PARTS if is_spider else ("analytic", "plain"))}
        graphs = group.by_graph() if name not in HELD_OUT and (detail or not is_spider) else {}
        print_table(score_rows(name, {"all": group.scores()} | parts | graphs))
        if detail:
            print_table(score_rows(f"{name}, by kind", group.by_kind()))
    honesty = {name: group.honesty() for name, group in run.items()}
    print_table(honesty_rows(honesty))
    for name, each in honesty.items():
        print_table(calibration_rows(f"confidence, {name}", each))


def print_rankings(runs: dict[str, Run]) -> None:
    """TQP under each ranking: of each older set, and of each other group as a whole."""
    rows = []
    for ranking, run in runs.items():
        scores = {name: group.scores() for name, group in run.items() if name != "older"}
        scores |= run["older"].by_graph() if "older" in run else {}
        head = ["TQP", *(f"{name} ({each.cases:,})" for name, each in scores.items())]
        rows.append([ranking, *(f"{each.tqp:.2f}" for each in scores.values())])
    print_table([head, *rows])


def _named(group: Group) -> Iterator[tuple[str, Outcome]]:
    return ((f"{graph}/{each.case.id}", each) for graph, found in group.graphs.items() for each in found)


def _print_case(title: str, outcome: Outcome, gold: bool) -> None:
    case = outcome.case
    print(f"{title} [{case.kind}] {fault(outcome) if outcome.is_miss else 'right'}")
    print(f"    typed: {case.keywords}\n    first: {outcome.first}")
    for query in ([case.sql] if case.sql else case.sparql[:1]) if gold else ():
        lines = (line for line in query.splitlines() if not line.startswith("PREFIX") or "{" in line)
        print("    gold: ", *" ".join(lines).split())


def print_misses(run: Run) -> None:
    for name, group in run.items():
        for title, outcome in _named(group) if name not in HELD_OUT else ():
            if outcome.is_miss:
                _print_case(title, outcome, gold=True)
    print()


def to_saved(run: Run) -> Saved:
    return {name: {title: not each.is_miss for title, each in _named(group)} for name, group in run.items()}


def print_changes(run: Run, saved: Saved) -> None:
    """The cases gained and lost, among those that both runs have."""
    rows = [["against the saved run", "cases in both", "gained", "lost"]]
    for name, group in run.items():
        before = saved.get(name, {})
        both = [(title, each) for title, each in _named(group) if title in before]
        gained = [(title, each) for title, each in both if not each.is_miss and not before[title]]
        lost = [(title, each) for title, each in both if each.is_miss and before[title]]
        rows.append([name, *(f"{len(each):,}" for each in (both, gained, lost))])
        for word, changed in (("Gained", gained), ("Lost", lost)) if name not in HELD_OUT else ():
            for title, each in changed:
                _print_case(f"{word}: {title}", each, gold=False)
    print()
    print_table(rows)


def crashes(run: Run) -> Counter[str]:
    firsts = (each.first for group in run.values() for each in group.outcomes)
    return Counter(first for first in firsts if first.startswith(CRASH))
