"""One relation said in several ways: in two vocabularies, or in both directions. The view has their union."""

from itertools import combinations

import numpy as np
from rdflib import OWL

from q2s.semplore.model.patterns import either
from q2s.view.draft import Draft, sample
from summarizer.arrays import contains, pack
from summarizer.words import split_words

#: Two relations are taken for each other's inverse if this share of each is stated both ways, and so many pairs.
_MIRRORED, _FEWEST = 0.7, 10
#: Among more relations than this, only the largest are compared.
_COMPARED = 100


def find(draft: Draft) -> None:
    def is_stated(predicate: int) -> bool:
        return bool(draft.core.postings.asserted(predicate).any())

    for group in _duplicates(draft):
        group.sort(key=lambda each: (-draft.of(each).size, not is_stated(each), each))
        main, *others = [each for each in group if each not in draft.hidden] or group
        if further := [each for each in others if draft.adds_to(draft.step(each), main)]:
            draft.add(draft.standing_in("equals", main, either(*map(draft.step, [main, *further])), *others))
        elif others and is_stated(main):
            draft.rename(main, [name for each in (main, *others) for name in draft.properties[each].names])
            draft.hidden.update(others)
    for one, other in _inverses(draft):
        for each, back in dict.fromkeys([(one, other), (other, one)]):
            if each not in draft.hidden and draft.adds_to(draft.step(back, True), each):
                draft.add(draft.standing_in("equals", each, either(draft.step(each), draft.step(back, True))))


def _duplicates(draft: Draft) -> list[list[int]]:
    """Properties declared equivalent, and those of one name in two namespaces that one class uses alike."""
    rack, naming = draft.rack, {*draft.labels, *draft.aliases, *draft.settled}
    stored = [each for each in draft.shown() if each in rack.schema.properties and each not in naming]
    alike: dict[tuple[str, bool], list[int]] = {}
    related = set(rack.ports["predicate"].tolist())
    for each in stored:
        alike.setdefault(("".join(split_words(draft.noun(each))), each in related), []).append(each)

    def nodes(predicate: int) -> set[int]:
        tables = (rack.ports[~rack.ports["inverse"]], rack.a_edges)
        return {node for rows in tables for node in rows["node"][rows["predicate"] == predicate].tolist()}

    groups = []
    for first, *rest in alike.values():
        namespace = _namespace(draft.properties[first].iri)
        others = [each for each in rest if _namespace(draft.properties[each].iri) != namespace]
        groups.append([first, *(each for each in others if nodes(each) & nodes(first))])
    declared = zip(
        *(ends.tolist() for ends in draft.core.relation(OWL.equivalentProperty).pairs()), strict=True
    )
    return [each for each in groups if each[1:]] + [
        [*pair] for pair in declared if len({*pair} & {*stored}) == 2
    ]


def _namespace(iri: str) -> str:
    return iri[: max(iri.rfind("/"), iri.rfind("#"))]


def _inverses(draft: Draft) -> list[tuple[int, int]]:
    vocabulary, relations = draft.vocabulary, draft.relations()
    by_term = {vocabulary.short(draft.origin(each)): each for each in relations}
    terms = vocabulary.terms["inverses"]
    listed = [
        *zip(terms[::2], terms[1::2], strict=True),
        *((each, each) for each in vocabulary.terms["symmetric"]),
    ]
    found = [(by_term[one], by_term[other]) for one, other in listed if one in by_term and other in by_term]
    plain = [each for each in relations if each not in draft.shortcuts and not draft.is_foreign_key(each)]
    sizes = {each: size for each in plain if (size := draft.of(each).size) >= _FEWEST}
    largest = sorted(sizes, key=lambda each: -sizes[each])[:_COMPARED]
    edges = draft.rack.r_edges
    ends = {each: set(edges[["source", "target"]][edges["predicate"] == each].tolist()) for each in largest}
    for one, other in combinations(largest, 2):
        facing = sizes[other] >= _MIRRORED * sizes[one] and any(
            pair[::-1] in ends[other] for pair in ends[one]
        )
        if facing and {(one, other), (other, one)}.isdisjoint(found) and _mirrors(draft, one, other):
            found.append((one, other))
    return found


def _mirrors(draft: Draft, one: int, other: int) -> bool:
    """Whether most of a relation's triples, going by a few, have the other's coming back."""
    ids, back = sample(draft.of(one).sources), draft.of(other, inverse=True)
    if contains(back.sources, ids).mean() < _MIRRORED:
        return False
    theirs, mine = pack(*back.follow(ids)), pack(*draft.of(one).follow(ids))
    # Where both hold either way round, as "knows" and "is a friend of" do, they are two relations.
    forwards = np.isin(mine, pack(*draft.of(other).follow(ids))).mean()
    return bool(np.isin(mine, theirs).mean() >= _MIRRORED > forwards)
