"""A store's triples with a blank node, whose label need mean nothing outside the one reply that has it."""

from contextlib import suppress

from q2s.endpoint.protocol import paging
from q2s.endpoint.protocol.client import Client, CutOff, Row
from q2s.endpoint.protocol.paging import Mismatch, Select, count, solutions
from q2s.errors import SourceError
from q2s.index.from_endpoint.literals import EXACT_TEXT, object_key
from q2s.rdf.blocks import KeyTriple

_TRIPLES = Select.distinct("s p o t", f"?s ?p ?o FILTER(isBlank(?s) || isBlank(?o)) {EXACT_TEXT}")
_NODES = Select.distinct("b", "{ ?b ?p ?o FILTER(isBlank(?b)) } UNION { ?s ?p ?b FILTER(isBlank(?b)) }")


def _labels(rows: list[Row]) -> dict[str, None]:
    return dict.fromkeys(key for row in rows for key in row if key[0] == "_")


def _in_one_reply(client: Client, expected: int) -> list[Row] | None:
    with suppress(CutOff):
        rows = client.select(f"{_TRIPLES.text} LIMIT {expected + 1}", _TRIPLES.columns)
        if len(rows) == expected:
            return rows
    return None


def _in_pages(client: Client, expected: int) -> list[Row] | None:
    """The rows, if the store's labels last from one reply to the next.

    To tell, the nodes are listed in two pages or more. A store that numbers them anew in each reply then sends
    too few labels, and one that makes up fresh labels sends others than it does with the triples.
    """
    with suppress(Mismatch):
        total = count(client, _NODES)
        nodes = solutions(client, _NODES, total, most_rows=(total + 1) // 2)
        rows = solutions(client, _TRIPLES, expected)
        if _labels(rows).keys() == _labels(nodes).keys():
            return rows
    return None


def _rows(client: Client) -> list[Row]:
    if not (expected := count(client, _TRIPLES)):
        return []
    # A reply longer than a page takes much memory, so it is the last resort.
    ways = (_in_one_reply, _in_pages) if expected <= paging.PAGE_ROWS else (_in_pages, _in_one_reply)
    for way in ways:
        if rows := way(client, expected):
            return rows
    raise SourceError(
        f"{client.name} renames its blank nodes from one page of results to the next, or they are changing, "
        f"and it does not send their {expected:,} triples in one reply. Raise its limits on rows and time, "
        "give them IRIs in the store, or index a dump."
    )


def blank_triples(client: Client) -> list[KeyTriple]:
    """They get labels of our own, since a store's may be anything."""
    rows = _rows(client)
    names = {label: f"_:b{at}" for at, label in enumerate(_labels(rows))}
    return [(names.get(s, s), p, names.get(o) or object_key(o, t)) for s, p, o, t in rows]
