"""The ways in which a run of words can be understood. The search chooses among them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from q2s.interpret.ranking.feature import Part, amount, present, total
from q2s.semplore.model.query import Bound, OneOf, Query
from summarizer.arrays import Ids
from summarizer.schema import Element

#: What a value is charged only because nothing says which attribute is meant.
WAIVED = ("not_a_name", "alias", "long_text", "more_text")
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


@dataclass(eq=False)
class Modifier(Mention):
    """A comparison or a superlative."""

    #: For a superlative, its direction.
    largest: bool | None = None
    #: For a comparison, its bounds as typed. A year is a plain number here.
    bounds: tuple[Bound, ...] = ()
    #: The same as dates, where they can be read as dates.
    date_bounds: tuple[Bound, ...] = ()
    #: Words for the attributes that it is likely about, the likeliest first.
    dimension: tuple[str, ...] = ()
    #: Whether it is about time, about anything else, or may be either.
    about: Literal["time", "size", "either"] = "size"
    #: Whether it may be about how many of the next word's things there are.
    counts: bool = False
    unit: str | None = None
