"""The pairs of terms that a pattern relates, found by joining whole posting lists."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from q2s.errors import QueryError
from q2s.semplore.execution.matching import Matcher
from q2s.semplore.execution.operations import difference
from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import (
    Apart,
    Chain,
    Either,
    Namesake,
    Only,
    Pairs,
    Pattern,
    Repeat,
    Where,
    Without,
    backwards,
    moves,
)
from q2s.semplore.model.query import is_bounded
from q2s.semplore.postings import PostingList
from summarizer.arrays import Ids, Ragged, contains, distinct, locate, offsets, pack, run_starts, unpack

#: A join of more pairs than this, at some 30 bytes each, is refused before it fills the memory.
MOST_PAIRS = 40_000_000

#: Where each walk began, and where it stands now.
Walks = tuple[Ids, Ids]
_Part = Pattern | Where | Only


class TooManyPairs(QueryError):
    """A pattern relates more terms than can be held."""


def posting_list(sources: Ids, targets: Ids) -> PostingList:
    """From pairs in any order, which may repeat."""
    sources, targets = unpack(distinct(pack(sources, targets)))
    starts = run_starts(sources)
    return PostingList(sources[starts], Ragged(offsets(starts, len(targets)), targets))


def _merged(walks: Sequence[Walks]) -> Walks:
    return unpack(distinct(np.concatenate([pack(*each) for each in walks])))


class Walker:
    def __init__(self, matcher: Matcher) -> None:
        self.matcher, self._core = matcher, matcher.core

    def pairs(self, pattern: Pattern) -> Walks:
        """Every pair. A chain is walked outwards from its most selective test."""
        if isinstance(pattern, Either):
            return _merged([self.pairs(part) for part in pattern.parts])
        parts = pattern.parts if isinstance(pattern, Chain) else (pattern,)
        anchors = [(0, self._starts(pattern))] + [
            (at, self.matcher.ids(part.query))
            for at, part in enumerate(parts)
            if isinstance(part, Where) and is_bounded(part.query)
        ]
        at, ids = min(anchors, key=lambda each: len(each[1]))
        before = [each if isinstance(each, Where | Only) else backwards(each) for each in parts[:at][::-1]]
        return self.along(self.along((ids, ids), before)[::-1], parts[at:])

    def ends(self, pattern: Pattern) -> Ids:
        """Everything that a pattern leads to."""
        return self.union(self._starts(pattern), pattern)

    def union(self, ids: Ids, part: _Part) -> Ids:
        """Where a pattern leads from ascending `ids`. As the walks are not told apart, no pairs are made."""
        match part:
            case _ if not len(ids):
                return ids
            case Step():
                return self._core.relation(*part).union(ids)
            case Chain(parts):
                return reduce(self.union, parts, ids)
            case Either(ways):
                return distinct(np.concatenate([self.union(ids, way) for way in ways]))
            case Repeat(way, optional):
                new = seen = ids if optional else self.union(ids, way)
                while len(new := difference(self.union(new, way), seen)):
                    seen = distinct(np.concatenate([seen, new]))
                return seen
        return self._take((np.zeros_like(ids), ids), part)[1]

    def _starts(self, pattern: Pattern) -> Ids:
        """Some terms, among them all that the pattern leads on from."""
        match pattern:
            case Step():
                return self._core.relation(*pattern).sources
            case Repeat(part) | Without(part) | Apart(part):
                return self._starts(part)
            case Namesake() | Pairs():
                return self._listed(pattern).sources
        firsts = [part for part in pattern.parts if not isinstance(part, Where | Only)]
        if isinstance(pattern, Chain):
            firsts = firsts[: list(map(moves, firsts)).index(True) + 1]
        return distinct(np.concatenate(list(map(self._starts, firsts))))

    def along(self, walks: Walks, parts: Sequence[_Part]) -> Walks:
        """The walks after each part in turn."""
        for part in parts:
            walks = self._take(walks, part) if len(walks[0]) else walks
        return walks

    def _take(self, walks: Walks, part: _Part) -> Walks:
        origins, ends = walks
        match part:
            case Where(query):
                kept = contains(self.matcher.among(distinct(ends), query), ends)
                return origins[kept], ends[kept]
            case Only(terms):
                dictionary = self._core.dictionary
                literals = dictionary.are_literals(ends)
                iris = ~literals & (ends < dictionary.first_blank)
                kept = {"iri": iris, "literal": literals, "named": iris | literals}[terms]
                return origins[kept], ends[kept]
            case Chain(parts):
                return self.along(walks, parts)
            case Either(ways):
                return _merged([self._take(walks, way) for way in ways])
            case Repeat(way, optional):
                return _merged([walks, self._closed(walks, way)]) if optional else self._closed(walks, way)
            case Without(way, excluded):
                ids = distinct(ends)
                had, others = (pack(*self._take((ids, ids), each)) for each in (way, excluded))
                return self._joined(walks, posting_list(*unpack(had[~np.isin(had, others)])))
            case Apart(way):
                sources, targets = self._take((ids := distinct(ends), ids), way)
                return self._joined(
                    walks, posting_list(sources[sources != targets], targets[sources != targets])
                )
            case Namesake() | Pairs():
                return self._joined(walks, self._listed(part))
        return self._joined(walks, self._core.relation(*part))

    def _listed(self, pattern: Namesake | Pairs) -> PostingList:
        dictionary = self._core.dictionary
        if isinstance(pattern, Pairs):
            ids = np.array([-1 if at is None else at for at in map(dictionary.find, pattern.terms)], np.int32)
            return posting_list(*(pairs := ids.reshape(-1, 2))[(pairs >= 0).all(1)].T)
        nodes = self._core.relation(*pattern.keys[0]).sources
        nodes = self.matcher.among(nodes[nodes >= dictionary.first_blank], pattern.of)
        groups = np.zeros_like(nodes)
        for key in pattern.keys:
            rows, values = self.along((np.arange(len(nodes), dtype=np.int32), nodes), [key])
            _, firsts, which = np.unique(pack(groups[rows], values), return_index=True, return_inverse=True)
            nodes, groups = nodes[rows], which.astype(np.int32)
        # The nodes ascend, so the first of each group is its least.
        ends = nodes, nodes[firsts[groups]]
        return posting_list(*(ends[::-1] if pattern.inverse else ends))

    def _joined(self, walks: Walks, postings: PostingList) -> Walks:
        rows, found = locate(walks[1], postings.sources)
        rows = rows[found]
        if postings.targets.lengths(rows).sum() > MOST_PAIRS:
            raise TooManyPairs(f"A derived relation would join more than {MOST_PAIRS:,} pairs of terms.")
        targets, lengths = postings.targets.gather(rows)
        return _merged([(walks[0][found].repeat(lengths), targets)])

    def _closed(self, walks: Walks, way: Pattern) -> Walks:
        """Semi-naive closure: only the pairs that are new lead on."""
        ids = distinct(walks[1])
        # Where many walks stand on few terms, the closure of those is found once and then joined.
        is_shared = len(ids) < len(distinct(walks[0]))
        new = seen = pack(*self._take((ids, ids) if is_shared else walks, way))
        while len(new):
            reached = pack(*self._take(unpack(new), way))
            at, known = locate(reached, seen)
            new = reached[~known]
            seen = np.insert(seen, at[~known], new)
            if len(seen) > MOST_PAIRS:
                raise TooManyPairs(f"A derived relation would have more than {MOST_PAIRS:,} pairs of terms.")
        return self._joined(walks, posting_list(*unpack(seen))) if is_shared else unpack(seen)
