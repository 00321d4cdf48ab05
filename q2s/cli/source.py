"""The opening of a SOURCE."""

import shlex

import q2s
from q2s.cli.progress import progress_bars
from q2s.cli.terminal import remark


def warn(warning: str) -> None:
    remark(f"Warning: {warning}", "yellow")


def warn_about(info: q2s.Info) -> None:
    for warning in info.warnings:
        warn(warning)


def open_source(
    source: str, lang: str = "en", endpoint: str | None = None, offline: bool = False
) -> q2s.KnowledgeBase:
    """`q2s.open`, saying so on stderr if it has to build an index first."""
    building = False
    with progress_bars() as draw:

        def report(stage: str, done: int, total: int) -> None:
            nonlocal building
            if not building:
                building = True
                remark(f"Indexing {source} on first use. The index is kept for next time.", "dim")
            draw(stage, done, total)

        try:
            kb = q2s.open(source, lang=lang, endpoint=endpoint, offline=offline, progress=report)
        except q2s.SourceError as error:
            if "--skip-bad" not in str(error):
                raise
            # The library's advice names a flag that only `index` has.
            command = f"q2s index {shlex.quote(source)} --skip-bad -o INDEX"
            raise q2s.SourceError(f"{error} For that, run: {command}") from None
    if building:
        warn_about(kb.info)
    return kb
