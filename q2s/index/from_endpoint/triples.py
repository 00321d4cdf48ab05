"""The triples that an index takes from a store: by their subjects, or those that a query cannot name."""

from collections.abc import Iterator

from q2s.endpoint.protocol.batches import cut, cut_by_rows, in_batches, values
from q2s.endpoint.protocol.client import Client, Row
from q2s.endpoint.protocol.paging import Select, everything, solutions
from q2s.index.from_endpoint.counts import Degrees, Side, StoreCounts, triples_of
from q2s.index.from_endpoint.literals import EXACT_TEXT, object_key
from q2s.rdf.blocks import Block, KeyTriple, block_of
from q2s.rdf.terms import text_of
from q2s.semplore.sparql.terms import string


def listed(
    client: Client, totals: StoreCounts, predicate: str, side: Side, degrees: Degrees
) -> Iterator[Block]:
    """The triples that were counted for some of its IRIs."""
    near, far = "os" if side == "in" else "so"
    columns, test = (
        ("s o t", f"FILTER(isLiteral(?o)) {EXACT_TEXT}")
        if side == "values"
        else ("s o", f"FILTER(isIRI(?{far}))")
    )

    def ask(batch: slice) -> Block:
        some = values(near, (totals.iris[at] for at in degrees.terms[batch].tolist()))
        query = Select.distinct(columns, f"{some} {triples_of(predicate)} {test}")
        rows = solutions(client, query, int(degrees.counts[batch].sum()))
        return block_of((s, predicate, object_key(o, *text) if text else o) for s, o, *text in rows)

    return in_batches(ask, cut_by_rows(client, degrees.counts))


def off_spec_triples(client: Client, keys: list[str], end: str) -> list[KeyTriple]:
    """The triples without a blank node whose subject, for the end "s", or object is one of some off-spec IRIs."""

    column = "spo".index(end)

    def having(some: list[str], tested: str, form: str) -> list[Row]:
        among = ", ".join(form.format(string(text_of(key))) for key in some)
        tests = f"isIRI(?{end}) && {tested} IN ({among}) && !isBlank(?s) && !isBlank(?o)"
        rows = everything(client, Select.distinct("s p o t", f"?s ?p ?o FILTER({tests}) {EXACT_TEXT}"))
        # IRI() may resolve a relative IRI to one that was not asked for.
        wanted = set(some)
        return [row for row in rows if row[column] in wanted]

    def ask(batch: slice) -> list[Row]:
        rows = having(keys[batch], f"STR(?{end})", "{}")
        # Virtuoso misses text beyond ASCII in such a list, but makes an IRI of anything, as stricter stores do not.
        found = {row[column] for row in rows}
        missed = [key for key in keys[batch] if key not in found and not key.isascii()]
        return rows + (having(missed, f"?{end}", "IRI({})") if missed else [])

    return [(s, p, object_key(o, t)) for rows in in_batches(ask, cut(len(keys))) for s, p, o, t in rows]
