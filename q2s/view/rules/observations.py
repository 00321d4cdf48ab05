"""Measurements: a result is an attribute called after what was measured, and a time written as an IRI is a time."""

from dataclasses import replace

from q2s.semplore.model.patterns import Chain, Where, either
from q2s.semplore.model.query import OneOf, Related
from q2s.semplore.quantities import are_time_iris
from q2s.view.additions import Shortcut
from q2s.view.draft import Draft, union
from q2s.view.rules.parts.values import with_unit
from summarizer.arrays import contains

#: With more measured properties than this, each is one place's own, and its name is no word for a measure.
_MOST = 100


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
    for each in dict.fromkeys([*draft.shown("measured"), *dimensions]) if results else ():
        measured = draft.of(each, inverse=True)
        for kind in measured.sources[measured.sources < dictionary.first_blank].tolist()[:_MOST]:
            test = Where(Related(draft.step(each).relation, OneOf([dictionary.term(kind)])))
            found = Shortcut(
                "observations", (draft.name(kind),), Chain([test, either(*map(draft.step, results))])
            )
            # The unit is the observation's own, or that of the node that held its result.
            observations = measured.targets_of(kind)
            nodes = [
                draft.of(at).reached(observations) for result in results for at in draft.replaced(result)
            ]
            draft.add(with_unit(draft, found, observations, *nodes))


def find_times(draft: Draft) -> None:
    """A number at the end of an IRI may be any code, so the relation or the IRI must speak of time too."""
    dictionary, vocabulary = draft.core.dictionary, draft.vocabulary
    for each in draft.relations():
        is_timely = vocabulary.sounds_like("time", draft.element(each).names[0])
        if is_timely or each in draft.to_nameless:
            objects = draft.of(each, inverse=True).sources
            is_timely = is_timely or vocabulary.sounds_like("time_iri", dictionary.text(int(objects[0])))
            if is_timely and are_time_iris(dictionary, objects):
                draft.add(replace(draft.standing_in("times", each, draft.step(each)), leads_to_times=True))
