"""The triples that an index takes from a store: by their subjects, or those that a query cannot name."""

import re
from array import array
from collections.abc import Iterator
from contextlib import suppress

from rdflib import XSD

from q2s.endpoint.protocol.batches import cut, cut_by_rows, in_batches, values
from q2s.endpoint.protocol.client import Client, CutOff, Row
from q2s.endpoint.protocol.paging import PAGE_ROWS, Mismatch, Select, count, everything, solutions
from q2s.errors import SourceError
from q2s.index.from_endpoint.counts import Degrees, Side, StoreCounts, triples_of
from q2s.rdf.blocks import Block, KeyTriple, block_of
from q2s.rdf.terms import text_of
from q2s.semplore.dictionary import NUMBER
from q2s.semplore.sparql.terms import string

#: Virtuoso's results round a double to six digits and write true as 1, but its STR does neither.
_TEXT = f'BIND(COALESCE(IF(isNumeric(?o) || DATATYPE(?o) = <{XSD.boolean}>, STR(?o), ""), "") AS ?t)'
_BINARY = {f"^^<{XSD.double}>": "d", f"^^<{XSD.float}>": "f"}


def _shortest(number: str, precision: str) -> str:
    """A binary number without the noise that printing it to 16 digits adds.

    >>> _shortest("70.40000000000001", "d"), _shortest("0.1000000014901161", "f")
    ('70.4', '0.1')
    """
    for digits in range(6, 16) if re.match(NUMBER, number) else ():
        short = f"{float(number):.{digits}g}"
        if f"{array(precision, [float(short)])[0]:.16g}" == number:
            return short
    return number


def _object(sent: str, text: str) -> str:
    """The key of a row's ?o, given its ?t."""
    if sent[0] != '"':
        return sent
    suffix = sent[sent.rindex('"') + 1 :]
    suffix = suffix.lower() if suffix.startswith("@") else "" if suffix == f"^^<{XSD.string}>" else suffix
    exact = text_of(text) or text_of(sent)
    if exact != text_of(sent) and suffix in _BINARY:
        exact = _shortest(exact, _BINARY[suffix])
    return f'"{exact}"{suffix}'


def listed(
    client: Client, totals: StoreCounts, predicate: str, side: Side, degrees: Degrees
) -> Iterator[Block]:
    """The triples that were counted for some of its IRIs."""
    near, far = "os" if side == "in" else "so"
    columns, test = (
        ("s o t", f"FILTER(isLiteral(?o)) {_TEXT}") if side == "values" else ("s o", f"FILTER(isIRI(?{far}))")
    )

    def ask(batch: slice) -> Block:
        some = values(near, (totals.iris[at] for at in degrees.terms[batch].tolist()))
        query = Select.distinct(columns, f"{some} {triples_of(predicate)} {test}")
        rows = solutions(client, query, int(degrees.counts[batch].sum()))
        return block_of((s, predicate, _object(o, *text) if text else o) for s, o, *text in rows)

    return in_batches(ask, cut_by_rows(client, degrees.counts))


def off_spec_triples(client: Client, keys: list[str], end: str) -> list[KeyTriple]:
    """The triples without a blank node whose subject, for the end "s", or object is one of some off-spec IRIs."""

    def ask(batch: slice) -> list[Row]:
        texts = ", ".join(string(text_of(key)) for key in keys[batch])
        tests = f"isIRI(?{end}) && STR(?{end}) IN ({texts}) && !isBlank(?s) && !isBlank(?o)"
        return everything(client, Select.distinct("s p o t", f"?s ?p ?o FILTER({tests}) {_TEXT}"))

    return [(s, p, _object(o, t)) for rows in in_batches(ask, cut(len(keys))) for s, p, o, t in rows]


def _blank_rows(client: Client) -> list[Row]:
    """A blank node's label need mean nothing outside the one result that has it."""
    query = Select.distinct("s p o t", f"?s ?p ?o FILTER(isBlank(?s) || isBlank(?o)) {_TEXT}")
    if not (expected := count(client, query)):
        return []
    with suppress(CutOff):
        if len(rows := client.select(f"{query.text} LIMIT {PAGE_ROWS}", query.columns)) == expected:
            return rows
    # Labels that belong to a page come out differently when the pages are cut differently.
    with suppress(Mismatch):
        rows = solutions(client, query, expected)
        nodes = Select.distinct(
            "b", "{ ?b ?p ?o FILTER(isBlank(?b)) } UNION { ?s ?p ?b FILTER(isBlank(?b)) }"
        )
        are_all = len({key for row in rows for key in row if key[0] == "_"}) == count(client, nodes)
        if are_all and set(rows) == set(solutions(client, query.ordered, expected)):
            return rows
    raise SourceError(
        f"{client.name} renames its blank nodes from one page of results to the next, or they are changing, "
        "so they cannot be told apart. Give them IRIs in the store, or index a dump."
    )


def blank_triples(client: Client) -> list[KeyTriple]:
    """The triples with a blank node. They get labels of our own, since a store's may be anything."""
    rows = _blank_rows(client)
    labels = dict.fromkeys(key for row in rows for key in row if key[0] == "_")
    names = {label: f"_:b{at}" for at, label in enumerate(labels)}
    return [(names.get(s, s), p, names.get(o) or _object(o, t)) for s, p, o, t in rows]
