"""Hierarchies of kinds and of parts: one step or any, and what holds of the narrower found under the wider."""

from dataclasses import replace

import numpy as np
from rdflib import RDFS

from q2s.semplore.model.patterns import Chain, Only, Pattern, Repeat, Without, is_plain
from q2s.semplore.model.query import OneOf, Related
from q2s.view.draft import Draft, Kind, Shortcut, sample
from summarizer.arrays import Ids, contains, intersect

#: A shortcut of more pairs than this is not walked until a search takes it, and one of more than this is not made.
_WALKED, _MOST = 100_000, 5_000_000
#: A class with this many below it, and this share of all, is also a kind. A smaller one is more often meant as itself.
_KIND, _SHARE = 5, 0.1
#: So many of those are kinds at most, the largest.
_MOST_KINDS = 60


def find(draft: Draft) -> None:
    relations = draft.relations()
    for each in relations:
        iri, name = draft.origin(each), draft.element(each).names[0]
        if iri == str(RDFS.subClassOf):
            _classes(draft, each, relations)
        elif draft.vocabulary.has("kind_of", iri):
            _nested(draft, each, relations, "kind_of")
        elif draft.vocabulary.has("part_of", iri) or draft.vocabulary.sounds_like("part_of", name):
            _nested(draft, each, relations, "part_of")


def _height(draft: Draft, up: int) -> float:
    """How many ancestors a term has on average, going by a few."""
    ids = sample(draft.of(up).sources)
    return len(draft.walker().along((ids, ids), [Repeat(draft.step(up))])[0]) / len(ids)


def _sized(shortcut: Shortcut, model: int, pairs: float) -> Shortcut:
    return replace(shortcut, like=model) if pairs > _WALKED else shortcut


def _classes(draft: Draft, subclass: int, relations: list[int]) -> None:
    """Classes as data. Inference may have closed the hierarchy, so a parent is an ancestor with none between."""
    step, height, phrases = draft.step(subclass), _height(draft, subclass), draft.vocabulary.phrases
    is_closed = not draft.core.postings.asserted(subclass).all()
    any_step = Chain([Only("iri"), step if is_closed else Repeat(step), Only("iri")])
    pairs = height * len(draft.of(subclass).sources)
    above = draft.add(_sized(draft.standing_in("hierarchies", subclass, any_step), subclass, pairs))
    if above is None:
        return
    parent = Without(any_step, Chain([step, Only("iri"), step]))
    for phrase, pattern in (("parent", parent), ("child", parent), ("ancestor", any_step)):
        draft.add(Shortcut("hierarchies", phrases(phrase), pattern, like=above, on_request=True))
    _widen(draft, subclass, Repeat(step, True), height, relations, "kind_of")
    below = draft.of(above, inverse=True)
    sizes = np.diff(below.targets.starts)
    least = max(_KIND, _SHARE * len(draft.of(above).sources))
    largest = [at for at in np.argsort(-sizes, kind="stable")[:_MOST_KINDS].tolist() if sizes[at] >= least]
    made: dict[int, int] = {}
    for concept in draft.things(below.sources[largest]).tolist():
        ancestors = [made[each] for each in draft.of(above).targets_of(concept).tolist() if each in made]
        query = Related(draft.step(above).relation, OneOf([draft.core.dictionary.term(concept)]))
        kind = Kind("hierarchies", draft.element(concept).names, query, tuple(ancestors))
        if (added := draft.add_kind(kind)) is not None:
            made[concept] = added


def _nested(draft: Draft, up: int, relations: list[int], role: str) -> None:
    step, postings = draft.step(up), draft.of(up)
    if not is_plain(step) or not len(intersect(postings.sources, draft.of(up, inverse=True).sources)):
        height = 1.0
    elif (height := _height(draft, up)) * len(postings.sources) > _MOST:
        return
    elif role == "kind_of" or height > 1.01 * postings.size / len(postings.sources):
        name = draft.element(up).names[0]
        names = draft.vocabulary.phrases("kind" if role == "kind_of" else "within", name)
        found = Shortcut("hierarchies", names, Repeat(step))
        draft.add(_sized(found, up, height * len(postings.sources)))
    if role == "kind_of" and height == 1:
        draft.add(Shortcut("hierarchies", draft.vocabulary.phrases("kind"), step, on_request=True))
    if role == "kind_of":
        for phrase in ("parent", "child"):
            draft.add(
                Shortcut("hierarchies", draft.vocabulary.phrases(phrase), step, like=up, on_request=True)
            )
    if is_plain(step):
        _widen(draft, up, Repeat(step, True), height, relations, role)


def _widen(draft: Draft, up: int, upwards: Repeat, height: float, relations: list[int], role: str) -> None:
    """For each relation into the hierarchy, one that also leads to everything above its objects."""
    lower = draft.of(up).sources
    for each in relations:
        postings = draft.of(each)
        objects: Ids = sample(draft.of(each, inverse=True).sources)
        if each == up or each in draft.hidden or contains(lower, objects).mean() < 0.5:
            continue
        # Within the hierarchy of a thesaurus, "related" and "narrower" say nothing of what lies above.
        subjects = sample(postings.sources)
        shared = intersect(draft.nodes_of(subjects), draft.nodes_of(objects))
        inner = contains(lower, subjects).mean() > 0.5 or (draft.rack.c_nodes["class"][shared] >= 0).any()
        if inner and not (each in draft.shortcuts and draft.shortcuts[each].rule == "restrictions"):
            continue
        if (pairs := postings.size * (1 + height)) > _MOST or draft.vocabulary.has(role, draft.origin(each)):
            continue
        noun = draft.noun(each)
        form = "verb" if draft.vocabulary.sounds_like("verb", noun) else "noun"
        pattern: Pattern = Chain([draft.step(each), upwards, Only("named")])
        found = Shortcut("hierarchies", draft.vocabulary.phrases(f"{form}_{role}", noun), pattern)
        draft.add(_sized(found, each, pairs))
