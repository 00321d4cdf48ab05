"""`q2s eval`: how high each ranking puts the right reading."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import q2s
from q2s.cli.arguments import RANKING_NAMES, AsJson, Endpoint
from q2s.cli.progress import progress_bars
from q2s.cli.source import open_source, warn
from q2s.cli.terminal import console, counted, line, print_json, remark

if TYPE_CHECKING:
    from q2s.evaluation.comparison import Comparison
    from q2s.evaluation.sets import Group

DEMO_CASES = Path(q2s.__file__).with_name("demo") / "cases.jsonl"


def _print_table(heads: list[str], *rows: list[str]) -> None:
    from rich import box
    from rich.table import Column, Table

    if not rows:
        return
    columns = (
        Column(head, justify="right" if at else "left", overflow="fold") for at, head in enumerate(heads)
    )
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*map(line, row))
    console().print(table)
    console().print()


def _print_scores(comparison: "Comparison") -> None:
    from q2s.evaluation.honesty import honesty_of
    from q2s.evaluation.report import calibration_rows, honesty_rows

    rankings = list(comparison.outcomes)
    totals = [comparison.scores(ranking) for ranking in rankings]
    _print_table(
        [counted(totals[0].cases, "case"), *rankings],
        ["TQP", *(f"{each.tqp:.2f}" for each in totals)],
        ["MRR", *(f"{each.mrr:.3f}" for each in totals)],
        ["Ranked first", *(f"{each.first:.0%}" for each in totals)],
        ["In the top ten", *(f"{each.top_ten:.0%}" for each in totals)],
        ["Cut short", *(f"{each.cut_short:.0%}" for each in totals)],
        ["Median ms", *(f"{each.median_ms:,.1f}" for each in totals)],
        ["95th percentile ms", *(f"{each.p95_ms:,.1f}" for each in totals)],
    )
    kinds = [comparison.by_kind(ranking) for ranking in rankings]
    if len(kinds[0]) > 1:
        rows = (
            [kind, f"{scores.cases:,}", *(f"{each[kind].tqp:.2f}" for each in kinds)]
            for kind, scores in kinds[0].items()
        )
        _print_table(["TQP by kind", "cases", *rankings], *rows)
    if "default" in rankings:
        honesty = honesty_of(comparison.outcomes["default"])
        _print_table(*honesty_rows({"default": honesty}))
        _print_table(*calibration_rows("Confidence", honesty))


def _print_group(ranking: str, group: "Group") -> None:
    from q2s.evaluation.report import calibration_rows, honesty_rows, score_rows

    title = f"{ranking}, mean of {counted(len(group.graphs), 'graph')}"
    _print_table(*score_rows(title, {"all": group.scores()} | group.plain_and_analytic()))
    _print_table(*score_rows("By graph", group.by_graph()))
    _print_table(*score_rows("By kind", group.by_kind()))
    if ranking == "default":
        _print_table(*honesty_rows({ranking: group.honesty()}))
        _print_table(*calibration_rows("Confidence", group.honesty()))


def _print_misses(comparison: "Comparison", ranking: str) -> None:
    from q2s.evaluation.report import fault

    out, misses = console(), comparison.misses(ranking)
    out.print(line(f"Not ranked first by {ranking}: {counted(len(misses), 'case')}", "bold"))
    for miss in misses:
        out.print(line(f"{miss.case.id}  “{miss.case.keywords}”  {fault(miss)}"), soft_wrap=True)
        out.print(line(f"    first: {miss.first}", "dim"), soft_wrap=True)


def _evaluate_sets(folders: list[Path], rankings: list[str], as_json: bool) -> "Comparison":
    """Print the report on some sets, and give all their outcomes as one comparison."""
    from q2s.evaluation.cases import read_cases
    from q2s.evaluation.comparison import Comparison, compare
    from q2s.evaluation.sets import CASES_FILE, Group

    cases = {folder: read_cases(folder / CASES_FILE, warn) for folder in folders}
    found: dict[str, Comparison] = {}
    with progress_bars() as report:
        for folder in folders:
            report("Scoring graphs", len(found), len(folders))
            found[folder.absolute().name] = compare(q2s.build(folder), cases[folder], rankings)
    groups = {
        ranking: Group({name: each.outcomes[ranking] for name, each in found.items()}) for ranking in rankings
    }
    whole = Comparison(
        [case for listed in cases.values() for case in listed],
        {ranking: group.outcomes for ranking, group in groups.items()},
    )
    if as_json:
        print_json({"rankings": {ranking: group.to_dict() for ranking, group in groups.items()}})
        return whole
    for ranking, group in groups.items():
        _print_group(ranking, group)
    if len(folders) == 1:
        _print_misses(whole, rankings[0])
    return whole


def evaluate(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="An index, an RDF file or the word demo. Or a folder of RDF with cases.jsonl, or a folder of such.",
        ),
    ],
    cases: Annotated[
        str | None,
        typer.Argument(metavar="CASES", help="A JSON Lines file of cases. The demo has its own."),
    ] = None,
    rankings: Annotated[
        list[str] | None,
        typer.Option(
            "--ranking",
            metavar=RANKING_NAMES,
            help="Repeatable; all by default, or for a folder only default. The first one's misses are listed.",
        ),
    ] = None,
    chart: Annotated[
        str | None,
        typer.Option("--chart", metavar="FILE", help="Draw each case's TQP, as .png, .svg or .pdf."),
    ] = None,
    endpoint: Endpoint = None,
    as_json: AsJson = False,
) -> None:
    """Score the rankings on keywords whose answers are known."""
    from q2s.evaluation.cases import read_cases
    from q2s.evaluation.chart import check_chart_path, save_chart
    from q2s.evaluation.comparison import compare
    from q2s.evaluation.sets import CASES_FILE, find_sets

    own_cases = cases is None and source != "demo"
    sets = find_sets(Path(source)) if own_cases and endpoint is None and Path(source).is_dir() else []
    if own_cases and not sets:
        raise q2s.SourceError(
            f"Only the demo and folders with a {CASES_FILE} have cases of their own. "
            f"Give a file of them: q2s eval {source} CASES"
        )
    if chart is not None:
        check_chart_path(Path(chart))
    if sets:
        comparison = _evaluate_sets(sets, rankings or ["default"], as_json)
    else:
        listed = read_cases(DEMO_CASES if cases is None else Path(cases), warn)
        kb = open_source(source, endpoint=endpoint)
        with progress_bars() as report:
            comparison = compare(kb, listed, rankings or q2s.RANKINGS, report)
        if as_json:
            print_json(comparison.to_dict())
        else:
            _print_scores(comparison)
            _print_misses(comparison, next(iter(comparison.outcomes)))
    if chart is not None:
        save_chart(comparison, Path(chart))
        remark(f"The chart is in {chart}")
