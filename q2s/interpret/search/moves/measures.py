"""What a comparison or a superlative can measure, at some place in the summary."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from q2s.interpret.english import words as english
from q2s.interpret.english.quantities import UNITS
from q2s.interpret.english.voice import voice
from q2s.interpret.keywords import first_of, last_of
from q2s.interpret.mentions import Modifier, SchemaMention
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.search.context import Context
from q2s.semplore.model.query import Bound, Concept, Measure, Query, Step, Top
from q2s.view.places import Attribute, Place
from summarizer.rack import OWN_NAME
from summarizer.words import split_words

#: Measures tried for one modifier at one place.
_OFFERED = 10
_LIFE = frozenset(("birth", "born", "death", "died"))
#: Last words of attributes whose numbers identify things and measure nothing.
_CODES = frozenset(("id", "key", "code", "zip", "phone", "fax", "isbn"))


class Option(NamedTuple):
    measure: Measure
    bounds: tuple[Bound, ...]
    parts: tuple[Part, ...]
    #: The other words that it uses.
    mentions: tuple[SchemaMention, ...] = ()

    @property
    def cost(self) -> float:
        return total(self.parts)


class Measures:
    def __init__(self, context: Context) -> None:
        self._index, self._routes, self._sentence = context.index, context.routes, context.sentence
        self._features, self._mentions = context.features, context.schema
        self._namesakes = context.namesakes
        self._measuring = context.names.measuring
        self.options, self.attributes = lru_cache(None)(self._options), lru_cache(None)(self._attributes)

    def _options(self, modifier: Modifier, place: Place) -> list[Option]:
        found = [*self._values(modifier, place), *(self._counts(modifier, place) if modifier.counts else ())]
        if modifier.dimension[:1] == ("size",) and not found:
            guessed = (self._features.guessed(),)
            found = [
                Option(Measure(self._path(port), "count"), modifier.bounds, guessed)
                for port in self._exits(place)
            ]
        return sorted(found, key=lambda option: option.cost)[:_OFFERED]

    def _attributes(self, modifier: Modifier) -> list[int]:
        """The attributes that a modifier may be about when nothing else says where to look."""
        named = [each.element.id for each in self._mentions if not each.is_class]
        timed = self._routes.timed if modifier.about != "size" else {}
        likely = dict.fromkeys([*named, *self._measuring(modifier.dimension), *timed])
        routes = self._routes
        measurable = (
            each
            for each in likely
            if len(routes.of_attribute(each).nodes)
            or any(routes.beyond(port).value is not None for port in routes.ports_of.get(each, [])[:1])
        )
        return list(islice(measurable, 2 * _OFFERED))

    def _exits(self, place: Place) -> list[int]:
        return list((place.asserted & self._routes.single).nonzero()[0].tolist())

    def _path(self, *ports: int) -> tuple[Step, ...]:
        return tuple(self._routes.steps(port)[0] for port in ports)

    def _values(self, modifier: Modifier, place: Place) -> Iterator[Option]:
        for attribute, values in place.attributes.items():
            if attribute != OWN_NAME:
                yield from self._valued(modifier, attribute, values, (Step(self._index.iri(attribute)),))
        for port in self._exits(place):
            # A quantity on a node of its own is named by the relation that leads there.
            relation = self._routes.relations[port >> 1][0]
            wanted = relation in self._measuring(modifier.dimension) or any(
                each.element.id == relation for each in self._mentions
            )
            if wanted and not port & 1 and (there := self._routes.beyond(port)).value is not None:
                yield from self._valued(
                    modifier,
                    relation,
                    there.attributes[there.value],
                    (*self._path(port), Step(self._index.iri(there.value))),
                )
        for attribute in self.attributes(modifier):
            there = self._routes.of_attribute(attribute)
            for port in self._exits(place) if attribute not in place.attributes else ():
                if there.ports[port ^ 1]:
                    hop = (self._features.hop(0.9),)
                    path = (*self._path(port), Step(self._index.iri(attribute)))
                    yield from self._valued(modifier, attribute, there.attributes[attribute], path, hop)

    def _valued(
        self,
        modifier: Modifier,
        attribute: int,
        values: Attribute,
        path: tuple[Step, ...],
        parts: tuple[Part, ...] = (),
    ) -> Iterator[Option]:
        features, timed = self._features, values.is_date or values.is_year
        if not (values.is_date or values.is_number) or (modifier.about == "time" and not timed):
            return
        # A year alone cannot tell one month or day from another.
        finer = any(each.value % 10_000 not in (101, 1231) for each in modifier.date_bounds)
        if finer and not values.is_date:
            return
        if values.is_date and (modifier.about == "size" or (modifier.bounds and not modifier.date_bounds)):
            return
        ways: list[tuple[tuple[Part, ...], tuple[SchemaMention, ...]]] = []
        for each in self._mentions:
            if each.element.id == attribute and not each.is_class and not each.mask & modifier.mask:
                # "The population of the largest state" does not ask for the largest population.
                early = modifier.about != "time" and not modifier.bounds and each.mask < modifier.mask
                gap = min(self._sentence.gap(each.mask, modifier.mask), 1 + bool(modifier.bounds))
                ways.append(((*each.parts, features.misplaced() if early else features.gap(gap)), (each,)))
        words = split_words(self._index.rack.schema.properties[attribute].names[0])
        apt = self._measuring(modifier.dimension).get(attribute)
        if apt is not None:
            ways.append(((features.implied(), features.inapt(apt)), ()))
        elif timed and modifier.about != "size" and (modifier.about == "time" or modifier.bounds):
            # The dates of a life are seldom meant unless "born" or "died" is said.
            personal = not _LIFE.isdisjoint(words)
            ways.append(((features.implied(), features.less_apt(3 + 7 * personal)), ()))
        elif (
            not parts
            and not timed
            and _CODES.isdisjoint(words[-1:])
            and (modifier.dimension or any(each.operator != "=" for each in modifier.bounds))
        ):
            ways.append(((features.guessed(),), ()))
        measure = Measure(path, "date" if values.is_date else "number")
        for bounds, scaled in self._converted(modifier, attribute, values):
            for way, mentions in ways:
                yield Option(measure, bounds, parts + scaled + way, mentions)

    def _converted(
        self, modifier: Modifier, attribute: int, values: Attribute
    ) -> Iterator[tuple[tuple[Bound, ...], tuple[Part, ...]]]:
        """The bounds in the attribute's unit, if its name or comment gives one; else as typed and in the base unit."""
        if values.is_date or modifier.unit is None:
            yield modifier.date_bounds if values.is_date else modifier.bounds, ()
            return
        typed, element = UNITS[modifier.unit], self._index.rack.schema.properties[attribute]
        words = map(english.singular, split_words(" ".join((*element.names, element.note))))
        own = next(
            (UNITS[word] for word in words if word in UNITS and UNITS[word].dimension == typed.dimension),
            None,
        )
        factors = (
            {typed.size / own.size: 0.0} if own else {typed.size: self._features.less_apt.weight, 1.0: 0.0}
        )
        for factor, cost in factors.items():
            yield (
                tuple(Bound(each.operator, round(each.value * factor, 9)) for each in modifier.bounds),
                (self._features.inapt(cost),),
            )

    def _counts(self, modifier: Modifier, place: Place) -> Iterator[Option]:
        routes, features = self._routes, self._features
        counted = self._sentence.phrase_from(last_of(modifier.mask) + 1)
        relations = [
            each
            for each in self._mentions
            if not each.is_class
            and not (self._sentence.is_noun(each) and self._namesakes(each))
            and not each.mask & modifier.mask
        ]
        for target in self._mentions:
            if not counted or first_of(target.mask) != first_of(counted):
                continue
            end: Query = Concept(self._index.iri(target.element.id)) if target.is_class else Top()
            if target.is_class:
                last = [port ^ 1 for port in routes.of_class(target.element.id).ports.nonzero()[0].tolist()]
            else:
                last = routes.ports_of.get(target.element.id, [])
            last = [port for port in last if routes.single[port]]
            paths: list[tuple[int, ...]] = [(port,) for port in last if place.ports[port]]
            for first in self._exits(place)[: 4 * _OFFERED]:
                paths += [
                    (first, port) for port in last if port != first ^ 1 and routes.beyond(first).ports[port]
                ]
            for path in paths[: 8 * _OFFERED]:
                costs = [
                    features.link_hop.weight
                    if len(path) > 1 and routes.beyond(path[0]).is_link
                    else features.hop.weight
                ] * len(path)
                if not target.is_class:
                    acts = bool(path[-1] & 1) == voice(target.element).subject_acts
                    costs[-1] = features.named_hop.weight + features.against.weight * (not acts)
                measure = Measure(self._path(*path), "count", end)
                stated = len(path) > 1 or place.asserted[path[0]] or not target.is_class
                if stated:
                    yield Option(
                        measure, modifier.bounds, (*target.parts, features.hop(sum(costs))), (target,)
                    )
                for verb in relations:
                    for at, port in enumerate(path):
                        if routes.relations[port >> 1] == (verb.element.id,) and not verb.mask & target.mask:
                            hops = features.hop(sum(costs) - costs[at] + features.named_hop.weight)
                            gap = features.gap(self._sentence.gap(verb.mask, modifier.mask))
                            yield Option(
                                measure,
                                modifier.bounds,
                                (*target.parts, *verb.parts, hops, gap),
                                (target, verb),
                            )
