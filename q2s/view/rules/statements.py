"""Statements made into nodes: RDF's reification, and Wikibase's statements with their qualifiers."""

import numpy as np
from rdflib import RDF

from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import Chain, Where, either
from q2s.semplore.model.query import Related
from q2s.view.additions import Shortcut
from q2s.view.draft import Draft, union
from summarizer.arrays import contains
from summarizer.schema import WIKIBASE

#: The forms of a Wikibase property that hold sources, or restate a plain value in full or in other units.
_RESTATING = (
    "statementValue",
    "statementValueNormalized",
    "qualifierValue",
    "qualifierValueNormalized",
    "reference",
    "referenceValue",
    "referenceValueNormalized",
    "directClaimNormalized",
)


def find(draft: Draft) -> None:
    _reified(draft)
    if draft.find(f"{WIKIBASE}claim") is not None:
        _wikibase(draft)


def _reified(draft: Draft) -> None:
    """A reified statement counts as made. Its node stays, for what else is said of it."""
    if not any(each.iri == str(RDF.predicate) for each in draft.properties.values()):
        return
    statements = draft.core.relation(RDF.predicate, inverse=True)
    for predicate in statements.sources.tolist():
        if (key := draft.core.dictionary.key(predicate))[0] != "<":
            continue
        about = Where(Related(RDF.predicate, key[1:-1]))
        way = Chain([Step(RDF.subject, True), about, Step(RDF.object)])
        if predicate not in draft.properties:
            draft.add(Shortcut("statements", draft.element(predicate).names, way))
        elif draft.adds_to(way, predicate):
            draft.add(draft.standing_in("statements", predicate, either(draft.step(predicate), way)))


def _wikibase(draft: Draft) -> None:
    """The direct claims do for statements without qualifiers. The others stay, under the property's name."""

    def forms(name: str) -> dict[int, int]:
        entities, predicates = draft.core.relation(f"{WIKIBASE}{name}").pairs()
        pairs = zip(entities.tolist(), predicates.tolist(), strict=True)
        return {entity: each for entity, each in pairs if each in draft.properties}

    direct, claims, values, qualifiers = map(
        forms, ("directClaim", "claim", "statementProperty", "qualifier")
    )
    restating = [each for name in _RESTATING for each in forms(name).values()]
    qualified = union(draft.of(each).sources for each in qualifiers.values())

    def names(entity: int) -> tuple[str, ...]:
        return draft.element(direct.get(entity, entity)).names

    for entity, qualifier in qualifiers.items():
        draft.rename(qualifier, names(entity))
    for entity, claim in claims.items():
        value = values.get(entity)
        if value is not None and entity not in direct:
            draft.add(Shortcut("statements", names(entity), Chain([draft.step(claim), draft.step(value)])))
        # Qualifiers of an identifier or a number are asked of no other end.
        if value is None or not contains(qualified, draft.of(claim, inverse=True).sources).any():
            draft.hidden.update({claim, value or claim})
        else:
            draft.rename(claim, draft.vocabulary.phrases("statement", names(entity)[0]))
            draft.rename(value, draft.vocabulary.phrases("stated", names(entity)[0]))
    draft.hidden.update(restating)
    nodes = union(draft.of(each, inverse=True).sources for each in [*claims.values(), *restating])
    draft.obscure(nodes[~np.isin(nodes, draft.of(next(iter(draft.proper_labels), None)).sources)])
    # The pages about an item all bear its name, and are not what that name means.
    draft.demote(union(draft.of(each).sources for each in draft.shown("pages")))
    # Statements have no labels, so that any of their texts may have been taken for one.
    on_statements = {*values.values(), *qualifiers.values(), *restating}
    for naming in (draft.labels, draft.aliases):
        naming[:] = [each for each in naming if each not in on_statements]
    statements = union(draft.of(each, inverse=True).sources for each in claims.values())
    draft.links.update(
        dict.fromkeys(
            (each for each in draft.nodes_of(statements).tolist() if draft.rack.c_nodes["class"][each] >= 0),
            True,
        )
    )
    draft.holders.update((each, True) for each in claims.values())
    draft.settled.update(claims.values(), values.values(), qualifiers.values())
