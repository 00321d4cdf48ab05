"""Measures that look back along the tree itself: how many of the things it came from each root has, or their total.

"The most common nationality of pilots" counts pilots for each nationality. "The country with the most female
laureates" counts just those laureates that the tree has already picked.
"""

from collections.abc import Iterator

from q2s.interpret.mentions import Modifier
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.moves.measures import Option
from q2s.semplore.model.query import And, Measure, Query, Related, Step, Top
from q2s.view.places import Place

#: Steps back along a tree.
_DEEPEST = 3


def _sources(
    context: Context, cursor: Cursor, depth: int
) -> Iterator[tuple[tuple[Step, ...], Cursor | None]]:
    """Each path back from a root, with the cursor at its end; None for all the owners of a bare attribute."""
    if cursor.attribute is None and cursor.origin is None and not cursor.anchors:
        # "Who won twice" counts along the bare relation that the tree began with.
        query = cursor.query()
        for part in query.parts if isinstance(query, And) else (query,):
            if (
                isinstance(part, Related)
                and cursor.mask
                and context.index.core.dictionary.find(part.relation) in context.routes.ports_of
            ):
                yield (Step(part.relation, part.inverse),), None
        return
    if cursor.attribute is None:
        branches = [(context.routes.steps(port ^ 1)[0], below) for port, below in cursor.below if port >= 0]
    elif cursor.origin is None:
        yield from [] if cursor.anchors else [((Step(context.index.iri(cursor.attribute), True),), None)]
        return
    else:
        branches = [(Step(context.index.iri(cursor.attribute), True), cursor.origin)]
    for step, below in branches:
        yield (step,), below
        # A path cannot say what narrowed the things along it.
        if depth > 1 and len(below.below) == 1 and below.anchors == below.below[0][1].anchors:
            yield from (((step, *path), source) for path, source in _sources(context, below, depth - 1))


def tallies(context: Context, modifier: Modifier, cursor: Cursor) -> Iterator[Option]:
    if not (modifier.counts or modifier.total) or cursor.empty or modifier.date_bounds:
        return
    features = context.features
    counted = modifier.counted & context.omissions.solid
    for path, source in _sources(context, cursor, _DEEPEST):
        words = source.head | source.name if source else 0
        # A bare class within two relations is among `Measures`, which also counts those that have none.
        is_plain = cursor.attribute is None and source and not source.anchors and source.origin is None
        if (is_plain and len(path) < _DEEPEST and counted & words) or (
            source and (source.sealed or source.name)
        ):
            continue
        end: Query = context.evaluator.remember(source.query(), source.ids) if source else Top()
        parts = features.tally(), features.tally_step(len(path) - 1)
        if modifier.total:
            place: Place = source.at if source else cursor.at
            for each in context.properties:
                values = place.attributes.get(each.element.id)
                if values and values.is_number and not each.mask & modifier.mask:
                    last = Step(context.index.iri(each.element.id))
                    measure = Measure((*path, last), total=modifier.total, through=end)
                    gap = features.gap(context.order.gap(each.mask, modifier.mask))
                    yield Option(measure, modifier.bounds, (*parts, *each.parts, gap), ((each, "measure"),))
        else:
            meant = counted & words
            elsewhere = features.misplaced(bool(counted & cursor.mask & ~cursor.head) and not meant)
            unnamed = features.tally_unnamed(not meant and not modifier.only_counts)
            # "The top 10 by population" are not its commonest values.
            is_amount = cursor.attribute is not None and context.routes.values_of(cursor.attribute).is_number
            amounts = features.counted_numbers(is_amount and modifier.count > 1 and not modifier.only_counts)
            yield Option(
                Measure(path, "count", end), modifier.bounds, (*parts, elsewhere, unnamed, amounts), (), meant
            )
