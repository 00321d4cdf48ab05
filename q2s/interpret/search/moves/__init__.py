"""The ways in which a tree starts and grows.

A kind of move is a function from a cursor to `Move`s. To add one, write it in a module here and call it from
`Moves.of`. Seeds, unnamed hops and joins are offered by the search itself, which lines them up lazily.
"""

from collections.abc import Iterator

from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor, Move
from q2s.interpret.search.moves.hops import named_hops, owners, readouts
from q2s.interpret.search.moves.implied import holders, kinds, periods
from q2s.interpret.search.moves.joins import complements
from q2s.interpret.search.moves.measures import Measures
from q2s.interpret.search.moves.narrowing import classifications, modifications, spellings
from q2s.interpret.search.moves.rivals import contrasts, relatives, sames
from q2s.interpret.search.moves.seeds import seeds
from q2s.interpret.search.moves.translations import translations
from q2s.interpret.search.targets import Targets


class Moves:
    def __init__(self, context: Context, targets: Targets) -> None:
        self._context, self._measures, self._targets = context, Measures(context), targets
        self._has_relative = any(each.relative for each in context.modifiers)
        self._has_same = bool(context.markers("same"))
        self._has_language = bool(context.markers("language"))

    def first(self) -> Iterator[Move]:
        return seeds(self._context, self._measures)

    def of(self, cursor: Cursor) -> Iterator[Move]:
        context, measures = self._context, self._measures
        if not cursor.sealed:
            yield from modifications(context, measures, cursor)
            yield from complements(context, cursor) if context.sentence.negations and cursor.mask else ()
        if cursor.attribute is not None:
            yield from owners(context, cursor)
            return
        yield from relatives(context, measures, cursor)
        yield from contrasts(context, cursor) if self._has_relative and not cursor.sealed else ()
        yield from () if cursor.sealed else spellings(context, cursor)
        if cursor.mask:
            yield from named_hops(context, cursor)
            yield from kinds(context, cursor) if cursor.name and context.routes.to_kinds else ()
            if cursor.at.is_link:
                yield from holders(context, cursor)
                yield from () if cursor.sealed else periods(context, cursor)
            # The values of a ranking are a column of its table, which keeps their order.
            yield from () if cursor.ranking else readouts(context, cursor)
            yield from translations(context, cursor) if self._has_language else ()
            yield from () if cursor.sealed else classifications(context, cursor)
            yield from sames(context, self._targets, cursor) if self._has_same else ()
