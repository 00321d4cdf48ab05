"""What value nodes say of their values: the unit, and which of the owner's values each is."""

import re
from collections.abc import Iterator
from dataclasses import replace

from q2s.semplore.model.query import OneOf, Query, Related
from q2s.view.additions import Shortcut
from q2s.view.draft import Draft, sample, union
from q2s.view.rules.parts.dependents import Dependents
from summarizer.arrays import NO_IDS, Ids, intersect
from summarizer.words import iri_name

#: Values are told apart by their type only if there are at most so many types.
_MOST_TYPES = 100
#: The same for roles, and for units.
_MOST_ROLES, _MOST_UNITS = 30, 6


def with_unit(draft: Draft, shortcut: Shortcut, *holders: Ids) -> Shortcut:
    """A shortcut with the unit in its name if the nodes that may state one all have the same, or marked if not."""
    dictionary, nodes = draft.core.dictionary, union(holders)
    if draft.index.endpoint is not None:
        return shortcut
    stating = [each for each in draft.rack.schema.properties if draft.plays("unit", each)]
    units = union(draft.of(each).reached(nodes) for each in stating)
    if len(units) != 1 or units[0] >= dictionary.first_blank:
        return replace(
            shortcut, mixes_units=any(len(union([draft.of(each).reached(nodes)])) > 1 for each in stating)
        )
    unit = dictionary.text(int(units[0])) if units[0] < dictionary.first_iri else draft.name(int(units[0]))
    unit = draft.vocabulary.unit(dictionary.text(int(units[0]))) or unit
    if not unit.strip() or (unit[-1].isdigit() and len(unit) > 4):
        return shortcut
    names = (
        *draft.vocabulary.phrases("in_unit", draft.vocabulary.noun(shortcut.names[0]), unit),
        *shortcut.names,
    )
    return replace(shortcut, names=names, key=shortcut.key or shortcut.names[0])


def value_types(draft: Draft, group: Dependents) -> Iterator[tuple[str, Query, Ids]]:
    """Where an owner has several values of different classes or types: each one's name, test and nodes."""
    dictionary = draft.core.dictionary
    classes = [
        each for each in draft.rack.c_nodes["class"][draft.nodes_of(group.nodes)].tolist() if each >= 0
    ]
    for each in classes if 1 < len(classes) <= _MOST_TYPES and not group.is_single else ():
        yield draft.noun(each), draft.concept(each), intersect(group.nodes, draft.members(each))
    for each in [each for each in group.properties if draft.plays("classifier", each)][: not group.is_single]:
        types = union([draft.of(each).reached(group.nodes)])
        for kind in types[types < dictionary.first_blank].tolist() if 1 < len(types) <= _MOST_TYPES else ():
            nodes = intersect(group.nodes, draft.of(each, inverse=True).targets_of(kind))
            if name := _type_name(draft, kind, nodes):
                yield name, Related(draft.step(each).relation, OneOf([dictionary.term(kind)])), nodes


def role_types(draft: Draft, role: int, nodes: Ids) -> Iterator[tuple[str, Query]]:
    """The name and the test of each role that some nodes give."""
    dictionary, roles = draft.core.dictionary, union([draft.of(role).reached(nodes)])
    for each in roles[roles < dictionary.first_blank].tolist() if len(roles) <= _MOST_ROLES else ():
        known = draft.vocabulary.names(dictionary.text(each))
        if name := known[0] if known else _type_name(draft, each, NO_IDS):
            yield name, Related(draft.step(role).relation, OneOf([dictionary.term(each)]))


def by_unit(draft: Draft, nodes: Ids) -> Iterator[tuple[Query, Ids]]:
    """Where value nodes are in several units: the test for each, and its nodes."""
    dictionary = draft.core.dictionary
    for each in [each for each in draft.properties_of(nodes) if draft.plays("unit", each)][:1]:
        units = union([draft.of(each).reached(nodes)])
        for unit in units[units < dictionary.first_blank].tolist() if 1 < len(units) <= _MOST_UNITS else ():
            test = Related(draft.step(each).relation, OneOf([dictionary.term(unit)]))
            yield test, intersect(nodes, draft.of(each, inverse=True).targets_of(unit))


def _type_name(draft: Draft, kind: int, nodes: Ids) -> str:
    """A type's own name, or else the word in which its nodes' IRIs all end."""
    dictionary = draft.core.dictionary
    own = dictionary.text(kind) if kind < dictionary.first_iri else draft.name(kind)
    iris = sample(nodes[nodes < dictionary.first_blank]).tolist()
    tails = {iri_name(dictionary.text(each)) for each in iris}
    names = [own, *(tails if len(tails) == 1 and len(iris) > 1 else ())]
    return next((name for name in names if re.search(r"[^\W\d_]{2}", name) and not name[-1].isdigit()), "")
