"""OWL restrictions: where classes are the data, "every A has some P that is a B" relates A to B by P."""

from rdflib import OWL, RDF, RDFS

from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import Chain, Only, Pattern, Repeat, Where, either
from q2s.semplore.model.query import Related
from q2s.view.additions import Shortcut
from q2s.view.draft import Draft
from summarizer.arrays import overlap

#: What a restriction says that there is. "Only" says less, and counts for a property that has nothing else.
_FILLERS = ((OWL.someValuesFrom, OWL.hasValue, OWL.onClass), (OWL.allValuesFrom,))


def find(draft: Draft) -> None:
    core = draft.core
    if not any(
        each.iri in (str(RDFS.subClassOf), str(OWL.equivalentClass)) for each in draft.properties.values()
    ):
        return
    ups: list[Pattern] = [
        Step(each) for each in (RDFS.subClassOf, OWL.equivalentClass) if core.relation(each).size
    ]
    if core.relation(OWL.intersectionOf).size:
        ups.append(Chain([Step(OWL.intersectionOf), Repeat(Step(RDF.rest), True), Step(RDF.first)]))
    restricted = core.relation(OWL.onProperty, inverse=True)
    for relation in restricted.sources.tolist():
        restrictions, key = restricted.targets_of(relation), core.dictionary.key(relation)
        used = (
            [Step(each) for each in group if len(overlap(restrictions, core.relation(each).sources)[0])]
            for group in _FILLERS
        )
        if key[0] != "<" or not (fillers := next(filter(None, used), None)):
            continue
        # A class inherits the restrictions of those above it.
        on = Where(Related(OWL.onProperty, key[1:-1]))
        way = Chain([Only("iri"), Repeat(either(*ups)), on, either(*fillers), Only("named")])
        if not len(draft.things(draft.core.walker().pairs(way)[0])):
            continue
        if relation in draft.shown():
            draft.add(draft.standing_in("restrictions", relation, either(draft.step(relation), way)))
        else:
            element = draft.element(relation)
            names = (*filter(None, draft.vocabulary.names(element.iri)), *element.names)
            draft.add(Shortcut("restrictions", names, way, note=element.note, origin=element.iri))
