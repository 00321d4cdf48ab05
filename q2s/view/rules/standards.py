"""What the vocabulary table says of single terms: their everyday names, and which are beside the point."""

from functools import reduce
from operator import or_

import numpy as np

from q2s.semplore.model.patterns import Apart, Chain, Pattern, Where
from q2s.semplore.model.query import OneOf, Query, Related
from q2s.view.additions import Kind, Shortcut
from q2s.view.draft import Draft, union
from summarizer.rack import UNTYPED

#: Where this share of the individuals is metadata, that is what the graph is about; and of values, what they are.
_MOSTLY = 0.9
_SPACES = ("&nbsp;", "&thinsp;")


def name_terms(draft: Draft) -> None:
    for element in [*draft.properties.values(), *draft.classes.values()]:
        if names := draft.vocabulary.names(element.iri):
            first = [names[0]] if names[0] else element.names[:1]
            draft.rename(element.id, [*first, *names[1:], *element.names])
        elif not element.labels and (names := draft.vocabulary.spelt_out(element.iri)):
            draft.rename(element.id, [*names, *element.names])
    _drop_false_labels(draft)


def find_paths(draft: Draft) -> None:
    short = draft.vocabulary.short
    # A stored relation that was merged into its inverse still serves as a step.
    relations = {short(draft.origin(each)): each for each in (*draft.rack.schema.properties, *draft.shown())}
    known: dict[str, Pattern | Where] = {
        **{name: draft.step(each) for name, each in relations.items()},
        **{f"^{name}": draft.step(each, True) for name, each in relations.items()},
        **{short(each.iri): Where(draft.concept(at)) for at, each in draft.classes.items()},
    }
    for names, steps in draft.vocabulary.paths.items():
        if all(each in known for each in steps):
            way = Chain(known[each] for each in steps)
            # A way in and out by one relation also leads back to its start.
            is_round = any(f"^{each}" in steps for each in steps)
            draft.add(Shortcut("paths", tuple(names.split(", ")), Apart(way) if is_round else way))


def _drop_false_labels(draft: Draft) -> None:
    """A property called "label" or "title" that mostly leads to things, such as record labels, names nothing."""
    first_iri = draft.core.dictionary.first_iri
    for each in draft.stated.intersection(draft.labels):
        objects = draft.of(each, inverse=True)
        if 2 * objects.targets.lengths(np.flatnonzero(objects.sources >= first_iri)).sum() > objects.size:
            draft.labels.remove(each)


def set_aside(draft: Draft) -> None:
    """What describes the data is followed only on request and ranks last, unless the graph is about it."""
    draft.hidden.update(draft.shown("plumbing"), draft.classes_in("plumbing"))
    draft.hidden.update(_blank_attributes(draft))
    members = union(map(draft.members, draft.classes_in("aside")))
    # A class may be its own shape.
    members = members[~draft.have(members, draft.shown("kind_of"))]
    if len(members) < _MOSTLY * draft.index.stored.facts["individuals"]:
        draft.obscure(members)
        relations = draft.relations()
        aside = set(draft.shown("aside")).intersection(relations)
        # A class that a shape points at has thereby become an individual, but is still meant as a class.
        targets = union(draft.of(each, inverse=True).sources for each in aside)
        draft.obscure(targets[np.isin(targets, list(draft.classes))])
        draft.on_request.update(aside if len(aside) < len(relations) else ())


def _blank_attributes(draft: Draft) -> list[int]:
    """Those that hold nearly nothing but spaces in HTML, which is what extractors leave of a footnote."""
    rank = draft.core.dictionary.rank
    spaces = union(np.arange(rank(f'"{each}"'), rank(f'"{each}#'), dtype=np.int32) for each in _SPACES)
    attributes = union([draft.rack.a_edges["predicate"]] * bool(len(spaces)))
    values = ((each, draft.of(each, inverse=True)) for each in attributes[attributes >= 0].tolist())
    return [
        each for each, held in values if held.is_at_hand and len(held.reached(spaces)) > _MOSTLY * held.size
    ]


def mark_deprecated(draft: Draft) -> None:
    """The deprecated members of each class are a kind of their own, and rank last."""
    dictionary = draft.core.dictionary
    for flag in (each for each in draft.shown("deprecated") if draft.of(each).is_at_hand):
        values = draft.of(flag, inverse=True).sources[:8].tolist()
        yes = [each for each in values if dictionary.text(each).lower() in ("true", "1")]
        flagged: Query = Related(draft.step(flag).relation, OneOf(map(dictionary.term, yes)))
        ids = draft.things(union([draft.of(flag, inverse=True).reached(np.array(yes, np.int32))]))
        draft.demote(ids)
        # OWL and RDFS each have a class called "class".
        called: dict[str, list[int]] = {}
        for concept in draft.rack.c_nodes["class"][draft.nodes_of(ids)].tolist():
            noun = draft.vocabulary.phrases("thing")[0] if concept == UNTYPED else draft.noun(concept)
            called.setdefault(noun, []).append(concept)
        for noun, concepts in called.items():
            typed = UNTYPED not in concepts
            query = flagged & reduce(or_, map(draft.concept, concepts)) if typed else flagged
            above = tuple(concepts) if typed and len(concepts) == 1 else ()
            draft.add_kind(Kind("deprecated", draft.vocabulary.phrases("deprecated", noun), query, above))
