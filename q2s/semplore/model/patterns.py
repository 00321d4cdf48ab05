"""Relations and classes that are made of the graph's own, and that carry their definition with them.

A `Derived` IRI stands wherever a query takes the IRI of a relation or a class. A relation is defined by a
*pattern*: a SPARQL property path that may also test the nodes on its way. A class is defined by a query.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from rdflib import Literal as RdfLiteral
from rdflib import URIRef

from q2s.errors import QueryError
from q2s.rdf.terms import Term
from q2s.semplore.model.arguments import as_iri, as_tuple, check_choice, check_flag, refusal
from q2s.semplore.model.boolean import Query, check_part
from q2s.semplore.model.paths import Step
from q2s.semplore.model.query import is_bounded


@dataclass(frozen=True)
class Where:
    """In a chain: the node reached so far must answer a query."""

    query: Query

    def __post_init__(self) -> None:
        check_part(self.query, self)


@dataclass(frozen=True)
class Only:
    """In a chain: the node reached so far must be an IRI, or a literal, or either of them."""

    terms: Literal["iri", "literal", "named"]

    def __post_init__(self) -> None:
        check_choice(self.terms, ("iri", "literal", "named"), "The terms of Only")


@dataclass(frozen=True, init=False)
class Chain:
    """One part after another."""

    parts: "tuple[Pattern | Where | Only, ...]"

    def __init__(self, parts: "Iterable[Pattern | Where | Only]") -> None:
        listed = as_tuple(parts, "The parts of a chain")
        flat = (each for part in listed for each in (part.parts if isinstance(part, Chain) else (part,)))
        vars(self).update(parts=tuple(flat))
        for part in self.parts:
            if not isinstance(part, Where | Only | Repeat):
                check_pattern(part)
        if not any(map(moves, self.parts)):
            raise QueryError("A chain needs at least one step that is always taken.")


@dataclass(frozen=True, init=False)
class Either:
    """Any of several ways."""

    parts: "tuple[Pattern, ...]"

    def __init__(self, parts: "Iterable[Pattern]") -> None:
        vars(self).update(parts=tuple(map(check_pattern, as_tuple(parts, "The parts of Either"))))
        if not self.parts:
            raise QueryError("Either needs at least one way.")


@dataclass(frozen=True)
class Repeat:
    """A path without tests, once or more. In a chain it may be `optional`, and then be left out too."""

    part: "Pattern"
    optional: bool = False

    def __post_init__(self) -> None:
        check_flag(self.optional, "optional")
        if not is_plain(check_pattern(self.part)):
            raise QueryError("Only a path without tests can be repeated, as in SPARQL.")


@dataclass(frozen=True)
class Without:
    """The pairs of one pattern that another does not have."""

    part: "Pattern"
    excluded: "Pattern"

    def __post_init__(self) -> None:
        check_pattern(self.part)
        check_pattern(self.excluded)


@dataclass(frozen=True)
class Apart:
    """The pairs of a pattern whose ends are two terms."""

    part: "Pattern"

    def __post_init__(self) -> None:
        check_pattern(self.part)


@dataclass(frozen=True, init=False)
class Namesake:
    """From a blank node to the first, as SPARQL orders them, that has the same values of some attributes.

    Both answer `of`. With `inverse` it leads from the first to them all.
    """

    keys: tuple[Step, ...]
    of: Query
    inverse: bool

    def __init__(self, keys: Iterable[Step], of: Query, inverse: bool = False) -> None:
        vars(self).update(keys=as_tuple(keys, "The keys of Namesake"), of=of, inverse=inverse)
        check_flag(inverse, "inverse")
        check_part(of, self)
        if not self.keys or not all(isinstance(check_pattern(each), Step) for each in self.keys):
            raise refusal("The keys of Namesake must be one or more steps", self.keys)


@dataclass(frozen=True, init=False)
class Pairs:
    """From the first of some terms to the second, from the third to the fourth, and so on."""

    terms: tuple[URIRef | RdfLiteral, ...]

    def __init__(self, terms: Iterable[Term]) -> None:
        vars(self).update(terms=as_tuple(terms, "The terms of Pairs"))
        are_named = all(isinstance(each, URIRef | RdfLiteral) for each in self.terms)
        if not self.terms or len(self.terms) % 2 or not are_named:
            raise refusal("Pairs takes an even number of IRIs and literals", self.terms)


Pattern = Step | Chain | Either | Repeat | Without | Apart | Namesake | Pairs


class Derived(URIRef):
    """The IRI of a relation or class that no triple holds. Evaluation and SPARQL use its `definition`."""

    definition: Pattern | Query

    def __new__(cls, iri: str, definition: Pattern | Query) -> "Derived":
        if not isinstance(definition, Query):
            check_pattern(definition)
        elif not is_bounded(definition):
            raise QueryError("The query that defines a class must list its members, not only test them.")
        derived = str.__new__(cls, as_iri(iri, "The name of a derived term"))
        derived.definition = definition
        return derived

    @property
    def iri(self) -> URIRef:
        """The name alone."""
        return str.__new__(URIRef, self)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Derived) and str.__eq__(self, other) and self.definition == other.definition
        )

    __hash__ = str.__hash__

    def __reduce__(self) -> Any:
        return Derived, (self.iri, self.definition)

    def __repr__(self) -> str:
        return f"Derived({str(self)!r}, {self.definition!r})"


def check_pattern(part: Any) -> Pattern:
    if not isinstance(part, Pattern) or not moves(part):
        raise refusal(
            "A pattern must be a Step, Chain, Either, Without or a Repeat that is not optional", part
        )
    if isinstance(part, Step) and not isinstance(part.relation, URIRef):
        raise refusal("The relation of a step must be an rdflib.URIRef", part.relation)
    return part


def moves(part: Pattern | Where | Only) -> bool:
    """Whether a part of a chain always follows a triple."""
    return not (isinstance(part, Where | Only) or (isinstance(part, Repeat) and part.optional))


def pattern_of(step: Step) -> Pattern | None:
    """What a step along a derived relation stands for; None for a stored one."""
    if not isinstance(step.relation, Derived) or isinstance(step.relation.definition, Query):
        return None
    return backwards(step.relation.definition) if step.inverse else step.relation.definition


def members_of(concept: URIRef) -> Query | None:
    """What a derived class stands for; None for a stored one."""
    return (
        concept.definition if isinstance(concept, Derived) and isinstance(concept.definition, Query) else None
    )


def is_plain(part: Pattern | Where | Only) -> bool:
    """Whether SPARQL can write it as one property path."""
    match part:
        case Step():
            return (inner := pattern_of(part)) is None or is_plain(inner)
        case Chain(parts) | Either(parts):
            return all(map(is_plain, parts))
    return isinstance(part, Repeat)


def backwards(pattern: Pattern) -> Pattern:
    """The same pairs, each turned round."""
    match pattern:
        case Chain(parts):
            return Chain(each if isinstance(each, Where | Only) else backwards(each) for each in parts[::-1])
        case Either(parts):
            return Either(map(backwards, parts))
        case Repeat(part, optional):
            return Repeat(backwards(part), optional)
        case Without(part, excluded):
            return Without(backwards(part), backwards(excluded))
        case Apart(part):
            return Apart(backwards(part))
        case Namesake(keys, of, inverse):
            return Namesake(keys, of, not inverse)
        case Pairs(terms):
            return Pairs(terms[::-1])
    return pattern.reversed()


def lists_pairs(part: Pattern | Where | Only) -> bool:
    """Whether `Pairs` is on its way, whose ends SPARQL can write only as variables."""
    match part:
        case Step():
            return (inner := pattern_of(part)) is not None and lists_pairs(inner)
        case Chain(parts) | Either(parts):
            return any(map(lists_pairs, parts))
        case Without(way, excluded):
            return lists_pairs(way) or lists_pairs(excluded)
        case Apart(way):
            return lists_pairs(way)
    return isinstance(part, Pairs)


def chain(*parts: Pattern | Where | Only) -> Pattern:
    """A chain, or its only part."""
    return check_pattern(parts[0]) if len(parts) == 1 else Chain(parts)


def either(*parts: Pattern) -> Pattern:
    """A choice, or its only way."""
    return parts[0] if len(parts) == 1 else Either(parts)
