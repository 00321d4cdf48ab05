"""Readings that set a root against the whole that it is part of: "what share of", "are all"."""

from collections.abc import Callable, Iterator
from functools import reduce
from operator import and_, or_

from q2s.interpret.keywords import first_of, last_of
from q2s.interpret.mentions import SchemaMention, ValueMention
from q2s.interpret.ranking.feature import total
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.finishing.finished import Finished, Form, Output
from q2s.semplore.execution.operations import difference
from q2s.semplore.model.query import Concept, Query, Related
from q2s.semplore.model.select import Ask, Field, Question, Select, Total
from summarizer.arrays import intersect


class Shares:
    def __init__(self, context: Context) -> None:
        self._context, self._markers = context, context.markers("share", "every")
        #: By their words, the cheapest trees so far that could be a whole.
        self._wholes: dict[int, Cursor] = {}

    def note(self, cursor: Cursor) -> None:
        """Keep a tree that a later one may be a part of."""
        if self._markers and cursor.head and cursor.anchors and cursor.attribute is None and not cursor.empty:
            self._wholes.setdefault(cursor.mask & self._context.omissions.solid, cursor)

    def of(self, cursor: Cursor, limit: float) -> Iterator[Finished]:
        is_part = cursor.anchors or len(cursor.mentions) > 1
        if not (self._markers and is_part) or cursor.attribute is not None or cursor.name:
            return
        context, omissions = self._context, self._context.omissions
        for marker in (each for each in self._markers if not each.mask & cursor.mask):
            left = omissions.priced & ~(cursor.mask | marker.mask)
            noun = context.sentence.phrase_from(last_of(marker.mask) + 1) & cursor.nouns
            parts = (
                *cursor.parts,
                *omissions.of(left),
                context.features.total(),
                context.features.weak_marker(not marker.sure),
                context.features.off_focus(bool(noun and not noun & cursor.head)),
                context.features.aimless(not cursor.head),
                context.features.stored_instead(
                    any(each.mask & marker.mask and each.is_verbatim for each in context.properties)
                ),
            )
            if (
                total(parts) >= limit
                or (cursor.empty and not cursor.head)
                or not (whole := self._whole(cursor))
            ):
                continue
            ids, about, is_claim = (
                context.evaluator.ids(whole),
                cursor.extended((), ()),
                marker.kind == "every",
            )
            about.ids, about.empty = (
                difference(ids, cursor.ids) if is_claim else ids,
                is_claim and cursor.empty,
            )
            key = ("ask", len(about.ids) > 0) if is_claim else ("share", len(cursor.ids) / max(len(ids), 1))
            form: Form = "yes or no" if is_claim else "totals"
            query = _question(whole, cursor, is_claim)
            if len(ids):
                yield Finished(about, form, query, key, left, parts, total(parts), (Output(marker, "total"),))

    def _whole(self, part: Cursor) -> Query | None:
        """What the first words describe, up to the verb; else the root's class, with the values among those words."""
        context, sentence = self._context, self._context.sentence
        words = part.mask & context.omissions.solid
        verbs = (sentence.copulas | sentence.havings) & -(words & -words)
        before = subject = words & (1 << first_of(verbs)) - 1 if verbs else words
        while before:
            whole = (
                self._wholes.get(before)
                if before != words and not sentence.verbs >> last_of(before) & 1
                else None
            )
            if whole and whole.head & part.head and len(intersect(whole.ids, part.ids)) == len(part.ids):
                return context.evaluator.remember(whole.query(), whole.ids)
            before ^= 1 << last_of(before)
        named = [
            each.element.id for each, role in part.uses if role == "class" and isinstance(each, SchemaMention)
        ]
        classes = [Concept(context.index.iri(each)) for each in named or context.routes.covering(part.at)]
        values = (
            Related(context.index.iri(each.attribute), each.values)
            for each, role in part.uses
            if role == "value" and isinstance(each, ValueMention) and each.mask & subject and subject != words
        )
        return reduce(and_, values, reduce(and_ if named else or_, classes)) if classes else None


def _question(whole: Query, part: Cursor, is_claim: bool) -> Callable[[], Question]:
    if is_claim:
        return lambda: Ask(whole & ~part.query(), none=True)
    return lambda: Select(whole, [Total("share", Field(end=part.query()))])
