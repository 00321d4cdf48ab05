"""One relation said in several ways: in two vocabularies, or in both directions. The view has their union."""

from collections.abc import Iterator

import numpy as np
from rdflib import OWL

from q2s.semplore.model.patterns import either
from q2s.semplore.postings import PostingList
from q2s.view.draft import Draft
from summarizer.arrays import Flags, Ids, distinct, intersect, locate
from summarizer.words import split_words

#: Two relations are taken for each other's inverse if this share of each is stated both ways, and so many pairs.
_MIRRORED, _FEWEST = 0.7, 10
#: So many relations are compared, the largest, each by so many of its triples.
_COMPARED, _TRIPLES = 60, 24
#: Where their names say so too, this share of the smaller is enough.
_NAMED = 0.3
#: Two spellings in one namespace are one property if at most this share of the rarer's subjects has both.
_BOTH = 0.1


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
    """Properties declared equivalent, and those of about one name that one class uses alike."""
    rack, naming = draft.rack, {*draft.labels, *draft.aliases, *draft.settled}
    stored = [each for each in draft.shown() if each in rack.schema.properties and each not in naming]
    alike: dict[tuple[str, bool], list[int]] = {}
    related = set(distinct(rack.ports["predicate"]).tolist())
    for each in stored:
        alike.setdefault((_spelling(draft, each), each in related), []).append(each)

    def nodes(predicate: int) -> set[int]:
        tables = (rack.ports[~rack.ports["inverse"]], rack.a_edges)
        return {node for rows in tables for node in rows["node"][rows["predicate"] == predicate].tolist()}

    groups = []
    for first, *rest in alike.values():
        others = [each for each in rest if nodes(each) & nodes(first) and _may_be_one(draft, first, each)]
        groups.append([first, *others])
    declared = zip(
        *(ends.tolist() for ends in draft.core.relation(OWL.equivalentProperty).pairs()), strict=True
    )
    return [each for each in groups if each[1:]] + [
        [*pair] for pair in declared if len({*pair} & {*stored}) == 2
    ]


def _spelling(draft: Draft, predicate: int) -> str:
    """The same for "birthPlace", "birthplaces" and "place of birth"."""
    return "".join(split_words(draft.vocabulary.compound(draft.vocabulary.singular(draft.noun(predicate)))))


def _may_be_one(draft: Draft, one: int, other: int) -> bool:
    """In one namespace two such names are meant to differ, unless things have just the one or the other."""
    iris, subjects = zip(
        *((draft.properties[each].iri, draft.of(each).sources) for each in (one, other)), strict=True
    )
    is_apart = len(intersect(*subjects)) <= _BOTH * min(map(len, subjects))
    return is_apart or len({iri[: max(iri.rfind("/"), iri.rfind("#"))] for iri in iris}) > 1


def _named_inverses(draft: Draft, relations: list[int]) -> Iterator[tuple[int, int]]:
    """Pairs like "has part" and "part of", or "parent" and "child", if the graph does not speak against it."""
    called: dict[tuple[str, bool], int] = {
        draft.vocabulary.sides(draft.noun(each)): each for each in relations
    }
    for (noun, names_subject), one in called.items():
        opposites = [
            (noun, not names_subject),
            *((each, names_subject) for each in draft.vocabulary.converses(noun)),
        ]
        for other in (called[each] for each in opposites if called.get(each, -1) > one):
            mirrored = _has(draft.of(other), *draft.of(one).pairs()[::-1]).sum()
            if mirrored >= _NAMED * min(draft.of(each).size for each in (one, other)):
                yield one, other


def _inverses(draft: Draft) -> list[tuple[int, int]]:
    vocabulary, relations = draft.vocabulary, draft.relations()
    by_term = {vocabulary.short(draft.origin(each)): each for each in relations}
    terms = vocabulary.terms["inverses"]
    listed = [
        *zip(terms[::2], terms[1::2], strict=True),
        *((each, each) for each in vocabulary.terms["symmetric"]),
    ]
    found = [(by_term[one], by_term[other]) for one, other in listed if one in by_term and other in by_term]
    stored = [each for each in relations if each not in draft.shortcuts and not draft.is_foreign_key(each)]
    largest = sorted(stored, key=lambda each: -draft.of(each).size)[:_COMPARED]
    found += [*_named_inverses(draft, stored), *_mirrored(draft, largest)]
    return list({frozenset(pair): pair for pair in found}.values())


def _mirrored(draft: Draft, relations: list[int]) -> Iterator[tuple[int, int]]:
    """The pairs of relations most of whose triples, going by a few of each, have the other's coming back."""
    relations = [each for each in relations if draft.of(each).size >= _FEWEST]
    if len(relations) < 2:
        return
    few = []
    for postings in map(draft.of, relations):
        first, last = postings.targets.starts[[0, -1]].tolist()
        at = np.linspace(first, last - 1, _TRIPLES).astype(postings.targets.starts.dtype)
        rows = postings.targets.starts.searchsorted(at, "right") - 1
        few.append((postings.sources[rows], postings.targets.values[at]))
    subjects, objects = map(np.concatenate, zip(*few, strict=True))
    back = np.array(
        [_has(draft.of(each), objects, subjects).reshape(-1, _TRIPLES).mean(1) for each in relations]
    )
    for one, other in np.argwhere(np.triu(np.minimum(back, back.T) >= _MIRRORED, 1)).tolist():
        # Where both hold either way round, as "knows" and "is a friend of" do, they are two relations.
        if _has(draft.of(relations[other]), *few[one]).mean() < _MIRRORED:
            yield relations[one], relations[other]


def _has(postings: PostingList, subjects: Ids, objects: Ids) -> Flags:
    rows, found = locate(subjects, postings.sources)
    rows, wanted, targets = rows[found], objects[found], postings.targets
    at = targets.search(rows, wanted)
    found[found] = (at < targets.starts[rows + 1]) & (targets.values.take(at, mode="clip") == wanted)
    return found
