"""One thing written as a new blank node at each mention, as an author often is."""

from dataclasses import replace

import numpy as np

from q2s.semplore.model.patterns import (
    Chain,
    Derived,
    Namesake,
    Only,
    Pattern,
    Where,
    backwards,
    either,
)
from q2s.semplore.model.query import ANYTHING, And, Query, Related
from q2s.view.additions import VIEW, Kind, Shortcut
from q2s.view.draft import Draft, union
from summarizer.arrays import NO_IDS, Ids, contains, distinct, intersect, pack

#: Blank nodes are repeats if there are this many for each of their names.
_REPEATS = 1.2
#: Those of one name are one thing if they have at most this many values of another property between them.
_AGREED = 1.05


def find(draft: Draft) -> None:
    """Namesakes that agree on all else are merged. Of others, such as a journal's issues, the name can be counted."""
    first_blank, merged = draft.core.dictionary.first_blank, NO_IDS
    given, family = draft.rack.schema.name_parts
    labels = [each for each in draft.proper_labels if each not in draft.name_parts]
    choices = [[one, other] for one in given for other in family] + [[each] for each in labels]
    named = union(ids[ids >= first_blank] for ids in (draft.of(each).sources for each in draft.proper_labels))
    nodes = draft.rack.c_nodes[draft.nodes_of(draft.things(named))]
    for concept in nodes["class"][(-nodes["count"]).argsort(kind="stable")].tolist():
        for keys in choices:
            way = Namesake(map(draft.step, keys), draft.concept(concept) if concept >= 0 else ANYTHING)
            repeats, firsts = draft.core.walker().pairs(way)
            is_new = not contains(merged, repeats).any() and len(distinct(repeats)) == len(repeats)
            if (
                is_new
                and len(repeats) > _REPEATS * len(distinct(firsts))
                and _agree(draft, keys, repeats, firsts)
            ):
                _merge(draft, keys, way, repeats, firsts)
                merged = union([merged, repeats])
    _by_name(draft, labels, merged)


def _agree(draft: Draft, keys: list[int], repeats: Ids, firsts: Ids) -> bool:
    for each in draft.properties_of(repeats).keys() - keys:
        rows, values = draft.of(each).follow(repeats)
        if len(distinct(pack(firsts[rows], values))) > _AGREED * len(distinct(firsts[rows])):
            return False
    return True


def _merge(draft: Draft, keys: list[int], way: Namesake, repeats: Ids, firsts: Ids) -> None:
    """The first of each name stands for all. SPARQL cannot name it, but finds it as the least."""
    term = draft.core.dictionary.term
    is_repeat = And([way.of, *(Related(draft.step(each).relation) for each in keys)])

    def merged(predicate: int, inverse: bool) -> Pattern:
        """A property towards the nodes, with each repeat replaced by its first."""
        step, ends = draft.step(predicate, inverse), draft.of(predicate, not inverse).sources
        are_blank = ends[~contains(repeats, ends)] >= draft.core.dictionary.first_blank
        ways: list[Pattern] = [Chain([step, way])]
        ways += [Chain([step, Only("named")])] * (not are_blank.all())
        return either(*ways, *[Chain([step, Where(~is_repeat)])] * bool(are_blank.any()))

    for inverse in (True, False):
        for each in draft.shown():
            if contains(repeats, draft.of(each, not inverse).sources).any():
                pattern = backwards(merged(each, True)) if inverse else merged(each, False)
                found = draft.standing_in("namesakes", each, pattern)
                is_ordered = each in draft.shortcuts and draft.shortcuts[each].ordered
                if (added := draft.add(replace(found, ordered=is_ordered))) is not None:
                    draft.core.unmerged[term(added)] = term(each)
    for each in set(draft.rack.kind_classes.row(draft.rack.kinds[repeats[0]]).tolist()) - draft.hidden:
        to_first, element = Derived(f"{VIEW}namesake", way), draft.classes[each]
        query: Query = Related(to_first, draft.concept(each), inverse=True)
        others = np.setdiff1d(draft.members(each), repeats)
        if len(others):
            is_plain = not len(draft.core.walker().matcher.among(others, is_repeat))
            query |= draft.concept(each) & ~(is_repeat if is_plain else Related(to_first))
        if (
            added := draft.add_kind(Kind("namesakes", element.names, query, element.ancestors, (each,)))
        ) is not None:
            draft.core.unmerged[term(added)] = term(each)
    draft.fold(repeats[repeats != firsts])


def _by_name(draft: Draft, labels: list[int], merged: Ids) -> None:
    first_blank = draft.core.dictionary.first_blank
    for each in draft.relations():
        objects = draft.of(each, inverse=True).sources
        if not len(blank := objects[(objects >= first_blank) & ~contains(merged, objects)]):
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
                draft.add(Shortcut("namesakes", draft.vocabulary.phrases("name", noun), way))
