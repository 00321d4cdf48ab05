"""`q2s export`: an index as N-Triples."""

import sys
from typing import Annotated

import typer

from q2s.cli.arguments import Source
from q2s.cli.source import open_source


def export(
    source: Source,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Write here, and not to stdout.")
    ] = None,
    inferred: Annotated[bool, typer.Option("--inferred", help="Write the inferred triples too.")] = False,
) -> None:
    """Write all that an index holds as N-Triples, from which q2s index builds it again."""
    open_source(source).export(output if output and output != "-" else sys.stdout.buffer, inferred=inferred)
