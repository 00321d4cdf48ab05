"""One thing under several terms: joined by owl:sameAs, named by a text elsewhere, or repeated as blank nodes."""

import numpy as np

from q2s.semplore.model.patterns import Chain, Derived, Pattern, Repeat, Where, either, is_plain
from q2s.semplore.model.query import OneOf, Or, Query, Related
from q2s.view.additions import VIEW, Kind, Shortcut
from q2s.view.draft import Draft, union
from summarizer.arrays import Ids, contains, intersect, run_starts

#: Where no test tells the second terms from the first, SPARQL has to list them. It lists no more than this.
_LISTED = 200
#: Blank nodes are repeats if there are this many for each of their names.
_REPEATS = 1.3


def find(draft: Draft) -> None:
    for each in draft.shown("same"):
        _same(draft, each)
    _repeated(draft)


def find_texts(draft: Draft) -> None:
    """A relation that leads to texts too: an empty one is nothing, and the name of one of its things is that."""
    dictionary = draft.core.dictionary
    for each in draft.relations():
        objects, step = draft.of(each, inverse=True).sources, draft.step(each)
        if objects[0] >= dictionary.first_iri or each in draft.labels:
            continue
        texts, things = np.split(objects, [objects.searchsorted(dictionary.first_iri)])
        wordless = texts[draft.core.text.lengths(texts) == 0][:8].tolist()
        empty = [dictionary.term(at) for at in wordless if not dictionary.text(at).strip()]
        dropped: list[Query] = [OneOf(empty)] if empty else []
        ways: list[Pattern] = []
        for label in draft.proper_labels[:2]:
            if label not in draft.stated and contains(texts, draft.of(label).reached(things)).any():
                objects_query = Related(step.relation, inverse=True)
                ways.append(Chain([step, draft.step(label, True), Where(objects_query)]))
                dropped.append(Related(draft.step(label).relation, objects_query, inverse=True))
        if dropped:
            draft.add(draft.standing_in("texts", each, either(Chain([step, Where(~Or(dropped))]), *ways)))


def _same(draft: Draft, same: int) -> None:
    """Of terms for one thing that are each described, one stands for all and has all that is said of any."""
    step, shown = draft.step(same), [each for each in draft.shown() if each != same]
    # SPARQL could not repeat a hierarchy's step with the tests that merging adds to it.
    merged = [each for each in shown if not draft.vocabulary.has("kind_of", draft.origin(each))]
    subjects, objects = draft.of(same).pairs()
    linked = union(each[subjects != objects] for each in (subjects, objects))
    if not len(linked):
        draft.hidden.add(same)
        return
    # A link to something of which nothing is said, as to another data set, makes no second thing.
    described = draft.have(linked, shown)
    inside = (
        contains(linked[described], subjects) & contains(linked[described], objects) & (subjects != objects)
    )
    if (
        not inside.any()
        or not is_plain(step)
        or not (sides := _sides(draft, same, linked, linked[described]))
    ):
        return
    first, second = sides
    seconds, alike = draft.core.walker().matcher.among(linked, second), Repeat(either(step, step.reversed()))
    stays: list[Pattern | Where] = [Where(~second)]
    onwards: list[Pattern | Where] = [Where(second), alike, Where(first)]
    for each in merged:
        ends = [contains(draft.of(each, inverse).sources, seconds).any() for inverse in (False, True)]
        if any(ends):
            before = [stays, onwards[::-1]] if ends[0] else [stays[:0]]
            after = [stays, onwards] if ends[1] else [stays[:0]]
            ways = (Chain([*start, draft.step(each), *end]) for start in before for end in after)
            draft.add(draft.standing_in("twins", each, either(*ways)))
    either_way = Derived(f"{VIEW}same", Chain(onwards))
    for concept, element in list(draft.classes.items()):
        if contains(draft.members(concept), seconds).any():
            members = draft.concept(concept)
            query = (members & ~second) | Related(either_way, members, inverse=True)
            draft.add_kind(Kind("twins", element.names, query, replaces=(concept,)))
    draft.on_request.add(same)
    draft.fold(seconds)
    draft.hidden.update(each for each in merged if contains(seconds, draft.of(each).sources).all())


def _sides(draft: Draft, same: int, linked: Ids, described: Ids) -> tuple[Query, Query] | None:
    """Queries for the terms that stand for their twins, one for each thing, and for those twins."""
    step, walker, dictionary = draft.step(same), draft.core.walker(), draft.core.dictionary
    terms, twins = walker.along((linked, linked), [Repeat(either(step, step.reversed()))])
    pointing, pointed_at = Related(step.relation), Related(step.relation, inverse=True)
    for first, second in ((pointing & ~pointed_at, pointed_at), (pointed_at & ~pointing, pointing)):
        firsts = walker.matcher.among(linked, first)
        one_each = np.array_equal(terms[contains(firsts, twins)], linked)
        if one_each and contains(described, firsts).all():
            return first, second
    kept = contains(described, terms) & contains(described, twins)
    terms, twins = terms[kept], twins[kept]
    order = np.lexsort((~dictionary.degrees(twins), terms))
    chosen = twins[order][run_starts(terms)]
    is_second = chosen != union([terms])
    listed = union([chosen[is_second]]), union([terms])[is_second]
    if len(listed[1]) > _LISTED or max(each.max(initial=0) for each in listed) >= dictionary.first_blank:
        return None
    return OneOf(map(dictionary.term, listed[0].tolist())), OneOf(map(dictionary.term, listed[1].tolist()))


def _repeated(draft: Draft) -> None:
    """Where each mention of a thing is a new blank node, its name stands for it: to be counted and grouped by."""
    first_blank = draft.core.dictionary.first_blank
    labels = [each for each in draft.proper_labels if each not in draft.name_parts]
    for each in draft.relations():
        objects = draft.of(each, inverse=True).sources
        if not len(blank := objects[objects >= first_blank]):
            continue
        concepts = draft.rack.c_nodes["class"][draft.nodes_of(blank)].tolist()
        for concept, label in ((concept, label) for concept in concepts for label in labels):
            typed = concept >= 0
            names = draft.of(label).reached(intersect(blank, draft.members(concept)) if typed else blank)
            if len(names) > _REPEATS * len(union([names])) > 0:
                is_verb = draft.vocabulary.sounds_like("verb", draft.noun(each))
                noun = draft.noun(concept if typed and (is_verb or concepts[1:]) else each)
                way = Chain(
                    [draft.step(each), *([Where(draft.concept(concept))] if typed else []), draft.step(label)]
                )
                draft.add(Shortcut("twins", draft.vocabulary.phrases("name", noun), way))
