"""What some words can point at, seen from a root: a path to related things or to values. Columns are made of these."""

from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple

from q2s.interpret import english
from q2s.interpret.keywords import first_of
from q2s.interpret.mentions import Mention, SchemaMention
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.search.context import Context
from q2s.lazy import remembered
from q2s.semplore.model.query import Concept, Query, Step, Top, along
from q2s.semplore.model.select import Elapsed, Field
from q2s.view.places import Attribute, Place

#: Relations that a column may be away from its row, the ways there that are looked at, and those kept for a word.
_FURTHEST, _WALKS, _WAYS = 3, 150, 2
#: Ways to a class among which the fullest is sought.
_WEIGHED = 12
#: Targets kept for one run of words.
_OFFERED = 5


class Target(NamedTuple):
    mentions: tuple[Mention, ...]
    mask: int
    parts: tuple[Part, ...]
    #: The relations that lead there, as ports; the whole path, with any attribute; and where that ends.
    ports: tuple[int, ...]
    path: tuple[Step, ...]
    place: Place
    attribute: int | None = None
    values: Attribute | None = None
    #: A class that the things there must have, or words that the values must.
    concept: Query | None = None
    part: Literal["year", "decade"] | None = None
    #: For a span of time, the path to its beginning.
    since: tuple[Step, ...] = ()

    @property
    def is_number(self) -> bool:
        return bool(self.since or (self.values and self.values.is_number))

    @property
    def is_date(self) -> bool:
        return bool(self.values and self.values.is_date) and not (self.since or self.part)

    def column(self) -> Field | Elapsed:
        if self.since:
            return Elapsed(self.since, self.path, "days" if self.part is None else "years")
        return Field(self.path, self.concept or Top(), self.part)

    def held(self) -> Query:
        """The things that have something in its column."""
        reaching = along(self.path, self.concept or Top())
        return reaching & along(self.since) if self.since else reaching

    def with_words(self, mention: Mention, *parts: Part) -> "Target":
        return Target((*self.mentions, mention), self.mask | mention.mask, self.parts + parts, *self[3:])


class Targets:
    def __init__(self, context: Context) -> None:
        self._context, self._routes, self._features = context, context.routes, context.features

    @remembered
    def _walks(self, place: Place) -> list[tuple[int, tuple[int, ...]]]:
        """The root itself and where unnamed relations lead from it, nearest first: the C-Nodes, and the ports there."""
        beyond = self._routes.beyond
        walks: list[tuple[int, tuple[int, ...]]] = [(place.bits, ())]
        for _, ports in walks:
            if len(ports) == _FURTHEST or len(walks) >= _WALKS:
                break
            exits = (beyond(ports[-1]) if ports else place).exits[: _WALKS - len(walks)]
            # A column or a group is of what things have, and not of all that lies above that.
            onward = (port for port in exits.tolist() if port not in self._routes.widened)
            walks += [(beyond(port).bits, (*ports, port)) for port in onward if ports[-1:] != (port ^ 1,)]
        return walks

    @remembered
    def _walked(self, place: Place, ports: tuple[int, ...] = ()) -> Target:
        if not ports:
            return Target((), 0, (), (), (), place)
        walk, features = self._walked(place, ports[:-1]), self._features
        linked = walk.place.is_link or self._routes.beyond(ports[-1]).is_link
        return self._onward(walk, ports[-1], features.link_hop() if linked else features.hop())

    def _ways(self, place: Place, goal: Place) -> Iterator[tuple[int, ...]]:
        """The ports of each walk that ends at some C-Node of a goal."""
        wanted = goal.bits
        return (ports for bits, ports in (self._walks(place) if wanted else ()) if bits & wanted)

    @remembered
    def _coverage(self, place: Place, ports: tuple[int, ...]) -> float:
        """About what share of a place's individuals can follow some ports."""
        if not ports:
            return 1.0
        each, triples = self._routes.fan_out(ports[0])
        rest = self._coverage(self._routes.beyond(ports[0]), ports[1:])
        return min(triples / max(each, 1) / place.size, 1) * rest

    def _onward(self, walk: Target, port: int, *parts: Part) -> Target:
        path, there = (*walk.path, self._routes.steps(port)[0]), self._routes.beyond(port)
        return Target(walk.mentions, walk.mask, walk.parts + parts, (*walk.ports, port), path, there)

    def _value(self, owner: Target, attribute: int) -> Target:
        path, place = (*owner.path, Step(self._context.index.iri(attribute))), owner.place
        return Target(*owner[:4], path, place, attribute, place.attributes[attribute])

    def _holding(self, place: Place, attribute: int) -> Iterator[Target]:
        ways = islice(self._ways(place, self._routes.of_attribute(attribute)), _WAYS)
        return (self._value(self._walked(place, ports), attribute) for ports in ways)

    def _things(self, place: Place, mention: SchemaMention) -> Iterator[Target]:
        routes, features = self._routes, self._features
        if mention.is_class:
            goal = routes.of_class(mention.element.id)
            ways = list(islice(filter(None, self._ways(place, goal)), _WEIGHED))
            if len(ways) > _WAYS + 1:
                # Beside the nearest, the way that most of the root can go: not every city is a capital.
                ways[_WAYS:] = [max(ways[_WAYS:], key=lambda each: self._coverage(place, each))]
            for ports in ways:
                walk, bits = self._walked(place, ports), goal.bits
                concept = (
                    Concept(self._context.index.iri(mention.element.id)) if walk.place.bits & ~bits else None
                )
                yield walk._replace(concept=concept).with_words(mention, *mention.parts)
            return
        for port in routes.ports_of.get(mention.element.id, ()):
            acts = bool(port & 1) == self._context.subject_acts(mention)
            named = features.named_hop(), features.against(not acts and self._context.order.is_noun(mention))
            starts = (each for each in self._ways(place, routes.beyond(port ^ 1)) if each[-1:] != (port ^ 1,))
            for ports in islice(starts, 1):
                yield self._onward(self._walked(place, ports), port, *named).with_words(
                    mention, *mention.parts
                )

    @remembered
    def at(self, place: Place) -> list[Target]:
        context, features, order = self._context, self._features, self._context.order
        things = [target for each in context.schema for target in self._things(place, each)]
        # A verb and a class may speak of one end: "born in each country".
        things += [
            target.with_words(each, *each.parts, features.gap(order.gap(each.mask, target.mask)))
            for target in things
            if isinstance(verb := target.mentions[0], SchemaMention) and not order.is_noun(verb)
            for each in context.classes
            if not each.mask & target.mask
            and not target.place.bits & ~self._routes.of_class(each.element.id).bits
        ]
        values: list[Target] = []
        for each in context.properties:
            values += (
                target.with_words(each, *each.parts) for target in self._holding(place, each.element.id)
            )
            # "The name of their team", "team names".
            values += (
                self._value(owner, each.element.id).with_words(each, *each.parts)
                for owner in things
                if self._routes.of_attribute(each.element.id).bits & owner.place.bits
                and not owner.mask & each.mask
                and not order.gap(owner.mask, each.mask)
            )
        for value in context.kinds_of_value:
            held = (each._replace(concept=value.values) for each in self._holding(place, value.attribute))
            values += (each.with_words(value, *value.parts, features.values_by_word()) for each in held)
        for marker in context.markers("itself"):
            owners = (
                each
                for each in things
                if not each.mask & marker.mask and not order.gap(each.mask, marker.mask)
            )
            things = [
                *things,
                *(each.with_words(marker, features.implied()) for each in (self._walked(place), *owners)),
            ]
        for marker in context.counts:
            # "The number of rooms" may be stored.
            stored = (each for each in values if each.is_number and order.follows(each.mask, marker.mask))
            values = [*values, *(each.with_words(marker, features.stored_number()) for each in stored)]
        by_words: dict[int, list[Target]] = {}
        for target in sorted(
            [*things, *values, *self._times(place, values)], key=lambda each: total(each.parts)
        ):
            by_words.setdefault(target.mask, []).append(target)
        return [target for alike in by_words.values() for target in alike[:_OFFERED]]

    def amounts(self, place: Place) -> list[Target]:
        """The root's own numbers, for a total that names none."""
        own, properties = self._walked(place), self._context.index.rack.schema.properties
        numbers = (
            each for each, values in place.attributes.items() if values.is_number and not values.is_year
        )
        measures = [each for each in numbers if each in properties and not english.is_code(properties[each])]
        return [
            self._value(own, each)._replace(parts=(self._features.guessed(),)) for each in measures[:_WAYS]
        ]

    def _times(self, place: Place, named: list[Target]) -> Iterator[Target]:
        """The year or the decade of a date, and the time from one date to another."""
        context, features = self._context, self._features
        if not (markers := context.markers("year", "decade", "elapsed")):
            return
        unnamed = [
            each
            for attribute in list(self._routes.timed)[:_WALKS]
            for each in self._holding(place, attribute)
        ]
        dated = [each for each in named if each.values and (each.values.is_date or each.values.is_year)]
        for each in unnamed:
            assert each.attribute is not None
            life = features.life_date(
                english.is_life_event(context.index.rack.schema.properties[each.attribute])
            )
            dated.append(each._replace(parts=(*each.parts, features.any_date(), life)))
        beginnings, endings = map(context.names.measuring, (english.BEGINNING, english.ENDING))
        starts = [each for each in unnamed if each.attribute in beginnings and len(each.ports) < 2]
        for marker in markers:
            if marker.kind != "elapsed":
                part: Literal["year", "decade"] = "year" if marker.kind == "year" else "decade"
                apt = (
                    each
                    for each in dated
                    if (each.is_date or part == "decade") and not each.mask & marker.mask
                )
                yield from (each._replace(part=part).with_words(marker) for each in apt)
                continue
            ends = [each for each in dated if each.mask and first_of(each.mask) > first_of(marker.mask)]
            ends += (each for each in unnamed if each.attribute in endings and not each.ports)
            for start in starts[:_WAYS]:
                assert start.attribute is not None
                is_age = english.is_life_event(context.index.rack.schema.properties[start.attribute])
                for end in (
                    each for each in ends if each.attribute != start.attribute and not each.mask & marker.mask
                ):
                    in_years = is_age or not (start.is_date and end.is_date)
                    span = end._replace(since=start.path, part="year" if in_years else None)
                    yield span.with_words(marker, features.elapsed(), *start.parts)
