"""Shortcuts over an endpoint that cross one node, such as a link row or a value node.

Counts cannot tell who has such a shortcut where its relations also serve other nodes. But those nodes have only a
triple or two each, so the build copies these into the index, and the shortcut is then joined without the store.
"""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from q2s.semplore.execution.walking import Walks, posting_list
from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import Chain, Derived, Either, Pattern, Where
from q2s.semplore.model.query import Concept
from summarizer.arrays import Ids, intersect, locate, overlap

if TYPE_CHECKING:
    from q2s.endpoint.postings import RemoteCore

#: A relation's triples at the crossed nodes are copied if they are at most so many a node. So a build still grows
#: with the individuals, and not with the relations.
_COPIED = 2


class _Crossing(NamedTuple):
    """Some nodes, and the steps from them to a shortcut's two ends."""

    nodes: Ids
    back: Step
    onward: Step


def _crossings(core: "RemoteCore", pattern: Pattern) -> list[_Crossing] | None:
    """None unless each way of the pattern is two stored steps, perhaps with a stored class between."""
    match pattern:
        case Either(ways):
            found = [_crossings(core, way) for way in ways]
            return None if None in found else [each for way in found for each in way or ()]
        case Chain([*before, Either(ways)]):
            return _crossings(core, Either(Chain([*before, way]) for way in ways))
        case Chain([Step() as first, Step() as last]) if _are_stored(first.relation, last.relation):
            nodes = intersect(core.relation(*first.reversed()).sources, core.relation(*last).sources)
            return [_Crossing(nodes, first.reversed(), last)]
        case Chain([first, Where(Concept(iri)), last]) if _are_stored(iri) and isinstance(first, Step):
            inner = _crossings(core, Chain([first, last]))
            return inner and [each._replace(nodes=intersect(each.nodes, core.members(iri))) for each in inner]
    return None


def _are_stored(*iris: str) -> bool:
    return not any(isinstance(each, Derived) for each in iris)


def crossed(core: "RemoteCore", pattern: Pattern) -> Walks | None:
    """A pattern's pairs, if the index has every triple that they take."""
    sources, targets = [], []
    for nodes, *steps in _crossings(core, pattern) or ():
        back, onward = (core.held(nodes, step) for step in steps)
        if back is None or onward is None:
            return None
        ends = posting_list(*onward)
        reached, lengths = ends.targets.gather(locate(back[0], ends.sources)[0])
        sources.append(back[1].repeat(lengths))
        targets.append(reached)
    return (np.concatenate(sources), np.concatenate(targets)) if sources else None


def to_copy(core: "RemoteCore", patterns: Iterable[Pattern]) -> Iterator[tuple[Ids, Step]]:
    """The nodes and steps whose triples the index lacks, for those of some patterns that take few."""

    def are_few(nodes: Ids, step: Step) -> bool:
        postings = core.relation(*step)
        return bool(
            postings.targets.lengths(overlap(nodes, postings.sources)[1]).sum() <= _COPIED * len(nodes)
        )

    for pattern in patterns:
        steps = [(nodes, step) for nodes, *steps in _crossings(core, pattern) or () for step in steps]
        lacking = [each for each in steps if core.held(*each) is None]
        if all(are_few(*each) for each in lacking):
            yield from lacking
