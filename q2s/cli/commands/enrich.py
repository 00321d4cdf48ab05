"""`q2s enrich`: give an index the names that Wikipedia has for its individuals."""

from collections.abc import Callable
from pathlib import Path
from time import monotonic
from typing import Annotated

import typer

from q2s.cli.progress import progress_bars
from q2s.cli.source import open_source
from q2s.cli.terminal import console, counted, line, remark

#: Seconds before a stage's first estimate. Each further one waits twice as long, so hours take few lines.
_FIRST_ESTIMATE = 10.0


def estimating(draw: Callable[[str, int, int], None]) -> Callable[[str, int, int], None]:
    """A progress function that also says how long a slow stage has to go, in a log as on a terminal."""
    stages: dict[str, tuple[float, float]] = {}

    def report(stage: str, done: int, total: int) -> None:
        draw(stage, done, total)
        if not done:  # A stage runs again for each source.
            stages.pop(stage, None)
        start, due = stages.setdefault(stage, (monotonic(), _FIRST_ESTIMATE))
        if 0 < done < total and (spent := monotonic() - start) >= due:
            stages[stage] = start, 2 * spent
            left = spent * (total - done) / done
            when = f"{left:.0f} s" if left < 100 else f"{left / 60:,.0f} min"
            remark(f"{stage}: {done / total:.0%} done, about {when} left.", "dim")

    return report


def enrich(
    index: Annotated[str, typer.Argument(metavar="INDEX", help="An index made by q2s index.")],
    sources: Annotated[
        list[str],
        typer.Argument(
            metavar="WIKI...",
            help="A Wikipedia's language code such as en, a wiki's URL, a pages-articles dump, or a table.",
        ),
    ],
    contact: Annotated[
        str | None,
        typer.Option(
            "--contact", metavar="EMAIL|URL", help="Tells a live wiki who is calling. Default: $Q2S_CONTACT."
        ),
    ] = None,
    budget: Annotated[
        int | None,
        typer.Option(
            "--budget",
            metavar="N",
            help="Look up the N most prominent individuals. Default: all in files, 5000 live.",
        ),
    ] = None,
    anchors: Annotated[
        int,
        typer.Option(
            "--anchors", metavar="N", help="From a live wiki, read N linking pages for each article."
        ),
    ] = 0,
    offline: Annotated[
        bool, typer.Option("--offline", help="Use what the cache has of a live wiki or a deleted file.")
    ] = False,
    cache: Annotated[
        Path | None, typer.Option("--wiki-cache", metavar="FOLDER", help="Keep the Wikipedia cache here.")
    ] = None,
) -> None:
    """Add Wikipedia's other names for things, so that persia finds Iran. A live wiki is sent your labels."""
    kb = open_source(index)
    with progress_bars() as draw:
        report = kb.enrich(
            sources,
            contact=contact,
            budget=budget,
            anchors=anchors,
            offline=offline,
            cache=cache,
            progress=estimating(draw),
        )
    out = console()
    out.print(line(f"Added {counted(report.added, 'name')} to {index}.", "bold"), soft_wrap=True)
    found = f"{report.matched:,} with an article, {report.missed:,} without"
    out.print(line(f"Looked up {counted(report.looked_up, 'individual')}: {found}."), soft_wrap=True)
    for warning in report.warnings:
        remark(f"Warning: {warning}", "yellow")
    if report.cut_short:
        remedy = "Raise --budget, or run without --offline," if offline else "Raise --budget"
        remark(f"Not every individual was looked up. {remedy} to reach the rest.", "yellow")
