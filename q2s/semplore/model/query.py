"""Tree-shaped queries with one answer variable, as immutable expressions.

Each expression stands for a set of terms. `Top`, `Not`, `Compare` and `Like` only test: where nothing else says
which terms to test, they range over the graph's IRIs and blank nodes.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import Literal, get_args

from rdflib import URIRef

from q2s.errors import QueryError
from q2s.rdf.terms import Term
from q2s.semplore import times
from q2s.semplore.model import arguments
from q2s.semplore.model.arguments import as_iri, as_tuple, check_choice, check_type
from q2s.semplore.model.boolean import And as And
from q2s.semplore.model.boolean import Bottom as Bottom
from q2s.semplore.model.boolean import Not as Not
from q2s.semplore.model.boolean import Or as Or
from q2s.semplore.model.boolean import Query as Query
from q2s.semplore.model.boolean import Top as Top
from q2s.semplore.model.boolean import check_part
from q2s.semplore.model.paths import Path, as_path
from q2s.semplore.model.paths import Step as Step

Operator = Literal["<", "<=", ">", ">=", "="]
OPERATORS = get_args(Operator)


@dataclass(frozen=True, init=False)
class Concept(Query):
    """The instances of a class."""

    iri: URIRef

    def __init__(self, iri: str) -> None:
        vars(self).update(iri=as_iri(iri, "A class"))


@dataclass(frozen=True, init=False)
class OneOf(Query):
    """The listed terms, as far as the graph has them. A plain string is an IRI."""

    terms: tuple[Term, ...]

    def __init__(self, terms: Iterable[str]) -> None:
        vars(self).update(terms=tuple(map(arguments.as_term, as_tuple(terms, "The terms of OneOf"))))


@dataclass(frozen=True)
class Words(Query):
    """The literals that hold all the words, and the unlabelled IRIs whose own name does."""

    text: str

    def __post_init__(self) -> None:
        check_type(self.text, str, "Words takes a string")
        arguments.check_length(self.text)


@dataclass(frozen=True)
class Text(Query):
    """The keyword concept: whatever has each of the words in one of its attributes, or in its own name."""

    text: str

    def __post_init__(self) -> None:
        check_type(self.text, str, "Text takes a string")
        arguments.check_length(self.text)


@dataclass(frozen=True)
class Bound:
    """A comparison with a number. A date is written as the number 19691231."""

    operator: Operator
    value: float

    def __post_init__(self) -> None:
        check_choice(self.operator, OPERATORS, "An operator")
        arguments.as_number(self.value, "The value of a comparison")


@dataclass(frozen=True)
class Compare(Query):
    """The values that compare so with a number or a date."""

    operator: Operator
    value: float | date

    def __post_init__(self) -> None:
        if isinstance(self.value, datetime):
            raise QueryError("Dates are compared by the day. Give a date without a time.")
        _ = self.bound

    @property
    def scale(self) -> Literal["number", "date"]:
        return "date" if isinstance(self.value, date) else "number"

    @property
    def bound(self) -> Bound:
        at = self.value
        return Bound(self.operator, times.packed(at.year, at.month, at.day) if isinstance(at, date) else at)


@dataclass(frozen=True)
class Like(Query):
    """The literals that start with a text, end with it or have it anywhere, whatever the case."""

    text: str
    where: Literal["start", "end", "anywhere"] = "anywhere"

    def __post_init__(self) -> None:
        check_type(self.text, str, "Like takes a string")
        arguments.check_length(self.text)
        check_choice(self.where, ("start", "end", "anywhere"), "The place of a text")


ANYTHING = Top()


@dataclass(frozen=True, init=False)
class Related(Query):
    """The subjects of `relation` with an object in `to`; if `inverse`, the objects with a subject in `to`.

    `to` may be a single term. `name` only heads the column of `to` in a table.
    """

    relation: URIRef
    to: Query
    inverse: bool
    name: str = field(compare=False, repr=False)

    def __init__(
        self, relation: str, to: Query | str = ANYTHING, inverse: bool = False, *, name: str = ""
    ) -> None:
        arguments.check_flag(inverse, "inverse")
        check_type(name, str, "A name must be a string")
        to = OneOf((to,)) if isinstance(to, str) else to
        vars(self).update(relation=as_iri(relation, "A relation"), to=to, inverse=bool(inverse), name=name)
        self._holds(to)

    def __hash__(self) -> int:
        # Nodes are the keys of what an evaluator remembers, and a plain hash would walk the whole subtree.
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.relation, self.to, self.inverse))

    def __getstate__(self) -> dict[str, object]:
        # Another process hashes strings differently.
        return {name: value for name, value in vars(self).items() if name != "_hash"}


def along(path: Path, end: Query = ANYTHING, through: Query = ANYTHING) -> Query:
    """The terms from which a path leads into `end`, by a last owner in `through`."""
    for at, step in enumerate(reversed(path)):
        end = Related(step.relation, end, step.inverse)
        end = end if at else end & through
    return end


@dataclass(frozen=True, init=False)
class Measure:
    """A quantity of a term: the numbers or dates at the end of a path, or how many terms of `end` are there.

    `through` tests the last owner, the term before the last step. With a `total` a term has one number, in which
    a value counts once for each last owner.
    """

    path: Path
    scale: Literal["number", "date", "count"]
    end: Query
    total: Literal["sum", "average"] | None
    through: Query

    def __init__(
        self,
        path: Iterable[Step | str],
        scale: Literal["number", "date", "count"] = "number",
        end: Query = ANYTHING,
        *,
        total: Literal["sum", "average"] | None = None,
        through: Query = ANYTHING,
    ) -> None:
        vars(self).update(path=as_path(path), scale=scale, end=end, total=total, through=through)
        check_choice(scale, ("number", "date", "count"), "A scale")
        for test in self.tests:
            check_part(test, self)
        if total is not None:
            check_choice(total, ("sum", "average"), "A measure's total")
            check_choice(scale, ("number",), "The scale of a measure with a total")

    @property
    def tests(self) -> tuple[Query, Query]:
        return self.through, self.end


@dataclass(frozen=True, init=False)
class Having(Query):
    """Those of `of` with a measure that is within all the bounds."""

    of: Query
    measure: Measure
    bounds: tuple[Bound, ...]

    def __init__(self, of: Query, measure: Measure, bounds: Iterable[Bound]) -> None:
        check_type(measure, Measure, "Having takes a Measure")
        vars(self).update(of=of, measure=measure, bounds=as_tuple(bounds, "The bounds"))
        for bound in self.bounds:
            check_type(bound, Bound, "Each of the bounds must be a Bound")
            if measure.scale == "date" and not (abs(bound.value) < times.LIMIT and bound.value % 1 == 0):
                raise arguments.refusal("A date's bound must be written like 19691231", bound.value)
        self._holds(of, *measure.tests)


@dataclass(frozen=True)
class Extreme(Query):
    """Those of `of` with the largest measure, or the smallest. Ties are all kept.

    With a path `per`, those that have it among all from which that path leads to one same term.
    """

    of: Query
    measure: Measure
    largest: bool = True
    per: Path = ()

    def __post_init__(self) -> None:
        check_type(self.measure, Measure, "Extreme takes a Measure")
        arguments.check_flag(self.largest, "largest")
        vars(self).update(per=as_path(self.per, 0))
        # SPARQL says it twice: once to find the extreme, and once to find who has it.
        self._holds(*(self.of, *self.measure.tests) * 2)


@dataclass(frozen=True)
class Count:
    """One answer: the number of terms in `of`. It can only stand at the top of a query."""

    of: Query

    def __post_init__(self) -> None:
        check_part(self.of, self)


def is_bounded(query: Query) -> bool:
    """Whether an expression lists its terms, rather than only testing given ones."""
    match query:
        case Related() | Concept() | OneOf():
            return True
        case Top() | Not() | Compare() | Like():
            return False
        case And(parts):
            return any(map(is_bounded, parts))
        case Or(parts):
            return all(map(is_bounded, parts))
    return True
