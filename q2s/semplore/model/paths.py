"""Paths through the graph, which measures and columns follow."""

from collections.abc import Iterable
from typing import NamedTuple

from rdflib import URIRef

from q2s.errors import QueryError
from q2s.semplore.model.arguments import as_iri, as_tuple
from q2s.semplore.model.boolean import DEEPEST


class Step(NamedTuple):
    """A relation or attribute, read from subject to object unless `inverse`."""

    relation: URIRef
    inverse: bool = False

    def reversed(self) -> "Step":
        return Step(self.relation, not self.inverse)


Path = tuple[Step, ...]


def attribute_of(path: Path) -> URIRef | None:
    """The attribute whose values a path ends in, if it can end in any."""
    return path[-1].relation if path and not path[-1].inverse else None


def as_path(given: Iterable[Step | str], shortest: int = 1) -> Path:
    """A plain IRI is a step forwards."""
    steps = tuple(
        Step(as_iri(each.relation, "A relation"), bool(each.inverse))
        if isinstance(each, Step)
        else Step(as_iri(each, "A relation"))
        for each in as_tuple(given, "A path")
    )
    if not shortest <= len(steps) <= DEEPEST:
        raise QueryError(f"A path must have from {shortest} to {DEEPEST} steps, not {len(steps)}.")
    return steps
