"""Puts a new cursor on the summary, and charges what depends on the individuals that it found."""

import math
from collections.abc import Iterator
from functools import reduce
from operator import or_

import numpy as np

from q2s.interpret.mapping.holders import prominence_of
from q2s.interpret.mentions import ValueMention
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import TO_VALUES, Cursor
from q2s.semplore.model.query import Concept, OneOf, Query
from q2s.view.places import Place
from summarizer.arrays import Ids, contains, distinct

#: A relation leads to about one thing below the first number of triples a source, and to many above the second.
_TO_ONE, _TO_MANY = 1.3, 2.0


def locate(context: Context, cursor: Cursor) -> Cursor:
    """Place a cursor where its individuals stand. Values, and a root without answers, stay where they were."""
    if cursor.attribute is None and len(cursor.ids):
        cursor.place = context.reached.place(cursor.ids)
    return cursor


def arrivals(context: Context, cursor: Cursor, expected: Place | int) -> Iterator[Cursor]:
    """A cursor just made, as one cursor for each unrelated kind of thing at its root.

    One without answers stands where the summary `expected` them.
    """
    features = context.features
    if not len(cursor.ids):
        if isinstance(expected, Place):
            cursor.place = cursor.place or expected
        elif expected != TO_VALUES:
            cursor.place = context.routes.beyond(expected)
        if cursor.anchors or (context.sentence.wants == "yes or no" and len(cursor.mentions) > 1):
            fee = features.says_no() if context.sentence.wants == "yes or no" else features.empty()
            cursor.pay(*[fee] * (not cursor.empty)).empty = True
            yield cursor
        return
    if cursor.place is not None:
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
    part = cursor.extended((), [context.features.one_kind(bool(cursor.head))])
    part.query, part.ids, part.place = query, ids, place
    return part


def _turns_back(context: Context, origin: Cursor, port: int) -> bool:
    """Whether a path changes direction between what things belong to and what belongs to them.

    A country's cities' institutions are the country's too. The institutions of its people need not be.
    """
    if not origin.aimless or origin.origin is None or origin.origin.at.is_link or origin.port < 0:
        return False
    before, after = (
        [context.routes.fan_out(each ^ back)[0] for back in (0, 1)] for each in (origin.port, port)
    )
    return any(before[way] < _TO_ONE and after[way] > _TO_MANY for way in (0, 1))


def _charged(context: Context, cursor: Cursor) -> Cursor:
    features, place, origin = context.features, cursor.at, cursor.origin
    documents = context.routes.documents
    if cursor.aimless and origin is not None and origin.at.bits == documents and not origin.head:
        cursor.pay(features.from_document())
    elif (cursor.name or cursor.aimless) and place.bits == documents != context.routes.everywhere.bits:
        cursor.pay(features.to_document())
    if origin is None and isinstance(value := next(iter(cursor.mentions), None), ValueMention):
        together = isinstance(value.values, OneOf)
        cursor.pay(
            features.obscurity(prominence_of(context.index, cursor.ids, together) if value.is_name else None)
        )
        if value.is_name and len(context.index.deprecated):
            cursor.pay(features.deprecated(bool(contains(context.index.deprecated, cursor.ids).all())))
        if cursor.name and context.order.before(cursor.name) & context.sentence.bys:
            cursor.pay(features.by_no_agent(not context.are_of_kind(cursor.ids, "agent")))
    elif origin is not None and cursor.aimless:
        linked = place.is_link or origin.at.is_link
        if context.routes.may_enter_link[cursor.port] and not linked:
            # The move was charged as if it entered a link node.
            cursor.pay(features.hop(), features.link_hop(-1))
        cursor.pay(features.thin(1 / (1 + math.log2(len(cursor.ids))) / (1 + linked)))
        if not place.bits & ~(cursor.visited & context.routes.typed) and not cursor.head:
            cursor.pay(features.repeat())
        elif not linked and _turns_back(context, origin, cursor.port):
            cursor.pay(features.turn())
    return cursor
