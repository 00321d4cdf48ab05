"""Puts a new cursor on the summary, and charges what depends on the individuals that it found."""

import math
from collections.abc import Iterator
from functools import reduce
from operator import or_

import numpy as np

from q2s.interpret.english.words import AGENTS
from q2s.interpret.mapping.values import prominence_of
from q2s.interpret.mentions import ValueMention
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor
from q2s.semplore.model.query import Concept, OneOf, Query
from summarizer.arrays import Ids, distinct


def locate(context: Context, cursor: Cursor) -> Cursor:
    cursor.place = context.reached.place(cursor.ids)
    return cursor


def arrivals(context: Context, cursor: Cursor) -> Iterator[Cursor]:
    """A cursor just seeded or moved, as one cursor for each unrelated kind of thing at its root."""
    if cursor.place is not None or cursor.attribute is not None:
        yield cursor
        return
    placed = [locate(context, cursor)]
    if len(cursor.at.families) > 1:
        families = context.routes.families(cursor.ids)
        parts = [
            _part(context, cursor, cursor.ids.compress(families == each), each >= 0)
            for each in distinct(families).tolist()
        ]
        # The user's own word for the root holds unrelated things together: "owned by".
        placed = parts + placed * bool(cursor.head)
    for each in placed:
        if each.at.bits:
            yield _charged(context, each)


def _part(context: Context, cursor: Cursor, ids: Ids, typed: bool) -> Cursor:
    """The cursor kept to one family, or to the individuals without a class."""
    place = context.reached.place(ids)

    def query() -> Query:
        classes = context.routes.covering(place if typed else cursor.at)
        concept: Query = reduce(or_, (Concept(context.index.iri(each)) for each in classes))
        return cursor.query() & (concept if typed else ~concept)

    things = cursor.ids[cursor.ids.searchsorted(np.int32(context.index.core.dictionary.first_iri)) :]
    if (context.index.rack.kinds.take(things) < 0).any():
        # A term that is no individual has no family, but may have one of the classes.
        ids = context.evaluator.among(cursor.ids, query())
    part = cursor.extended((), [context.features.less_apt()] if cursor.head else [])
    part.query, part.ids, part.place = query, ids, place
    return part


def _turns_back(context: Context, origin: Cursor, port: int) -> bool:
    """Whether a path changes direction between what things belong to and what belongs to them.

    A country's cities' institutions are the country's too. The institutions of its people need not be.
    """
    if not origin.aimless or origin.origin is None or origin.origin.at.is_link:
        return False
    before, after = (
        [context.routes.fan_out(each ^ back)[0] for back in (0, 1)] for each in (origin.port, port)
    )
    return any(before[way] < 1.3 and after[way] > 2 for way in (0, 1))


def _charged(context: Context, cursor: Cursor) -> Cursor:
    features, place = context.features, cursor.at
    documents = context.routes.documents
    if (
        cursor.aimless
        and cursor.origin is not None
        and cursor.origin.at.bits == documents
        and not cursor.origin.head
    ):
        cursor.pay(features.hearsay())
    elif (cursor.name or cursor.aimless) and place.bits == documents != context.routes.everywhere.bits:
        cursor.pay(features.hearsay(0.5))
    if cursor.origin is None and cursor.grounded:
        value = cursor.mentions[0]
        namesakes = isinstance(value, ValueMention) and isinstance(value.values, OneOf)
        cursor.pay(
            features.obscurity(prominence_of(context.index, cursor.ids, namesakes) if cursor.name else None)
        )
        if (
            cursor.name
            and context.sentence.before(cursor.name) == "by"
            and not context.is_among(cursor.ids, AGENTS)
        ):
            cursor.pay(features.wrong_kind())
    elif cursor.origin is not None and cursor.aimless:
        linked = place.is_link or cursor.origin.at.is_link
        if context.routes.may_enter_link[cursor.port] and not linked:
            cursor.pay(features.hop(), features.link_hop(-1))
        cursor.pay(features.thin(1 / (1 + math.log2(len(cursor.ids))) / (1 + linked)))
        if not place.bits & ~(cursor.visited & context.routes.typed) and not cursor.head:
            cursor.pay(features.repeat())
        elif not linked and _turns_back(context, cursor.origin, cursor.port):
            cursor.pay(features.repeat(0.5))
    return cursor
