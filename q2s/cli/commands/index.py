"""`q2s index`: from RDF files to an index."""

import time
from pathlib import Path
from typing import Annotated

import typer

import q2s
from q2s.cli.commands.info import print_facts, sizes
from q2s.cli.progress import progress_bars
from q2s.cli.source import warn_about
from q2s.cli.terminal import console, counted, inert, line, remark


def _write_rejects(rejects: tuple[str, ...], folder: Path) -> None:
    file = Path(f"{folder.resolve()}.rejects.txt")
    try:
        if rejects:
            file.write_text("".join(f"{inert(each)}\n" for each in rejects), encoding="utf-8")
            remark(f"The skipped statements are listed in {file}", "yellow")
        else:
            # A list from an earlier build would describe an index that is gone.
            file.unlink(missing_ok=True)
    except OSError as error:
        raise q2s.StorageError(
            f"The index is complete, but {file} cannot be written: {error.strerror}."
        ) from None


def index(
    output: Annotated[
        str,
        typer.Option("--output", "-o", metavar="INDEX", help="The folder to write, or the index to replace."),
    ],
    files: Annotated[
        list[str] | None, typer.Argument(metavar="FILE", help="RDF files, or folders of them.")
    ] = None,
    documents: Annotated[
        list[str] | None,
        typer.Option(
            "--documents", metavar="PATH", help="JSON Lines, text or Markdown, or a folder. Repeatable."
        ),
    ] = None,
    annotate: Annotated[
        bool, typer.Option("--annotate", help="Link plain documents to the entities whose labels they hold.")
    ] = False,
    wikipedia: Annotated[
        list[str] | None,
        typer.Option(
            "--wikipedia", metavar="SOURCE", help="Add Wikipedia's names, as q2s enrich does. Repeatable."
        ),
    ] = None,
    type_properties: Annotated[
        list[str] | None,
        typer.Option("--type-property", metavar="IRI", help="A property that gives classes. Repeatable."),
    ] = None,
    label_properties: Annotated[
        list[str] | None,
        typer.Option("--label-property", metavar="IRI", help="A property that gives labels. Repeatable."),
    ] = None,
    no_infer: Annotated[bool, typer.Option("--no-infer", help="Add no RDFS or OWL consequences.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Refuse whatever the W3C's grammars do.")] = False,
    skip_bad: Annotated[
        bool, typer.Option("--skip-bad", help="Skip broken statements, and list them in INDEX.rejects.txt.")
    ] = False,
    base: Annotated[
        str | None, typer.Option("--base", metavar="IRI", help="Resolve relative IRIs against this one.")
    ] = None,
    discard_updates: Annotated[
        bool, typer.Option("--discard-updates", help="Replace INDEX even if it holds updates.")
    ] = False,
    memory: Annotated[
        str | None,
        typer.Option(
            "--memory",
            metavar="SIZE",
            help="Use the disk beyond this, such as 6G. Default: half of the memory.",
        ),
    ] = None,
    spark: Annotated[
        str | None, typer.Option("--spark", metavar="MASTER", help="Build on this Spark cluster.")
    ] = None,
    endpoint: Annotated[
        str | None,
        typer.Option(
            "--endpoint", metavar="URL", help="Index a SPARQL store, and leave its relations there."
        ),
    ] = None,
) -> None:
    """Build an index from RDF files and documents, or from a SPARQL endpoint."""
    start = time.perf_counter()
    with progress_bars() as report:
        kb = q2s.build(
            files or [],
            output,
            documents=documents or [],
            annotate=annotate,
            wikipedia=wikipedia or [],
            type_properties=type_properties or [],
            label_properties=label_properties or [],
            infer=not no_infer,
            strict=strict,
            skip_bad=skip_bad,
            base=base,
            discard_updates=discard_updates,
            memory=memory,
            spark=spark,
            endpoint=endpoint,
            progress=report,
        )
    held, seconds = kb.info, time.perf_counter() - start
    warn_about(held)
    _write_rejects(kb.rejects, Path(output))
    read = held.files[0] if endpoint else counted(len(held.files), "file")
    done = f"Indexed {read} into {output} in {seconds:.1f} s."
    console().print(line(done, "bold"), soft_wrap=True)
    print_facts([*sizes(held), *([("Lessons", f"{len(kb.lessons):,}")] if kb.lessons else [])])
