"""Events that point at whom they befall, where most graphs have that point at them."""

from q2s.semplore.model.patterns import Apart, Chain, Where
from q2s.view.additions import Shortcut
from q2s.view.draft import Draft
from summarizer.arrays import contains

#: An event is of two alike, as a marriage is, if it has this many of them on average.
_FEWEST, _MOST = 1.5, 2.1


def find(draft: Draft) -> None:
    for each in draft.shown("befalls"):
        _turn(draft, each)
    for each in draft.relations():
        is_party = draft.vocabulary.sounds_like("party", draft.noun(each))
        if is_party and not draft.is_foreign_key(each):
            _couple(draft, each)


def _turn(draft: Draft, befalls: int) -> None:
    """The relation the other way round, so that `lifting` finds the events to be parts."""
    vocabulary, events = draft.vocabulary, draft.of(befalls).sources
    back = vocabulary.turned(draft.properties[befalls].iri)
    stated = (
        each for each in draft.relations() if vocabulary.short(draft.origin(each)) == vocabulary.short(back)
    )
    if not any(contains(draft.of(each, True).sources, events).all() for each in stated):
        concept = draft.class_of(events)
        names = vocabulary.phrases("event") if concept is None else (draft.noun(concept),)
        if draft.add(Shortcut("events", names, draft.step(befalls, True), origin=back)) is None:
            return
    draft.hidden.add(befalls)


def _couple(draft: Draft, relation: int) -> None:
    """Those whom one nameless event joins by one relation are related to each other."""
    postings, step = draft.of(relation), draft.step(relation)
    if (
        not _FEWEST <= postings.size / len(postings.sources) <= _MOST
        or draft.have(postings.sources, draft.labels).any()
    ):
        return
    concept = draft.class_of(postings.sources)
    if concept is not None:
        known = draft.vocabulary.names(draft.classes[concept].iri, draft.origin(relation))
        names = known or draft.vocabulary.phrases("link", draft.noun(concept))
        way = Apart(Chain([step.reversed(), Where(draft.concept(concept)), step]))
        draft.add(Shortcut("events", tuple(names), way, key=draft.noun(concept)))
        for each in draft.properties_of(postings.sources).keys() - {relation}:
            names = draft.vocabulary.phrases("of_event", draft.noun(concept), draft.noun(each))
            draft.add(
                Shortcut(
                    "events", names, Chain([step.reversed(), Where(draft.concept(concept)), draft.step(each)])
                )
            )
        draft.holders.add((relation, False))
        draft.links.update(dict.fromkeys(draft.nodes_of(postings.sources).tolist(), True))
