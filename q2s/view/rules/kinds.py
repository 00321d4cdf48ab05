"""Classes that the graph has without rdf:type: by another relation, or by the properties that things share."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import reduce
from operator import or_

import numpy as np

from q2s.semplore.model.query import OneOf, Query, Related
from q2s.view.additions import Kind
from q2s.view.draft import Draft, sample, union
from summarizer.arrays import Flags, Ids, contains
from summarizer.rack import UNTYPED
from summarizer.words import iri_name, spell_out

#: So many things and properties are compared, and so many kinds found at most.
_THINGS, _PROPERTIES, _MOST = 2000, 150, 12
#: A kind has this many members, and this share of all things without a class.
_FEWEST, _RAREST = 3, 0.02
#: Two properties go together if this share of the things with either has both.
_TOGETHER = 0.55
#: A kind is defined by having one of at most so many properties.
_DEFINING = 3
#: So many of the types that one relation gives are made kinds.
_MOST_TYPES = 60
#: A kind is called after its members' types if this share of them has one with that noun.
_USUAL = 0.1


def find(draft: Draft) -> None:
    _classified(draft)
    _alike(draft)
    _works(draft)


def _classified(draft: Draft) -> None:
    """The commonest objects of a relation that gives a further type are classes."""
    dictionary = draft.core.dictionary
    for each in draft.shown("typing"):
        if not (typed := draft.of(each, inverse=True)).is_at_hand:
            continue
        for at in np.argsort(-np.diff(typed.targets.starts), kind="stable")[:_MOST_TYPES].tolist():
            kind, one, members = int(typed.sources[at]), typed.sources[at : at + 1], typed.targets.row(at)
            known = draft.vocabulary.names(dictionary.text(kind))
            is_named = kind < dictionary.first_blank and (known or draft.have(one, draft.proper_labels)[0])
            # A data set that holds nearly everything is no word for it.
            is_all = len(members) > 0.9 * typed.size and draft.vocabulary.has("aside", draft.origin(each))
            is_word = is_named and kind not in draft.measures and any(map(str.isalpha, draft.name(kind)))
            if is_word and not is_all and not contains(draft.folded, members).any():
                query = Related(draft.step(each).relation, OneOf([dictionary.term(kind)]))
                names = (*filter(None, known), draft.name(kind), *draft.element(kind).labels[:3])
                draft.add_kind(Kind("kinds", names, query, is_general=True))


def _works(draft: Draft) -> None:
    """What has an author is a work, in a graph that has only narrower classes for it."""
    authors = [each for each in draft.relations() if draft.vocabulary.sounds_like("author", draft.noun(each))]
    nodes = draft.nodes_of(union(draft.of(each).sources for each in authors))
    names = draft.vocabulary.phrases("work")
    is_spread = len(set(draft.rack.c_nodes["family"][nodes].tolist())) > 1
    is_wanted = is_spread and not any(map(draft.is_foreign_key, authors))
    if is_wanted and not any(each.noun in names for each in draft.classes.values()):
        query = reduce(or_, (Related(draft.step(each).relation) for each in authors))
        draft.add_kind(Kind("kinds", names, query, is_general=True))


def _alike(draft: Draft) -> None:
    rack = draft.rack
    if not len(rack.c_nodes) or rack.c_nodes["class"][0] != UNTYPED:
        return
    tables = (rack.ports[~rack.ports["inverse"]], rack.a_edges)
    counts: Counter[int] = Counter()
    for predicate, count in (
        row for rows in tables for row in rows[rows["node"] == 0][["predicate", "asserted"]].tolist()
    ):
        counts[predicate] += count
    skipped = {*draft.proper_labels, *draft.settled, *draft.on_request}
    replaced = {each for shortcut in draft.shortcuts.values() for each in shortcut.replaces}
    properties = [
        each
        for each, count in counts.most_common()
        if each >= 0
        and count >= _FEWEST
        and each not in skipped
        and (each not in draft.hidden or each in replaced)
    ][:_PROPERTIES]
    # A property of things with a class would draw those into the kind.
    properties = [each for each in properties if not rack.kinds[draft.of(each).sources].any()]
    things = union(draft.of(each).sources for each in properties)
    things = things[~contains(draft.folded, things)]
    if (
        5 * len(things) >= draft.index.stored.facts["individuals"] - rack.c_nodes["count"][0]
        and len(few := things[:: len(things) // _THINGS + 1]) >= _FEWEST
    ):
        have = np.array([contains(draft.of(each).sources, few) for each in properties])
        for group in _groups(have):
            defining = [properties[at] for at in group]
            query: Query = reduce(or_, (Related(draft.step(each).relation) for each in defining))
            members = union(draft.of(each).sources for each in defining)
            names = tuple(_names(draft, members, things))
            described = draft.vocabulary.phrases("having", draft.noun(defining[0]))
            draft.add_kind(Kind("kinds", names or described, query, is_nameless=not names))


def _groups(have: Flags) -> Iterator[list[int]]:
    """Greedily, the properties that mark the largest group of things that are alike. A row is a property's."""
    table = have.astype(np.float32)
    both, sizes = table @ table.T, table.sum(1)
    overlap = both / np.maximum(sizes[:, None] + sizes - both, 1)
    merit = (both * overlap**2 * (overlap >= _TOGETHER)).sum(1) - sizes
    taken = np.zeros(have.shape[1], bool)
    for _ in range(_MOST):
        is_free = ((have & taken).sum(1) <= 0.1 * sizes) & (sizes >= max(_FEWEST, _RAREST * len(taken)))
        if not is_free.any():
            return
        best = int(np.lexsort((sizes, merit, is_free))[-1])
        if merit[best] <= 0 and sizes[best] < 5 * _RAREST * len(taken):
            return
        group, members = [best], have[best].copy()
        for each in np.argsort(-sizes, kind="stable").tolist():
            is_own = (
                is_free[each] and overlap[best, each] >= _TOGETHER and both[best, each] >= 0.95 * sizes[each]
            )
            if is_own and len(group) < _DEFINING and (have[each] & ~members).any():
                group.append(each)
                members |= have[each]
        taken |= members
        yield group


def _names(draft: Draft, members: Ids, things: Ids) -> Iterator[str]:
    """What a kind's IRIs call it, then the relations that lead to it, and then its members' own types."""
    dictionary, few = draft.core.dictionary, sample(members)

    def folders(ids: Ids) -> Counter[str]:
        found = (
            re.search(r"[/#]([^\W\d_]{3,})([/#][^/#]+|[-_]?\d+)$", dictionary.text(each))
            for each in ids.tolist()
        )
        return Counter(each[1] for each in found if each)

    others = folders(sample(things[~contains(members, things)]))
    for name, count in folders(few).most_common(1):
        if count >= 0.9 * len(few) and not others[name] and not draft.vocabulary.sounds_like("folder", name):
            yield draft.vocabulary.singular(spell_out(name).lower())
    for each in draft.relations():
        if 2 * len(objects := draft.of(each, inverse=True).sources) < len(members):
            continue
        is_noun = not draft.vocabulary.sounds_like("verb", draft.element(each).names[0])
        if (
            is_noun
            and contains(objects, few).mean() > 0.6
            and contains(members, sample(objects)).mean() > 0.6
            # "Parent" and "spouse" say what members are to each other, and not what they are.
            and contains(members, sample(draft.of(each).sources)).mean() < 0.5
        ):
            yield draft.vocabulary.singular(draft.noun(each))
    yield from _heads(draft, members[:: len(members) // _THINGS + 1])


def _heads(draft: Draft, members: Ids) -> list[str]:
    """The nouns that several of the members' own types end in, as "Apollo asteroid" and "Amor asteroid" do."""
    dictionary, vocabulary = draft.core.dictionary, draft.vocabulary
    holders: dict[str, set[int]] = {}
    types: dict[str, set[str]] = {}
    for each in draft.shown():
        if vocabulary.sounds_like("classifier", draft.element(each).names[0]) and draft.of(each).is_at_hand:
            for member, value in zip(*(ids.tolist() for ids in draft.of(each).follow(members)), strict=True):
                text = (
                    dictionary.text(value)
                    if value < dictionary.first_iri
                    else iri_name(dictionary.text(value))
                )
                if head := re.search(r" ([a-z]{4,})$", text):
                    holders.setdefault(noun := vocabulary.singular(head[1]), set()).add(member)
                    types.setdefault(noun, set()).add(text)
    usual = [noun for noun in types if len(types[noun]) > 1 and len(holders[noun]) >= _USUAL * len(members)]
    return sorted(usual, key=lambda noun: -len(holders[noun]))[:2]
