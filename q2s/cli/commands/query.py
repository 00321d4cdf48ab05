"""`q2s query`: from SPARQL to ranked answers, or to rows."""

import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Annotated

import typer
from rich.table import Table
from rich.text import Text

import q2s
from q2s.cli.arguments import AsJson, Endpoint, Source
from q2s.cli.source import open_source
from q2s.cli.tables import print_csv
from q2s.cli.terminal import console, counted, inert, line, print_json

#: What the screen shows unless asked. JSON and CSV have every answer.
SCREENFUL = 20
LONGEST_CELL = 60


def _print_rows(header: Sequence[str], rows: Iterable[Sequence[Text]]) -> None:
    table = Table(box=None, pad_edge=False, header_style="dim")
    for name in header:
        table.add_column(line(name), overflow="fold")
    for row in rows:
        table.add_row(*row)
    if table.row_count:
        console().print(table)


def _answer_row(answer: q2s.Answer) -> list[Text]:
    term = "" if str(answer.term) == answer.label else str(answer.term)
    return [
        line(f"{answer.score:.3f}"),
        line(answer.label, "cyan", LONGEST_CELL),
        line(answer.concept),
        line(term, "dim"),
    ]


def _print_facets(answers: q2s.Answers) -> None:
    for title, facets in zip(("Classes", "Outgoing", "Incoming"), answers.facets(), strict=True):
        if facets:
            listed = ", ".join(f"{facet.label} ({facet.count:,})" for facet in facets)
            console().print(Text.assemble((f"{title}: ", "bold"), line(listed)))


def _show(answers: q2s.Answers, limit: int, offset: int, bindings: bool, why: bool) -> None:
    out, total = console(), len(answers)
    out.print(
        Text.assemble(line(answers.explanation, "bold"), line(f"  ({counted(total, 'answer')})", "green"))
    )
    if bindings:
        table, is_scored = answers.table(limit, offset), not isinstance(answers.query, q2s.model.Select)
        cells = (
            [
                line(f"{each.label}{f' ({each.score:.2f})' * is_scored}" if each else "", most=LONGEST_CELL)
                for each in row
            ]
            for row in table.rows
        )
        _print_rows(table.columns, cells)
        total = table.total
    elif why:
        for answer in answers[offset : offset + limit]:
            out.print(Text(inert(f"\n{answers.why(answer)}")))
    else:
        _print_rows(("score", "label", "class", "term"), map(_answer_row, answers[offset : offset + limit]))
    _print_rest(total - offset - limit)


def _print_rest(left: int) -> None:
    if left > 0:
        console().print(line(f"and {left:,} more; see --limit and --offset", "dim"))


def _print_result(result: q2s.Table | bool, offset: int, as_csv: bool, as_json: bool) -> None:
    if as_json:
        print_json({"head": {}, "boolean": result} if isinstance(result, bool) else result.to_json())
    elif isinstance(result, bool):
        print(str(result).lower())
    elif as_csv:
        print_csv(result.to_csv())
    else:
        console().print(line(counted(result.total, "row"), "green"))
        cells = ([line(each.label if each else "", most=LONGEST_CELL) for each in row] for row in result.rows)
        _print_rows(result.columns, cells)
        _print_rest(result.total - offset - len(result.rows))


def query(
    source: Source,
    sparql: Annotated[
        str, typer.Argument(metavar="SPARQL", help="A SELECT or an ASK, or - to read it from stdin.")
    ],
    limit: Annotated[
        int | None,
        typer.Option("--limit", "-n", min=0, metavar="N", help="The most rows: 20 on screen, else all."),
    ] = None,
    offset: Annotated[int, typer.Option("--offset", min=0, metavar="N", help="The rows to skip.")] = 0,
    bindings: Annotated[
        bool, typer.Option("--bindings", help="Give every variable, not only the answer.")
    ] = False,
    why: Annotated[bool, typer.Option("--why", help="Show what made each answer match.")] = False,
    facets: Annotated[
        bool, typer.Option("--facets", help="Show the answers' classes and relations.")
    ] = False,
    lang: Annotated[
        str, typer.Option("--lang", metavar="TAG", help="The language to show labels in.")
    ] = "en",
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    endpoint: Endpoint = None,
    as_json: AsJson = False,
    timeout: Annotated[
        float,
        typer.Option("--timeout", metavar="SECONDS", help="When to stop a query that is left to rdflib."),
    ] = 30,
) -> None:
    """Answer SPARQL, in which ?x q2s:text "words" searches text."""
    if as_csv + as_json + (why or facets) > 1 or (why and bindings):
        raise q2s.QueryError("--csv and --json go alone or with --bindings, and --why not with --bindings.")
    if sparql == "-":
        sparql = sys.stdin.buffer.read().decode("utf-8-sig", "replace")
    kb, answers = open_source(source, lang, endpoint), None
    on_screen = SCREENFUL if limit is None else limit
    # Only the core's own answers have these. Otherwise kb.sparql either answers or says what is wrong.
    with suppress(*(() if why or facets else (q2s.QueryError,))):
        answers = kb.query(sparql)
    if answers is None or not (why or facets or isinstance(answers.query, q2s.model.Query | q2s.model.Count)):
        result = kb.sparql(sparql, limit if as_csv or as_json else on_screen, offset, timeout=timeout)
        _print_result(result, offset, as_csv, as_json)
    elif not (as_csv or as_json):
        bindings |= isinstance(answers.query, q2s.model.Select) and not why
        _show(answers, on_screen, offset, bindings, why)
        if facets:
            _print_facets(answers)
    elif bindings:
        table = answers.table(answers.table(0).total if limit is None else limit, offset)
        _print_result(table, offset, as_csv, as_json)
    elif as_json:
        print_json(answers.to_json(limit, offset))
    else:
        print_csv(answers.to_csv(limit, offset))
