"""Moves that join two trees at their roots: "and", "or" and "not"."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from q2s.interpret.english.words import NEGATIONS
from q2s.interpret.keywords import first_of, last_of, span
from q2s.interpret.mentions import SchemaMention
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.search.arrival import locate
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor, Move
from q2s.interpret.search.moves.hops import through
from q2s.semplore.execution.operations import difference
from q2s.semplore.model.query import Query
from summarizer.arrays import Ids, distinct, intersect


def joins(context: Context, one: Cursor, other: Cursor) -> Iterator[Move]:
    """The ways to join two cursors that share no word."""
    sentence = context.sentence
    if first_of(one.mask) > first_of(other.mask):
        one, other = other, one
    cost, mask = one.cost + other.cost, one.mask | other.mask
    end, start = last_of(one.mask), first_of(other.mask)
    between = span(end + 1, start - 1) if end + 1 < start else 0
    adjacent = end < start and not between & sentence.solid
    parts: Sequence[Part]
    if adjacent and one.grounded == other.grounded and (one.origin is None) == (other.origin is None):
        listed = other.mask & sentence.ors and sentence.words[end].phrase != sentence.words[start].phrase
        if listed or between & (sentence.ors | sentence.ands):
            # "Except A and B" leaves out either.
            negated = sentence.before(one.mask) in NEGATIONS
            price = 0 if listed or negated or between & sentence.ors else context.features.and_as_or.weight
            unlike = context.features.apart.weight * (not one.at.bits & other.at.bits and one.grounded)
            parts = context.features.and_as_or(bool(price)), context.features.apart(bool(unlike))
            make = partial(_either, context, one, other, between & sentence.ors, parts)
            yield Move(cost + total(parts), mask | between & sentence.ors, context.routes.everywhere, make)
    if adjacent and between & sentence.ands and _is_parallel(one, other):
        parts = (context.features.named_hop(),)
        yield Move(cost + total(parts), mask, one.at, partial(_likewise, context, one, other, parts))
    if one.sealed or other.sealed or not one.at.bits & other.at.bits:
        return
    parts = [context.features.gap(sentence.gap(one.mask, other.mask))]
    if adjacent and (negation := between & sentence.negations):
        yield Move(
            cost + total(parts), mask | negation, one.at, partial(_both, context, one, other, negation, parts)
        )
    if not _is_bare_class(one) and not _is_bare_class(other):
        apart = max(
            sentence.apart(a.head & a.nouns, b.name, b.head & b.nouns)
            for a, b in ((one, other), (other, one))
        )
        if one.name and other.name and sentence.between(one.name, other.name):
            apart += 1
        parts = [*parts, context.features.apart(apart)]
        yield Move(cost + total(parts), mask, one.at, partial(_both, context, one, other, 0, parts))


def _is_bare_class(cursor: Cursor) -> bool:
    """Whether a cursor is only a class, which narrowing applies without a join."""
    first = cursor.mentions[0]
    return (
        cursor.origin is None and not cursor.grounded and isinstance(first, SchemaMention) and first.is_class
    )


def _trail(cursor: Cursor) -> tuple[Cursor, list[int]]:
    """The start of the plain path that ends at a cursor, and the ports along it."""
    ports: list[int] = []
    while cursor.origin is not None and cursor.port >= 0 and not cursor.sealed:
        ports.insert(0, cursor.port)
        cursor = cursor.origin
    return cursor, ports


def _is_parallel(one: Cursor, other: Cursor) -> bool:
    """Whether a name after "and" can take the path that the name before it took: "borders China and India"."""
    start, ports = _trail(one)
    bare = all(each.name and each.origin is None and not each.sealed for each in (start, other))
    return bool(ports and bare and start.at.bits & other.at.bits)


def _likewise(context: Context, one: Cursor, other: Cursor, parts: Sequence[Part]) -> Cursor | None:
    query, ids = other.query, other.ids
    for port in _trail(one)[1]:
        query, ids = through(context, query, ids, port)
    return _both(context, one, other.onward(query, ids, (), ()), 0, parts)


def _joined(
    context: Context, one: Cursor, other: Cursor, query: Callable[[], Query], ids: Ids, words: int
) -> Cursor:
    grown = Cursor(query, ids, one.mask | other.mask | words, one.mentions + other.mentions)
    grown.head, grown.nouns, grown.name = (
        one.head | other.head,
        one.nouns | other.nouns,
        one.name | other.name,
    )
    grown.grounded, grown.origin = one.grounded or other.grounded, one.origin or other.origin
    grown.visited = one.visited | other.visited
    return locate(context, grown.pay(*one.parts, *other.parts))


def _either(context: Context, one: Cursor, other: Cursor, words: int, parts: Sequence[Part]) -> Cursor:
    grown = _joined(
        context,
        one,
        other,
        lambda: one.query() | other.query(),
        distinct(np.concatenate([one.ids, other.ids])),
        words,
    )
    grown.sealed, grown.aimless = one.sealed or other.sealed, one.aimless and other.aimless
    return grown.pay(*parts)


def _both(
    context: Context, one: Cursor, other: Cursor, negation: int, parts: Sequence[Part]
) -> Cursor | None:
    ids = difference(one.ids, other.ids) if negation else intersect(one.ids, other.ids)
    if not len(ids):
        return None
    grown = _joined(
        context,
        one,
        other,
        lambda: one.query() & (~other.query() if negation else other.query()),
        ids,
        negation,
    )
    pairs = ((one, other),) if negation else ((one, other), (other, one))
    idle = any(len(ids) == len(kept.ids) and (negation or not branch.grounded) for kept, branch in pairs)
    grown.narrowed = any(each.narrowed or (each.name and len(ids) < len(each.ids)) for each in (one, other))
    if grown.name:
        grown.nouns &= ~grown.head
        # "Portland Maine" is a Portland.
        grown.pay(context.features.echo(0.3 * (not one.name and one.grounded)))
    elif grown.at.is_link and all(each.origin and each.origin.name for each in (one, other)):
        # Two names and nothing else ask about the link between them.
        grown.head |= grown.mask
    return grown.pay(*parts, context.features.idle(idle))
