"""An rdflib graph or dataset as blocks."""

import hashlib
import re
from collections.abc import Iterator
from itertools import islice

from rdflib import BNode, ConjunctiveGraph, Graph, Literal, URIRef

from q2s.errors import SourceError
from q2s.rdf.blocks import Block, KeyTriple, block_of
from q2s.rdf.parse_run import Change, ParseRun, excerpt
from q2s.rdf.syntax import grammar
from q2s.rdf.syntax.quads import BATCH_QUADS
from q2s.rdf.terms import Term, to_key

_BLANK_NODE = re.compile(grammar.BLANK_NODE)


def graph_blocks(graph: Graph, reading: ParseRun) -> Iterator[Block]:
    """The blocks of a graph, or of the union of a dataset's graphs.

    Blank nodes keep their labels, because in rdflib a label is the node's identity across graphs.
    """
    triples = _key_triples(graph, reading)
    while batch := list(islice(triples, BATCH_QUADS)):
        try:
            yield block_of(batch)
        except UnicodeEncodeError as error:
            raise SourceError(
                f"A term of {reading.name} holds half of a surrogate pair, which is not text: "
                f"{excerpt(error.object)}."
            ) from None


def _key_triples(graph: Graph, reading: ParseRun) -> Iterator[KeyTriple]:
    anything = (None, None, None)
    rows = graph.quads(anything) if isinstance(graph, ConjunctiveGraph) else graph.triples(anything)
    for subject, predicate, value, *_ in rows:
        if (
            isinstance(subject, URIRef | BNode)
            and isinstance(predicate, URIRef)
            and isinstance(value, URIRef | BNode | Literal)
        ):
            yield _key(subject), to_key(predicate), _key(value)
        else:
            reading.changes[Change.NOT_RDF] += 1


def _key(term: Term) -> str:
    key = to_key(term)
    if key[0] == "_" and not _BLANK_NODE.fullmatch(key):
        return "_:h" + hashlib.sha256(key.encode(errors="surrogatepass")).hexdigest()[:32]
    return key
