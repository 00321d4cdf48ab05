"""What a caller asks to add or remove, read into triples."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc
import rdflib
from rdflib import RDF, BNode, Literal, URIRef

from q2s.documents.annotator import Annotator
from q2s.documents.reading import Document, DocumentReader, DocumentSource
from q2s.documents.triples import document_triples, unknown_warnings
from q2s.errors import SourceError
from q2s.index.building import Progress
from q2s.index.carried import Carried
from q2s.index.snapshot import Index
from q2s.index.sources import Source, lift_carried
from q2s.rdf.blocks import KeyTriple
from q2s.rdf.parse_run import excerpt
from q2s.rdf.reader import read
from q2s.rdf.table import TripleTable
from q2s.semplore.model.arguments import SCHEME
from q2s.semplore.vocabulary import CONTENT, DOCUMENT, MENTIONS, TITLE
from summarizer.arrays import NO_IDS
from summarizer.words import split_words


class Options(NamedTuple):
    strict: bool
    skip_bad: bool
    base: str | None
    progress: Progress


@dataclass(frozen=True)
class Batch:
    """One side of a change, and what its reading has to tell."""

    table: TripleTable
    documents: list[Document]
    carried: list[Carried]
    warnings: list[str]
    rejects: list[str]

    @property
    def has_blank_nodes(self) -> bool:
        return bool(pc.any(pc.starts_with(self.table.keys, "_")).as_py())


def _triple(item: Any) -> tuple[Any, ...]:
    if not isinstance(item, tuple | list) or len(item) != 3:
        raise SourceError(f"{excerpt(repr(item))} is no file, rdflib graph or triple of three terms.")
    terms = tuple(URIRef(each) if type(each) is str and SCHEME.match(each) else each for each in item)
    if not all(map(isinstance, terms, (URIRef | BNode, URIRef, URIRef | BNode | Literal))):
        raise SourceError(
            f"{excerpt(repr(item), 300)} is not an RDF triple. Use rdflib's URIRef, BNode and Literal; "
            "a plain string stands only for an absolute IRI."
        )
    return terms


def _sources(given: Any) -> list[Source]:
    single = isinstance(given, str | PathLike | rdflib.Graph) or not isinstance(given, Iterable)
    items = [given] if single else list(given)
    # A term is no file's name, so a list that holds one is itself a triple.
    if not single and any(isinstance(each, rdflib.term.Identifier) for each in items):
        items = [items]
    sources: list[Source] = []
    graph = rdflib.Graph()
    for item in items:
        if isinstance(item, str | PathLike | rdflib.Graph):
            sources.append(item)
        else:
            graph.add(_triple(item))
    return [*sources, graph]


def read_batch(given: Any, documents: Sequence[DocumentSource], options: Options, removing: bool) -> Batch:
    strict, skip_bad, base, progress = options
    reader = DocumentReader(strict, skip_bad, ids_suffice=removing)
    texts = list(reader.read(documents))
    loaded = read(
        _sources(given),
        strict=strict,
        skip_bad=skip_bad,
        base=base,
        is_update=True,
        progress=lambda *at: progress("Reading", *at),
    )
    table, carried = lift_carried(loaded.table)
    return Batch(
        table,
        texts,
        carried,
        [*loaded.warnings, *(warning for each in reader.readings for warning in each.warnings())],
        [*loaded.rejects, *(reject for each in reader.readings for reject in each.rejects)],
    )


def stored_documents(index: Index, documents: Iterable[Document]) -> Iterator[KeyTriple]:
    """The triples that an index has for documents of the same ids."""
    core = index.core
    for subject in (f"<{each.iri}>" for each in documents):
        if (found := core.dictionary.find_key(subject)) is not None:
            yield subject, f"<{RDF.type}>", f"<{DOCUMENT}>"
            for predicate in (TITLE, CONTENT, MENTIONS):
                for value in core.relation(predicate).targets_of(found).tolist():
                    yield subject, f"<{predicate}>", core.dictionary.key(value)


def _labels_within(index: Index, documents: Sequence[Document]) -> Iterator[tuple[str, int]]:
    """The labels made only of words that the documents have, each with an individual that it names."""
    core, text = index.core, index.core.text
    words = {
        text.stem_id(word): word for each in documents for word in split_words(f"{each.title} {each.text}")
    }
    held = [text.holding(word) for word in words.values()]
    shares = [text.shares(each, [word]) for word, each in zip(words.values(), held, strict=True)]
    whole = np.bincount(np.concatenate([NO_IDS, *held]), np.concatenate([np.empty(0), *shares])) > 0.999
    values = np.flatnonzero(whole[: core.dictionary.first_iri]).astype(np.int32)
    for attribute in index.rack.schema.labels:
        at, owners = core.postings.of(attribute, inverse=True).follow(values)
        named = index.rack.kinds[owners] >= 0
        yield from zip(
            map(core.dictionary.text, values[at[named]].tolist()), owners[named].tolist(), strict=True
        )


def new_documents(
    index: Index, documents: Sequence[Document], annotate: bool
) -> tuple[list[KeyTriple], list[str]]:
    """The triples of documents that are linked to an index's terms, and the warnings."""
    dictionary, own = index.core.dictionary, {each.iri for each in documents}
    annotator = (
        Annotator(_labels_within(index, documents), (each.text for each in documents)) if annotate else None
    )
    unknown = Counter(
        iri
        for each in documents
        for iri in each.annotations or ()
        if iri not in own and dictionary.find_key(f"<{iri}>") is None
    )
    return list(document_triples(documents, unknown, annotator, dictionary.key)), unknown_warnings(unknown)
