"""The ways in which a run of words can be understood. The search chooses among them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from q2s.interpret.ranking.feature import GUESSES, Part, amount, present, total
from q2s.semplore.model.query import Bound, OneOf, Operator, Query
from summarizer.arrays import Ids
from summarizer.schema import Element

#: What a value is charged only because nothing says which attribute is meant.
WAIVED = ("not_a_name", "category", "alias", "long_text", "more_text", "in_prose")
_VERBATIM = (
    "name",
    "derived",
    "respaced",
    "abbreviated",
    "initial",
    "said_elsewhere",
    "scattered",
    "unsaid",
    "half",
    "glossed",
    "headless_class",
    "beside_exact",
    "plural_flag",
)
#: A value is typed whole if no more than this share of it is missing: an article, or a qualifier.
_NEARLY_ALL = 1 / 6


def is_whole(parts: Sequence[Part]) -> bool:
    """Whether a value with these costs was typed whole, but for an article or a qualifier."""
    return amount(parts, "partial") < _NEARLY_ALL and not amount(parts, "inflected", "long_text", "topic")


@dataclass(eq=False)
class Mention:
    mask: int
    parts: tuple[Part, ...]
    #: The words as they were taken, if that differs from how they were typed.
    corrected: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        self.parts = present(self.parts)
        self.cost = total(self.parts)

    @property
    def is_guess(self) -> bool:
        """Whether the words may well mean something else, or nothing."""
        return any(part[0] in GUESSES for part in self.parts)


@dataclass(eq=False)
class ValueMention(Mention):
    """Words that match values of one attribute, or the IRIs of unlabelled individuals."""

    attribute: int
    #: The values as a query, and their ids.
    values: Query
    ids: Ids
    #: The C-Nodes of the individuals that have them.
    nodes: Ids
    #: Whether the values are names, so that the words stand for individuals rather than describe them.
    is_name: bool
    #: Whether the words were turned into a noun for things that have the value: "comedies", "women".
    is_common: bool = field(default=False, kw_only=True)
    #: The Wikipedia name that the words matched, if they did not match the values themselves.
    alias: str | None = field(default=None, kw_only=True)
    #: What the most prominent individual with one of the values will be charged for being no more so.
    obscurity: float = field(default=0.0, kw_only=True)

    @property
    def is_whole(self) -> bool:
        return isinstance(self.values, OneOf) and is_whole(self.parts)

    @property
    def least(self) -> float:
        """The least that a tree pays for these words."""
        return self.cost + self.obscurity

    @property
    def unnamed(self) -> float:
        """The share of the cost that is waived if another word names the attribute."""
        return total(part for part in self.parts if part[0] in WAIVED)


@dataclass(eq=False)
class SchemaMention(Mention):
    element: Element
    is_class: bool
    #: For "co-authors": out along the relation and back.
    both_ways: bool = False
    #: For "children", where the relation is called parent: the words are for its other end.
    is_converse: bool = False

    @property
    def is_exact(self) -> bool:
        """Whether the words are just the element's name."""
        return [part[0] for part in self.parts] == ["name"]

    @property
    def is_verbatim(self) -> bool:
        """Whether the words are in the element's name, in some form, rather than standing for others."""
        return all(part[0].startswith(_VERBATIM) for part in self.parts)


@dataclass(eq=False, kw_only=True)
class Modifier(Mention):
    """A comparison or a superlative. The search finds what it measures."""

    #: For a superlative: its direction, how many places it keeps, and how many it passes over first.
    largest: bool | None = None
    count: int = 1
    skip: int = 0
    #: For a comparison with a number, its bounds as typed. A year is a plain number here.
    bounds: tuple[Bound, ...] = ()
    #: The same as dates, where they can be read as dates.
    date_bounds: tuple[Bound, ...] = ()
    unit: str | None = None
    #: For a comparison with other things, the operator and which total of their measure it is against.
    relative: tuple[Operator, Literal["average", "minimum", "maximum"]] | None = None
    #: Whether those other things may go unsaid, as in "above average".
    implicit: bool = False

    #: Words for the attributes that it is likely about, the likeliest first.
    dimension: tuple[str, ...] = ()
    #: Whether it is about time, about anything else, or may be either.
    about: Literal["time", "size", "either"] = "size"
    #: Whether it may be about how many things there are, and the words that then say of what, if any do.
    counts: bool = False
    counted: int = 0
    #: Whether it can only be about that, as "most common" is.
    only_counts: bool = False
    #: For "highest average salary": how the values of one thing are combined.
    total: Literal["sum", "average"] | None = None

    @property
    def is_equation(self) -> bool:
        return len(self.bounds) == 1 and self.bounds[0].operator == "="


@dataclass(eq=False)
class Pattern(Mention):
    """A test of how a value is spelt: "starts with M"."""

    text: str
    where: Literal["start", "end", "anywhere"]


MarkerKind = Literal[
    "count", "share", "every", "sum", "average", "minimum", "maximum",
    "group", "order", "year", "decade", "elapsed", "same", "itself", "attribute", "time", "language",
    "full name", "category",
]  # fmt: skip
TOTALS: tuple[MarkerKind, ...] = ("sum", "average", "minimum", "maximum")


@dataclass(eq=False)
class Marker(Mention):
    """Words that say what to do with others, or stand for something that every graph has.

    Beside the totals there are "every" (are all), "group" (per), "order" (sorted by), "year" and "decade"
    (of a date), "elapsed" (an age), "same", "itself" (a thing's name), "attribute" (how long), "time" (when)
    and "language" (in French).
    """

    kind: MarkerKind
    #: Whether the words nearly always mean this, so that a reading is poor without it.
    sure: bool = True
    descending: bool = False
    #: Words for the attributes that it is likely about, if no other word names one.
    dimension: tuple[str, ...] = ()
    #: A language's codes.
    codes: tuple[str, ...] = ()
