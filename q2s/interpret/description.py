"""What a query says, in no language. `explain/` works it out from the query and the graph; `english/` words it.

A `Node` is a set of terms: its classes, its names and its clauses. A `Link` is a clause that leads to another
node, and a row of links is a path. A `Statement` is what a whole query makes of its node.
"""

from dataclasses import dataclass
from typing import Literal

from q2s.semplore.model.query import Bound, Operator
from summarizer.schema import Element

Scale = Literal["number", "date"]
Values = Literal["things", "text", "number", "year", "date"]


@dataclass(frozen=True)
class Property:
    element: Element
    #: What it mostly leads to.
    values: Values
    #: Whether a subject commonly has several objects, and an object several subjects.
    several_objects: bool
    several_subjects: bool
    #: For a table's foreign key, the class of the rows that it refers to.
    leads_to: Element | None = None


@dataclass(frozen=True)
class Name:
    """The labels or values of which a term must have, or be, one."""

    choices: tuple[str, ...]
    #: A neighbour that tells the term from its namesakes.
    detail: str = ""


@dataclass(frozen=True)
class Node:
    #: The classes that the query demands. Each entry is a choice of classes.
    classes: tuple[tuple[Element, ...], ...] = ()
    #: Where it demands none, a class that the terms have all the same.
    usual: Element | None = None
    names: tuple[Name, ...] = ()
    clauses: tuple["Clause", ...] = ()
    is_one: bool = False
    are_values: bool = False
    #: If given, only those of the terms that take these places.
    rank: "Rank | None" = None
    #: Whether it stands for a node that has been spoken of, as a pronoun does.
    refers_back: bool = False

    @property
    def is_bare(self) -> bool:
        """Whether the query says nothing at all of it."""
        return not (self.classes or self.names or self.clauses or self.rank or self.refers_back)

    @property
    def only_clause(self) -> "Clause | None":
        """Its one clause, if that is all that the query says of it."""
        is_plain = len(self.clauses) == 1 and not (self.classes or self.names or self.rank)
        return self.clauses[0] if is_plain else None


@dataclass(frozen=True)
class Link:
    by: Property
    inverse: bool
    to: Node

    @property
    def leads_to_several(self) -> bool:
        return self.by.several_subjects if self.inverse else self.by.several_objects

    def reversed(self, to: Node) -> "Link":
        """The way back, to some node."""
        return Link(self.by, not self.inverse, to)


Path = tuple[Link, ...]


@dataclass(frozen=True)
class Quantity:
    """The values at the end of a path, their total, or how many terms are there."""

    path: Path
    scale: Scale | Literal["count"]
    total: Literal["sum", "average"] | None = None
    #: Whether the terms that count none are left out beforehand.
    omits_zero: bool = False
    #: What a term must be for anything to be measured of it.
    condition: Node | None = None


@dataclass(frozen=True)
class Rank:
    quantity: Quantity
    largest: bool
    count: int = 1
    skip: int = 0
    #: The path to what parts the rivals into groups, each with its own best.
    per: Path = ()


@dataclass(frozen=True)
class Within:
    """The term is itself a number or a date within the bounds."""

    bounds: tuple[Bound, ...]
    scale: Scale


@dataclass(frozen=True)
class Holds:
    """The term has a text: as its words, as words of any of its attributes, or letter for letter."""

    text: str
    where: Literal["words", "attributes", "start", "end", "anywhere"]


@dataclass(frozen=True)
class Measured:
    quantity: Quantity
    bounds: tuple[Bound, ...]


@dataclass(frozen=True)
class Against:
    """A quantity compared with a total of the same quantity over other terms."""

    quantity: Quantity
    operator: Operator
    other: Node
    total: Literal["average", "minimum", "maximum", "sum"]


@dataclass(frozen=True)
class Meets:
    """Two paths lead to the same term."""

    path: Path
    other_path: Path


@dataclass(frozen=True)
class Above:
    """One of a term's quantities is above another of its own."""

    quantity: Quantity
    operator: Operator
    other: Quantity


@dataclass(frozen=True)
class Among:
    """The term is one of a node's, or with `negated` is not."""

    node: Node
    negated: bool = False


@dataclass(frozen=True)
class Either:
    nodes: tuple[Node, ...]


Clause = Link | Within | Holds | Measured | Against | Meets | Above | Among | Either


@dataclass(frozen=True)
class Column:
    """What a path leads to from a table's subject. The empty path is the subject."""

    path: Path
    part: Literal["year", "decade"] | None = None
    #: If given, the column is the time from the end of `path` to the end of this one.
    until: Path | None = None
    unit: Literal["years", "days"] = "years"
    total: Literal["count", "sum", "average", "minimum", "maximum", "share"] | None = None
    #: Whether the total is one of dates.
    of_dates: bool = False
    #: Whether it is one of each subject's own count.
    of_counts: bool = False
    #: For a share of the subjects themselves, those that it counts.
    counted: Node | None = None


@dataclass(frozen=True)
class Sorting:
    key: Column
    descending: bool


@dataclass(frozen=True)
class Layout:
    """The shape of a table."""

    columns: tuple[Column, ...]
    #: Whether the subject is shown in front of them without having been asked for.
    owner: bool
    #: What its rows are grouped by, whether shown or not. None if each subject has rows of its own.
    groups: tuple[Column, ...] | None
    order: tuple[Sorting, ...]
    limit: int | None
    offset: int
    #: Columns that every subject must have something in.
    required: tuple[Column, ...] = ()


@dataclass(frozen=True)
class Statement:
    node: Node
    #: What is asked: the terms, how many they are, whether there are any or none, or a table about them.
    asks: Literal["terms", "count", "whether", "whether none"] | Layout = "terms"
    #: Whether its classes also have what is said of those above them.
    inherits: bool = False
