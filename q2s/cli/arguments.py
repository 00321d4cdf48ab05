"""The arguments that commands share."""

from typing import Annotated

import typer

import q2s

Source = Annotated[
    str, typer.Argument(metavar="SOURCE", help="An index, an RDF file or folder, or the word demo.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Endpoint = Annotated[
    str | None,
    typer.Option("--endpoint", metavar="URL", help="The SPARQL store that the index was built from."),
]
RANKING_NAMES = "|".join(q2s.RANKINGS)
