"""`q2s search`: from keywords to readings and their answers."""

from collections.abc import Iterator
from typing import Annotated

import typer
from rich.console import Console
from rich.text import Text

import q2s
from q2s.cli.source import RANKING_NAMES, AsJson, Endpoint, Source, open_source
from q2s.cli.terminal import console, counted, inert, line, print_json

#: An answer may be a whole abstract. `--json` has all of it.
LONGEST_LABEL = 160


def _hanging(out: Console, margin: str, text: Text) -> None:
    """Print after a margin, wrapping under the text's own start."""
    for at, part in enumerate(text.wrap(out, max(out.width - len(margin), 10))):
        part.rstrip()
        out.print(Text.assemble((" " * len(margin) if at else margin, "dim"), part), soft_wrap=True)


def _answers(answers: q2s.Answers, most: int) -> Iterator[Text]:
    shown = answers[:most]
    labels = [answer.label for answer in shown]
    for answer in shown:
        details = [answer.concept] if answer.concept else []
        if labels.count(answer.label) > 1 and str(answer.term) != answer.label:
            details.append(str(answer.term))
        beside = line(f"  ({', '.join(details)})" if details else "", "dim")
        yield Text.assemble(line(answer.label, "cyan", LONGEST_LABEL), beside)


def _reasons(reading: q2s.Reading) -> Iterator[Text]:
    yield line("Words", "bold dim")
    for match in reading.matches:
        spelling = f" (as “{match.corrected}”)" if match.corrected else ""
        meaning = f" “{match.meaning}”" if match.meaning else ""
        yield line(f"  “{match.typed}”{spelling}: {match.role}{meaning}", most=LONGEST_LABEL)
    yield line(f"Cost {reading.cost:.2f}", "bold dim")
    for cause, cost in reading.cost_parts.items():
        yield line(f"  {cost:+6.2f}  {cause}")


def _show(out: Console, margin: str, reading: q2s.Reading, answers: int, explain: bool, sparql: bool) -> None:
    indent, total = " " * len(margin), len(reading.answers)
    count = line(f"  ({counted(total, 'answer')})", "green" if total else "dim")
    _hanging(out, margin, Text.assemble(line(reading.explanation, "bold"), count))
    for note in reading.notes:
        _hanging(out, indent, line(note, "yellow"))
    for answer in _answers(reading.answers, answers):
        _hanging(out, f"{indent}- ", answer)
    if 0 < answers < total:
        _hanging(out, indent, line(f"  and {total - answers:,} more", "dim"))
    for reason in _reasons(reading) if explain else ():
        _hanging(out, indent, reason)
    if sparql:
        out.print()
        # Unwrapped, so that it still runs once copied.
        for part in inert(reading.sparql).rstrip().split("\n"):
            out.print(Text(indent + part), soft_wrap=True)


def search(
    source: Source,
    keywords: Annotated[
        list[str],
        typer.Argument(metavar="KEYWORDS", help="Words, or phrases set off by commas or quotes."),
    ],
    k: Annotated[int, typer.Option("-k", metavar="N", help="The most readings to show.")] = 10,
    answers: Annotated[
        int, typer.Option("--answers", "-n", min=0, metavar="N", help="The most answers to show for each.")
    ] = 5,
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
) -> None:
    """Show what some keywords most likely mean, with answers."""
    readings = open_source(source, lang, endpoint).interpret(" ".join(keywords), k, ranking=ranking)
    if as_json:
        print_json(readings.to_dict(answers))
        return
    out, digits = console(), len(str(len(readings)))
    for rank, reading in enumerate(readings, 1):
        if rank > 1:
            out.print()
        _show(out, f"{rank:>{digits}}. ", reading, answers, explain, sparql)
    if readings and readings.notes:
        out.print()
    for note in readings.notes:
        out.print(line(note, "yellow"))
