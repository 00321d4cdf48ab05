"""What is said of a dependent node is said of its owner: its value, its attributes, and the ends of an event."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from q2s.semplore.model.patterns import Chain, Pattern, Where, either
from q2s.semplore.model.query import Concept, Or, Query, Related
from q2s.view.additions import Kind, Shortcut
from q2s.view.draft import Draft, sample, union
from q2s.view.rules.parts.dependents import Dependents, Finder
from q2s.view.rules.parts.trails import Level, Lift, joined, names_of
from q2s.view.rules.parts.values import by_unit, role_types, value_types, with_unit
from summarizer.arrays import Ids, contains, intersect

#: How many dependents deep an owner reaches.
_DEPTH = 4
#: A dependent's label of more words than this describes it, and is nothing to ask the owner for.
_SHORT = 4
#: Dependents of more types than this are not told apart by type, as each type repeats all their properties.
_TYPES = 24


def find(draft: Draft) -> None:
    finder = Finder(draft)
    found = {each: group for each in finder.candidates() if (group := finder.of(each))}
    dependents = union(group.nodes for group in found.values())
    # A node that stays, such as a review, has parts of its own.
    absorbed = union(
        group.nodes for group in found.values() if group.is_folded or not finder.only_join(group)
    )
    lifts: list[Lift] = []
    for predicate in found:
        owners = draft.of(predicate).sources
        inner = contains(absorbed, owners)
        if inner.all() or (inner.any() and draft.index.endpoint is not None):
            continue
        if group := finder.of(predicate, owners[~inner]) if inner.any() else found[predicate]:
            lifts += _lifts(draft, finder, (), predicate, group)
    if lifts:
        _Lifter(draft, finder, lifts, dependents).run()


def _lifts(
    draft: Draft, finder: Finder, above: tuple[Level, ...], predicate: int, group: Dependents
) -> Iterator[Lift]:
    noun, concept = draft.noun(predicate), draft.class_of(group.nodes)
    if concept is not None and draft.vocabulary.sounds_like("verb", noun):
        noun = draft.noun(concept)
    levels = [Level(predicate, group, noun)]
    if not group.values and draft.index.endpoint is None:
        typed = list(_by_type(draft, finder, levels[0]))
        # Where each event has a type, the date of just any is nothing to ask for.
        is_all = len(union(each.found.nodes for each in typed if each.found.is_folded)) == len(group.nodes)
        levels = typed + levels * (not is_all)
        if not is_all and not group.is_folded and finder.only_join(group):
            nodes = draft.nodes_of(group.nodes)
            draft.links.update(dict.fromkeys(nodes[draft.rack.c_nodes["class"][nodes] >= 0].tolist(), True))
            draft.holders.add((predicate, True))
    for level in levels:
        yield from _lifts_at(draft, finder, (*above, level))


def _by_type(draft: Draft, finder: Finder, level: Level) -> Iterator[Level]:
    """Of several events, as a birth and a death, each type has its own date and place."""
    types = list(value_types(draft, level.found))
    for name, test, nodes in types if len(types) <= _TYPES else ():
        if (some := finder.some_of(level.predicate, nodes)) and some.is_single:
            yield Level(level.predicate, some, name.lower(), test)


def _lifts_at(draft: Draft, finder: Finder, trail: tuple[Level, ...]) -> Iterator[Lift]:
    group = trail[-1].found
    if group.values:
        yield Lift(trail, None)
    for each in group.properties:
        if each in draft.stated and draft.index.endpoint is not None:
            yield Lift(trail, each)
            continue
        values = sample(union([draft.of(each).reached(group.nodes)]))
        are_literals = draft.core.dictionary.are_literals(values).all()
        if each in group.values or (trail[-1].test and draft.plays("classifier", each)):
            continue
        if not are_literals and len(trail) < _DEPTH and (deeper := finder.of(each, group.nodes)):
            # The price of one of a shop's offers is no price of the shop.
            if group.is_folded or not finder.only_join(group):
                yield from _lifts(draft, finder, trail, each, deeper)
        elif (
            group.values
            and not draft.plays("unit", each)
            and (draft.plays("classifier", each) or not group.is_single)
        ):
            # A value's type goes into its name. Of anything else it would be lost which value it is about.
            continue
        elif are_literals and not all(level.found.is_single for level in trail):
            # A role's date is about its other end, and numbers that several nodes share would count once.
            a_edges = draft.rack.a_edges
            has_ends = not draft.stated.isdisjoint(group.properties)
            if group.is_folded or not (has_ends or a_edges["numbers"][a_edges["predicate"] == each].any()):
                yield Lift(trail, each)
        elif not (group.values and are_literals and draft.core.text.lengths(values).mean() > _SHORT):
            yield Lift(trail, each)


class _Lifter:
    def __init__(self, draft: Draft, finder: Finder, lifts: list[Lift], dependents: Ids) -> None:
        self._dependents = dependents
        self._draft, self._finder, self._lifts = draft, finder, lifts
        self._shared = Counter(draft.noun(each.last) for each in lifts if each.last is not None)

    def _folded(self, lifts: list[Lift]) -> Ids:
        trails = {id(each.trail[at]): each.trail[: at + 1] for each in lifts for at in range(len(each.trail))}
        return union(
            each[-1].found.nodes for each in trails.values() if all(level.found.is_folded for level in each)
        )

    def run(self) -> None:
        draft, folded = self._draft, self._folded(self._lifts)
        added = [self._add(each, folded) for each in self._lifts]
        # What a user switches off is to be reached as it is stored.
        kept = self._folded([each for each, done in zip(self._lifts, added, strict=True) if not done])
        folded = folded[~contains(kept, folded)]
        levels = [level for each in self._lifts for level in each.trail]
        for each in {each for level in levels for each in (level.predicate, *level.found.properties)}:
            if any(contains(folded, draft.of(each, inverse).sources).all() for inverse in (False, True)):
                draft.hidden.add(each)
        draft.fold(folded)
        for concept in {
            each
            for kind in draft.rack.kinds_of(folded)
            for each in draft.rack.kind_classes.row(kind).tolist()
        }:
            self._part_class(concept, folded, levels)

    def _part_class(self, concept: int, folded: Ids, levels: list[Level]) -> None:
        """Hide a class of folded nodes. One that also has things is narrowed to those."""
        draft, members = self._draft, self._draft.members(concept)
        inside = contains(folded, members)
        ways = sorted({each.predicate for each in levels if len(intersect(each.found.nodes, members))})
        pointed_at = union(draft.of(each, inverse=True).sources for each in ways)
        are_named = draft.have(members, draft.proper_labels)
        if inside.all():
            draft.hidden.add(concept)
        elif (are_named != inside).mean() > 0.9 and (contains(pointed_at, members) == inside).all():
            parts = Or(Related(draft.step(each).relation, inverse=True) for each in ways)
            element = draft.classes[concept]
            ancestors = (concept, *element.ancestors)
            draft.add_kind(
                Kind("parts", element.names, draft.concept(concept) & ~parts, ancestors, (concept,))
            )

    def _add(self, lift: Lift, folded: Ids) -> bool:
        draft, (trail, last) = self._draft, lift
        top, group = trail[0].predicate, trail[-1].found
        steps: list[Pattern | Where] = []
        for level in trail:
            steps += [draft.step(level.predicate), *([Where(level.test)] if level.test else [])]
        ends = group.values if last is None else [last]
        end = either(*map(draft.step, ends))
        way: Pattern = Chain([*steps, end])
        names, role = names_of(draft, lift, folded, self._shared), self._role(lift, trail[0].noun)
        # Two things have nothing in common for being measured in one unit.
        is_unit = last is not None and draft.plays("unit", last)
        found = Shortcut("parts", names, way, role=role, note=self._note(lift), on_request=is_unit)
        if len(steps) == 1 and last in (None, top):
            # It says what the relation says, so it takes over the relation's other objects too.
            if len(group.nodes) < len(draft.of(top, inverse=True).sources):
                if (test := self._test(top, group, ends)) is None:
                    return False
                inner = Chain([steps[0], Where(test), end]) if isinstance(test, Concept) else way
                way = either(inner, Chain([steps[0], Where(~test)]))
            found = replace(found, pattern=way, replaces=(top,) * group.is_folded)
        if draft.add(with_unit(draft, found, group.nodes) if last is None else found) is None:
            return False
        if last == top and len(steps) == 1 and not group.is_folded:
            draft.rename(top, draft.vocabulary.phrases("record", draft.noun(top)))
        if last is None and draft.index.endpoint is None:
            for name, test, nodes in value_types(draft, group):
                names = (name, joined(name, trail[-1].noun))
                # Of the types of a name, such as the form to sort by, none is sure to be the one to show.
                own = (
                    self._role(lift, name)
                    if isinstance(test, Concept) and role == "alias"
                    else role and "alias"
                )
                typed = Shortcut("parts", names, Chain([*steps, Where(test), end]), role=own)
                draft.add(with_unit(draft, typed, nodes))
            for test, nodes in by_unit(draft, group.nodes) if group.is_single else ():
                draft.add(
                    with_unit(
                        draft, Shortcut("parts", found.names[:1], Chain([*steps, Where(test), end])), nodes
                    )
                )
        elif last is not None and draft.vocabulary.sounds_like("agent", draft.noun(last)):
            roles = (
                each for each in group.properties if draft.vocabulary.sounds_like("role", draft.noun(each))
            )
            for name, test in (pair for each in roles for pair in role_types(draft, each, group.nodes)):
                draft.add(Shortcut("parts", (name,), Chain([*steps, Where(test), end])))
        return True

    def _test(self, top: int, group: Dependents, ends: list[int]) -> Query | None:
        """What tells the dependents from a relation's other objects, if anything does."""
        draft, objects = self._draft, self._draft.of(top, inverse=True).sources
        tests: list[Query] = [Or(Related(draft.step(each).relation) for each in ends)]
        tests += [draft.concept(each) for each in [draft.class_of(group.nodes)] if each is not None]
        among = draft.core.walker().matcher.among
        return next((each for each in tests if contains(self._dependents, among(objects, each)).all()), None)

    def _role(self, lift: Lift, noun: str) -> Literal["", "label", "alias"]:
        """What a name node holds names its owner."""
        draft, (trail, last) = self._draft, lift
        is_name = last is None or last in draft.proper_labels or last in draft.aliases
        if len(trail) > 1 or not is_name or not self._finder.gives_names(trail[0].predicate):
            return ""
        owners = sample(draft.of(trail[0].predicate).sources)
        is_code = draft.vocabulary.sounds_like("code", noun)
        return "alias" if is_code or draft.have(owners, draft.proper_labels).mean() > 0.5 else "label"

    def _note(self, lift: Lift) -> str:
        draft, level = self._draft, lift.trail[-1]
        return draft.properties[level.predicate if lift.last is None else lift.last].note
