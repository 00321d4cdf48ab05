"""The move to what the root is called in another language: "wheat in French"."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from q2s.interpret.mentions import Marker
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import TO_VALUES, Cursor, Move
from q2s.interpret.search.moves.hops import values_of
from q2s.rdf.terms import language_of
from q2s.semplore.model.query import OneOf

#: No query tests a language tag, so this one lists the names. More things would make it too long to read.
_MOST_THINGS = 10


def translations(context: Context, cursor: Cursor) -> Iterator[Move]:
    if not cursor.anchors or len(cursor.ids) > _MOST_THINGS:
        return
    schema, features = context.index.rack.schema, context.features
    for marker in (each for each in context.markers("language") if not each.mask & cursor.mask):
        for attribute in (each for each in (*schema.labels, *schema.aliases) if each in cursor.at.attributes):
            parts = (features.translated(), features.alias(attribute in schema.aliases))
            make = partial(_translated, context, cursor, marker, attribute, parts)
            yield Move(
                cursor.cost + total(parts), cursor.mask | marker.mask, TO_VALUES, make, len(cursor.ids)
            )


def _translated(
    context: Context, cursor: Cursor, marker: Marker, attribute: int, parts: Sequence[Part]
) -> Cursor | None:
    dictionary = context.index.core.dictionary
    query, ids = values_of(context, cursor.query, cursor.ids, attribute)
    tags = (language_of(dictionary.key(each)).partition("-")[0] for each in ids.tolist())
    ids = ids[np.array([tag in marker.codes for tag in tags], bool)]
    if not len(ids):
        return None
    names = OneOf(tuple(map(dictionary.term, ids.tolist())))
    grown = cursor.onward(lambda: query() & names, ids, [(marker, "values")], parts)
    grown.attribute, grown.head, grown.place = attribute, marker.mask | cursor.name, cursor.at
    return grown
