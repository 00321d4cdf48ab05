"""`q2s eval`: how high each ranking puts the right reading."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import q2s
from q2s.cli.progress import progress_bars
from q2s.cli.source import RANKING_NAMES, AsJson, Endpoint, Source, open_source
from q2s.cli.terminal import console, counted, line, print_json, remark

if TYPE_CHECKING:
    from q2s.evaluation.comparison import Comparison

DEMO_CASES = Path(q2s.__file__).with_name("demo") / "cases.jsonl"


def _print_table(heads: list[str], rows: Iterable[list[str]]) -> None:
    from rich import box
    from rich.table import Column, Table

    columns = (
        Column(head, justify="right" if at else "left", overflow="fold") for at, head in enumerate(heads)
    )
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*map(line, row))
    console().print(table)
    console().print()


def _print_scores(comparison: "Comparison") -> None:
    rankings = list(comparison.outcomes)
    totals = [comparison.scores(ranking) for ranking in rankings]
    _print_table(
        [counted(len(comparison.cases), "case"), *rankings],
        [
            ["TQP", *(f"{each.tqp:.2f}" for each in totals)],
            ["MRR", *(f"{each.mrr:.3f}" for each in totals)],
            ["Ranked first", *(f"{each.first:.0%}" for each in totals)],
            ["Median ms", *(f"{each.median_ms:,.1f}" for each in totals)],
            ["95th percentile ms", *(f"{each.p95_ms:,.1f}" for each in totals)],
        ],
    )
    kinds = [comparison.by_kind(ranking) for ranking in rankings]
    if len(kinds[0]) > 1:
        rows = (
            [kind, f"{scores.cases:,}", *(f"{each[kind].tqp:.2f}" for each in kinds)]
            for kind, scores in kinds[0].items()
        )
        _print_table(["TQP by kind", "cases", *rankings], rows)


def _print_misses(comparison: "Comparison", ranking: str) -> None:
    out, misses = console(), comparison.misses(ranking)
    out.print(line(f"Not ranked first by {ranking}: {counted(len(misses), 'case')}", "bold"))
    for miss in misses:
        where = f"position {miss.position}" if miss.position else "not in the top ten"
        out.print(line(f"{miss.case.id}  “{miss.case.keywords}”  {where}"), soft_wrap=True)
        out.print(line(f"    first: {miss.first}", "dim"), soft_wrap=True)


def evaluate(
    source: Source,
    cases: Annotated[
        str | None,
        typer.Argument(metavar="CASES", help="A JSON Lines file of cases. The demo has its own."),
    ] = None,
    rankings: Annotated[
        list[str] | None,
        typer.Option(
            "--ranking",
            metavar=RANKING_NAMES,
            help="Repeatable; all by default. The first one's misses are listed.",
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

    if cases is None and source != "demo":
        raise q2s.SourceError(
            f"Only the demo has cases of its own. Give a file of them: q2s eval {source} CASES"
        )
    if chart is not None:
        check_chart_path(Path(chart))
    listed = read_cases(DEMO_CASES if cases is None else Path(cases))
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
