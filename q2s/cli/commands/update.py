"""`q2s update`: add and remove triples and documents, as one change."""

import os
import time
from dataclasses import asdict
from typing import Annotated

import typer

import q2s
from q2s.cli.arguments import AsJson
from q2s.cli.progress import progress_bars
from q2s.cli.terminal import console, counted, line, print_json, remark


def update(
    index: Annotated[str, typer.Argument(metavar="INDEX", help="An index made by q2s index.")],
    add: Annotated[
        list[str] | None, typer.Option("--add", metavar="FILE", help="Add this file's triples. Repeatable.")
    ] = None,
    remove: Annotated[
        list[str] | None,
        typer.Option("--remove", metavar="FILE", help="Remove this file's triples. Repeatable."),
    ] = None,
    add_documents: Annotated[
        list[str] | None,
        typer.Option(
            "--add-documents", metavar="PATH", help="Add documents, or replace those of the same id."
        ),
    ] = None,
    remove_documents: Annotated[
        list[str] | None,
        typer.Option(
            "--remove-documents", metavar="PATH", help="Remove the documents that have these ones' ids."
        ),
    ] = None,
    annotate: Annotated[
        bool, typer.Option("--annotate", help="Link plain documents to the entities whose labels they hold.")
    ] = False,
    compact: Annotated[
        bool, typer.Option("--compact", help="Rebuild the index from its own triples.")
    ] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Refuse whatever the W3C's grammars do.")] = False,
    skip_bad: Annotated[
        bool, typer.Option("--skip-bad", help="Skip broken statements, and list them.")
    ] = False,
    base: Annotated[
        str | None, typer.Option("--base", metavar="IRI", help="Resolve relative IRIs against this one.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Remove and add triples and documents, all or nothing. Open searches see the change at once."""
    if not (add or remove or add_documents or remove_documents or compact):
        raise q2s.SourceError(
            "There is nothing to change. Give --add FILE or --remove FILE; --help lists more."
        )
    if os.path.isfile(index):
        # Opening would first spend a whole build on it.
        raise q2s.StorageError(f"{index} is a file, not an index. Make one with: q2s index {index} -o INDEX")
    start = time.perf_counter()
    with progress_bars() as report:
        done = q2s.open(index).update(
            add=add or (),
            remove=remove or (),
            add_documents=add_documents or (),
            remove_documents=remove_documents or (),
            annotate=annotate,
            compact=compact,
            strict=strict,
            skip_bad=skip_bad,
            base=base,
            progress=report,
        )
    for each in (*(f"Warning: {warning}" for warning in done.warnings), *done.rejects):
        remark(each, "yellow")
    if as_json:
        print_json(asdict(done))
        return
    said = (
        f"Added {counted(done.added, 'triple')} and removed {done.removed:,}" if done else "No triple changed"
    )
    inferred = f" Inferred triples: {done.inferred:+,}." if done.inferred else ""
    rebuilt = f" The index was rebuilt, since {done.rebuilt}." if done.rebuilt else ""
    console().print(
        line(f"{said} in {time.perf_counter() - start:.1f} s.{inferred}{rebuilt}"), soft_wrap=True
    )
