"""What words mean by the way that a graph is modelled: the holder and the time of an office, the kinds of a class."""

from collections.abc import Iterator, Sequence
from functools import partial

from q2s.interpret import english
from q2s.interpret.mentions import Modifier
from q2s.interpret.ranking.feature import Part, amount, total
from q2s.interpret.search.arrival import locate
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor, Move
from q2s.interpret.search.moves.hops import implied_hop
from q2s.semplore.model.query import Bound, Having, Measure, Query, Related, Top


def kinds(context: Context, cursor: Cursor) -> Iterator[Move]:
    """Where classes are the data, the plural of one's name means those below it: "carpal bones"."""
    if cursor.origin is None and cursor.name == cursor.mask and amount(cursor.parts, "pluralised"):
        for port in (each for each in context.routes.to_kinds if cursor.at.ports[each]):
            yield implied_hop(context, cursor, port, context.features.to_kinds(), cursor.name)


def holders(context: Context, cursor: Cursor) -> Iterator[Move]:
    """Links that no word names stand for those who hold them: "the first president" is no term of office."""
    # Where nothing more has been said of them, a shortcut across them does the same.
    is_narrowed = cursor.origin is None or cursor.mask != cursor.origin.mask
    for port in context.routes.to_holders if is_narrowed and not cursor.head else ():
        if cursor.at.ports[port] and port != cursor.port ^ 1:
            yield implied_hop(context, cursor, port, context.features.to_holder())


def periods(context: Context, cursor: Cursor) -> Iterator[Move]:
    """Links that had begun and not ended at some time in a year, or on a day: "president in 1875"."""
    for modifier in context.modifiers:
        is_period = {each.operator for each in modifier.date_bounds} in ({"="}, {">=", "<="})
        if is_period and not modifier.mask & cursor.mask and (test := _during(context, cursor, modifier)):
            parts = (
                context.features.during(),
                context.features.gap(context.order.gap(modifier.mask, cursor.mask)),
            )
            make = partial(_narrow, context, cursor, modifier, test, parts)
            yield Move(
                cursor.cost + total(parts), cursor.mask | modifier.mask, cursor.at, make, len(cursor.ids)
            )


def _during(context: Context, cursor: Cursor, modifier: Modifier) -> Query | None:
    held, tests = cursor.at.attributes, []
    for words, operator, pick in ((english.BEGINNING, "<=", max), (english.ENDING, ">=", min)):
        called = sorted(context.names.measuring(words).items(), key=lambda each: total(each[1]))
        timed = (each for each, _ in called if each in held and (held[each].is_date or held[each].is_year))
        if (attribute := next(timed, None)) is None:
            return None
        is_date = held[attribute].is_date
        if not (bounds := modifier.date_bounds if is_date else modifier.bounds):
            return None
        relation, limit = context.index.iri(attribute), Bound(operator, pick(each.value for each in bounds))  # type: ignore[arg-type]
        tests.append(Having(Top(), Measure([relation], "date" if is_date else "number"), [limit]))
    is_over = Related(relation)
    is_open = len(context.evaluator.among(cursor.ids, is_over)) < len(cursor.ids)
    return tests[0] & (tests[1] | ~is_over if is_open else tests[1])


def _narrow(
    context: Context, cursor: Cursor, modifier: Modifier, test: Query, parts: Sequence[Part]
) -> Cursor:
    grown = cursor.extended(((modifier, "comparison"),), parts)
    grown.query, grown.ids = (lambda: cursor.query() & test), context.evaluator.among(cursor.ids, test)
    grown.aimless, grown.anchors = False, grown.anchors | modifier.mask
    return locate(context, grown)
