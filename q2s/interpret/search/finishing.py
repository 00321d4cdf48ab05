"""The last step of a reading: what it leaves out, and whether its root is the thing that was asked for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from q2s.interpret.english import words as english
from q2s.interpret.keywords import last_of, positions
from q2s.interpret.mentions import Mention, SchemaMention, ValueMention
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.moves.hops import read_out
from q2s.semplore.model.query import Count, Query
from summarizer.arrays import Ids


@dataclass(frozen=True, eq=False)
class Candidate:
    """A finished reading, as either search hands it over."""

    query: Callable[[], Query | Count]
    #: The answers, or the things counted; None if they have not been looked up.
    ids: Ids | None
    mentions: tuple[Mention, ...]
    parts: tuple[Part, ...]
    #: The words that it leaves out, but for those that only carry the question.
    dropped: int
    #: The words that made it a count.
    count: int = 0
    #: Whether distinct values were asked for, so that a table shows them without their owners.
    distinct: bool = False

    @property
    def cost(self) -> float:
        return total(self.parts)


def candidates(context: Context, cursor: Cursor, limit: float) -> Iterator[Candidate]:
    """The readings that stop at this cursor and may cost less than `limit`."""
    sentence, features = context.sentence, context.features
    left = sentence.priced & ~cursor.mask
    dropped = [("dropped", 1.0, sentence.prices[at]) for at in positions(left)]
    if not cursor.mask or cursor.cost + total(dropped) >= limit:
        return
    measured = cursor.mentions[-1]
    # "The highest elevation", with no other noun, may ask for the value itself.
    bare = cursor.sealed and not cursor.head
    if bare and isinstance(measured, SchemaMention) and measured.element.id in cursor.at.attributes:
        hop = features.named_hop(sentence.question not in ("what", "whats", "how"))
        if len((value := read_out(context, cursor, measured.element.id, measured, [hop])).ids):
            yield from candidates(context, value, limit)
    parts = (*cursor.parts, *dropped, *_root(context, cursor))
    found = Candidate(cursor.query, cursor.ids, cursor.mentions, parts, left & ~sentence.light)
    count = sentence.count & ~cursor.mask
    if count and not _is_number(context, cursor):
        yield replace(
            found,
            query=lambda: Count(cursor.query()),
            parts=(*parts, features.counted()),
            count=count,
        )
        return
    if len(cursor.ids):
        yield found


def _is_number(context: Context, cursor: Cursor) -> bool:
    if cursor.attribute is None:
        return False
    values = context.routes.values_of(cursor.attribute)
    return values.is_number and not values.is_year


def _root(context: Context, cursor: Cursor) -> Iterator[Part]:
    sentence, features = context.sentence, context.features
    wanted = english.ANSWERED_BY.get(sentence.question.removesuffix("s"))
    common = [
        each for each in cursor.mentions if isinstance(each, ValueMention) and each.is_common and each.is_name
    ]
    if any(why == "synonym" for each in common for why, _, _ in each.parts):
        # "Chemists" and "Swedes" are people.
        wanted = wanted or english.AGENTS
    focus = sentence.focus(cursor.nouns)
    if focus and not focus & cursor.head:
        yield features.off_focus()
    elif (
        focus
        and len(cursor.ids) == 1
        and not cursor.sealed
        and english.is_plural(sentence.plain(last_of(focus)))
    ):
        yield features.lone()
    if cursor.attribute is not None:
        yield features.wrong_kind((wanted is not None) * (1 + 2 * _is_number(context, cursor)))
        return
    if wanted and not context.is_among(cursor.ids, wanted):
        yield features.wrong_kind()
    # "Where is X" and "who is in X" ask for something other than X; "who is X" does not.
    others = (sentence.plain(at) for at in range(1, len(sentence.words)) if not cursor.name >> at & 1)
    relating = any(word not in english.FILLERS or word in english.PREPOSITIONS for word in others)
    asks_other = not focus and bool(wanted is english.PLACES or sentence.count or (wanted and relating))
    # So does a name made into a plural: "comedies" are not the genre.
    asks_other |= not focus and bool(common)
    place = cursor.at
    if cursor.name:
        if asks_other and not (sentence.count and cursor.head):
            yield features.off_focus()
        if cursor.origin is not None:
            yield features.echo(0.2 if cursor.narrowed else 1)
    elif not cursor.head:
        # A word that matched nothing may be the one that asked for the last hop.
        yield features.aimless(
            (cursor.aimless and not asks_other) * (0.3 if sentence.unmatched else 1),
        )
        yield features.link_answer(place.is_link)
        # Of the nodes on a path between two values, prefer the one that the graph says most about.
        yield features.thin(2 / (2 + place.breadth))
    elif place.value is not None or (place.is_link and cursor.head != cursor.mask and cursor.port >= 0):
        yield features.link_answer()
