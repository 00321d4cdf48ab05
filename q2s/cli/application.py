"""The subcommands and their options, as Typer parses them.

A subcommand imports what only it needs inside its function, so that the others start quickly.
"""

from collections.abc import Callable
from typing import Annotated

import typer

import q2s
from q2s.cli.commands import enrich, evaluate, export, index, info, lessons, mcp, query, search, serve, update
from q2s.cli.failures import reported

COMMANDS: dict[str, Callable[..., None]] = {
    "search": search.search,
    "query": query.query,
    "serve": serve.serve,
    "mcp": mcp.mcp,
    "index": index.index,
    "update": update.update,
    "export": export.export,
    "enrich": enrich.enrich,
    "prefer": lessons.prefer,
    "define": lessons.define,
    "lessons": lessons.lessons,
    "info": info.info,
    "eval": evaluate.evaluate,
}

app = typer.Typer(
    help="Keyword search for RDF graphs. Try: q2s search demo physics, warsaw",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for name, command in COMMANDS.items():
    app.command(name)(reported(command))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"q2s {q2s.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", is_eager=True, callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass
