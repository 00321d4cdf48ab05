"""Lists, containers, trees and numbered properties: each leads straight to its members."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from rdflib import RDF, SKOS

from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import Chain, Pattern, Repeat, Where, either
from q2s.semplore.model.query import OneOf, Or, Related
from q2s.view.additions import Shortcut
from q2s.view.draft import Draft, union
from summarizer.arrays import Ids, contains

_MEMBER = re.compile(re.escape(str(RDF)) + r"_([1-9][0-9]*)")
_NUMBERED = re.compile(r"(.*[a-z]{3})_?([1-9])(?:_?I[dD]|_id)?")
_FIRST, _REST = Step(RDF.first), Step(RDF.rest)


def find(draft: Draft) -> None:
    by_iri = {each.iri: at for at, each in draft.properties.items()}
    numbered = sorted((int(found[1]), at) for iri, at in by_iri.items() if (found := _MEMBER.fullmatch(iri)))
    if numbered:
        steps = [draft.step(at) for _, at in numbered]
        places = {"first": Step(RDF["_1"]), "second": Step(RDF["_2"])}
        _members(draft, [at for _, at in numbered], either(*steps), places)
    if str(RDF.first) in by_iri:
        last = Chain([Repeat(_REST, True), _FIRST])
        final = Chain([Repeat(_REST, True), Where(Related(RDF.rest, RDF.nil)), _FIRST])
        cells = [by_iri[str(each)] for each in (RDF.first, RDF.rest) if str(each) in by_iri]
        _members(draft, cells, last, {"first": _FIRST, "second": Chain([_REST, _FIRST]), "last": final})


def _members(draft: Draft, plumbing: list[int], members: Pattern, places: Mapping[str, Pattern]) -> None:
    """Replace each relation to some collections by one to their members, and add one for each place."""
    collections = union(draft.of(each).sources for each in plumbing)
    # A collection with a name is a thing too.
    named = collections[draft.have(collections, draft.proper_labels)]
    is_kept = len(named) > 0
    for predicate in draft.relations():
        objects: Ids = draft.of(predicate, inverse=True).sources
        inside = contains(collections, objects)
        if predicate in plumbing or not inside.any():
            continue
        step = draft.step(predicate)
        ways: list[Pattern] = [Chain([step, members])]
        others = objects[~inside]
        if np.any(others != draft.find(RDF.nil)):
            test = Or([Related(draft.step(each).relation) for each in plumbing]) | OneOf([RDF.nil])
            ways.append(Chain([step, Where(~test)]))
        found = replace(draft.standing_in("lists", predicate, either(*ways)), ordered=True)
        if contains(named, objects).any():
            found = replace(
                found, replaces=(), names=draft.vocabulary.phrases("member", draft.noun(predicate))
            )
        if (added := draft.add(found)) is None:
            is_kept = True
        elif draft.of(added).size > len(draft.of(added).sources):
            for place, way in places.items():
                names = draft.vocabulary.phrases(place, draft.vocabulary.singular(draft.noun(predicate)))
                draft.add(Shortcut("lists", names, Chain([step, way]), on_request=True))
    if len(named):
        draft.add(
            Shortcut("lists", draft.vocabulary.phrases("members"), members, tuple(plumbing), ordered=True)
        )
    elif not is_kept:
        draft.hidden.update(plumbing)
        draft.fold(collections)


def find_trees(draft: Draft) -> None:
    """A tree of blank nodes that each only stand for a thing is a hierarchy of those things."""
    first_blank = draft.core.dictionary.first_blank
    for branch in draft.relations() if first_blank < len(draft.core.dictionary) else ():
        subjects, nodes = (draft.of(branch, inverse).sources for inverse in (False, True))
        is_tree = nodes[0] >= first_blank and len(nodes) == draft.of(branch).size > len(subjects)
        if not is_tree or not contains(subjects, nodes).any():
            continue
        others = draft.properties_of(nodes).keys() - {branch}
        items = [
            each for each in others if draft.have(draft.of(each).reached(nodes), draft.labels).mean() > 0.5
        ]
        if len(items) != 1 or not others <= draft.stated:
            continue
        (item,) = items
        down, thing = draft.step(branch), draft.step(item)
        way = Chain([thing.reversed(), down.reversed(), thing])
        found = Shortcut("trees", draft.vocabulary.phrases("broader"), way, origin=str(SKOS.broader))
        if draft.add(found) is not None:
            draft.add(
                draft.standing_in("trees", branch, Chain([Where(~Related(thing.relation)), down, thing]))
            )
            draft.hidden.update([branch, item])
            draft.fold(nodes)


def find_numbered(draft: Draft) -> None:
    """Relations whose IRIs differ only in a closing digit, as tables name the sides of a pair, are one."""
    for sides in numbered(draft):
        name = re.sub(r"\s*\d\b", "", draft.element(sides[0]).names[0])
        pattern = either(*map(draft.step, sides))
        if draft.add(Shortcut("numbered", (name,), pattern, ordered=True)) is not None:
            # One side alone is meant only where a word says which.
            draft.on_request.update(sides)
            draft.hidden.update(sides[2:])
            for side, place in zip(sides, ("first", "second"), strict=False):
                draft.rename(side, draft.vocabulary.phrases(place, name))
    _join_home_and_away(draft)


def _join_home_and_away(draft: Draft) -> None:
    """A team's matches are those at home and those away."""
    groups: dict[str, list[int]] = {}
    for each in draft.relations():
        if name := draft.vocabulary.less_side(draft.noun(each)):
            groups.setdefault(name, []).append(each)
    for name, sides in groups.items():
        pattern = either(*map(draft.step, sides))
        if len(sides) == 2 and draft.add(Shortcut("numbered", (name,), pattern)) is not None:
            draft.on_request.update(sides)


def numbered(draft: Draft) -> list[list[int]]:
    """The stored relations that differ only in a closing digit, in groups."""
    groups: dict[str, list[int]] = {}
    for at, each in draft.rack.schema.properties.items():
        if (found := _NUMBERED.fullmatch(each.iri)) and at in draft.stated and at not in draft.hidden:
            groups.setdefault(found[1], []).append(at)
    return [each for each in groups.values() if len(each) > 1]
