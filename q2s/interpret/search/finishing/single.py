"""Readings with one column: the root's things or values, how many they are, or whether there are any."""

from collections.abc import Callable, Hashable, Iterator, Sequence

from q2s.interpret import english
from q2s.interpret.keywords import last_of
from q2s.interpret.mentions import ValueMention
from q2s.interpret.ranking.feature import Part, amount, total
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.finishing.finished import Finished, Form, Output
from q2s.interpret.search.moves.hops import read_out
from q2s.semplore.model.query import Count
from q2s.semplore.model.select import Ask, Question
from q2s.view.vocabulary import vocabulary

#: The roles in which a word says what the root is.
_DESCRIBING = ("name", "value", "text", "class", "attribute", "had")


def single_answers(context: Context, cursor: Cursor, limit: float) -> Iterator[Finished]:
    sentence, features, omissions = context.sentence, context.features, context.omissions
    left = omissions.priced & ~cursor.mask
    if cursor.cost + omissions.least(left) >= limit or cursor.ranking:
        return
    counts = [each for each in context.counts if not each.mask & cursor.mask]

    def finished(
        form: Form, query: Callable[[], Question], key: Hashable, more: Sequence[Part], *outputs: Output
    ) -> Finished:
        rest = left & ~sum(each.mention.mask for each in outputs)
        parts = (*cursor.parts, *omissions.of(rest), *more)
        return Finished(cursor, form, query, key, rest, parts, total(parts), outputs)

    if sentence.wants == "yes or no" and len(cursor.mentions) > 1 and not _is_flag(context, cursor):
        loose = features.aimless(cursor.origin is not None and not cursor.head and not cursor.name)
        yield finished("yes or no", lambda: Ask(cursor.query()), ("ask", cursor.empty), [loose])
    named = cursor.measured.named if cursor.measured and cursor.sealed and cursor.attribute is None else None
    if named is not None and named.element.id in cursor.at.attributes:
        # "The highest elevation" may ask for the value itself.
        value = read_out(context, cursor, named, [features.extreme_value()])
        yield from single_answers(context, value, limit) if len(value.ids) or value.empty else ()
    form = form_of(context, cursor)
    key = ("empty", id(cursor)) if cursor.empty else context.reached.digest(cursor.ids)
    if cursor.cost + total(omissions.of(left)) < limit:
        yield finished(form, cursor.query, key, list(_root(context, cursor, form, False)))
    for marker in counts:
        parts = list(_root(context, cursor, form, True))
        is_amount = form == "numbers" and not sentence.distinct
        counting = (
            features.counted_numbers() if is_amount else features.counted(),
            features.counts_none(cursor.empty),
            features.counts_earlier(_names_another(context, cursor, marker.mask)),
        )
        use = Output(marker, "count")
        yield finished(
            "count", lambda: Count(cursor.query()), ("count", len(cursor.ids)), [*parts, *counting], use
        )
        if is_amount:
            yield finished(
                form, cursor.query, key, [*parts, features.stored_number()], use._replace(role="stored")
            )


def _names_another(context: Context, cursor: Cursor, count: int) -> bool:
    """Whether the words of a count stand after the root's noun and before some other."""
    after = context.sentence.phrase_from(last_of(count) + 1) & context.nouns
    return bool(after) and 0 < cursor.head < count and context.order.follows(after, count)


def _is_flag(context: Context, cursor: Cursor) -> bool:
    """That a thing has a value for a yes-or-no attribute does not say that the value is yes."""
    return cursor.attribute is not None and len(context.routes.truths(cursor.attribute)) > 0


def form_of(context: Context, cursor: Cursor) -> Form:
    if cursor.attribute is None:
        return "things"
    values = context.routes.values_of(cursor.attribute)
    return "dates" if values.is_date or values.is_year else "numbers" if values.is_number else "texts"


def unanswered(context: Context, answered: int, nouns: int) -> Iterator[Part]:
    """The charge for the phrases asked for that are not among the answer's words, nor their noun."""
    sentence, features = context.sentence, context.features
    if sentence.wants == "yes or no":
        yield features.not_yes_or_no()
        return
    focus = context.order.focus(nouns)
    # Keywords are not in any order, so only their nouns count.
    phrases = [each for each in sentence.asked if sentence.is_question and each & context.omissions.askable]
    missed = [each for each in phrases if not each & answered]
    yield features.off_focus(bool(focus and not focus & answered) or missed[:1] == phrases[:1] != [])
    yield features.unanswered(sum(each != phrases[0] for each in missed))


def is_led_to(context: Context, cursor: Cursor, kind: str) -> bool:
    """Whether the root was reached as the object of a relation such as "maker"."""
    ports = (port for port, _ in cursor.below if port >= 0 and not port & 1)
    relations = (
        context.index.rack.schema.properties.get(context.routes.relations[port >> 1][0]) for port in ports
    )
    return any(english.is_kind(each, kind) for each in relations if each)


def _kind_words(context: Context, cursor: Cursor) -> int:
    """The words that say what the root is by naming a thing that many point to: the type "bus" of a route."""
    sentence = context.sentence
    return sum(
        below.mask
        for port, below in (cursor.below if sentence.is_pointed else ())
        if port > 0 and port & 1 and below.name == below.mask and below.name & sentence.asked[0]
        if not below.name & sentence.proper and below.uses[0][1] == "name"
    )


def _names_a_group(context: Context, cursor: Cursor) -> bool:
    """Whether all that was read is the plural name of a category, which then stands for what is in it."""
    node = cursor.below[0][1] if len(cursor.below) == 1 else cursor
    if node.below or node.name != cursor.mask or not context.sentence.plurals >> last_of(node.name) & 1:
        return False
    inward = 2 * node.at.asserted[1::2].nonzero()[0] + 1
    ports = inward.tolist() if node is cursor else {cursor.below[0][0]}.intersection(inward.tolist())
    relations = (
        context.index.rack.schema.properties.get(context.routes.relations[each >> 1][0]) for each in ports
    )
    return any(vocabulary().sounds_like("grouping", each.names[0]) for each in relations if each)


def _lacks_names(context: Context, cursor: Cursor) -> bool:
    named = context.routes.labelled
    return not cursor.at.bits & named and bool(cursor.visited & named)


def _root(context: Context, cursor: Cursor, form: Form, counting: bool) -> Iterator[Part]:
    """Whether the root is what was asked for."""
    sentence, features = context.sentence, context.features
    common = [
        each for each in cursor.mentions if isinstance(each, ValueMention) and each.is_common and each.is_name
    ]
    wanted = sentence.wants if sentence.wants in ("agent", "place") else ""
    if any(amount(each.parts, "synonym") for each in common):
        # "Chemists" and "Swedes" are people.
        wanted = wanted or "agent"
    # In "which pilots named Ada fly" the noun is asked for, and the name only describes.
    is_chosen = cursor.sealed and cursor.mask & sentence.ors
    described = cursor.head & sentence.all_asked if cursor.head < cursor.name else 0
    described &= described if is_chosen else sentence.plurals
    nouns = cursor.nouns | described
    focus, own = (
        context.order.focus(nouns),
        sum(each.mask for each, role in cursor.uses if role in _DESCRIBING),
    )
    if sentence.is_pointed:
        # What has a country is no answer to "which country".
        own &= ~sum(
            each.mask for each, role in cursor.uses if role == "had" and each.mask == sentence.asked[0]
        )
    own |= _kind_words(context, cursor)
    yield from unanswered(context, cursor.head | own & ~focus, nouns)
    yield features.no_time(sentence.wants == "time" and form != "dates" and not counting)
    if focus & cursor.head and len(cursor.ids) == 1 and not cursor.sealed:
        yield features.lone(sentence.plurals >> last_of(focus) & 1)
    if cursor.attribute is not None:
        yield features.value_for_thing(bool(wanted))
        yield features.number_for_thing(bool(wanted) and form != "texts")
        if wanted == "place" and (attribute := context.index.rack.schema.properties.get(cursor.attribute)):
            yield features.no_place(not english.is_kind(attribute, wanted))
        return
    if wanted and not cursor.empty:
        yield features.wrong_kind(
            not (context.are_of_kind(cursor.ids, wanted) or is_led_to(context, cursor, wanted))
        )
    # "Where is X" and "who is in X" ask for something other than X; "who is X" does not.
    relating = (sentence.content | sentence.prepositions) & ~(cursor.name | sentence.request)
    # So does a name made into a plural: "comedies" are not the genre.
    asks_other = not focus and bool(wanted == "place" or counting or (wanted and relating) or common)
    asks_other |= not focus and _names_a_group(context, cursor)
    # So does a question without a noun: "what is in X", "what has X written".
    asks_other |= bool(sentence.is_question and not sentence.asked and not sentence.wants and relating)
    place, unused = (
        cursor.at,
        sentence.content & ~(cursor.mask | sentence.hollow | sentence.repeated | sentence.proper),
    )
    unused &= ~sum({each.mask for each in context.counts}) if counting else unused
    if cursor.name and not described:
        yield features.echo_unused(bool(unused))
        yield features.off_focus(asks_other and not (counting and cursor.head) and not is_chosen)
        if cursor.origin is not None:
            yield features.echo_narrowed() if cursor.narrowed else features.echo()
    elif not cursor.head:
        if cursor.aimless and not asks_other:
            yield features.aimless_unmatched() if unused else features.aimless()
        yield features.link_answer(place.is_link)
        yield features.nameless_answer(not (own or place.is_link) and _lacks_names(context, cursor))
        yield features.slight(2 / (2 + place.breadth))
    elif place.is_link and cursor.head != cursor.mask and cursor.port >= 0:
        yield features.link_answer()
