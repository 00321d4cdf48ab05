"""Hierarchies of kinds and of parts: one step or any, and what holds of the narrower found under the wider."""

from dataclasses import replace

import numpy as np
from rdflib import RDFS

from q2s.semplore.model.patterns import Chain, Only, Pattern, Repeat, Without, either, is_plain
from q2s.semplore.model.query import OneOf, Related
from q2s.view.additions import Kind, Shortcut
from q2s.view.draft import Draft, sample
from summarizer.arrays import Ids, contains, intersect, pack

#: A shortcut of more pairs than this is not walked until a search takes it, and one of more than this is not made.
_WALKED, _MOST = 100_000, 5_000_000
#: A class with this many below it, and this share of all, is also a kind. A smaller one is more often meant as itself.
_KIND, _SHARE = 5, 0.1
#: A relation is as good as closed unless its closure is this many times as large.
_UNCLOSED = 1.01
#: A relation leads into a hierarchy if this share of its objects has something above it.
_INSIDE = 0.2
#: So many of those are kinds at most, the largest.
_MOST_KINDS = 60
#: A step with tests is repeated at most so often. The SPARQL grows with the square of this.
_SPELT_OUT = 5


def find(draft: Draft) -> None:
    relations = draft.relations()
    for each in relations:
        iri, name = draft.origin(each), draft.element(each).names[0]
        if iri == str(RDFS.subClassOf) and is_plain(draft.step(each)):
            _classes(draft, each, relations)
        elif draft.vocabulary.has("kind_of", iri):
            _nested(draft, each, relations, "kind_of")
        elif draft.vocabulary.has("part_of", iri) or draft.vocabulary.sounds_like("part_of", name):
            _nested(draft, each, relations, "part_of")


def _closure(draft: Draft, up: int) -> Pattern:
    """A relation at one step or more. SPARQL repeats no step with tests, so that is spelt out as deep as it goes."""
    if is_plain(step := draft.step(up)):
        return Repeat(step)
    walker, walks = draft.core.walker(), draft.of(up).pairs()
    seen, depth = pack(*walks), 1
    while (
        depth < _SPELT_OUT
        and not contains(seen, further := pack(*(walks := walker.along(walks, [step])))).all()
    ):
        seen, depth = np.union1d(seen, further), depth + 1
    return either(step, *(Chain([step] * each) for each in range(2, depth + 1)))


def _height(draft: Draft, up: int) -> float:
    """How many ancestors a term has on average, going by a few."""
    ids = sample(draft.of(up).sources)
    return len(draft.core.walker().along((ids, ids), [_closure(draft, up)])[0]) / len(ids)


def _sized(shortcut: Shortcut, model: int, pairs: float) -> Shortcut:
    """A shortcut up a hierarchy, which borrows its counts if it is large."""
    shortcut = replace(shortcut, climbs=True)
    return replace(shortcut, like=model, pairs=int(pairs)) if pairs > _WALKED else shortcut


def _classes(draft: Draft, subclass: int, relations: list[int]) -> None:
    """Classes as data. Inference may have closed the hierarchy, so a parent is an ancestor with none between."""
    step, height, phrases = draft.step(subclass), _height(draft, subclass), draft.vocabulary.phrases
    is_closed = not draft.core.postings.asserted(subclass).all()
    any_step: Pattern = Chain([Only("iri"), step if is_closed else Repeat(step), Only("iri")])
    if np.isin(pack(*draft.of(subclass).pairs()), pack(*draft.of(subclass, inverse=True).pairs())).any():
        # Equivalent classes are each under the other, and neither is a kind of it.
        any_step = Without(any_step, step.reversed())
    pairs = height * len(draft.of(subclass).sources)
    above = draft.add(_sized(draft.standing_in("hierarchies", subclass, any_step), subclass, pairs))
    if above is None:
        return
    draft.kind_of.append(above)
    parent: Pattern = Chain([Only("iri"), step, Only("iri")])
    parent = Without(any_step, Chain([any_step, any_step])) if is_closed else parent
    for phrase, pattern in (("parent", parent), ("child", parent), ("ancestor", any_step)):
        draft.add(Shortcut("hierarchies", phrases(phrase), pattern, like=above, on_request=True))
    _widen(draft, subclass, above, height, relations, "kind_of")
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
    step, postings, phrases = draft.step(up), draft.of(up), draft.vocabulary.phrases
    is_deep = len(intersect(postings.sources, draft.of(up, inverse=True).sources)) > 0
    height = _height(draft, up) if is_deep else postings.size / len(postings.sources)
    pairs, above = height * len(postings.sources), None
    if pairs > _MOST:
        return
    if role == "kind_of":
        found = Shortcut(
            "hierarchies", phrases("kind"), _closure(draft, up) if is_deep else step, on_request=not is_deep
        )
        above = draft.add(_sized(found, up, pairs))
        draft.kind_of += [] if above is None else [above]
        for phrase in ("parent", "child"):
            draft.add(Shortcut("hierarchies", phrases(phrase), step, like=up, on_request=True))
    elif pairs > _UNCLOSED * postings.size:
        found = Shortcut("hierarchies", phrases("within", draft.element(up).names[0]), _closure(draft, up))
        above = draft.add(_sized(found, up, pairs))
    if is_plain(step) and (above is not None or not is_deep):
        _widen(draft, up, above or up, height, relations, role)


def _widen(draft: Draft, up: int, above: int, height: float, relations: list[int], role: str) -> None:
    """For each relation into the hierarchy, one that also leads to everything above its objects."""
    lower = draft.of(up).sources
    for each in relations:
        postings = draft.of(each)
        objects: Ids = sample(draft.of(each, inverse=True).sources)
        if each == up or each in draft.hidden or contains(lower, objects).mean() < _INSIDE:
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
        pattern = Chain(
            [draft.step(each), Repeat(draft.step(up), optional=True), *[Only("iri")] * (up in draft.hidden)]
        )
        found = Shortcut("hierarchies", draft.vocabulary.phrases(f"{form}_{role}", noun), pattern)
        if (added := draft.add(_sized(found, each, pairs))) is not None:
            draft.widened[added] = each, above
