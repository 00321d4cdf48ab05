"""`q2s prefer`, `q2s define` and `q2s lessons`: teach an index, and see or undo what it was taught."""

from collections.abc import Sequence
from typing import Annotated

import typer
from rich.text import Text

import q2s
from q2s.cli.arguments import AsJson, Endpoint, Source
from q2s.cli.source import open_source
from q2s.cli.terminal import console, counted, line, print_json, remark


def _described(lesson: q2s.Lesson) -> Text:
    means = "is defined as" if lesson.kind == "definition" else "is read as:"
    return Text.assemble(line(f"“{lesson.words}”", "bold"), line(f" {means} {lesson.meaning}"))


def _confirm(done: str, lessons: Sequence[q2s.Lesson]) -> None:
    for each in lessons:
        console().print(Text.assemble((f"{done}: ", "green"), _described(each)), soft_wrap=True)


def prefer(
    source: Source,
    keywords: Annotated[list[str], typer.Argument(metavar="KEYWORDS", help="As given to q2s search.")],
    reading: Annotated[
        int,
        typer.Option("--reading", "-r", min=1, metavar="N", help="Its number in what q2s search prints now."),
    ],
    endpoint: Endpoint = None,
) -> None:
    """Put one reading of some keywords first from now on, and learn from it."""
    kb = open_source(source, endpoint=endpoint)
    readings = kb.interpret(" ".join(keywords), max(reading, 10))
    if reading > len(readings):
        raise q2s.QueryError(
            f"There is no reading {reading}: these keywords have {counted(len(readings), 'reading')}."
        )
    _confirm("Learnt", [kb.prefer(readings[reading - 1])])


def define(
    source: Source,
    words: Annotated[str, typer.Argument(metavar="WORDS", help="A word, or several in quotes.")],
    iri: Annotated[str, typer.Argument(metavar="IRI", help="The class, property or thing that they mean.")],
    endpoint: Endpoint = None,
) -> None:
    """Give a class, a property or a thing a name of your own."""
    _confirm("Learnt", [open_source(source, endpoint=endpoint).define(words, iri)])


def lessons(
    source: Source,
    forget: Annotated[
        list[int] | None,
        typer.Option(
            "--forget", min=1, metavar="N", help="Remove the lesson of this number. May be repeated."
        ),
    ] = None,
    endpoint: Endpoint = None,
    as_json: AsJson = False,
) -> None:
    """List the preferred readings and the defined words, or remove some."""
    kb = open_source(source, endpoint=endpoint, offline=endpoint is None)
    shown = kb.lessons
    if forget:
        if max(forget) > len(shown):
            raise q2s.QueryError(
                f"There is no lesson {max(forget)}: {source} has {counted(len(shown), 'lesson')}."
            )
        shown = tuple(shown[number - 1] for number in dict.fromkeys(forget))
        for each in shown:
            kb.forget(each)
    if as_json:
        print_json([{"kind": each.kind, "words": each.words, "meaning": each.meaning} for each in shown])
    elif forget:
        _confirm("Forgotten", shown)
    elif not shown:
        remark("There are no lessons. q2s prefer and q2s define add some.")
    else:
        for number, each in enumerate(shown, 1):
            console().print(Text.assemble((f"{number}. ", "dim"), _described(each)), soft_wrap=True)
