"""One thing under several terms that owl:sameAs joins."""

import numpy as np

from q2s.semplore.model.patterns import Chain, Derived, Pattern, Repeat, Where, either, is_plain
from q2s.semplore.model.query import OneOf, Query, Related
from q2s.view.additions import VIEW, Kind
from q2s.view.draft import Draft, union
from summarizer.arrays import Ids, contains, run_starts

#: Where no test tells the second terms from the first, SPARQL has to list them. It lists no more than this.
_LISTED = 200


def find(draft: Draft) -> None:
    for each in draft.shown("same"):
        _same(draft, each)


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
