"""The index of a store: its text, types and axioms by paged queries, and of its relations only counts."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from rdflib import RDF

from q2s.endpoint.postings import OUTLINE
from q2s.endpoint.protocol.batches import is_nameable
from q2s.endpoint.protocol.client import Client
from q2s.errors import SourceError
from q2s.index.building import Progress, summarise
from q2s.index.from_endpoint.blank_nodes import blank_triples
from q2s.index.from_endpoint.counts import Degrees, Side, StoreCounts, changing, count_store
from q2s.index.from_endpoint.outline import Outline, OutlinedGraph
from q2s.index.from_endpoint.triples import listed, off_spec_triples
from q2s.index.storage import Stored
from q2s.rdf.blocks import Block, block_of, gather, merge, to_table
from q2s.rdf.table import NO_TRIPLES, Triples, TripleTable
from q2s.semplore.building import writer
from q2s.semplore.building.postings_writer import write_postings
from q2s.semplore.core import Core
from q2s.semplore.dictionary import stored_degrees
from q2s.semplore.postings import PostingList
from q2s.semplore.vocabulary import MENTIONS
from q2s.spill.arrays import ScratchArrays
from q2s.spill.strings import SortedStrings
from summarizer.arrays import NO_IDS, Ids, contains, offsets
from summarizer.schema import find_individuals, schema_ends

#: Types and the members of lists say which terms are individuals. Annotations are the index's, as in CE².
_ALWAYS_KEPT = {f"<{iri}>" for iri in (RDF.type, RDF.first, MENTIONS)}
_SIDES: tuple[Side, Side] = ("out", "in")


def _stays_in_store(totals: StoreCounts, predicate: str) -> bool:
    """Whether a predicate is a relation: not an axiom's, and with more IRIs than literals for objects."""
    return (
        totals.of(predicate, "out").size > totals.of(predicate, "values").size
        and is_nameable(predicate)
        and predicate not in _ALWAYS_KEPT
        and not schema_ends(predicate[1:-1])
    )


def _blocks(client: Client, totals: StoreCounts, progress: Progress) -> Iterator[Block]:
    """Every term, and every triple but those of a relation between IRIs that a query can name."""
    progress("Reading", 0, 0)
    uncounted = [*blank_triples(client), *off_spec_triples(client, totals.off_spec, "s")]
    beside = Counter(predicate for _, predicate, _ in uncounted)
    for key, size in totals.sizes.items():
        if beside[key] + totals.of(key, "out").size + totals.of(key, "values").size != size:
            raise changing(client, key)
    yield block_of([*uncounted, *off_spec_triples(client, totals.off_spec, "o")])
    yield Block(pa.array([*totals.iris, *totals.sizes], pa.large_string()), np.empty((0, 3), np.int32))
    wanted = {
        (key, side): degrees
        for (key, side), degrees in totals.degrees.items()
        if side == "values" or (side == "out" and not _stays_in_store(totals, key))
    }
    done, total = 0, sum(each.size for each in wanted.values())
    for (key, side), degrees in wanted.items():
        for block in listed(client, totals, key, side, degrees):
            done += len(block.cells)
            progress("Reading", done, total)
            yield block


def _ids(table: TripleTable, keys: pa.Array) -> Ids:
    found = pc.index_in(keys, table.keys)
    if found.null_count:
        raise SourceError("The store's data changed while it was being read. Try again.")
    ids: Ids = found.to_numpy()
    return ids


def _lengths(postings: PostingList) -> Degrees:
    return Degrees(postings.sources, np.diff(postings.targets.starts))


def _outline(client: Client, totals: StoreCounts, iris: Ids, core: Core) -> Outline:
    """The counts of the relations, less the triples that `core` has. `iris` are the counted IRIs' ids."""
    outline, dictionary = {}, core.dictionary
    for key in (key for key in totals.sizes if _stays_in_store(totals, key)):
        predicate, ends = dictionary.rank(key), []
        for inverse, side in enumerate(_SIDES):
            terms, counts = totals.of(key, side)
            sources, targets = core.postings.of(predicate, bool(inverse)).pairs()
            twice = sources[
                contains(iris, sources)
                & ~dictionary.are_literals(targets)
                & (targets < dictionary.first_blank)
            ]
            ends.append(Degrees.summed((iris[terms], counts), (twice, np.full(len(twice), -1))))
        if ends[0].size != ends[1].size or any((each.counts < 0).any() for each in ends):
            raise changing(client, key)
        if ends[0].size:
            outline[predicate] = ends[0], ends[1]
    return outline


def _about_schema(
    client: Client, totals: StoreCounts, iris: Ids, graph: OutlinedGraph, outline: Outline
) -> list[Block]:
    """The relations' triples that have a class or a property at an end. They decide whether it is an individual."""
    individuals, blocks = find_individuals(graph), []
    for predicate, ends in outline.items():
        key = f"<{graph.text(predicate)}>"
        for side, end in zip(_SIDES, ends, strict=True):
            terms, counts = totals.of(key, side)
            wanted = contains(end.terms[~individuals[end.terms]], iris[terms])
            blocks.append(listed(client, totals, key, side, Degrees(terms[wanted], counts[wanted])))
    return list(chain.from_iterable(blocks))


def _written(core: Core, outline: Outline) -> writer.Written:
    """The relations' posting lists without their targets, and the degrees of all terms."""
    terms, kept = len(core.dictionary), core.postings
    written: writer.Written = {f"{OUTLINE}predicates": np.array(sorted(outline), np.int32)}
    degrees = np.zeros(terms, np.int64)
    for inverse, field in ((False, "subjOf"), (True, "objOf")):
        lists = [
            Degrees.summed(outline[each][inverse], _lengths(kept.of(each, inverse)))
            for each in sorted(outline)
        ]
        lengths = np.concatenate([NO_IDS, *(each.counts for each in lists)])
        written[f"{OUTLINE}{field}.lists"] = np.cumsum(
            [0, *(len(each.terms) for each in lists)], dtype=np.int64
        )
        written[f"{OUTLINE}{field}.sources"] = np.concatenate([NO_IDS, *(each.terms for each in lists)])
        written[f"{OUTLINE}{field}.starts"] = offsets(lengths.cumsum() - lengths, int(lengths.sum()))
        in_index = (_lengths(kept.of(each, inverse)) for each in kept.predicates.tolist())
        for sources, counts in chain(in_index, (ends[inverse] for ends in outline.values())):
            degrees[sources] += counts
    return written | {"terms.degrees": stored_degrees(degrees)}


def _indexed(client: Client, progress: Progress) -> Stored:
    totals = count_store(client, progress)
    # A subject recurs in a block for each of its attributes, and merging first spares the sort those keys.
    table = to_table([merge(gather(_blocks(client, totals, progress)))])
    iris, texts = _ids(table, pa.array(totals.iris, pa.large_string())), writer.lexical_forms(table)
    dictionary = writer.write_dictionary(table, texts)

    def outlined(triples: Triples) -> tuple[writer.Written, Outline, OutlinedGraph]:
        arrays = write_postings(triples, NO_TRIPLES, len(table.keys)) | dictionary
        outline = _outline(client, totals, iris, Core(arrays))
        return arrays, outline, OutlinedGraph(client, Core(arrays), outline)

    progress("Sorting postings", 0, 0)
    arrays, outline, graph = outlined(table.triples)
    if blocks := _about_schema(client, totals, iris, graph, outline):
        more = merge(blocks)
        cells = np.vstack([np.column_stack(table.triples), _ids(table, more.keys)[more.cells]])
        arrays, outline, graph = outlined(Triples(*cells.T))
    (written := ScratchArrays()).append(arrays | _written(Core(arrays), outline))
    stored = summarise(SortedStrings([table.keys], written.scratch), written, progress, graph)
    triples = stored.facts["triples"] + sum(subjects.size for subjects, _ in outline.values())
    return stored._replace(facts={**stored.facts, "triples": triples})


def index_store(url: str, progress: Progress) -> Stored:
    """The index of what the store shows. Nothing is inferred, since the store could not follow it."""
    client = Client(url)
    try:
        stored = _indexed(client, progress)
    except UnicodeEncodeError:
        raise SourceError(f"{client.name} sent a term that is not valid Unicode.") from None
    facts = {"infer": False, "files": [client.name], "warnings": [], "endpoint": client.name}
    return Stored({**stored.arrays, "rejects": np.empty(0, np.uint8)}, {**stored.facts, **facts})
