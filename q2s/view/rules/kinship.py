"""Relatives that follow from parents and children, such as siblings and grandmothers."""

from q2s.semplore.model.patterns import Apart, Pattern, Where, backwards, chain, either
from q2s.semplore.model.query import OneOf, Related
from q2s.view.additions import Shortcut
from q2s.view.draft import Draft, sample

#: A property with more values than this does not simply say male or female.
_SEXES = 12


def find(draft: Draft) -> None:
    """Each relative for whom the graph has no relation of its own, followed only where a word asks."""
    vocabulary, ups, taken = draft.vocabulary, [], set(draft.own_names)
    for each in draft.relations():
        noun, names_subject = vocabulary.sides(draft.noun(each).lower())
        is_parent, is_child = (vocabulary.sounds_like(role, noun) for role in ("parent", "child"))
        taken.add(noun)
        if (is_parent or is_child) and (
            vocabulary.sounds_like("family_only", noun) or _of_people(draft, each)
        ):
            ups.append(draft.step(each, is_child != names_subject))
    if not ups:
        return
    steps: dict[str, Pattern | Where] = {"parent": either(*ups), "child": backwards(either(*ups))}
    steps |= _sexes(draft)
    for name, way in vocabulary.kin.items():
        if name not in taken and all(each in steps for each in way):
            pattern = chain(*(steps[each] for each in way))
            # Whoever goes up and down again meets themselves too.
            pattern = Apart(pattern) if {"parent", "child"} <= {*way} else pattern
            draft.add(Shortcut("kinship", (name,), pattern, on_request=True))


def _of_people(draft: Draft, relation: int) -> bool:
    """Companies, taxa and folders have parents too."""
    rack = draft.rack
    kinds = rack.kinds_of(draft.things(sample(draft.of(relation).sources)))
    classes = {each for kind in kinds for each in rack.kind_classes.row(kind).tolist()}
    return any(draft.vocabulary.sounds_like("person", draft.noun(each)) for each in classes)


def _sexes(draft: Draft) -> dict[str, Where]:
    """The tests for being male and female, by the property that says it of most."""
    dictionary, sounds_like = draft.core.dictionary, draft.vocabulary.sounds_like
    saying = [each for each in draft.shown() if sounds_like("sex", draft.noun(each))]
    if not saying:
        return {}
    best = max(saying, key=lambda each: draft.of(each).size)
    values = draft.of(best, inverse=True).sources
    names = {
        each: dictionary.text(each) if each < dictionary.first_iri else draft.name(each)
        for each in (values[values < dictionary.first_blank].tolist() if len(values) <= _SEXES else ())
    }
    return {
        sex: Where(Related(draft.step(best).relation, OneOf(terms)))
        for sex in ("male", "female")
        if (terms := [dictionary.term(each) for each, name in names.items() if sounds_like(sex, name)])
    }
