"""Moves for "and", "or" and "not": most join two trees at their roots."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from q2s.interpret.keywords import first_of, last_of, positions
from q2s.interpret.mentions import SchemaMention, ValueMention
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.search.arrival import locate
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import NO_PORT, Cursor, Move
from q2s.interpret.search.moves.hops import through, values_of
from q2s.interpret.search.word_order import inside
from q2s.semplore.execution.operations import difference
from q2s.semplore.model.query import Query, Related, Top
from summarizer.arrays import Ids, distinct, intersect
from summarizer.rack import OWN_NAME

#: The roles of the word before "is not" in "whose code is not 5".
_SAYS_OF_WHAT = ("attribute", "measure", "relation", "had")


def joins(context: Context, one: Cursor, other: Cursor) -> Iterator[Move]:
    """The ways to join two cursors that share no word."""
    if first_of(one.mask) > first_of(other.mask):
        one, other = other, one
    sentence, cost, mask = context.sentence, one.cost + other.cost, one.mask | other.mask
    if sentence.ands | sentence.ors:
        yield from _parallels(context, one, other)
        yield from _parallels(context, other, one)
    if one.attribute is not None or other.attribute is not None:
        return
    if sentence.ands | sentence.ors:
        yield from _alternatives(context, one, other)
    # A name may be tested against a superlative's result, which nothing else may narrow.
    is_claim = sentence.wants == "yes or no" and bool(one.name or other.name)
    if (one.sealed and not is_claim) or not (one.at.bits & other.at.bits or _denies(context, one, other)):
        return
    order, features = context.order, context.features
    parts: list[Part] = [features.gap(order.gap(one.mask, other.mask))]
    if (negation := negation_of(context, other) & ~one.mask) and not other.empty:
        earlier = sum(each.mask < negation for each in other.mentions) - any(
            role in _SAYS_OF_WHAT for _, role in other.uses
        )
        denied = (*parts, features.wide_negation(max(earlier, 0)))
        yield Move(
            cost + total(denied),
            mask | negation,
            one.at,
            partial(_both, context, one, other, negation, denied),
        )
    if not ((other.sealed and not is_claim) or is_bare_class(one) or is_bare_class(other)):
        pairs = ((one, other), (other, one))
        parts = [
            *parts,
            *max((order.apart(a.head & a.nouns, b.name, b.head & b.nouns) for a, b in pairs), key=len),
        ]
        parts.append(
            features.names_apart(bool(one.name and other.name and order.between(one.name, other.name)))
        )
        yield Move(cost + total(parts), mask, one.at, partial(_both, context, one, other, 0, parts))


def _denies(context: Context, one: Cursor, other: Cursor) -> bool:
    """Whether two roots that can share no individual are still worth joining, to answer no."""
    return context.sentence.wants == "yes or no" and not set(one.at.families).isdisjoint(other.at.families)


def negation_of(context: Context, cursor: Cursor) -> int:
    """The "not" that stands before a cursor's first word, or before its first value."""
    if not context.sentence.negations & ~cursor.mask:
        return 0
    starts = [1 << first_of(each) for each in (cursor.mask, cursor.anchors) if each]
    words = (1 << at for at in positions(context.sentence.negations & ~cursor.mask))
    return next((word for word in words if any(context.order.follows(start, word) for start in starts)), 0)


def is_bare_class(cursor: Cursor) -> bool:
    """Whether a cursor is only a class, which narrowing applies without a join."""
    first = cursor.mentions[0]
    return (
        cursor.origin is None and not cursor.anchors and isinstance(first, SchemaMention) and first.is_class
    )


def _joint(context: Context, earlier: int, later: int, own: int) -> tuple[int, int]:
    """The words between two parts, and how many of those belong to neither and matter."""
    between = inside(last_of(earlier), first_of(later))
    return between, (between & context.omissions.solid & ~own).bit_count()


def _alternatives(context: Context, one: Cursor, other: Cursor) -> Iterator[Move]:
    sentence, features, mask = context.sentence, context.features, one.mask | other.mask
    if bool(one.anchors) != bool(other.anchors) or one.empty or other.empty:
        return
    is_kin = bool(one.at.bits & other.at.bits)
    if (one.origin is None) != (other.origin is None) and not is_kin:
        return
    earlier, later = one.anchors or one.mask, other.anchors or other.mask
    between, strays = _joint(context, earlier, later, mask)
    parted = sentence.words[last_of(earlier)].phrase != sentence.words[first_of(later)].phrase
    # In "A, B or C" the comma says what the "or" does.
    joint = between & (sentence.ors | sentence.ands) & ~mask
    listed = parted and not joint and other.mask & (sentence.ors | sentence.ands)
    listed = listed and one.sealed == other.sealed
    if earlier > later or strays > 1 or not (joint or listed) or between & sentence.negations:
        return
    # "Except A and B" leaves out either.
    is_or = listed or joint & sentence.ors or negation_of(context, one)
    if not is_or and sentence.wants == "yes or no":
        return
    parts = (
        features.and_as_or(not is_or),
        features.unlike(bool(one.anchors) and not is_kin),
        features.gap(strays),
    )
    make = partial(_either, context, one, other, joint, parts)
    yield Move(one.cost + other.cost + total(parts), mask | joint, context.routes.everywhere, make)


def _trail(cursor: Cursor) -> tuple[Cursor, list[Cursor]]:
    """The start of the plain path that ends at a cursor, and the cursors after each of its hops."""
    steps: list[Cursor] = []
    while (
        cursor.origin is not None and (cursor.port >= 0 or cursor.attribute is not None) and not cursor.sealed
    ):
        steps.insert(0, cursor)
        cursor = cursor.origin
    return cursor, steps


def _slot(cursor: Cursor) -> object:
    """What a cursor's one condition is about, if it has just one and has not moved: an attribute or a measure."""
    if cursor.origin is not None or cursor.sealed or cursor.empty or not cursor.anchors:
        return None
    value = next((each for each in cursor.mentions if each.mask == cursor.anchors), None)
    if isinstance(value, ValueMention):
        return "name" if value.is_name else value.attribute
    return cursor.measured.measure if value and cursor.measured else None


def _parallels(context: Context, one: Cursor, other: Cursor) -> Iterator[Move]:
    """A second value can take the path that the first took: "borders China and India", "in 1989 but not 1990"."""
    if one.origin is None or (slot := _slot(other)) is None:
        return
    sentence, (start, steps) = context.sentence, _trail(one)
    if (
        not steps
        or _slot(start) != slot
        or not start.at.bits & other.at.bits
        or start.anchors > other.anchors
    ):
        return
    between, strays = _joint(context, start.anchors, other.anchors, one.mask | other.mask)
    if between & sentence.ands:
        negation = between & sentence.negations & ~(one.mask | other.mask)
        parts = context.features.likewise(), context.features.gap(min(strays, 2))
        make = partial(_likewise, context, one, other, negation, parts)
        yield Move(one.cost + other.cost + total(parts), one.mask | other.mask | negation, one.at, make)


def _likewise(
    context: Context, one: Cursor, other: Cursor, negation: int, parts: Sequence[Part]
) -> Cursor | None:
    query, ids = other.query, other.ids
    for step in _trail(one)[1]:
        if step.attribute is None:
            query, ids = through(context, query, ids, step.port)
        else:
            query, ids = values_of(context, query, ids, step.attribute)
    return _both(context, one, other.onward(query, ids, (), ()), negation, parts)


def complements(context: Context, cursor: Cursor) -> Iterator[Move]:
    """ "Not" with no tree to take away from: all other values of the root's attribute, or all with another value."""
    if (
        cursor.empty
        or not (negation := negation_of(context, cursor.origin or cursor))
        or negation & cursor.mask
    ):
        return
    slot = _slot(cursor)
    attribute = cursor.attribute if cursor.origin else slot if isinstance(slot, int) else None
    if attribute is not None and attribute != OWN_NAME:
        parts = (context.features.complement(),)
        make = partial(_complement, context, cursor, attribute, negation, parts)
        yield Move(cursor.cost + total(parts), cursor.mask | negation, cursor.at, make, len(cursor.ids))


def _complement(
    context: Context, cursor: Cursor, attribute: int, negation: int, parts: Sequence[Part]
) -> Cursor:
    every = Related(context.index.iri(attribute), Top(), cursor.attribute is not None)
    grown = cursor.extended((), parts)
    grown.query, grown.ids = (
        (lambda: every & ~cursor.query()),
        difference(context.evaluator.ids(every), cursor.ids),
    )
    grown.mask, grown.anchors, grown.origin = cursor.mask | negation, cursor.anchors | negation, None
    grown.below = _cut_off(cursor)
    return locate(context, grown)


def _cut_off(cursor: Cursor) -> tuple[tuple[int, Cursor], ...]:
    return tuple((NO_PORT, each) for _, each in cursor.below)


def _joined(
    context: Context, one: Cursor, other: Cursor, query: Callable[[], Query], ids: Ids, words: int
) -> Cursor:
    grown = Cursor(query, ids, one.mask | other.mask | words, one.mentions + other.mentions)
    grown.uses, grown.below = one.uses + other.uses, one.below + other.below
    grown.head, grown.nouns, grown.name = (
        one.head | other.head,
        one.nouns | other.nouns,
        one.name | other.name,
    )
    grown.anchors, grown.origin = one.anchors | other.anchors, one.origin or other.origin
    grown.visited, grown.empty = one.visited | other.visited, one.empty or other.empty
    grown.attribute, grown.place, grown.measured = one.attribute, one.at, one.measured or other.measured
    return locate(context, grown.pay(*one.parts, *other.parts))


def _either(context: Context, one: Cursor, other: Cursor, words: int, parts: Sequence[Part]) -> Cursor:
    ids = distinct(np.concatenate([one.ids, other.ids]))
    grown = _joined(context, one, other, lambda: one.query() | other.query(), ids, words)
    grown.sealed, grown.aimless = one.sealed or other.sealed, one.aimless and other.aimless
    grown.below = _cut_off(grown)
    return grown.pay(*parts)


def _is_role(branch: Cursor, rest: Cursor) -> bool:
    """Whether a branch is the only noun for the root, as "authors" is in "authors born in Oslo"."""
    return (
        branch.origin is None
        and bool(branch.head & branch.nouns)
        and not (rest.head & rest.nouns or rest.name)
    )


def _both(
    context: Context, one: Cursor, other: Cursor, negation: int, parts: Sequence[Part]
) -> Cursor | None:
    def query() -> Query:
        return one.query() & (~other.query() if negation else other.query())

    features, ids = context.features, (difference if negation else intersect)(one.ids, other.ids)
    if not len(ids) and one.name and other.name:
        # "Is A B" may be denied, but "are A and B" does not ask whether they are one.
        is_listed = context.order.between(one.name, other.name) & context.sentence.ands
        if context.sentence.wants != "yes or no" or is_listed:
            return None
    grown = _joined(context, one, other, query, ids, negation)
    if negation:
        grown.below, grown.name, grown.anchors = (
            one.below + _cut_off(other),
            one.name,
            grown.anchors | negation,
        )
    if one.attribute is not None:
        grown.origin = None
    pairs = ((one, other),) if negation else ((one, other), (other, one))
    idle = any(
        0 < len(ids) == len(kept.ids) and (negation or not (branch.anchors or _is_role(branch, kept)))
        for kept, branch in pairs
    )
    grown.narrowed = any(each.narrowed or (each.name and len(ids) < len(each.ids)) for each in (one, other))
    if grown.name:
        grown.nouns &= ~grown.head
        # "Portland Maine" is a Portland.
        grown.pay(features.later_name(not one.name and bool(one.anchors)))
    elif grown.at.is_link and all(each.origin and each.origin.name for each in (one, other)):
        # Two names and nothing else ask about the link between them. A plural, like "senators", asks who has it.
        grown.head |= 0 if context.sentence.plurals & grown.mask & ~context.sentence.proper else grown.mask
    return grown.pay(*parts, features.idle(idle))
