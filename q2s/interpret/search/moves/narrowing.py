"""Moves that keep the root and narrow it: by a class, a comparison or a superlative."""

from collections.abc import Iterator, Sequence
from functools import partial, reduce
from itertools import islice
from operator import or_

import numpy as np

from q2s.interpret.keywords import first_of, last_of
from q2s.interpret.mentions import Modifier, SchemaMention
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.search.arrival import locate
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor, Move
from q2s.interpret.search.moves.measures import Measures, Option
from q2s.semplore.model.query import Concept, Extreme, Having, Query, Related, Top
from summarizer.arrays import distinct, intersect

#: About how many triples a step of a measure reads for each individual.
_MEASURING = 8

_Applied = tuple[Modifier, Option]


def classifications(context: Context, cursor: Cursor) -> Iterator[Move]:
    sentence = context.sentence
    for each in context.classes:
        if not each.mask & cursor.mask and context.routes.of_class(each.element.id).bits & cursor.at.bits:
            apart = sentence.apart(context.noun(each), cursor.name, cursor.head & cursor.nouns)
            parts: tuple[Part, ...] = (
                *each.parts,
                context.features.gap(sentence.gap(each.mask, cursor.mask)),
                context.features.apart(apart),
            )
            if cursor.aimless and cursor.origin is not None and cursor.port >= 0:
                parts += (context.features.rare(context.rarity(cursor.origin.at, cursor.port, each)),)
            make = partial(_classify, context, cursor, each, parts)
            yield Move(cursor.cost + total(parts), cursor.mask | each.mask, cursor.at, make, len(cursor.ids))


def _classify(context: Context, cursor: Cursor, mention: SchemaMention, parts: Sequence[Part]) -> Cursor:
    grown, concept = cursor.extended([mention], parts), Concept(context.index.iri(mention.element.id))
    grown.query, grown.ids = (
        (lambda: cursor.query() & concept),
        intersect(cursor.ids, context.evaluator.ids(concept)),
    )
    grown.head, grown.aimless = cursor.head | mention.mask, False
    grown.nouns |= 0 if cursor.name else context.noun(mention)
    return grown if len(grown.ids) == len(cursor.ids) else locate(context, grown)


def modifications(context: Context, measures: Measures, cursor: Cursor) -> Iterator[Move]:
    for modifier in context.modifiers:
        for option in () if modifier.mask & cursor.mask else measures.options(modifier, cursor.at):
            mask = modifier.mask | sum(each.mask for each in option.mentions)
            # A cursor without words stands for whatever has one attribute, and is there to be measured by it.
            apt = cursor.mask or cursor.query() == Related(option.measure.path[0].relation)
            if not apt or mask & cursor.mask:
                continue
            parts = (
                *option.parts,
                context.features.gap(context.sentence.gap(mask, cursor.mask)),
                *_scope(context, cursor, modifier, mask),
            )
            reads = len(cursor.ids) * _MEASURING ** len(option.measure.path)
            for more, others in ((0, []), *_alternatives(context, measures, cursor, modifier, option)):
                make = partial(_modify, context, cursor, [(modifier, option), *others], more, parts)
                yield Move(cursor.cost + total(parts), cursor.mask | mask | more, cursor.at, make, reads)


def _alternatives(
    context: Context, measures: Measures, cursor: Cursor, modifier: Modifier, option: Option
) -> Iterator[tuple[int, list[_Applied]]]:
    """A second comparison of the same measure, as in "before 1910 or after 2010", with its words and the "or"."""
    joint = context.sentence.ors & 1 << last_of(modifier.mask) + 1
    for other in context.modifiers if joint and modifier.bounds else ():
        if other.bounds and first_of(other.mask) == last_of(joint) + 1 and not other.mask & cursor.mask:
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
        yield features.gap(sentence.gap(mask, cursor.head) if cursor.head else 1)


def _modify(
    context: Context, cursor: Cursor, applied: Sequence[_Applied], words: int, parts: Sequence[Part]
) -> Cursor | None:
    modifier, option = applied[0]
    sealed = modifier.largest is not None

    def each_of(of: Query) -> list[Extreme | Having]:
        if sealed:
            return [Extreme(of, option.measure, bool(modifier.largest))]
        return [Having(of, each.measure, each.bounds) for _, each in applied]

    ids = distinct(np.concatenate([context.evaluator.select(cursor.ids, each) for each in each_of(Top())]))
    idle = len(ids) == len(cursor.ids)
    # To "how many", none is an answer.
    if (not len(ids) and (sealed or not context.sentence.count)) or (idle and sealed and len(ids) > 2):
        return None
    # The largest of one is an ordinary question with a small answer set.
    share = 2 if not len(ids) else 0 if not idle else 0.5 if not sealed else 2 if cursor.name else 0.1
    grown = cursor.extended(
        (*(each for each, _ in applied), *option.mentions), (*parts, context.features.idle(share))
    )
    grown.query = lambda: reduce(or_, each_of(cursor.query()))
    grown.ids, grown.mask, grown.sealed = ids, grown.mask | words, sealed or not len(ids)
    grown.grounded, grown.aimless = True, False
    return locate(context, grown) if len(ids) else grown
