"""Where trees start: at each value, class and property that the words may mention."""

from collections.abc import Iterator
from functools import partial

from q2s.interpret.english.voice import voice
from q2s.interpret.english.words import NEGATIONS
from q2s.interpret.mentions import WAIVED, SchemaMention, ValueMention
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor, Move
from q2s.interpret.search.moves.measures import Measures
from q2s.semplore.execution.operations import mass_union
from q2s.semplore.model.query import Concept, Query, Related, Top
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
        make = partial(_from_schema, context, Concept(iri(each.element.id)), each, True, 0.0)
        yield Move(each.cost, each.mask, routes.of_class(each.element.id), make)
    for each in context.properties:
        is_attribute = _is_attribute(context, each)
        # After "without", a property stands for what has it. Otherwise a class of that name says it better.
        had = context.sentence.before(each.mask) in NEGATIONS
        is_class = not had and not is_attribute and bool(context.namesakes(each))
        for inverse in () if each.both_ways or is_class else (False, True):
            if not inverse and is_attribute and len(routes.truths(each.element.id)):
                continue
            acts = inverse if is_attribute else inverse != voice(each.element).subject_acts
            price = features.open_end.weight + features.against.weight * (acts == had)
            make = partial(
                _from_schema, context, Related(iri(each.element.id), Top(), inverse), each, acts, price
            )
            yield Move(each.cost + price, each.mask, routes.everywhere, make)
    # "Before 1975" alone starts from whatever has a date.
    for attribute in sorted(
        {each for modifier in context.modifiers for each in measures.attributes(modifier)}
    ):
        make = partial(_from_schema, context, Related(iri(attribute)), None, False, features.open_end.weight)
        yield Move(features.open_end.weight, 0, routes.everywhere, make)


def _is_attribute(context: Context, mention: SchemaMention) -> bool:
    element, routes = mention.element.id, context.routes
    return element not in routes.ports_of and len(routes.of_attribute(element).nodes) > 0


def _from_value(context: Context, value: ValueMention, named: SchemaMention | None) -> Cursor:
    """The individuals that have a value. `named` is a mention of its attribute: "postcode 75001"."""

    def query() -> Query:
        return (
            value.values
            if value.attribute == OWN_NAME
            else Related(context.index.iri(value.attribute), value.values)
        )

    if value.attribute == OWN_NAME:
        ids = context.evaluator.ids(value.values)
    else:
        ids = mass_union(value.ids, context.index.core.postings.of(value.attribute, inverse=True))
    parts = value.parts
    cursor = Cursor(query, ids, name=value.mask * value.is_name, grounded=True)
    if value.is_common and not value.is_name:
        cursor.head = cursor.nouns = value.mask
    if named is None:
        return cursor.extended([value], parts)
    sentence, features = context.sentence, context.features
    parts = tuple(part for part in parts if part[0] not in WAIVED)
    # "The title of X" asks for the title; "title X" and "titled X" give it.
    asks = sentence.asks_of(named.mask, value.mask)
    order = features.gap(2 * sentence.gap(value.mask, named.mask)), features.apart(asks)
    return cursor.extended([value, named], (*parts, *named.parts, *order))


def _from_schema(
    context: Context, query: Query, mention: SchemaMention | None, is_head: bool, price: float
) -> Cursor:
    cursor = Cursor(lambda: query, context.evaluator.ids(query)).pay(context.features.hop(price))
    if mention is None:
        return cursor
    cursor.head, cursor.nouns = mention.mask * is_head, context.noun(mention) * is_head
    if isinstance(query, Related) and query.inverse and _is_attribute(context, mention):
        cursor.attribute = mention.element.id
    return cursor.extended([mention], mention.parts)
