"""OWL restrictions: where classes are the data, "every A has some P that is a B" relates A to B by P."""

from dataclasses import replace

from rdflib import OWL, RDF, RDFS

from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import Chain, Only, Pattern, Repeat, Where, either
from q2s.semplore.model.query import Related
from q2s.view.additions import Shortcut
from q2s.view.draft import Draft
from summarizer.arrays import overlap

#: What a restriction says that there is. "Only" says less, and counts for a property that has nothing else.
_FILLERS = ((OWL.someValuesFrom, OWL.hasValue, OWL.onClass), (OWL.allValuesFrom,))
#: Definitions count as said of a class where they give this share of a property's pairs. A few, like that of
#: "spicy food" among the foods, only group the other classes.
_DEFINED = 0.25


def find(draft: Draft) -> None:
    core = draft.core
    if not any(
        each.iri in (str(RDFS.subClassOf), str(OWL.equivalentClass)) for each in draft.properties.values()
    ):
        return
    ups = [Step(each) for each in (RDFS.subClassOf, OWL.equivalentClass) if core.relation(each).size]
    inside = [Chain([Step(OWL.intersectionOf), Repeat(Step(RDF.rest), True), Step(RDF.first)])]
    inside *= core.relation(OWL.intersectionOf).size > 0
    restricted = core.relation(OWL.onProperty, inverse=True)
    for relation in restricted.sources.tolist():
        restrictions, key = restricted.targets_of(relation), core.dictionary.key(relation)
        used = (
            [Step(each) for each in group if len(overlap(restrictions, core.relation(each).sources)[0])]
            for group in _FILLERS
        )
        if key[0] == "<" and (fillers := next(filter(None, used), None)):
            end = Chain([Where(Related(OWL.onProperty, key[1:-1])), either(*fillers), Only("named")])
            _relate(draft, relation, ups, inside, end)


def _relate(draft: Draft, relation: int, ups: list[Step], inside: list[Chain], end: Chain) -> None:
    """One relation for what is said of a class itself, and one that adds what it inherits."""

    def size(way: Pattern) -> int:
        return len(draft.things(draft.core.walker().pairs(way)[0]))

    stated, defined = (
        Chain([Only("iri"), either(*steps), *(Repeat(each, True) for each in inside), end])
        for steps in (ups[:1], ups)
    )
    inherited = Chain([Only("iri"), Repeat(either(*ups, *inside)), end])
    if not (count := size(inherited)):
        return
    ways = (
        (stated, defined, inherited)
        if size(stated) > (1 - _DEFINED) * size(defined)
        else (defined, inherited)
    )
    own = next(filter(size, ways))
    element = draft.element(relation)
    names = (*filter(None, draft.vocabulary.names(element.iri)), *element.names)
    found = Shortcut("restrictions", names, own, note=element.note, origin=element.iri)
    beside = [draft.step(relation)] if relation in draft.shown() else []
    if beside:
        found = draft.standing_in("restrictions", relation, either(*beside, own))
    if (added := draft.add(found)) is not None and count > size(own):
        names = draft.vocabulary.phrases("inherited", found.names[0])
        found = Shortcut("restrictions", names, either(*beside, inherited), origin=element.iri)
        if (wider := draft.add(replace(found, on_request=True))) is not None:
            draft.inherited[wider] = added
