"""`q2s info`: what an index holds."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Annotated, Any

import typer
from rich.filesize import decimal
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

import q2s
from q2s.cli.arguments import AsJson, Endpoint, Source
from q2s.cli.source import open_source
from q2s.cli.terminal import console, counted, line, print_json

#: How many kinds, dates and shortcuts of one rule are listed without --all.
_LISTED = 10
_NAME_WIDTH = 36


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


def _print_section(title: str, rows: Sequence[tuple[str, ...]], more: int = 0) -> None:
    """Rows of a heading and its details, which wrap in a column of their own."""
    if not rows:
        return
    table = Table.grid(
        Column(max_width=_NAME_WIDTH, overflow="fold"), Column(overflow="fold"), padding=(0, 2)
    )
    for name, first, *rest in rows:
        details = [line(first), *(line(each, "dim") for each in rest if each)]
        table.add_row(line(name), Text("\n").join(details))
    out = console()
    out.print(Text(f"\n{title}", "bold"))
    out.print(Padding.indent(table, 2))
    if more:
        out.print(Text(f"  and {more:,} more, which --all lists", "dim"))


def _print_kinds(seen: dict[str, Any]) -> None:
    kinds = [
        (
            f"{each['name'] or 'no class'} ({each['count']:,})",
            "; ".join(line(name, most=_NAME_WIDTH).plain for name in each["examples"]),
            ", ".join(each["properties"]),
        )
        for each in seen["kinds"]
    ]
    _print_section("Kinds", kinds, seen["more_kinds"])
    _print_section(
        "Dates", [(each["property"], f"{each['first']} to {each['last']}") for each in seen["dates"]]
    )


def _print_shortcuts(seen: dict[str, Any], everything: bool) -> None:
    shortcuts = seen["shortcuts"]
    by_rule: dict[str, list[str]] = {}
    for each in shortcuts:
        by_rule.setdefault(each["rule"], []).append(each["key"])
    if everything:
        _print_section(
            "Shortcuts", [(f"{each['key']} ({each['rule']})", each["pattern"]) for each in shortcuts]
        )
    else:
        more = sum(len(keys[_LISTED:]) for keys in by_rule.values())
        _print_section(
            "Shortcuts", [(rule, ", ".join(keys[:_LISTED])) for rule, keys in by_rule.items()], more
        )
    if shortcuts and seen["view_file"]:
        advice = f'To switch one off, write off = ["{shortcuts[0]["key"]}"] in {seen["view_file"]}'
        console().print(Text("\n") + line(advice, "dim"), soft_wrap=True)


def info(
    source: Source,
    check: Annotated[
        bool, typer.Option("--check", help="Read the whole index and verify its checksums.")
    ] = False,
    everything: Annotated[
        bool, typer.Option("--all", help="List every kind, date and shortcut, with the shortcuts' patterns.")
    ] = False,
    endpoint: Endpoint = None,
    as_json: AsJson = False,
) -> None:
    """Show what a graph holds: its kinds, its dates, and the shortcuts that q2s found in it."""
    kb = open_source(source, endpoint=endpoint, offline=endpoint is None)
    if check:
        kb.check()
    held, seen = kb.info, kb.overview(None if everything else _LISTED)
    if as_json:
        print_json({"path": str(kb.path), **asdict(held), "overview": seen})
        return
    files = [("" if at else "Built from", file) for at, file in enumerate(held.files)]
    print_facts(
        [("Index", str(kb.path)), *files, *sizes(held), *(("Warning", each) for each in held.warnings)]
    )
    if check:
        print_facts([("Checksums", "all match")])
    print_facts([("Warning", each) for each in seen["warnings"]])
    _print_kinds(seen)
    _print_shortcuts(seen, everything)
