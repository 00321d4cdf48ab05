"""Moves that compare with no number: "denser than gold", "above average", "in the same city as X"."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

from q2s.interpret.keywords import first_of, last_of, positions
from q2s.interpret.mentions import Marker, Modifier, SchemaMention
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.search.arrival import locate
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor, Move, Use
from q2s.interpret.search.moves.measures import Measures, Option
from q2s.interpret.search.moves.narrowing import is_measured_by
from q2s.interpret.search.targets import Target, Targets
from q2s.semplore.execution.measures import exceeding
from q2s.semplore.model.comparisons import Compared, Exceeds, Same
from q2s.semplore.model.query import Query, Related, Top


def relatives(context: Context, measures: Measures, cursor: Cursor) -> Iterator[Move]:
    """From the things after "than", to all that compare so with them."""
    features = context.features
    for modifier in context.modifiers:
        if not modifier.relative or modifier.mask & cursor.mask or cursor.empty:
            continue
        if not (first_of(cursor.mask) > last_of(modifier.mask) if cursor.mask else modifier.implicit):
            continue
        for option in measures.options(modifier, cursor.at):
            mask = modifier.mask | option.mask
            if not mask & cursor.mask and is_measured_by(cursor, option):
                parts = (
                    *option.parts,
                    features.relative(),
                    features.gap(context.order.gap(mask, cursor.mask)),
                )
                make = partial(_compared, context, cursor, modifier, option, parts)
                reads = 8 * context.index.core.relation(*option.measure.path[0]).size
                yield Move(
                    cursor.cost + total(parts), cursor.mask | mask, context.routes.everywhere, make, reads
                )


def _compared(
    context: Context, cursor: Cursor, modifier: Modifier, option: Option, parts: Sequence[Part]
) -> Cursor:
    assert modifier.relative is not None
    first, other = option.measure.path[0], context.evaluator.remember(cursor.query(), cursor.ids)
    operator, against = modifier.relative
    query = Compared(Related(first.relation, Top(), first.inverse), option.measure, operator, other, against)
    grown = cursor.onward(
        lambda: query, context.evaluator.ids(query), [(modifier, "relative"), *option.uses], parts
    )
    grown.anchors |= modifier.mask
    return grown


def contrasts(context: Context, cursor: Cursor) -> Iterator[Move]:
    """Those of the root for which one named attribute compares so with another: "savings above checking"."""
    order, features = context.order, context.features
    for modifier in context.modifiers:
        if (
            not modifier.relative
            or modifier.implicit
            or modifier.about == "size"
            or modifier.mask & cursor.mask
        ):
            continue
        taken, end = cursor.mask | modifier.mask, last_of(modifier.mask)
        own = [
            each
            for each in context.properties
            if not each.mask & taken and context.routes.of_attribute(each.element.id).bits & cursor.at.bits
        ]
        for other in (each for each in own if order.follows(each.mask, modifier.mask)):
            for one in (
                each for each in own if last_of(each.mask) < end and each.element.id != other.element.id
            ):
                if (test := _exceeding(context, cursor, modifier, one, other)) is not None:
                    gaps = order.gap(one.mask, modifier.mask) + order.gap(
                        one.mask | modifier.mask, cursor.mask
                    )
                    parts = (*one.parts, *other.parts, features.contrast(), features.gap(gaps))
                    uses = (modifier, "relative"), (one, "measure"), (other, "measure")
                    make = partial(_contrasted, context, cursor, test, uses, parts)
                    yield Move(
                        cursor.cost + total(parts),
                        taken | one.mask | other.mask,
                        cursor.at,
                        make,
                        8 * len(cursor.ids),
                    )


def _exceeding(
    context: Context, cursor: Cursor, modifier: Modifier, one: SchemaMention, other: SchemaMention
) -> Exceeds | None:
    """The test, if both attributes hold numbers or both hold dates."""
    assert modifier.relative is not None
    operator, ids = modifier.relative[0], (one.element.id, other.element.id)
    values, iris = [cursor.at.attributes[each] for each in ids], list(map(context.index.iri, ids))
    are_dates = all(each.is_date for each in values)
    if not (are_dates or all(each.is_number for each in values)) or not (
        cursor.mask or cursor.query() == Related(iris[0])
    ):
        return None
    high, low = iris if operator[0] == ">" else iris[::-1]
    return Exceeds(Top(), [high], [low], "date" if are_dates else "number", "=" in operator)


def _contrasted(
    context: Context, cursor: Cursor, test: Exceeds, uses: Sequence[Use], parts: Sequence[Part]
) -> Cursor:
    grown = cursor.extended(uses, parts)
    grown.query, grown.ids = (
        lambda: replace(test, of=cursor.query()),
        exceeding(context.evaluator, cursor.ids, test),
    )
    grown.anchors, grown.aimless = cursor.anchors | uses[0][0].mask, False
    return locate(context, grown)


def sames(context: Context, targets: Targets, cursor: Cursor) -> Iterator[Move]:
    features, order = context.features, context.order
    for marker in context.markers("same"):
        if marker.mask & cursor.mask or cursor.empty:
            continue
        free = [
            each
            for each in targets.at(cursor.at)
            if each.path and not each.mask & (cursor.mask | marker.mask)
        ]
        for target in free if cursor.anchors and first_of(cursor.anchors) > last_of(marker.mask) else ():
            # A verb before "same" may belong to the noun after it: "born in the same city".
            is_next = order.follows(target.mask & -marker.mask, marker.mask)
            # What is "not in the same city as X" is not X either.
            is_denied = any(
                order.follows(marker.mask, 1 << at) for at in positions(context.sentence.negations)
            )
            for keeps_self in (False, True)[is_denied:] if is_next else ():
                parts = (*target.parts, features.keeps_self(keeps_self))
                make = partial(_same_as, context, cursor, marker, target, keeps_self, parts)
                mask = cursor.mask | marker.mask | target.mask
                yield Move(cursor.cost + total(parts), mask, cursor.at, make, 8 * len(cursor.ids))
        earlier = [
            each for each in free if first_of(each.mask) < first_of(marker.mask) and len(each.path) == 1
        ]
        for one, other in combinations(earlier, 2) if not cursor.sealed else ():
            pair = one.mask | other.mask
            if (
                not one.mask & other.mask
                and one.path != other.path
                and order.between(one.mask, other.mask) & context.sentence.ands
            ):
                # The noun after "same" says what both lead to.
                noun = context.sentence.phrase_from(last_of(marker.mask) + 1) & ~cursor.mask
                parts = (*one.parts, *other.parts)
                test = partial(_coinciding, context, cursor, marker, one, other, noun, parts)
                mask = cursor.mask | marker.mask | pair | noun
                yield Move(cursor.cost + total(parts), mask, cursor.at, test, 8 * len(cursor.ids))


def _same_as(
    context: Context, cursor: Cursor, marker: Marker, target: Target, keeps_self: bool, parts: Sequence[Part]
) -> Cursor:
    own = query = context.evaluator.remember(cursor.query(), cursor.ids)
    for step in target.path:
        query = Related(step.relation, query, not step.inverse)
    for step in reversed(target.path):
        query = Related(step.relation, query, step.inverse)
    found: Query = query if keeps_self else query & ~own
    uses = [(marker, "same"), *((each, "shared") for each in target.mentions)]
    return cursor.onward(lambda: found, context.evaluator.ids(found), uses, parts)


def _coinciding(
    context: Context,
    cursor: Cursor,
    marker: Marker,
    one: Target,
    other: Target,
    noun: int,
    parts: Sequence[Part],
) -> Cursor | None:
    query = Same(context.evaluator.remember(cursor.query(), cursor.ids), one.path, other.path)
    grown = cursor.extended(
        [(marker, "same"), *((each, "shared") for each in one.mentions + other.mentions)], parts
    )
    grown.query, grown.ids = (lambda: query), context.evaluator.ids(query)
    grown.mask, grown.anchors = grown.mask | noun, grown.anchors | marker.mask
    return locate(context, grown) if len(grown.ids) else None
