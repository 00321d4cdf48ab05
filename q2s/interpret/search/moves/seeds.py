"""Where trees start: at each value, class and property that the words may mention."""

from collections.abc import Iterator, Sequence
from functools import partial

from q2s.interpret.mentions import TOTALS, WAIVED, SchemaMention, ValueMention
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor, Move
from q2s.interpret.search.moves.measures import Measures
from q2s.semplore.execution.operations import mass_union
from q2s.semplore.model.query import Concept, Query, Related, Top, Words
from summarizer.rack import OWN_NAME


def seeds(context: Context, measures: Measures) -> Iterator[Move]:
    routes, features, iri = context.routes, context.features, context.index.iri
    for value in context.values:
        place = routes.of_attribute(value.attribute) if value.attribute != OWN_NAME else routes.everywhere
        yield Move(value.least, value.mask, place, partial(_from_value, context, value, None))
        for named in context.properties:
            if named.element.id == value.attribute and not named.mask & value.mask:
                cost = value.least + named.cost - value.unnamed
                yield Move(cost, value.mask | named.mask, place, partial(_from_value, context, value, named))
    for each in context.classes:
        make = partial(_from_schema, context, Concept(iri(each.element.id)), each, True, ())
        yield Move(each.cost, each.mask, routes.of_class(each.element.id), make)
    for each in context.properties:
        yield from _of_property(context, each)
    # "Before 1975" alone starts from whatever has a date.
    measured = {each for modifier in context.modifiers for each in measures.attributes(modifier)}
    # So do "names that start with M" and "average salary" from whatever has the attribute.
    is_tested = (
        context.patterns or context.markers(*TOTALS, "group", "order") or len(context.sentence.asked) > 1
    )
    tested = {
        each.element.id
        for each in context.properties
        if is_tested and not each.is_guess and _is_attribute(context, each)
    }
    for attribute in sorted(measured | tested):
        parts = (features.bare_property(),)
        make = partial(_from_schema, context, Related(iri(attribute)), None, False, parts)
        yield Move(total(parts), 0, routes.everywhere, make)


def _of_property(context: Context, each: SchemaMention) -> Iterator[Move]:
    routes, features, element = context.routes, context.features, each.element
    is_attribute = _is_attribute(context, each)
    # After "without", a property stands for what has it. Otherwise a class of that name says it better.
    had = bool(context.order.before(each.mask) & context.sentence.negations)
    is_class = not had and not is_attribute and bool(context.namesakes(each))
    for inverse in () if each.both_ways or is_class else (False, True):
        if not inverse and is_attribute and len(routes.truths(element.id)):
            continue
        acts = inverse if is_attribute else inverse != context.subject_acts(each)
        parts = features.bare_property(), features.against(acts == had)
        query = Related(context.index.iri(element.id), Top(), inverse)
        place = routes.of_attribute(element.id) if is_attribute else routes.everywhere
        yield Move(
            each.cost + total(parts),
            each.mask,
            place,
            partial(_from_schema, context, query, each, acts, parts),
        )


def _is_attribute(context: Context, mention: SchemaMention) -> bool:
    element, routes = mention.element.id, context.routes
    return element not in routes.ports_of and len(routes.of_attribute(element).nodes) > 0


def _describes(context: Context, value: ValueMention, named: SchemaMention | None, count: int) -> bool:
    """Whether a name only narrows a noun, as in "which people named Lee" and "Ford cars", and stands for no one."""
    sentence, before = context.sentence, context.order.before(value.mask)
    if sentence.wants == "yes or no":
        return False
    if sentence.is_question and before & (sentence.namings | (named.mask if named else 0)):
        return True
    after = sentence.plurals & 1 << value.mask.bit_length()
    classes = (each for each in context.classes if each.mask & after and each.is_verbatim and count > 1)
    return any(context.routes.of_class(each.element.id).bits >> int(value.nodes[0]) & 1 for each in classes)


def _from_value(context: Context, value: ValueMention, named: SchemaMention | None) -> Cursor:
    """The individuals that have a value. `named` is a mention of its attribute: "postcode 75001"."""

    def query() -> Query:
        own = value.attribute == OWN_NAME
        return value.values if own else Related(context.index.iri(value.attribute), value.values)

    if value.attribute == OWN_NAME:
        ids = context.evaluator.ids(value.values)
    else:
        ids = mass_union(value.ids, context.index.core.postings.of(value.attribute, inverse=True))
    cursor = Cursor(query, ids, anchors=value.mask)
    cursor.name = value.mask * (value.is_name and not _describes(context, value, named, len(ids)))
    if value.is_common and not value.is_name:
        cursor.head = cursor.nouns = value.mask
    use = value, "text" if isinstance(value.values, Words) else "name" if value.is_name else "value"
    if named is None:
        is_outnamed = not value.is_whole and value.mask in context.whole_names
        return cursor.extended([use], (*value.parts, context.features.outnamed(is_outnamed)))
    order, features = context.order, context.features
    parts = (
        *(part for part in value.parts if part[0] not in WAIVED),
        *named.parts,
        features.value_gap(order.gap(value.mask, named.mask)),
        # "The title of X" asks for the title; "title X" and "titled X" give it.
        features.asked_as_given(order.asks_of(named.mask, value.mask)),
    )
    return cursor.extended([use, (named, "attribute")], parts)


def _from_schema(
    context: Context, query: Query, mention: SchemaMention | None, is_head: bool, parts: Sequence[Part]
) -> Cursor:
    cursor = Cursor(lambda: query, context.evaluator.ids(query)).pay(*parts)
    if mention is None:
        return cursor
    cursor.head, cursor.nouns = mention.mask * is_head, context.noun(mention) * is_head
    if mention.is_class:
        context.reached.know(cursor.ids, context.routes.of_class(mention.element.id))
    role = "class" if mention.is_class else "relation" if is_head else "had"
    if isinstance(query, Related) and query.inverse and _is_attribute(context, mention):
        cursor.attribute, role = mention.element.id, "values"
        cursor.place = context.routes.of_attribute(mention.element.id)
    return cursor.extended([(mention, role)], mention.parts)
