"""What a comparison or a superlative can measure, at some place in the summary."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from q2s.interpret import english
from q2s.interpret.keywords import last_of
from q2s.interpret.mentions import Modifier, SchemaMention
from q2s.interpret.ranking.feature import Part, amount, total
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Use
from q2s.lazy import remembered
from q2s.semplore import times
from q2s.semplore.model.query import Bound, Concept, Measure, Query, Step, Top
from q2s.view.places import Attribute, Place
from summarizer.rack import OWN_NAME

#: Measures tried for one modifier at one place.
_OFFERED = 10


class Option(NamedTuple):
    measure: Measure
    bounds: tuple[Bound, ...]
    parts: tuple[Part, ...]
    #: The other words that it uses.
    uses: tuple[Use, ...] = ()
    #: Words of the tree itself that say what is counted.
    counted: int = 0

    @property
    def mask(self) -> int:
        return sum(each.mask for each, _ in self.uses)

    @property
    def named(self) -> SchemaMention | None:
        """The word for the attribute that is measured."""
        return next(
            (each for each, role in self.uses if role == "measure" and isinstance(each, SchemaMention)), None
        )

    @property
    def is_stated(self) -> bool:
        """Whether the words say what is measured, so that it is worth telling if nothing has such a measure."""
        return not amount(self.parts, "guessed", "distant_measure")


class Measures:
    def __init__(self, context: Context) -> None:
        self._context, self._index, self._routes = context, context.index, context.routes
        self._features, self._order, self._mentions = context.features, context.order, context.schema
        self._measuring = context.names.measuring

    @remembered
    def options(self, modifier: Modifier, place: Place) -> list[Option]:
        found = [] if modifier.only_counts else list(self._values(modifier, place))
        found += self._counts(modifier, place) if modifier.counts else ()
        if not found and (modifier.only_counts or english.is_size(modifier.dimension)):
            guessed = (self._features.guessed(),)
            found = [
                Option(Measure(self._path(port), "count"), modifier.bounds, guessed)
                for port in self._exits(place)
            ]
        return sorted(found, key=lambda option: total(option.parts))[:_OFFERED]

    @remembered
    def attributes(self, modifier: Modifier) -> list[int]:
        """The attributes that a modifier may be about when nothing else says where to look."""
        named = [each.element.id for each in self._mentions if not each.is_class]
        is_dated = modifier.about == "time" or modifier.date_bounds
        likely = dict.fromkeys(
            [*named, *self._measuring(modifier.dimension), *(self._routes.timed if is_dated else ())]
        )
        routes = self._routes
        measurable = (
            each for each in likely if (values := routes.values_of(each)).is_number or values.is_date
        )
        return list(islice(measurable, 0 if modifier.only_counts else 2 * _OFFERED))

    @remembered
    def _exits(self, place: Place) -> list[int]:
        return [port for port in place.exits.tolist() if port not in self._routes.widened]

    def _path(self, *ports: int) -> tuple[Step, ...]:
        return tuple(self._routes.steps(port)[0] for port in ports)

    def _values(self, modifier: Modifier, place: Place) -> Iterator[Option]:
        for attribute, values in place.attributes.items():
            if attribute != OWN_NAME and not modifier.total and (values.is_number or values.is_date):
                for option in self._valued(modifier, attribute, values, None):
                    lacking = 0 if option.uses or modifier.unit else max(1 - values.total / place.size, 0)
                    yield option._replace(parts=(*option.parts, self._features.sparse_measure(lacking)))
        for attribute in self.attributes(modifier):
            there = self._routes.of_attribute(attribute)
            for port in self._exits(place) if attribute not in place.attributes or modifier.total else ():
                if there.ports[port ^ 1]:
                    yield from self._valued(modifier, attribute, there.attributes[attribute], port)

    def _fits(self, modifier: Modifier, values: Attribute) -> bool:
        """Whether a modifier can be about values of this kind at all."""
        if not values.is_date:
            # A year alone cannot tell one month or day from another.
            finer = any(
                times.unpacked(each.value)[1:] not in ((1, 1), (12, 31)) for each in modifier.date_bounds
            )
            return values.is_number and not finer and (modifier.about != "time" or values.is_year)
        return (
            not modifier.total
            and modifier.about != "size"
            and bool(modifier.date_bounds or not modifier.bounds)
        )

    def _ways(
        self, modifier: Modifier, attribute: int, timed: bool, far: bool
    ) -> Iterator[tuple[tuple[Part, ...], tuple[Use, ...]]]:
        """The reasons to take an attribute for the measure: a word for it, the adjective, or none."""
        features, context = self._features, self._context
        named = [
            each for each in self._mentions if each.element.id == attribute and not each.mask & modifier.mask
        ]
        has_noun = context.nouns >> last_of(modifier.mask) + 1 & 1
        for each in (each for each in named if not each.is_class):
            # "The population of the largest state" does not ask for the largest population.
            early = (
                modifier.largest is not None
                and modifier.about != "time"
                and has_noun
                and each.mask < modifier.mask
            )
            gap = features.misplaced() if early else features.gap(self._order.gap(each.mask, modifier.mask))
            yield (*each.parts, gap), ((each, "measure"),)
        if best := min(named, key=lambda each: each.cost, default=None):
            # One word may serve twice: "the prices above 5", "more than 5 and less than 9".
            shared = features.shared_measure if modifier.largest is None else features.shared_superlative
            yield (
                (
                    *best.parts,
                    shared(),
                    features.gap(self._order.gap(best.mask, modifier.mask)),
                ),
                (),
            )
        element = self._index.rack.schema.properties[attribute]
        # Where the owners have an age, no other date of theirs says how old they are.
        ages, owners = self._measuring(english.AGE), self._routes.of_attribute(attribute)
        if (
            english.is_age(modifier.dimension)
            and attribute not in ages
            and not ages.keys().isdisjoint(owners.attributes)
        ):
            return
        if (apt := self._measuring(modifier.dimension).get(attribute)) is not None:
            yield (features.implied(), *apt), ()
        elif timed and (modifier.about == "time" or modifier.date_bounds):
            # The dates of a life are seldom meant unless "born" or "died" is said.
            is_end = attribute in self._measuring(english.ENDING)
            yield (
                (
                    features.any_date(),
                    features.life_date(english.is_life_event(element)),
                    features.end_date(is_end),
                ),
                (),
            )
        elif not (
            far or timed or english.is_code(element) or (modifier.is_equation and not modifier.dimension)
        ):
            yield (features.guessed(),), ()

    @remembered
    def _valued(
        self, modifier: Modifier, attribute: int, values: Attribute, port: int | None
    ) -> list[Option]:
        """The ways to measure by an attribute: the root's own, or that of its neighbours beyond a port."""
        timed, far = values.is_date or values.is_year, port is not None
        if not (self._fits(modifier, values) and (ways := list(self._ways(modifier, attribute, timed, far)))):
            return []
        element, features = self._index.rack.schema.properties[attribute], self._features
        path = (*(() if port is None else self._path(port)), Step(self._index.iri(attribute)))
        parts = (features.distant_measure(),) * far
        things = sum({each.mask for each in self._context.classes if each.is_verbatim}) & modifier.counted
        is_code = features.code_measure(english.is_code(element) and not modifier.is_equation)
        ways = [
            ((*way, is_code, features.uncounted(bool(things & ~sum(each.mask for each, _ in uses)))), uses)
            for way, uses in ways
        ]
        measure = Measure(path, "date" if values.is_date else "number", total=modifier.total)
        return [
            Option(measure, bounds, parts + scaled + way, uses)
            for bounds, scaled in self._converted(modifier, attribute, values)
            for way, uses in ways
        ]

    def _converted(
        self, modifier: Modifier, attribute: int, values: Attribute
    ) -> Iterator[tuple[tuple[Bound, ...], tuple[Part, ...]]]:
        """The bounds in the attribute's unit, if its name or comment gives one; else as typed and in the base unit."""
        if values.is_date or modifier.unit is None:
            yield modifier.date_bounds if values.is_date else modifier.bounds, ()
            return
        typed = english.UNITS[modifier.unit].size
        own = english.unit_size(self._index.rack.schema.properties[attribute], modifier.unit)
        for factor, guess in ({typed / own: False} if own else {typed: True, 1.0: False}).items():
            bounds = tuple(Bound(each.operator, round(each.value * factor, 9)) for each in modifier.bounds)
            yield bounds, (self._features.converted(guess),)

    def _counts(self, modifier: Modifier, place: Place) -> Iterator[Option]:
        """How many things of the kind that the next words name are one or two relations away, which may be none."""
        routes, features, context = self._routes, self._features, self._context
        verbs = [
            each
            for each in context.properties
            if not (self._order.is_noun(each) and context.namesakes(each)) and not each.mask & modifier.mask
        ]
        for target in self._mentions:
            if not target.mask & modifier.counted or target.mask & modifier.mask:
                continue
            if target.is_class:
                last = [port ^ 1 for port in routes.of_class(target.element.id).ports.nonzero()[0].tolist()]
            else:
                last = routes.ports_of.get(target.element.id, [])
            paths: list[tuple[int, ...]] = [(port,) for port in last if place.ports[port]]
            for first in self._exits(place)[: 4 * _OFFERED] if last else ():
                paths += [
                    (first, port) for port in last if port != first ^ 1 and routes.beyond(first).ports[port]
                ]
            end: Query = Concept(self._index.iri(target.element.id)) if target.is_class else Top()
            for path in paths[: 4 * _OFFERED]:
                linked = len(path) > 1 and routes.beyond(path[0]).is_link
                hops = [features.link_hop() if linked else features.hop()] * len(path)
                parts = list(target.parts)
                if not target.is_class:
                    hops[-1] = features.named_hop()
                    parts.append(features.against(bool(path[-1] & 1) != self._context.subject_acts(target)))
                measure, counted = Measure(self._path(*path), "count", end), (target, "counted")
                if len(path) > 1 or place.asserted[path[0]] or not target.is_class:
                    yield Option(measure, modifier.bounds, (*parts, *hops), (counted,))
                for verb in (each for each in verbs if not each.mask & target.mask):
                    for at in (
                        at
                        for at, port in enumerate(path)
                        if routes.relations[port >> 1] == (verb.element.id,)
                    ):
                        gap = features.gap(self._order.gap(verb.mask, modifier.mask))
                        named = (*parts, *verb.parts, *hops[:at], features.named_hop(), *hops[at + 1 :], gap)
                        yield Option(measure, modifier.bounds, named, (counted, (verb, "relation")))
