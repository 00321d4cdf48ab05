"""`q2s mcp`: the graph as tools for language-model agents."""

from importlib.util import find_spec
from typing import Annotated

import typer

import q2s
from q2s.cli.arguments import Endpoint, Source
from q2s.cli.source import open_source


def mcp(
    source: Source,
    lang: Annotated[
        str, typer.Option("--lang", metavar="TAG", help="The language to show labels in.")
    ] = "en",
    endpoint: Endpoint = None,
) -> None:
    """Serve agents over stdio, by the Model Context Protocol."""
    if find_spec("mcp") is None or find_spec("mcp.server.mcpserver") is None:
        raise q2s.Q2SError(
            'q2s mcp needs version 2 of the MCP SDK. Install it with: pip install "mcp>=2.4,<3"'
        )
    from q2s.cli.agent_tools import server_of

    server_of(open_source(source, lang, endpoint)).run("stdio")
