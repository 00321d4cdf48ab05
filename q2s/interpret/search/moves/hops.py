"""Moves to a new root: along a relation, or out to the values of an attribute."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from operator import or_

import numpy as np

from q2s.interpret.mentions import SchemaMention, ValueMention
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import NO_PORT, TO_VALUES, Cursor, Move
from q2s.interpret.search.guidance.agenda import Groups
from q2s.interpret.search.guidance.estimate import Estimate
from q2s.interpret.search.guidance.handicaps import Handicaps
from q2s.semplore.execution.operations import difference, mass_union
from q2s.semplore.model.query import Query, Related
from q2s.view.places import Place
from summarizer.arrays import Ids, intersect


class UnnamedHops:
    def __init__(self, context: Context, estimate: Estimate, handicaps: Handicaps) -> None:
        self._context, self._estimate, self._handicaps = context, estimate, handicaps
        self._hops = context.features.hop(), context.features.link_hop()
        #: By the cursor's words and place: what each way out adds to the outlook, its port, and if it is a link hop.
        self._exits: dict[tuple[int, Place], list[tuple[float, int, bool]]] = {}

    def of(self, cursor: Cursor) -> Groups:
        """Each hop that no word asks for, in ascending outlook. Nothing is looked up until the first is due."""
        context, hops, place, mask = self._context, self._hops, cursor.at, cursor.mask
        loose = context.features.open_end(not (cursor.anchors or cursor.origin))
        # With every word used, what a further hop finds is bound to be charged as aimless.
        is_done = not context.omissions.priced & ~mask and not context.may_wander and not place.is_link
        base = cursor.cost + loose[2] + context.features.aimless(is_done)[2]
        strays, ungrounded = self._handicaps.strays, self._handicaps.ungrounded
        base += strays[min(_strayed(cursor), len(strays) - 1)] + ungrounded * (not cursor.anchors)
        yield base + min(hops[0][2], hops[1][2]) + self._estimate.floor(mask), mask, ()
        if (exits := self._exits.get((mask, place))) is None:
            exits = self._exits[mask, place] = self._find_exits(mask, place)
        had = context.reached.exits(cursor.ids, place)
        for more, port, link in exits:
            if had is None or port in had:
                make = partial(_hop, context, cursor, port, None, False, (hops[link], loose))
                yield (
                    base + more,
                    mask,
                    [Move(base + hops[link][2], mask, port, make, _reads(context, cursor, port))],
                )

    def _find_exits(self, mask: int, place: Place) -> list[tuple[float, int, bool]]:
        ports = place.exits
        linked = place.is_link | self._context.routes.may_enter_link[ports]
        more = np.where(linked, self._hops[1][2], self._hops[0][2]) + self._estimate.beyond(mask)[ports]
        return sorted(zip(more.tolist(), ports.tolist(), linked.tolist(), strict=True))


def _strayed(cursor: Cursor) -> int:
    """How many unnamed hops in a row one more would make."""
    return cursor.strayed * cursor.aimless + (not cursor.at.is_link)


def named_hops(context: Context, cursor: Cursor) -> Iterator[Move]:
    """A word may also name a relation that is only inferred."""
    companion = _with_before(context, cursor)
    for port, mentions in context.named_ports.items():
        for each in mentions if cursor.at.ports[port] else ():
            if each.mask & cursor.mask:
                continue
            yield _named(context, cursor, port, each)
            if each.mask & companion >> 1 and not (each.both_ways or context.order.is_noun(each)):
                # Who "acted with" someone did the same as they did, to the same thing.
                peers = replace(each, both_ways=True, parts=(*each.parts, context.features.peers()))
                yield _named(context, cursor, port, peers)


def _with_before(context: Context, cursor: Cursor) -> int:
    """The "with" that stands before the name of a cursor's root, if one does."""
    sentence = context.sentence
    return cursor.name and context.order.before(cursor.name) & sentence.havings & sentence.prepositions


def _reads(context: Context, cursor: Cursor, port: int) -> float:
    each, in_all = context.routes.fan_out(port)
    return len(cursor.ids) + min(len(cursor.ids) * each, in_all)


def _far_owner(context: Context, cursor: Cursor, mention: SchemaMention) -> Part:
    owner = context.order.owner(mention.mask) & cursor.mask
    is_far = bool(owner and cursor.head & cursor.nouns | cursor.name) and not any(
        each.mask & owner for each, _ in cursor.uses
    )
    return context.features.far_owner(is_far)


def _named(context: Context, cursor: Cursor, port: int, mention: SchemaMention) -> Move:
    order, features = context.order, context.features
    root_acts = bool(port & 1) == context.subject_acts(mention)
    is_noun = order.is_noun(mention)
    # A verb's direction matters only where the data allows both.
    matters = (is_noun or bool(cursor.at.ports[port ^ 1])) and not mention.both_ways
    # A relation that is only called after its class says no more than the class would.
    classes = context.namesakes(mention) if root_acts else ()
    parts = (
        *mention.parts,
        features.named_hop(),
        features.gap(max(order.gap(mention.mask, cursor.mask), order.gap(mention.mask, cursor.head) / 2)),
        features.against(matters and root_acts == order.source_acts(mention, cursor.mask)),
        _far_owner(context, cursor, mention),
        features.rare(max((context.rarity(cursor.at, port, each) for each in classes), default=0)),
    )
    make = partial(_hop, context, cursor, port, mention, root_acts or not is_noun or mention.both_ways, parts)
    mask, reads = cursor.mask | mention.mask, _reads(context, cursor, port)
    return Move(cursor.cost + total(parts), mask, port ^ mention.both_ways, make, reads)


def through(
    context: Context, query: Callable[[], Query], ids: Ids, port: int
) -> tuple[Callable[[], Query], Ids]:
    """The query and the individuals beyond a port."""

    def beyond() -> Query:
        source = context.evaluator.remember(query(), ids)
        return reduce(
            or_, (Related(step.relation, source, not step.inverse) for step in context.routes.steps(port))
        )

    return beyond, context.reached.beyond(ids, port, query) if len(ids) else ids


def values_of(
    context: Context, query: Callable[[], Query], ids: Ids, attribute: int
) -> tuple[Callable[[], Query], Ids]:
    """The query and the values of an attribute."""

    def beyond() -> Query:
        return Related(context.index.iri(attribute), context.evaluator.remember(query(), ids), True)

    return beyond, mass_union(ids, context.index.core.postings.of(attribute))


def _has_name(cursor: Cursor) -> bool:
    return any(isinstance(each, ValueMention) and each.is_name for each in cursor.mentions)


def _hop(
    context: Context,
    cursor: Cursor,
    port: int,
    mention: SchemaMention | None,
    is_head: bool,
    parts: Sequence[Part],
) -> Cursor | None:
    query, ids = through(context, cursor.query, cursor.ids, port)
    # Nothing is worth saying only of a way that was asked for, or that starts at a name.
    if not len(ids) and not (mention or (cursor.origin is None and _has_name(cursor)) or cursor.empty):
        return None
    left = cursor.origin if port == cursor.port ^ 1 else None
    if left is not None and not (mention is None or cursor.at.is_link or _with_before(context, left)):
        left = None
    if mention is not None and mention.both_ways:
        left, port = cursor, port ^ 1
        query, ids = through(context, query, ids, port)
    if (
        left is not None
        and (left.name or left is cursor or len(left.ids) == 1)
        and len(intersect(ids, left.ids))
    ):
        # Out and back again means the others.
        reached, excluded = query, left.query
        query, ids = (lambda: reached() & ~excluded()), difference(ids, left.ids)
        if not len(ids) and mention is None:
            return None
    uses = [(mention, "relation" if is_head else "had")] if mention else []
    grown = cursor.onward(query, ids, uses, parts, NO_PORT if left is cursor else port)
    grown.aimless = mention is None
    grown.strayed = _strayed(cursor) if mention is None else 0
    if cursor.at.is_link and cursor.origin is not None:
        # A word for a link, like "neighbours", also stands for what is at its other end.
        grown.head = cursor.head
    if mention is not None and is_head:
        grown.head |= mention.mask
        grown.nouns |= context.noun(mention)
    elif (
        mention is not None
        and mention.mask & context.sentence.plurals
        and mention.mask < cursor.mask & -cursor.mask
    ):
        # "Directors born in Oslo" speaks of the directors, even where the tree goes on to what has them.
        grown.nouns |= context.noun(mention)
    return grown


def readouts(context: Context, cursor: Cursor) -> Iterator[Move]:
    for each in context.properties:
        # "Named" gives a name, and never asks for one.
        if (
            not each.mask & (cursor.mask | context.sentence.namings)
            and context.routes.of_attribute(each.element.id).bits & cursor.at.bits
        ):
            parts = (*each.parts, context.features.read_out(), _far_owner(context, cursor, each))
            make = partial(read_out, context, cursor, each, parts)
            yield Move(cursor.cost + total(parts), cursor.mask | each.mask, TO_VALUES, make, len(cursor.ids))
    for value in context.kinds_of_value:
        if (
            not value.mask & cursor.mask
            and context.routes.of_attribute(value.attribute).bits & cursor.at.bits
        ):
            parts = (*value.parts, context.features.values_by_word())
            pick = partial(_with_word, context, cursor, value, parts)
            yield Move(cursor.cost + total(parts), cursor.mask | value.mask, TO_VALUES, pick, len(cursor.ids))


def _with_word(context: Context, cursor: Cursor, value: ValueMention, parts: Sequence[Part]) -> Cursor | None:
    query, ids = values_of(context, cursor.query, cursor.ids, value.attribute)
    grown = cursor.onward(
        lambda: query() & value.values, intersect(ids, value.ids), [(value, "values")], parts
    )
    grown.attribute, grown.head, grown.place = value.attribute, value.mask, cursor.at
    return grown if len(grown.ids) else None


def owners(context: Context, cursor: Cursor) -> Iterator[Move]:
    """From values that were picked by their count, back to all that have them: "films of the commonest genre"."""
    if cursor.attribute is not None and cursor.measured:
        parts = (context.features.read_out(),)
        yield Move(
            cursor.cost + total(parts), cursor.mask, cursor.at, partial(_owners, context, cursor, parts)
        )


def _owners(context: Context, cursor: Cursor, parts: Sequence[Part]) -> Cursor:
    assert cursor.attribute is not None
    attribute = context.index.iri(cursor.attribute)
    ids = mass_union(cursor.ids, context.index.core.postings.of(cursor.attribute, inverse=True))
    grown = cursor.onward(
        lambda: Related(attribute, context.evaluator.remember(cursor.query(), cursor.ids)), ids, (), parts
    )
    grown.head = cursor.origin.head if cursor.origin else 0
    return grown


def read_out(context: Context, cursor: Cursor, mention: SchemaMention, parts: Sequence[Part]) -> Cursor:
    attribute, uses = mention.element.id, [(mention, "values")] * (mention not in cursor.mentions)
    grown = cursor.onward(*values_of(context, cursor.query, cursor.ids, attribute), uses, parts)
    grown.attribute, grown.head, grown.place = attribute, mention.mask, cursor.at
    grown.nouns |= context.noun(mention)
    return grown


def implied_hop(context: Context, cursor: Cursor, port: int, part: Part, head: int = 0) -> Move:
    """A hop that the words mean without naming it. `head` are those that then stand for what it leads to."""

    def make() -> Cursor | None:
        if grown := _hop(context, cursor, port, None, False, (part,)):
            grown.aimless, grown.strayed, grown.head = False, 0, grown.head | head
        return grown

    return Move(cursor.cost + part[2], cursor.mask, port, make, _reads(context, cursor, port))
