"""Declared features that only a whole reading shows. Unlike observations, they count before any weight is fitted."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from q2s.interpret import english
from q2s.interpret.keywords import first_of, last_of, positions
from q2s.interpret.mentions import Mention, SchemaMention, ValueMention
from q2s.interpret.ranking.feature import Part, amount
from q2s.interpret.reranking.tree import Placed, kinship
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.finishing.finished import Finished
from q2s.interpret.search.finishing.single import is_led_to
from q2s.view.vocabulary import vocabulary
from summarizer.arrays import intersect

#: From this many triples a source, it is usual for one thing to have several.
_SEVERAL = 1.5


def doubts(
    context: Context, reading: Finished, cursors: Sequence[Cursor], placed: Sequence[Placed]
) -> Iterator[Part]:
    """`cursors` are the nodes of the reading's tree."""
    sentence, features, root = context.sentence, context.features, reading.cursor
    yield features.passed_measure(sum(_is_passed(context, each, cursors) for each in cursors[1:]))
    if sentence.froms | sentence.tos:
        yield features.wrong_end(sum(_wrong_ends(context, cursors)))
    if sentence.boths:
        is_single = sum(bool(each.mask & root.anchors) for each in root.mentions) == 1
        yield features.either_for_both(is_single + amount(reading.parts, "and_as_or"))
    if amount(reading.parts, "unlike"):
        yield features.lost_branch(any(_loses(context, *each) for node in cursors for each in node.below))
    if amount(reading.parts, "and_as_or"):
        yield features.either_of_many(
            any(_could_be_both(context, *each) for node in cursors for each in node.below)
        )
    # A verb that was taken for a class, as "painted" may be, has not yet said who did what.
    deeds = sentence.verbs & sentence.content & (~root.mask | _worded(placed, "class"))
    if sentence.wants == "agent" and root.aimless and deeds:
        yield features.no_doer(not is_led_to(context, root, "agent"))
    if reading.form == "yes or no":
        subject = sentence.content & -sentence.content
        is_named = not sentence.is_existential and any(each.name & subject for each in cursors)
        yield features.off_subject(is_named and not root.name & subject)
    if sentence.wants == "place" and root.attribute is None:
        yield features.own_place(bool(root.name) and root.name == root.mask)
    if root.attribute is not None and root.origin is not None:
        given = (each.attribute for each, _ in root.origin.uses if isinstance(each, ValueMention))
        yield features.own_value(root.attribute in given)
    if root.attribute is not None and sentence.wants in ("", "agent"):
        leading = (sentence.content | sentence.prepositions & ~sentence.ofs) >> 1 & ~(sentence.articles << 1)
        yield features.participle_answer(
            root.head.bit_count() == 1 and bool(root.head & sentence.participles & leading)
        )
    for mention, role in root.uses:
        if role == "name" and _stands_for_many(context, mention):
            yield features.kind_for_kinds(_has_kinds(context, root))
    yield features.things_as_numbers(any(_makes_numbers(context, each.mention) for each in placed))
    if root.empty:
        loose = sum(map(_is_loose, root.mentions)) + amount(reading.parts, "partial")
        yield features.shaky_empty(loose + max(amount(reading.parts, "hop") - 1, 0))
    for mention, role, _ in placed:
        if isinstance(mention, SchemaMention) and not mention.is_exact:
            yield features.shadowed_class(role == "class" and mention.mask in context.exact_classes)
            is_part = role in ("values", "column") and amount(mention.parts, "unsaid", "unsaid_head")
            yield features.part_of_flag(bool(is_part and len(context.routes.truths(mention.element.id))))
            is_bare = not mention.is_class and bool(amount(reading.parts, "bare_property"))
            yield features.idle_guess(is_bare and bool(amount(mention.parts, "far_fetched")))
    yield features.code_for_thing(any(_is_code_for_thing(context, each.mention) for each in placed))
    yield features.other_count(any(_counts_otherwise(context, each) for each in cursors))
    yield features.plural_modifier(sum(_parts_a_plural(context, each.mention) for each in placed))
    if sentence.gendered:
        yield features.stray_gender(_stray_genders(context, placed))
    if sentence.possessives | sentence.ofs:
        yield from _of_owners(context, reading, placed)


def _is_loose(mention: Mention) -> bool:
    if isinstance(mention, ValueMention):
        return mention.is_guess or not mention.is_whole or bool(amount(mention.parts, "lower_case", "alias"))
    return bool(amount(mention.parts, "far_fetched", "vaguer", "unlinked", "noted", "half"))


def _is_code_for_thing(context: Context, mention: Mention) -> bool:
    def is_code(each: SchemaMention) -> bool:
        return english.is_code(each.element) or vocabulary().sounds_like("unit", each.element.names[0])

    if not isinstance(mention, SchemaMention) or mention.is_class or not is_code(mention):
        return False
    if (
        english.singular(context.sentence.words[last_of(mention.mask)].plain)
        == mention.element.noun.rpartition(" ")[2]
    ):
        return False
    return any(
        each.mask == mention.mask and each.is_exact and not is_code(each) for each in context.properties
    )


def _counts_otherwise(context: Context, node: Cursor) -> bool:
    if not node.measured or node.measured.measure.scale != "count" or node.origin is not None:
        return False
    roles = [
        each.element.id for each, role in node.uses if role == "relation" and isinstance(each, SchemaMention)
    ]
    return (
        bool(roles)
        and context.index.core.dictionary.find(node.measured.measure.path[0].relation) not in roles
    )


def _makes_numbers(context: Context, mention: Mention) -> bool:
    if not isinstance(mention, SchemaMention) or not mention.mask & context.sentence.plurals:
        return False
    return bool(amount(mention.parts, "vaguer")) and context.routes.values_of(mention.element.id).is_number


def _stray_genders(context: Context, placed: Sequence[Placed]) -> int:
    """How often "daughter", which was read as two words, has its gender at one node and its noun at another."""
    words = context.sentence.words
    return sum(
        one.mention.mask & context.sentence.gendered > 0
        and words[last_of(one.mention.mask)].start == words[first_of(other.mention.mask)].start
        and one.node != other.node
        and one.role == "value"
        and other.role != "name"
        for one, other in pairwise(placed)
    )


def _parts_a_plural(context: Context, mention: Mention) -> bool:
    """Whether a name is pieced together from a plural and a noun further on."""
    if not isinstance(mention, SchemaMention) or not amount(mention.parts, "scattered"):
        return False
    plurals, last = context.sentence.plurals & mention.mask, 1 << last_of(mention.mask)
    return bool(plurals & ~last and (mention.is_class or plurals & last))


def _of_owners(context: Context, reading: Finished, placed: Sequence[Placed]) -> Iterator[Part]:
    """A word for a relation leads away from its owner, in "her son" as in "the son of Ada"."""
    sentence, features = context.sentence, context.features
    roles = context.relation_words & ~sentence.light
    for one, other in pairwise(placed):
        end = last_of(one.mention.mask)
        if sentence.possessives >> end & 1 and other.role in ("class", "relation", "had"):
            yield features.misowned(not kinship(one.node, other.node).endswith("up"))
            yield features.role_as_class(other.role == "class" and bool(other.mention.mask & roles))
        elif one.role == "class" and one.node == other.node and (sentence.ofs >> 1 & roles) >> end & 1:
            yield features.role_as_class(other.role in ("name", "relation", "class"))
    names = sum({each.mention.mask for each in placed if each.role == "name"})
    owned = sentence.possessives << 1 | (sentence.ofs & names >> 1) >> 1
    yield features.dropped_role((reading.left & roles & owned).bit_count())


def _is_passed(context: Context, node: Cursor, cursors: Sequence[Cursor]) -> bool:
    """Whether a node that no word names was compared by an attribute that a named one has too."""
    if not node.measured or node.head or node.name or node.attribute is not None:
        return False
    attribute = context.index.core.dictionary.find(node.measured.measure.path[0].relation)
    owners = context.routes.of_attribute(attribute).bits
    return any(
        each.head and not each.name and each.attribute is None and each.at.bits & owners for each in cursors
    )


def _stands_for_many(context: Context, name: Mention) -> bool:
    """Whether a name is asked for as a class would be: "which long bone", "all antifungals"."""
    sentence = context.sentence
    is_plural = sentence.plurals >> last_of(name.mask) & 1 and amount(name.parts, "inflected")
    return bool(sentence.asked and sentence.asked[0] & name.mask and (is_plural or sentence.is_pointed))


def _has_kinds(context: Context, node: Cursor) -> bool:
    routes, index = context.routes, context.index
    relations = (routes.relations[port][0] for port in node.at.asserted[1::2].nonzero()[0].tolist())
    upwards = (
        each for each in map(index.rack.schema.properties.get, relations) if each and english.is_kind_of(each)
    )
    return any(len(intersect(node.ids, index.core.postings.of(each.id, True).sources)) for each in upwards)


def _worded(placed: Sequence[Placed], *roles: str) -> int:
    return sum({1 << at for each in placed if each.role in roles for at in positions(each.mention.mask)})


def _could_be_both(context: Context, port: int, node: Cursor) -> bool:
    """Whether a hop leaves "A and B" by a relation in which one thing often has several."""
    is_list = port >= 0 and node.origin is None and bool(amount(node.parts, "and_as_or"))
    return is_list and context.routes.fan_out(port ^ 1)[0] > _SEVERAL


def _loses(context: Context, port: int, node: Cursor) -> bool:
    """Whether a hop leads on from only one kind of the things at a node."""
    return port >= 0 and bool(set(node.at.families).difference(context.routes.beyond(port ^ 1).families))


def _wrong_ends(context: Context, cursors: Sequence[Cursor]) -> Iterator[bool]:
    """For each value after "from" or "to", whether the property that leads to it is called after the other end."""
    sentence, properties = context.sentence, context.index.rack.schema.properties

    def is_wrong(words: int, predicate: int) -> bool:
        before = context.order.before(1 << first_of(words))
        other = "goal" if before & sentence.froms else "source" if before & sentence.tos else None
        return predicate in properties and english.end_of(properties[predicate]) == other

    for cursor in cursors:
        yield from (
            is_wrong(each.mask, each.attribute) for each, _ in cursor.uses if isinstance(each, ValueMention)
        )
        for port, below in cursor.below:
            if port >= 0 and port & 1 and below.anchors and below.origin is None:
                yield is_wrong(below.mask, context.routes.relations[port >> 1][0])
