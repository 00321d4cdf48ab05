"""`q2s info`: what an index holds."""

from dataclasses import asdict
from typing import Annotated

import typer
from rich.filesize import decimal
from rich.text import Text

import q2s
from q2s.cli.source import AsJson, Endpoint, Source, open_source
from q2s.cli.terminal import console, counted, line, print_json


def print_facts(facts: list[tuple[str, str]]) -> None:
    out = console()
    for name, value in facts:
        out.print(Text.assemble((f"{name:<13}", "dim"), line(value)), soft_wrap=True)


def sizes(held: q2s.Info) -> list[tuple[str, str]]:
    summary = (
        counted(held.c_nodes, "C-Node"),
        counted(held.r_edges, "R-Edge"),
        counted(held.a_edges, "A-Edge"),
    )
    return [
        ("Triples", f"{held.triples:,} asserted, {held.inferred:,} inferred"),
        ("Individuals", f"{held.individuals:,}"),
        *([("Documents", f"{held.documents:,}")] if held.documents else []),
        *([("Updates", f"{held.updates:,}")] if held.updates else []),
        ("Summary", ", ".join(summary)),
        ("Size", decimal(held.bytes)),
    ]


def info(
    source: Source,
    check: Annotated[
        bool, typer.Option("--check", help="Read the whole index and verify its checksums.")
    ] = False,
    endpoint: Endpoint = None,
    as_json: AsJson = False,
) -> None:
    """Show what an index holds."""
    kb = open_source(source, endpoint=endpoint)
    if check:
        kb.check()
    held = kb.info
    if as_json:
        print_json({"path": str(kb.path), **asdict(held)})
        return
    files = [("" if at else "Built from", file) for at, file in enumerate(held.files)]
    print_facts(
        [("Index", str(kb.path)), *files, *sizes(held), *(("Warning", each) for each in held.warnings)]
    )
    if check:
        print_facts([("Checksums", "all match")])
