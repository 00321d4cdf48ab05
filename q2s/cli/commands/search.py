"""`q2s search`: from keywords to readings and their answers."""

from typing import Annotated

import typer

import q2s
from q2s.cli.arguments import RANKING_NAMES, AsJson, Endpoint, Source
from q2s.cli.readings import ANSWERS, print_readings, write_csv
from q2s.cli.source import open_source
from q2s.cli.terminal import print_json


def search(
    source: Source,
    keywords: Annotated[
        list[str],
        typer.Argument(metavar="KEYWORDS", help="Words, or phrases set off by commas or quotes."),
    ],
    k: Annotated[int, typer.Option("-k", metavar="N", help="The most readings to show.")] = 10,
    answers: Annotated[
        int, typer.Option("--answers", "-n", min=0, metavar="N", help="The most answers to show for each.")
    ] = ANSWERS,
    ranking: Annotated[
        str, typer.Option("--ranking", metavar=RANKING_NAMES, help="R1 to R3 are the Q2Semantic paper's.")
    ] = "default",
    lang: Annotated[
        str, typer.Option("--lang", metavar="TAG", help="The language to show labels in.")
    ] = "en",
    sparql: Annotated[bool, typer.Option("--sparql", help="Show each reading's SPARQL.")] = False,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show how each word was matched, and each part of the cost.")
    ] = False,
    endpoint: Endpoint = None,
    as_json: AsJson = False,
    as_csv: Annotated[
        bool, typer.Option("--csv", help="Print the first reading's whole table as CSV.")
    ] = False,
) -> None:
    """Show what some keywords most likely mean, with answers."""
    if as_csv and as_json:
        raise q2s.QueryError("Choose one of --csv and --json.")
    readings = open_source(source, lang, endpoint).interpret(" ".join(keywords), k, ranking=ranking)
    if as_csv:
        write_csv(readings)
        return
    if as_json:
        print_json(readings.to_dict(answers))
        return
    print_readings(readings, answers, ranking, explain, sparql)
