"""Sets of terms that are picked by comparing them with each other: by rank, with a total, or along two paths."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from q2s.errors import QueryError
from q2s.semplore.model.arguments import as_count, check_choice, check_flag, check_type
from q2s.semplore.model.paths import Path, Step, as_path
from q2s.semplore.model.query import OPERATORS, Extreme, Having, Measure, Operator, Query


@dataclass(frozen=True)
class Ranked(Query):
    """Those of `of` in the places from `skip + 1` to `skip + count` by a measure, and all that tie with them.

    A term with several values takes its place by the best of them.
    """

    of: Query
    measure: Measure
    largest: bool = True
    count: int = 1
    skip: int = 0

    def __post_init__(self) -> None:
        check_type(self.measure, Measure, "Ranked takes a Measure")
        check_flag(self.largest, "largest")
        vars(self).update(count=as_count(self.count, "count"), skip=as_count(self.skip, "skip"))
        self._holds(*(self.of, *self.measure.tests) * 2)


@dataclass(frozen=True)
class Compared(Query):
    """Those of `of` with a measure that compares so with the total of the same measure over `other`."""

    of: Query
    measure: Measure
    operator: Operator
    other: Query
    total: Literal["average", "minimum", "maximum", "sum"]

    def __post_init__(self) -> None:
        check_type(self.measure, Measure, "Compared takes a Measure")
        check_choice(self.operator, OPERATORS, "An operator")
        check_choice(self.total, ("average", "minimum", "maximum", "sum"), "A total")
        if self.total == "sum" and self.measure.scale == "date":
            raise QueryError("Dates have no sum.")
        self._holds(self.of, self.other, *self.measure.tests * 2)


@dataclass(frozen=True, init=False)
class TwoPaths(Query):
    """What picks from `of` by the ends of two paths from each term."""

    of: Query
    path: Path
    other_path: Path

    def __init__(self, of: Query, path: Iterable[Step | str], other_path: Iterable[Step | str]) -> None:
        vars(self).update(of=of, path=as_path(path), other_path=as_path(other_path))
        self._holds(of)


@dataclass(frozen=True, init=False)
class Same(TwoPaths):
    """Those of `of` from which both paths reach a common term."""


@dataclass(frozen=True, init=False)
class Exceeds(TwoPaths):
    """Those of `of` with a number, or a time, at the end of `path` that is above one at the end of `other_path`."""

    scale: Literal["number", "date"]
    or_equal: bool

    def __init__(
        self,
        of: Query,
        path: Iterable[Step | str],
        other_path: Iterable[Step | str],
        scale: Literal["number", "date"] = "number",
        or_equal: bool = False,
    ) -> None:
        check_choice(scale, ("number", "date"), "The scale of Exceeds")
        check_flag(or_equal, "or_equal")
        vars(self).update(scale=scale, or_equal=or_equal)
        super().__init__(of, path, other_path)

    @property
    def measures(self) -> tuple[Measure, Measure]:
        return Measure(self.path, self.scale), Measure(self.other_path, self.scale)


#: The nodes that pick from their `of` by a measure.
Measuring = Having | Extreme | Ranked | Compared
