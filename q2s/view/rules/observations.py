"""Observations that say what they measure: their result is an attribute called after that."""

from q2s.semplore.model.patterns import Chain, Where, either
from q2s.semplore.model.query import OneOf, Related
from q2s.view.draft import Draft, Shortcut
from q2s.view.rules.values import with_unit

#: With more measured properties than this, each is one place's own, and its name is no word for a measure.
_MOST = 100


def find(draft: Draft) -> None:
    dictionary = draft.core.dictionary
    results = [
        each for each in draft.shown("results") if draft.of(each, True).sources[0] < dictionary.first_iri
    ]
    for each in draft.shown("measured") if results else ():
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
