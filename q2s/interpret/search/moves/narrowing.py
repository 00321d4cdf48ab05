"""Moves that keep the root and narrow it: by a class, a comparison, a superlative or a spelling."""

from collections.abc import Iterator, Sequence
from functools import partial, reduce
from itertools import islice
from operator import or_

import numpy as np

from q2s.interpret.keywords import last_of
from q2s.interpret.mentions import Modifier, Pattern, SchemaMention
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.search.arrival import locate
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor, Measured, Move, Use
from q2s.interpret.search.moves.measures import Measures, Option
from q2s.interpret.search.moves.tallies import tallies
from q2s.semplore.model.comparisons import Measuring, Ranked
from q2s.semplore.model.query import Concept, Extreme, Having, Like, Measure, Query, Related, Top
from summarizer.arrays import Ids, distinct, intersect

#: A ranking with more than this many for each of its places ranks nothing.
_MOST_TIES = 20

_Applied = tuple[Modifier, Option]


def classifications(context: Context, cursor: Cursor) -> Iterator[Move]:
    order, features, subject = (
        context.order,
        context.features,
        context.sentence.content & -context.sentence.content,
    )
    for each in context.classes:
        there = context.routes.of_class(each.element.id)
        # Any class may be denied of a name, and the subject's class of things that are akin to it.
        is_subject = each.mask & subject and not set(there.families).isdisjoint(cursor.at.families)
        is_denied = context.sentence.wants == "yes or no" and (
            0 < cursor.name < each.mask or (is_subject and not cursor.anchors)
        )
        if each.mask & cursor.mask or not (there.bits & cursor.at.bits or is_denied):
            continue
        parts = (
            *each.parts,
            features.gap(order.gap(each.mask, cursor.mask)),
            *order.apart(context.noun(each), cursor.name, cursor.head & cursor.nouns),
        )
        if cursor.aimless and cursor.origin is not None and cursor.port >= 0:
            parts += (features.rare(context.rarity(cursor.origin.at, cursor.port, each)),)
        make = partial(_classify, context, cursor, each, parts)
        yield Move(cursor.cost + total(parts), cursor.mask | each.mask, cursor.at, make, len(cursor.ids))


def _classify(context: Context, cursor: Cursor, mention: SchemaMention, parts: Sequence[Part]) -> Cursor:
    grown, concept = (
        cursor.extended([(mention, "class")], parts),
        Concept(context.index.iri(mention.element.id)),
    )
    grown.query, grown.ids = (
        (lambda: cursor.query() & concept),
        intersect(cursor.ids, context.evaluator.ids(concept)),
    )
    grown.head, grown.aimless = cursor.head | mention.mask, False
    grown.nouns |= 0 if cursor.name else context.noun(mention)
    if cursor.aimless and cursor.origin and cursor.origin.head and cursor.parts[-1][0] == "repeat":
        # With a noun for each, two things of one class were asked for.
        grown.pay(context.features.repeat(-1))
    if cursor.origin is None and not (cursor.anchors or cursor.head):
        grown.pay(context.features.idle(len(grown.ids) == len(context.evaluator.ids(concept))))
    return grown if len(grown.ids) == len(cursor.ids) else locate(context, grown)


def is_measured_by(cursor: Cursor, option: Option) -> bool:
    """A cursor without words stands for whatever has one attribute, and is there to be measured by that alone."""
    return bool(cursor.mask) or cursor.query() == Related(option.measure.path[0].relation)


def modifications(context: Context, measures: Measures, cursor: Cursor) -> Iterator[Move]:
    has_subject = cursor.anchors & context.sentence.content & -context.sentence.content
    for modifier in context.modifiers:
        # "Is X the largest" asks whether X is among the largest of all, which a join finds out.
        is_claim = context.sentence.wants == "yes or no" and has_subject and modifier.largest is not None
        if modifier.mask & cursor.mask or modifier.relative or is_claim:
            continue
        own = measures.options(modifier, cursor.at) if cursor.attribute is None else []
        for option in (*own, *tallies(context, modifier, cursor)):
            mask = modifier.mask | option.mask
            if mask & cursor.mask or not is_measured_by(cursor, option):
                continue
            gap = context.features.gap(context.order.gap(mask, cursor.mask))
            parts = (*option.parts, gap, *_scope(context, cursor, modifier, mask | option.counted))
            reads = context.reached.reads(cursor.ids, option.measure)
            for more, others in ((0, []), *_alternatives(context, measures, cursor, modifier, option)):
                make = partial(_modify, context, cursor, [(modifier, option), *others], more, parts)
                yield Move(cursor.cost + total(parts), cursor.mask | mask | more, cursor.at, make, reads)


def _alternatives(
    context: Context, measures: Measures, cursor: Cursor, modifier: Modifier, option: Option
) -> Iterator[tuple[int, list[_Applied]]]:
    """A second comparison of the same measure, as in "before 1910 or after 2010", with its words and the "or"."""
    joint = context.sentence.ors & 1 << last_of(modifier.mask) + 1
    for other in context.modifiers if joint and modifier.bounds else ():
        if other.bounds and context.order.follows(other.mask, joint) and not other.mask & cursor.mask:
            alike = (each for each in measures.options(other, cursor.at) if each.measure == option.measure)
            yield from ((joint | other.mask, [(other, each)]) for each in islice(alike, 1))


def _scope(context: Context, cursor: Cursor, modifier: Modifier, mask: int) -> Iterator[Part]:
    """A superlative belongs to the noun after it, or else to the nearest one."""
    sentence, features, after = context.sentence, context.features, last_of(modifier.mask) + 1
    if modifier.largest is None:
        return
    nouns = sentence.phrase_from(after) & context.nouns if sentence.content >> after & 1 else 0
    noun = 1 << last_of(nouns) if nouns else 0
    if noun and not noun & (mask | cursor.head | cursor.name):
        yield features.misplaced()
    elif not noun & cursor.head:
        yield features.gap(context.order.gap(mask, cursor.head) if cursor.head else 1)


def _ahead(context: Context, ids: Ids, measure: Measure, largest: bool, values: int) -> int:
    """How many things have one of the first few values. The second highest comes after all that are highest."""
    ahead = 0
    for _ in range(values if len(ids) else 0):
        ahead = len(context.reached.select(ids, Ranked(Top(), measure, largest, ahead + 1)))
    return ahead


def _modify(
    context: Context, cursor: Cursor, applied: Sequence[_Applied], words: int, parts: Sequence[Part]
) -> Cursor | None:
    (modifier, option), features = applied[0], context.features
    sealed, largest, measure = modifier.largest is not None, bool(modifier.largest), option.measure

    ahead = _ahead(context, cursor.ids, measure, largest, modifier.skip)

    def each_of(of: Query) -> list[Measuring]:
        if ahead > modifier.skip:
            return [Extreme(of & ~Ranked(of, measure, largest, ahead), measure, largest)]
        if modifier.count > 1 or modifier.skip:
            return [Ranked(of, measure, largest, modifier.count, modifier.skip)]
        if sealed:
            return [Extreme(of, measure, largest)]
        return [Having(of, each.measure, each.bounds) for _, each in applied]

    ids = cursor.ids
    if ahead > modifier.skip:
        ids = context.evaluator.ids(each_of(context.evaluator.remember(cursor.query(), ids))[0])
    elif len(ids):
        kept = [context.reached.select(ids, each) for each in each_of(Top())]
        ids = kept[0] if len(kept) == 1 else distinct(np.concatenate(kept))
    idle = 0 < len(ids) == len(cursor.ids)
    if (not len(ids) and not cursor.empty and (sealed or not option.is_stated)) or (
        idle and sealed and len(ids) > max(2, modifier.count)
    ):
        return None
    if modifier.count > 1 and len(ids) > _MOST_TIES * modifier.count:
        return None
    # The largest of one is an ordinary question with a small answer set.
    idling = (
        features.idle_comparison
        if not sealed
        else features.idle_on_name
        if cursor.name
        else features.idle_superlative
    )
    role = "superlative" if sealed else "equation" if modifier.is_equation else "comparison"
    grown = cursor.extended((*((each, role) for each, _ in applied), *option.uses), (*parts, idling(idle)))
    grown.query = lambda: reduce(or_, each_of(cursor.query()))
    grown.ids, grown.mask, grown.sealed, grown.aimless = ids, grown.mask | words, sealed, False
    grown.anchors |= modifier.mask
    grown.measured = Measured(modifier, measure, option.named, cursor)
    return locate(context, grown)


def spellings(context: Context, cursor: Cursor) -> Iterator[Move]:
    """Those of the root whose named attribute, or else whose label, is spelt as a pattern says."""
    features, attributes = context.features, cursor.at.attributes if context.patterns else {}
    for pattern in (each for each in context.patterns if not each.mask & cursor.mask):
        ways: list[tuple[int, list[Use], tuple[Part, ...]]] = [
            (each, [], (features.implied(),))
            for each in context.index.rack.schema.labels
            if each in attributes
        ]
        for each in (each for each in context.properties if each.element.id in attributes):
            ways.append((each.element.id, [], (features.shared_measure(), features.implied())))
            if not each.mask & (cursor.mask | pattern.mask):
                gap = features.gap(context.order.gap(each.mask, pattern.mask))
                ways.append((each.element.id, [(each, "attribute")], (*each.parts, gap)))
        for attribute, uses, parts in ways:
            if cursor.mask or cursor.query() == Related(context.index.iri(attribute)):
                mask = cursor.mask | pattern.mask | sum(each.mask for each, _ in uses)
                make = partial(_spelt, context, cursor, pattern, attribute, uses, parts)
                yield Move(cursor.cost + total(parts), mask, cursor.at, make, 50 * len(cursor.ids))


def _spelt(
    context: Context,
    cursor: Cursor,
    pattern: Pattern,
    attribute: int,
    uses: Sequence[Use],
    parts: Sequence[Part],
) -> Cursor:
    test = Related(context.index.iri(attribute), Like(pattern.text, pattern.where))
    grown = cursor.extended([(pattern, "pattern"), *uses], parts)
    grown.query, grown.ids = (lambda: cursor.query() & test), context.evaluator.among(cursor.ids, test)
    grown.anchors, grown.aimless = cursor.anchors | pattern.mask, False
    return locate(context, grown)
