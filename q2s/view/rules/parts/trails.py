"""The way from an owner to something that is said of its dependents, and what that is then called."""

from collections import Counter
from typing import NamedTuple

from q2s.semplore.model.query import Query
from q2s.view.draft import Draft, sample
from q2s.view.rules.parts.dependents import Dependents
from summarizer.arrays import Ids, contains


class Level(NamedTuple):
    """One step from an owner towards its dependents."""

    predicate: int
    found: Dependents
    #: What the step is called: by its relation, or by the class that it leads to if that is a verb.
    noun: str
    #: If the step leads only to the dependents of one type, the test for those.
    test: Query | None = None


class Lift(NamedTuple):
    trail: tuple[Level, ...]
    #: The property that is lifted, or None for the value of a value node.
    last: int | None


def joined(first: str, second: str) -> str:
    """
    >>> joined("birth", "date"), joined("address", "street address"), joined("legal address", "address line")
    ('birth date', 'street address', 'legal address line')
    """
    return " ".join([*(word for word in first.split() if word not in second.split()), second])


def names_of(draft: Draft, lift: Lift, folded: Ids, shared: Counter[str]) -> tuple[str, ...]:
    """`shared` says how many lifts end in a property of each name."""
    trail, last = lift
    vocabulary, top, level = draft.vocabulary, trail[0], trail[-1]
    path = [each.predicate for each in trail] + [last] * (last is not None)
    origins = [draft.origin(each) for each in path if each is not None]
    is_typed = any(each.test for each in trail)
    standard = vocabulary.names(*origins) if path[1:] and not is_typed else []
    if len(trail) > 1 and last is None:
        standard = standard or vocabulary.names(origins[-2], origins[-1])
    classes = [draft.noun(each) for each in [draft.class_of(level.found.nodes)] if each is not None]
    if last is None or last == level.predicate:
        own = draft.element(level.predicate).names
        if len(trail) > 1:
            return (*standard, joined(trail[-2].noun, level.noun), level.noun)
        return (*(own if level.noun == draft.noun(level.predicate) else (level.noun, *own)), *classes)
    own, noun = draft.element(last).names, draft.noun(last)
    longer = [joined(each.noun, noun) for each in ((level,) if is_typed else (level, top))]
    is_owners = draft.have(sample(draft.of(top.predicate).sources), [last]).mean() > 0.5
    is_clear = shared[noun] == 1 and contains(folded, draft.of(last).sources).all()
    if (vocabulary.sounds_like("verb", noun) and not is_typed) or last in draft.name_parts:
        return (*standard, *own, *longer)
    if not level.found.is_folded and last in draft.stated and not is_typed:
        if draft.is_called_after_objects(last) and not is_owners:
            return (*standard, *own, *longer)
        if classes and vocabulary.singular(noun) != noun:
            # It may be a verb, such as "represents", of which no compound can be made.
            return (*standard, *vocabulary.phrases("link", classes[0]), *own)
    # Its plain name must not hide what the owner itself has by that name.
    if is_typed or vocabulary.sounds_like("vague", noun) or is_owners:
        return (*standard, *longer)
    return (*standard, *own, *longer) if is_clear else (*standard, *longer, *own)
