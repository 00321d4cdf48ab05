"""Relations that lead to texts as well as to things."""

import numpy as np

from q2s.semplore.model.patterns import Chain, Pairs, Pattern, Where, either
from q2s.semplore.model.query import OneOf, Or, Query, Related
from q2s.semplore.sparql.terms import is_writable
from q2s.view.draft import Draft
from summarizer.arrays import Ids, contains
from summarizer.words import iri_name

#: Texts are compared with IRIs where a relation has at most so many objects, since each is read in turn.
_COMPARED = 5000
#: The SPARQL lists each text with its IRI, and no more than so many.
_LISTED = 50


def find(draft: Draft) -> None:
    """A relation that leads to texts too: an empty one is nothing, and the name of one of its things is that."""
    dictionary = draft.core.dictionary
    for each in draft.relations():
        objects, step = draft.of(each, inverse=True).sources, draft.step(each)
        if objects[0] >= dictionary.first_iri or each in draft.labels:
            continue
        texts, things = np.split(objects, [objects.searchsorted(dictionary.first_iri)])
        wordless = texts[draft.core.text.lengths(texts) == 0][:8].tolist()
        empty = [dictionary.term(at) for at in wordless if not dictionary.text(at).strip()]
        dropped: list[Query] = [OneOf(empty)] if empty else []
        ways: list[Pattern] = []
        for label in draft.proper_labels[:2]:
            if label not in draft.stated and contains(texts, draft.of(label).reached(things)).any():
                objects_query = Related(step.relation, inverse=True)
                ways.append(Chain([step, draft.step(label, True), Where(objects_query)]))
                dropped.append(Related(draft.step(label).relation, objects_query, inverse=True))
        if pairs := _named_by_iris(draft, texts, things[~draft.have(things, draft.proper_labels)]):
            ways.append(Chain([step, pairs]))
            dropped.append(OneOf(pairs.terms[::2]))
        if dropped:
            draft.add(draft.standing_in("texts", each, either(Chain([step, Where(~Or(dropped))]), *ways)))


def _named_by_iris(draft: Draft, texts: Ids, things: Ids) -> Pairs | None:
    """The texts that are the words of one thing's IRI, each with that thing."""
    dictionary = draft.core.dictionary
    things = things[things < dictionary.first_blank]
    if len(texts) + len(things) > _COMPARED:
        return None
    bearers: dict[str, list[int]] = {}
    for at, iri in zip(things.tolist(), dictionary.texts(things), strict=True):
        bearers.setdefault(iri_name(iri) if is_writable(iri) else "", []).append(at)
    found = [
        (at, *bearers[text])
        for at, text in zip(texts.tolist(), dictionary.texts(texts), strict=True)
        if text and len(bearers.get(text, ())) == 1 and not dictionary.key(at).endswith(">")
    ]
    return Pairs(dictionary.term(at) for pair in found for at in pair) if 0 < len(found) <= _LISTED else None
