"""The two ways to a knowledge base: build an index, or open one."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path

import rdflib

from q2s.errors import SourceError, StorageError
from q2s.index import storage
from q2s.index.carried import take_lessons
from q2s.index.lessons import LessonFile, LessonStore
from q2s.index.snapshot import NO_STORE, Index
from q2s.index.wikipedia import enrichment
from q2s.knowledge_base import Documents, KnowledgeBase, Source, listed_documents
from q2s.view.settings import Settings, settings_of
from q2s.view.view import View


def _refuse(kind: str, options: Mapping[str, object]) -> None:
    if given := [name for name, value in options.items() if value]:
        raise SourceError(f"A build {kind} cannot take {' or '.join(given)}.")


def build(
    sources: Source | Iterable[Source] = (),
    path: str | PathLike[str] | None = None,
    *,
    documents: Documents | Iterable[Documents] = (),
    annotate: bool = False,
    wikipedia: enrichment.WikiSource | Iterable[enrichment.WikiSource] = (),
    type_properties: str | Iterable[str] = (),
    label_properties: str | Iterable[str] = (),
    infer: bool = True,
    strict: bool = False,
    skip_bad: bool = False,
    base: str | None = None,
    discard_updates: bool = False,
    memory: int | str | None = None,
    spark: str | None = None,
    endpoint: str | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> KnowledgeBase:
    """Index RDF files, folders or rdflib graphs into the folder `path`, or into memory if there is none.

    An index already there is replaced, but only once the new one is complete. `strict` refuses whatever the
    W3C does; `skip_bad` leaves out statements with syntax errors; `base` resolves relative IRIs. `progress` is
    called with a stage's name, and how much of it is done out of a total, which is 0 where unknown.

    `documents` are JSON Lines files, text or Markdown files, folders of these, or mappings. `annotate` links
    those without annotations to the entities whose labels they hold. `wikipedia` are sources for
    `KnowledgeBase.enrich`.

    `type_properties` and `label_properties` are IRIs that the data uses in place of rdf:type and of a label.
    An index that holds updates is replaced only with `discard_updates`.

    `memory` is the most that the build is to use, in bytes or as text like "6G"; by default half of the machine's
    or the container's. What does not fit goes to scratch files beside the index, and the result is the same.

    `spark` is the master of a Spark cluster that does the work. `endpoint` is the URL of a SPARQL store to index
    in place of `sources`: its relations stay there, and nothing is inferred.
    """
    from q2s.index.cache import is_cached, lessons_of_sources
    from q2s.index.sources import index_sources
    from q2s.spill.budget import budget_of
    from q2s.spill.scratch import Scratch

    listed = [sources] if isinstance(sources, str | PathLike | rdflib.Graph) else list(sources)
    texts = listed_documents(documents)
    local_only = {
        "documents": texts,
        "type properties": type_properties,
        "label properties": label_properties,
        "a limit on memory": memory is not None,
    }
    if endpoint is not None:
        reading = {"files": listed, "Spark": spark is not None, "a base": base is not None}
        _refuse("of an endpoint", reading | local_only | {"--strict": strict, "--skip-bad": skip_bad})
    elif spark is not None:
        _refuse("on Spark", local_only)
    if not listed and not texts and endpoint is None:
        raise SourceError("There is nothing to index: give at least one file, folder or graph.")
    if annotate and not texts:
        raise SourceError("There is nothing to annotate: give --documents too (documents= in Python).")
    roles = [
        (own, str(standard))
        for given, standard in ((type_properties, rdflib.RDF.type), (label_properties, rdflib.SKOS.prefLabel))
        for own in ([given] if isinstance(given, str) else given)
    ]
    if roles and not infer:
        raise SourceError(
            "Type and label properties work by inference, so leave out --no-infer (infer=False)."
        )
    folder = None if path is None else Path(path)
    if folder is not None:
        storage.check_target(folder, discard_updates)
    # A cached index reads the lessons beside its source, and a copy would bring back those that are deleted there.
    paths = (
        [] if folder and is_cached(folder) else [each for each in listed if isinstance(each, str | PathLike)]
    )
    taught = lessons_of_sources(paths)
    report = progress or (lambda *_: None)
    if endpoint is not None:
        from q2s.index.from_endpoint.pipeline import index_store

        stored = View(Index(index_store(endpoint, report), endpoint)).with_crossings()
    elif spark is not None:
        from q2s.spark import index_on_spark

        stored = index_on_spark(
            listed, spark, infer=infer, strict=strict, skip_bad=skip_bad, base=base, progress=report
        )
    else:
        with Scratch(budget_of(memory), folder) as scratch:
            stored = index_sources(
                listed,
                scratch,
                documents=texts,
                annotate=annotate,
                roles=roles,
                infer=infer,
                strict=strict,
                skip_bad=skip_bad,
                base=base,
                progress=report,
            )
    lessons = LessonStore()
    lessons.adopt(taught)
    lessons.adopt(take_lessons(stored))
    if wikipedia:
        stored = enrichment.enrich(stored, wikipedia, progress=progress, endpoint=endpoint)[0]
    if folder is None:
        return KnowledgeBase(stored, None, endpoint=endpoint, lessons=lessons)
    report("Writing", 0, 0)
    storage.save(folder, stored, discard_updates)
    LessonFile(folder).adopt(lessons.read())
    return KnowledgeBase(storage.load(folder), folder, endpoint=endpoint)


def _open_remote(folder: Path, lang: str, endpoint: str, settings: Settings) -> KnowledgeBase:
    from q2s.endpoint.protocol.client import Client

    # It sends nothing, but refuses a bad URL now and not in the middle of a search.
    Client(endpoint)
    if not storage.is_index(folder) or "endpoint" not in (stored := storage.load(folder)).facts:
        raise StorageError(
            f"{folder} is not an index of an endpoint. Leave the endpoint out, or make one with: "
            "q2s index --endpoint URL -o INDEX"
        )
    return KnowledgeBase(stored, folder, lang, endpoint, settings)


def open(
    source: Source,
    *,
    lang: str = "en",
    endpoint: str | None = None,
    offline: bool = False,
    view: str | PathLike[str] | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> KnowledgeBase:
    """Open an index, an RDF file, a folder of RDF files, an rdflib graph, or "demo".

    A file or a folder is indexed into the user's cache folder when first opened, and again once it has changed.
    An rdflib graph is indexed in memory. `lang` is the language in which labels are shown, where the graph has it.
    `endpoint` is the URL of the store, for an index that was built from one. With `offline` such an index opens
    without it, and only what needs the store is refused. `view` is a file of shortcuts to add and to switch off; by
    default the source's path with ".view.toml" added, if there is one.
    """
    from q2s.index.cache import index_of, lessons_beside

    if not isinstance(source, str | PathLike | rdflib.Graph):
        raise SourceError(
            f"q2s.open takes one path or rdflib.Graph, not {type(source).__name__}. For several files, use q2s.build."
        )
    path = None if isinstance(source, rdflib.Graph) else Path(source)
    settings = settings_of(path, None if view is None else Path(view))
    if isinstance(source, rdflib.Graph):
        built = build(source, endpoint=endpoint, progress=progress)
        return KnowledgeBase(built._index.stored, None, lang, settings=settings, lessons=built._lessons)
    if endpoint is not None and not offline:
        return _open_remote(Path(source), lang, endpoint, settings)
    folder = index_of(source, lambda file, into: build(file, into, discard_updates=True, progress=progress))
    lessons = None if folder == path else LessonFile(folder, lessons_beside(source))
    return KnowledgeBase(storage.load(folder), folder, lang, NO_STORE if offline else None, settings, lessons)
