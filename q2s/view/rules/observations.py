"""Measurements: a result is an attribute called after what was measured, and a time written as an IRI is a time."""

import re
from collections.abc import Iterator
from dataclasses import replace

from q2s.semplore.model.patterns import Chain, Where, either
from q2s.semplore.model.query import OneOf, Query, Related
from q2s.semplore.notation import IRI_TIME
from q2s.semplore.quantities import are_time_iris
from q2s.view.additions import Shortcut
from q2s.view.draft import Draft, sample, union
from q2s.view.rules.parts.values import with_unit
from summarizer.arrays import Ids, contains

#: With more measured properties than this, each is one place's own, and its name is no word for a measure.
_MOST = 100
#: Only in a dimension of at most so many members is a total looked for, as each one's name is read.
_MOST_MEMBERS = 200
#: The only data set's title, if it has more words than this, describes the graph and is no word for a measure.
_MOST_WORDS = 4


def find(draft: Draft) -> None:
    dictionary = draft.core.dictionary
    results = [
        each for each in draft.shown("results") if draft.of(each, True).sources[0] < dictionary.first_iri
    ]
    records = union(map(draft.members, draft.classes_in("records")))
    # A cube with one measure may have a dimension that says what is measured.
    dimensions = [
        each
        for each in (draft.relations() if results and len(records) else ())
        if draft.vocabulary.sounds_like("indicator", draft.noun(each))
        and contains(records, draft.of(each).sources).all()
    ]
    if not results:
        return
    indicators = list(dict.fromkeys([*draft.shown("measured"), *dimensions]))
    tables = [] if indicators else draft.shown("tables")
    totals, sliced = list(_totals(draft)), set()
    for each in indicators or tables:
        measured = draft.of(each, inverse=True)
        kinds = measured.sources[measured.sources < dictionary.first_blank][:_MOST]
        for kind in (kinds[draft.have(kinds, draft.proper_labels)] if tables else kinds).tolist():
            name, observations = draft.name(kind), measured.targets_of(kind)
            if tables and len(kinds) == 1 and len(draft.vocabulary.measure(name).split()) > _MOST_WORDS:
                continue
            # The unit is the observation's own, or that of the node that held its result.
            nodes = [
                draft.of(at).reached(observations) for result in results for at in draft.replaced(result)
            ]
            summed = [pair for pair in totals if pair[0] != each and _has(draft, observations, *pair)]
            for names, fixed in _slices(draft, name, bool(tables), summed):
                tests = [Where(_with(draft, *pair)) for pair in [(each, kind), *fixed]]
                tests += [Where(~_with(draft, *pair)) for pair in summed if pair not in fixed]
                found = Shortcut("observations", names, Chain([*tests, either(*map(draft.step, results))]))
                if draft.add(with_unit(draft, found, observations, *nodes)) is not None:
                    draft.measures.add(kind)
                    sliced.update(fixed)
    # A total is none of the members: it is not the sex with the most, nor one to add to the others.
    for dimension, total in sorted(sliced):
        way = Chain([draft.step(dimension), Where(~OneOf([dictionary.term(total)]))])
        draft.add(draft.standing_in("observations", dimension, way))


def _with(draft: Draft, dimension: int, member: int) -> Query:
    return Related(draft.step(dimension).relation, OneOf([draft.core.dictionary.term(member)]))


def _has(draft: Draft, cells: Ids, dimension: int, member: int) -> bool:
    """Whether some of the cells, and not all, are those of one member."""
    return bool(0 < contains(draft.of(dimension, True).targets_of(member), cells).mean() < 1)


def _totals(draft: Draft) -> Iterator[tuple[int, int]]:
    """The dimensions of cubes that have a member for all the others together, each with that member."""
    cells, sounds_like = union(map(draft.members, draft.classes_in("cells"))), draft.vocabulary.sounds_like
    for each in sorted(draft.stated.intersection(draft.properties_of(cells))) if len(cells) else ():
        members = draft.of(each, inverse=True).sources
        members = members[members < draft.core.dictionary.first_blank]
        if len(members) <= _MOST_MEMBERS and not sounds_like("place", draft.noun(each)):
            found = [at for at in draft.things(members).tolist() if sounds_like("total", draft.name(at))]
            yield from ((each, at) for at in found if len(found) == 1)


def _slices(
    draft: Draft, title: str, is_table: bool, totals: list[tuple[int, int]]
) -> Iterator[tuple[tuple[str, ...], list[tuple[int, int]]]]:
    """The names of a measure, with the totals that each stands for: "population" is that of both sexes."""
    vocabulary = draft.vocabulary
    name = vocabulary.measure(title) if is_table else title
    if not totals:
        yield (title, name), []
        return
    yield vocabulary.phrases("total", name), totals
    for free in dict.fromkeys([*((each,) for each in totals), tuple(totals)]):
        by = ", ".join(draft.noun(dimension) for dimension, _ in free)
        yield vocabulary.phrases("broken_down", name, by), [each for each in totals if each not in free]


def find_times(draft: Draft) -> None:
    """A number at the end of an IRI may be any code, so the relation or the IRI must speak of time too."""
    dictionary, vocabulary = draft.core.dictionary, draft.vocabulary
    for each in draft.relations():
        is_timely = vocabulary.sounds_like("time", draft.element(each).names[0])
        if is_timely or each in draft.to_nameless:
            objects = draft.of(each, inverse=True).sources
            is_sure = vocabulary.sounds_like("time_iri", dictionary.text(int(objects[0])))
            are_times = (is_timely or is_sure) and are_time_iris(dictionary, objects)
            if are_times and (is_sure or not _are_numbered(draft, objects)):
                draft.add(replace(draft.standing_in("times", each, draft.step(each)), leads_to_times=True))


def _are_numbered(draft: Draft, objects: Ids) -> bool:
    """Whether things have names or dates of their own, in which the year that their IRI seems to end in is not."""
    dictionary, a_edges = draft.core.dictionary, draft.rack.a_edges
    dated = a_edges["predicate"][contains(draft.nodes_of(objects), a_edges["node"]) & (a_edges["dates"] > 0)]
    telling = [held for held in map(draft.of, {*draft.proper_labels, *dated.tolist()}) if held.is_at_hand]
    votes = 0
    for each in sample(objects).tolist():
        own = [dictionary.text(at) for held in telling for at in held.targets_of(each).tolist()]
        if own and (time := re.match(IRI_TIME.pattern, dictionary.text(each))):
            votes += -1 if any(time[1][:4] in text for text in own) else 1
    return votes > 0
