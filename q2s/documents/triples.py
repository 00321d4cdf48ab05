"""Documents as triples, added to the graph's own."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from rdflib import RDF

from q2s.documents.annotator import Annotator
from q2s.documents.reading import Document
from q2s.rdf.blocks import Block, KeyTriple, block_of, to_table
from q2s.rdf.parse_run import excerpt, were
from q2s.rdf.table import TripleTable
from q2s.semplore.vocabulary import CONTENT, DOCUMENT, MENTIONS, TITLE
from q2s.spill.threads import batched

#: Documents become blocks of about so many characters.
_BLOCK_CHARS = 4 << 20


def unknown_annotations(keys: Iterable[pa.Array], documents: Sequence[Document]) -> Counter[str]:
    """How often each annotation occurs that names none of the graph's keys and no document."""
    uses = Counter(iri for document in documents for iri in document.annotations or ())
    if not uses:
        return uses
    wanted, known = pa.array([f"<{iri}>" for iri in uses], pa.large_string()), set[str]()
    # Each call hashes the annotations anew, so it is given at least as many keys.
    for batch in batched(keys, len, len(wanted)):
        some = pa.chunked_array(batch)
        known.update(key[1:-1] for key in some.filter(pc.is_in(some, wanted)).to_pylist())
    known.update(document.iri for document in documents)
    return Counter({iri: count for iri, count in uses.items() if iri not in known})


def unknown_warnings(unknown: Counter[str]) -> list[str]:
    examples = ", ".join(excerpt(iri) for iri, _ in unknown.most_common(3))
    told = (
        f"{were(unknown.total(), 'annotation')} left out for naming nothing in the graph, such as {examples}."
    )
    return [told] if unknown else []


def document_triples(
    documents: Sequence[Document],
    unknown: Container[str],
    annotator: Annotator | None,
    key: Callable[[int], str],
) -> Iterator[KeyTriple]:
    """Without the annotations that are `unknown`. `key` names the ids that `annotator` gives."""
    for document in documents:
        subject = f"<{document.iri}>"
        yield subject, f"<{RDF.type}>", f"<{DOCUMENT}>"
        for attribute, text in ((TITLE, document.title), (CONTENT, document.text)):
            if text:
                yield subject, f"<{attribute}>", f'"{text}"'
        mentioned = [f"<{iri}>" for iri in document.annotations or () if iri not in unknown]
        if annotator and document.annotations is None:
            mentioned = list(
                map(key, annotator.mentioned(document.title) | annotator.mentioned(document.text))
            )
        yield from ((subject, f"<{MENTIONS}>", each) for each in mentioned)


def joined(table: TripleTable, triples: Iterable[KeyTriple]) -> TripleTable:
    return to_table([Block(table.keys, np.column_stack(table.triples)), block_of(triples)])


def document_blocks(
    documents: Sequence[Document],
    unknown: Container[str],
    annotator: Annotator | None,
    key: Callable[[int], str],
) -> Iterator[Block]:
    """`document_triples` as blocks."""
    batches = batched(documents, lambda each: len(each.text), _BLOCK_CHARS)
    return (block_of(document_triples(batch, unknown, annotator, key)) for batch in batches)
