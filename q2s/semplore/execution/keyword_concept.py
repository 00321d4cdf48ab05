"""Semplore's `text` field: the individuals that have some words in their attributes, and how relevant each is.

The text postings lead from a word to values, and the attributes' postings from values to their owners. So no
text is indexed twice, however many individuals share it.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from q2s.semplore.core import Core
from q2s.semplore.postings import PostingList
from summarizer.arrays import (
    NO_IDS,
    Flags,
    Floats,
    Ids,
    Integers,
    chosen,
    contains,
    distinct,
    overlap,
    places,
    without_repeats,
)
from summarizer.directory import keep
from summarizer.words import split_words

#: Stands for the attribute where an IRI's own name is the value.
OWN_NAME = -1
#: So few individuals are always read directly, since even one value may have very many owners.
_FEW = 64
#: Of more attributes than this, those that hold one of a few values are found all at once.
_MANY_ATTRIBUTES, _FEW_VALUES = 12, 24
#: The shares of so few values are worked out before their owners are looked at, in case all are alike.
_COMPARED = 256
_GAP = re.compile(r"[\s,;]+")


class Keyword(NamedTuple):
    """Words written without a gap, as in "Room7" or "2020-01-05", which one value must hold together."""

    words: list[str]
    values: Ids


def keywords_of(core: Core, text: str) -> list[Keyword]:
    """The distinct keywords of a text, rarest first."""
    found: dict[frozenset[int | None], list[str]] = {}
    for written in _GAP.split(text):
        if words := {core.text.stem_id(word): word for word in split_words(written)}:
            found[frozenset(words)] = sorted(words.values())
    keywords = (Keyword(words, core.text.holding_all(words)) for words in found.values())
    return sorted(keywords, key=lambda each: (len(each.values), each.words))


def parted(core: Core, values: Ids) -> tuple[Ids, Ids]:
    """Ascending values as the literals, and the IRIs that go by their own name."""
    cut = values.searchsorted(np.int32(core.dictionary.first_iri))
    # Each attribute in turn may seek its own values among the literals.
    return keep(values[:cut]), values[cut:]


def attributes_with(core: Core, literals: Ids, attributes: Sequence[int]) -> Sequence[int]:
    """Some of the attributes, among them all that hold one of the literals."""
    if not len(literals):
        return []
    if len(attributes) <= _MANY_ATTRIBUTES or len(literals) > _FEW_VALUES:
        return attributes
    predicates = np.array(attributes, np.int32)
    return list(predicates[core.postings.listing(literals, predicates, inverse=True)].tolist())


def values_held(postings: PostingList, literals: Ids, are_owners: Callable[[Ids], Flags]) -> Ids:
    """Those of some literals that have an owner which passes a test. The first nearly always does."""
    if not postings.is_held:
        at, owners = postings.follow(literals)
        return literals.take(without_repeats(at.compress(are_owners(owners))))
    mine, rows = overlap(literals, postings.sources)
    if not len(rows):
        return NO_IDS
    held = are_owners(postings.targets.values.take(postings.targets.starts.take(rows)))
    if len(doubtful := (~held).nonzero()[0]):
        owners, lengths = postings.targets.gather(rows.take(doubtful))
        held[doubtful.repeat(lengths).compress(are_owners(owners))] = True
    return literals.take(mine.compress(held))


def holdings(core: Core, values: Ids) -> Iterator[tuple[int, Integers, Ids]]:
    """For each attribute with some of the ascending values: itself, positions in `values`, and the owners."""
    literals, named = parted(core, values)
    if len(named):
        yield OWN_NAME, np.arange(len(literals), len(values)), named
    for attribute in attributes_with(core, literals, core.attributes):
        at, owners = core.postings.of(attribute, inverse=True).follow(literals)
        if len(at):
            yield attribute, at, owners


def _held(core: Core, ids: Ids, values: Ids) -> Iterator[tuple[Integers, Integers]]:
    """Pairs of a position in `ids` and that of one of its values in `values`, found from the smaller side."""
    if len(ids) > max(len(values), _FEW):
        for _, at, owners in holdings(core, values):
            if np.array_equal(owners, ids):
                yield np.arange(len(ids)), at
            else:
                found = contains(ids, owners)
                yield places(owners.compress(found), ids), at.compress(found)
        return
    literals, named = parted(core, values)
    where, at = overlap(ids, named)
    yield where, at + len(literals)
    for attribute in attributes_with(core, literals, core.attributes):
        where, held = core.postings.of(attribute).follow(ids)
        found = contains(literals, held)
        yield where[found], places(held[found], literals)


def among(core: Core, ids: Ids, keywords: Sequence[Keyword]) -> Ids:
    """Those of `ids` that have every keyword in some value of their own. Without a keyword, none."""
    for keyword in keywords:
        kept = np.zeros(len(ids), bool)
        for where, _ in _held(core, ids, keyword.values) if len(ids) else ():
            kept[where] = True
        ids = chosen(ids, kept)
    return ids if keywords else NO_IDS


def members(core: Core, keywords: Sequence[Keyword]) -> Ids:
    """The keyword concept's instances."""
    if not keywords:
        return NO_IDS
    literals, named = parted(core, keywords[0].values)
    attributes = attributes_with(core, literals, core.attributes)
    owners = [core.postings.of(each, inverse=True).reached(literals) for each in attributes]
    ids = distinct(np.concatenate([named, *owners]))
    return among(core, ids, keywords[1:]) if keywords[1:] else ids


def _common_share(core: Core, keyword: Keyword) -> Floats | None:
    """What a keyword makes up of each of its values, if they are few and that is the same for all."""
    if not 0 < len(keyword.values) <= _COMPARED:
        return None
    shares = core.text.shares(keyword.values, keyword.words)
    return shares[:1] if len(set(shares.tolist())) == 1 else None


def is_exact(core: Core, keywords: Sequence[Keyword]) -> bool:
    """Whether every member is known to have the relevance 1: no value has anything but the one keyword."""
    share = _common_share(core, keywords[0]) if len(keywords) == 1 else None
    return share is not None and share.item() == 1


def _best_shares(core: Core, ids: Ids, keyword: Keyword) -> Floats:
    """For each of `ids`, the most that a keyword makes up of one of its values; or one share for all."""
    if (common := _common_share(core, keyword)) is not None:
        return common
    best, (words, values) = np.zeros(len(ids)), keyword
    for where, at in _held(core, ids, values):
        if len(at) > len(values):
            np.maximum.at(best, where, core.text.shares(values, words).take(at))
        else:
            np.maximum.at(best, where, core.text.shares(values.take(at), words))
    return best


def relevance(core: Core, ids: Ids, keywords: Sequence[Keyword]) -> Floats:
    """RSV(text, d) in (0, 1] for each of `ids`, all of which are members, by the TF-IDF principle.

    With n words in all, a keyword of m words has the frequency sqrt(min(1, share * n / m)), where share is the
    most that it makes up of any one value. The relevance is their geometric mean, weighted by
    idf = log(1 + terms / values with the keyword). So a value that is exactly the words gives 1. Where all are
    known to have the same relevance, it is given once.
    """
    if not len(ids):
        return np.empty(0)
    count = sum(len(each.words) for each in keywords)
    total, weights = np.zeros(1), 0.0
    for each in keywords:
        idf = np.log1p(len(core.dictionary) / len(each.values))
        total = (
            total + idf * np.log(np.minimum(_best_shares(core, ids, each) * count / len(each.words), 1.0)) / 2
        )
        weights += idf
    return np.exp(total / weights)
