"""One change on its way into a delta: the graph before and after it, and the difference."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from q2s.index.core_graph import CoreGraph
from q2s.index.delta.layout import States
from q2s.rdf import pairs
from q2s.rdf.pairs import Values
from q2s.semplore.core import Core
from q2s.updates.incremental.overlay import Overlay
from q2s.updates.incremental.terms import Terms
from summarizer.arrays import Arrays
from summarizer.schema import Schema


class Difference(NamedTuple):
    """The (subject, object) pairs of one predicate that changed their state."""

    keys: Values
    was: States
    now: States


@dataclass(frozen=True)
class Revision:
    base: Arrays
    #: The delta so far, which is empty at first.
    delta: Arrays
    terms: Terms
    old: Overlay
    new: Overlay
    differences: dict[int, Difference]

    @cached_property
    def touched(self) -> Values:
        """The ends of the triples that changed."""
        return pairs.union(
            [end(each.keys) for each in self.differences.values() for end in (pairs.high, pairs.low)]
        )

    @cached_property
    def schema(self) -> Schema:
        return Schema.from_array(self.base["schema"])

    @cached_property
    def base_graph(self) -> CoreGraph:
        return CoreGraph(Core(self.base))
