"""Shortcuts over an endpoint, whose index knows which terms have a relation but not what they are related to.

A shortcut is possible there if that is enough to tell which terms have it. Its rows are fetched when asked for.
`crossings` has the shortcuts that need no fetching.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from q2s.semplore.core import Core
from q2s.semplore.execution.matching import Matcher
from q2s.semplore.execution.walking import Walker, posting_list
from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import Chain, Either, Pattern, backwards, chain
from q2s.semplore.postings import PostingList
from summarizer.arrays import NO_IDS, Ids, Integers, Ragged, contains, locate, offsets

if TYPE_CHECKING:
    from q2s.endpoint.postings import RemoteCore

#: The terms that a pattern leads on from, and at most how far each leads.
Outline = tuple[Ids, Integers]


def _added(sources: Ids, lengths: Integers) -> Outline:
    terms, which = np.unique(sources, return_inverse=True)
    return terms, np.bincount(which, lengths).astype(np.int64)


def outline(core: "RemoteCore", pattern: object) -> Outline | None:
    """None if only the store could tell."""
    match pattern:
        case Step():
            postings = core.relation(*pattern)
            return postings.sources, np.diff(postings.targets.starts)
        case Either(ways):
            found = [each for way in ways if (each := outline(core, way))]
            return _added(*map(np.concatenate, zip(*found, strict=True))) if len(found) == len(ways) else None
        case Chain([Step() as first, *rest]) if rest and (onward := outline(core, chain(*rest))):
            if not core.in_store(first.relation):
                sources, ends = core.relation(*first).pairs()
                at, kept = locate(ends, onward[0])
                return _added(sources[kept], onward[1][at[kept]])
            if contains(onward[0], core.relation(*first.reversed()).sources).all():
                return outline(core, first)
    return None


def is_outlined(core: "RemoteCore", pattern: Pattern) -> bool:
    return all(outline(core, each) for each in (pattern, backwards(pattern)))


class _Rows(Ragged):
    fetch: Callable[[Integers], tuple[Ids, Integers]]

    def row(self, at: int) -> Ids:
        return self.fetch(np.array([at]))[0]

    def gather(self, rows: Integers) -> tuple[Ids, Integers]:
        return self.fetch(rows)


class _List(PostingList):
    is_at_hand = False

    def pairs(self) -> tuple[Ids, Ids]:
        targets, lengths = self.targets.gather(np.arange(len(self.sources)))
        return self.sources.repeat(lengths), targets


def outlined_list(core: Core, pattern: Pattern, found: Outline) -> PostingList:
    sources, lengths = found

    def fetch(rows: Integers) -> tuple[Ids, Integers]:
        ids = np.unique(sources[rows])
        walked = posting_list(*Walker(Matcher(core)).along((ids, ids), [pattern]))
        return walked.targets.gather(walked.sources.searchsorted(sources[rows]))

    rows = _Rows(offsets(lengths.cumsum() - lengths, int(lengths.sum())), NO_IDS)
    rows.fetch = fetch
    return _List(sources, rows)


def likely_pairs(forward: PostingList, backward: PostingList) -> tuple[Ids, Ids]:
    """Pairs with the right terms at each end about as often as is right, which is enough for a summary."""
    sources, targets = (each.sources.repeat(np.diff(each.targets.starts)) for each in (forward, backward))
    count = max(len(sources), len(targets))
    return np.resize(sources, count), np.resize(targets, count)
