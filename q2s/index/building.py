"""The offline pipeline: files -> ids -> inference -> postings -> RACK graph -> phrase index."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from os import PathLike

import numpy as np
import pyarrow as pa
import rdflib

from q2s.documents.annotator import Annotator
from q2s.documents.reading import DocumentReader, DocumentSource
from q2s.documents.triples import joined, with_documents
from q2s.errors import SourceError
from q2s.index.carried import CARRIERS, Carried, carried_by, with_carried
from q2s.index.core_graph import CoreGraph
from q2s.index.storage import Stored
from q2s.rdf.blocks import Block, to_table
from q2s.rdf.inference.entailment import infer as entailed
from q2s.rdf.parse_run import excerpt
from q2s.rdf.reader import read
from q2s.rdf.table import Triples, TripleTable
from q2s.semplore import writer
from q2s.semplore.core import Core
from q2s.semplore.postings_writer import write_postings
from summarizer.arrays import NO_IDS, Ids, distinct
from summarizer.clustering import cluster
from summarizer.naming import find_unlabelled, read_schema
from summarizer.phrases import write_phrases
from summarizer.rack import OWN_NAME, Rack
from summarizer.schema import find_individuals

Source = str | PathLike[str] | rdflib.Graph
#: Called with a stage's name, and how much of it is done out of a total, which is 0 where unknown.
Progress = Callable[[str, int, int], None]


def k_node_stems(core: Core, rack: Rack, self_named: Ids) -> Callable[[int], list[str]]:
    """A function from a K-Node to the distinct stems of its values."""
    stems_in = lru_cache(1)(core.text.stems_in)

    @lru_cache(64)
    def values_by_node(predicate: int) -> tuple[Ids, Ids]:
        subjects, values = (
            (self_named, self_named) if predicate == OWN_NAME else core.postings.of(predicate).pairs()
        )
        kept = (rack.kinds[subjects] >= 0) & (core.dictionary.are_literals(values) | (predicate == OWN_NAME))
        nodes, lengths = rack.kind_nodes.gather(rack.kinds[subjects[kept]])
        return nodes, values[kept].repeat(lengths)

    def stems_of(k_node: int) -> list[str]:
        nodes, values = values_by_node(int(rack.a_edges["predicate"][k_node]))
        stems = stems_in().gather(distinct(values[nodes == rack.a_edges["node"][k_node]]))[0]
        return [core.text.stems[at] for at in distinct(stems).tolist()]

    return stems_of


def index_table(table: TripleTable, infer: bool, progress: Progress) -> Stored:
    """Every array of an index, in memory."""
    terms = len(table.keys)
    # NumPy, Arrow and zstd release the interpreter lock, so the dictionary is written on a second core.
    with ThreadPoolExecutor(1) as beside:
        texts = beside.submit(writer.lexical_forms, table)
        dictionary = beside.submit(lambda: writer.write_dictionary(table, texts.result()))
        if infer:
            progress("Inferring", 0, 0)
        inferred = entailed(table) if infer else Triples(NO_IDS, NO_IDS, NO_IDS)
        progress("Sorting postings", 0, 0)
        arrays = write_postings(table.triples, inferred, terms) | dictionary.result()
    stored = summarise(table, texts.result(), arrays, CoreGraph(Core(arrays)), progress)
    return Stored(stored.arrays, {**stored.facts, "infer": infer})


def summarise(
    table: TripleTable, texts: pa.Array, arrays: writer.Written, graph: CoreGraph, progress: Progress
) -> Stored:
    """Add the text index, the summary of `graph` and the phrase index to a table's dictionary and postings."""
    core, terms = Core(arrays), len(table.keys)
    progress("Indexing text", 0, 0)
    individuals = find_individuals(graph)
    try:
        schema = read_schema(graph, individuals)
    except OverflowError as error:
        raise SourceError(
            f"{error}, which is the limit. Leave out the longest chains of rdfs:subClassOf."
        ) from None
    self_named, names = writer.own_names(table, find_unlabelled(graph, schema, individuals))
    values = np.concatenate([np.arange(len(texts), dtype=np.int32), self_named])
    found = writer.find_words(values, pa.concat_arrays([texts, names]), terms)
    with ThreadPoolExecutor(1) as beside:
        text, lengths = beside.submit(writer.invert, found), found.lengths
        del found
        progress("Summarising", 0, 0)
        summary = cluster(graph, schema, individuals, self_named, lengths)
    arrays |= text.result() | summary
    rack = Rack(arrays)
    progress("Indexing phrases", 0, 0)
    arrays |= write_phrases(rack, k_node_stems(core, rack, self_named))
    asserted = int(np.bitwise_count(arrays["asserted"]).sum())
    facts = {
        "triples": asserted,
        "inferred": len(arrays["subjOf.targets"]) - asserted,
        "individuals": int(individuals.sum()),
    }
    return Stored(arrays, facts)


def _labels(table: TripleTable, infer: bool) -> Iterator[tuple[str, int]]:
    """Every label of an individual, with its id. Which attributes give labels is known only from postings."""
    inferred = entailed(table) if infer else Triples(NO_IDS, NO_IDS, NO_IDS)
    arrays = write_postings(table.triples, inferred, len(table.keys))
    texts = writer.lexical_forms(table)
    graph = CoreGraph(Core(arrays | writer.write_dictionary(table, texts)))
    individuals = find_individuals(graph)
    for attribute in read_schema(graph, individuals).labels:
        pairs = graph.pairs(attribute)
        owners, values, _ = pairs.where(individuals[pairs.subjects] & graph.are_literals(pairs.objects))
        yield from zip(texts.take(values).to_pylist(), owners.tolist(), strict=True)


def table_of(keys: pa.Array, cells: Ids) -> TripleTable:
    """The table of some rows of three positions in `keys`, without the keys that no row has."""
    used = np.zeros(len(keys), bool)
    used[cells] = True
    return to_table([Block(keys.filter(used), (used.cumsum(dtype=np.int32) - 1)[cells])])


def lift_carried(table: TripleTable) -> tuple[TripleTable, list[Carried]]:
    """A table without the triples in which an export carries aliases and lessons, and those."""
    if not (carriers := {at: key for key in CARRIERS if (at := table.find(key)) is not None}):
        return table, []
    rows = np.flatnonzero(np.isin(table.triples.predicates, list(carriers)))
    pairs = zip(table.triples.predicates[rows].tolist(), table.triples.objects[rows].tolist(), strict=True)
    found = [carried_by(carriers[predicate], table.key(value)) for predicate, value in pairs]
    cells = np.delete(np.column_stack(table.triples), rows[[each is not None for each in found]], axis=0)
    return table_of(table.keys, cells), list(filter(None, found))


def _declare(table: TripleTable, roles: Sequence[tuple[str, str]]) -> TripleTable:
    """A table in which each given property is a subproperty of a standard one."""
    for own, _ in roles:
        if not (table.triples.predicates == table.find(f"<{own}>")).any():
            raise SourceError(f"No triple has the property {excerpt(str(own))}. Give its whole IRI.")
    return joined(table, ((f"<{own}>", f"<{rdflib.RDFS.subPropertyOf}>", f"<{role}>") for own, role in roles))


def index_sources(
    sources: Sequence[Source],
    *,
    documents: Sequence[DocumentSource] = (),
    annotate: bool = False,
    roles: Sequence[tuple[str, str]] = (),
    infer: bool,
    strict: bool,
    skip_bad: bool,
    base: str | None,
    progress: Progress,
) -> Stored:
    """The index of some files, folders or graphs, and of some documents.

    `roles` pairs properties of the data with the standard ones that they stand for.
    """
    # Documents come first, so that a fault in them shows before the long wait for a large graph.
    reader = DocumentReader(strict, skip_bad)
    if documents:
        progress("Reading documents", 0, 0)
    texts = list(reader.read(documents))
    loaded = read(
        sources,
        strict=strict,
        skip_bad=skip_bad,
        base=base,
        progress=lambda *done: progress("Reading", *done),
    )
    (table, carried), files = lift_carried(loaded.table), [*loaded.files, *reader.files]
    if roles:
        table = _declare(table, roles)
    warnings = [*loaded.warnings, *(warning for each in reader.readings for warning in each.warnings())]
    skipped = [*loaded.rejects, *(reject for each in reader.readings for reject in each.rejects)]
    if texts:
        progress("Linking documents", 0, 0)
        annotator = None
        if annotate and len(table.triples.subjects):
            annotator = Annotator(_labels(table, infer), (each.text for each in texts))
        table, unknown = with_documents(table, texts, annotator)
        warnings += unknown
    elif documents:
        warnings.append(f"There are no documents in {', '.join(reader.files)}.")
    if not len(table.triples.subjects):
        raise SourceError(f"There are no triples in {', '.join(files) or 'the input'}.")
    stored = index_table(table, infer, progress)
    stored.facts.update(files=files, warnings=warnings)
    rejects = np.frombuffer("\n".join(skipped).encode(errors="backslashreplace"), np.uint8)
    return with_carried(stored._replace(arrays={**stored.arrays, "rejects": rejects}), carried)
