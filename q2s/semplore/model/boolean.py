"""What every query is, and the Boolean combinations of queries. `query` has the nodes that read the graph."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

from q2s.errors import QueryError
from q2s.semplore.model import arguments
from q2s.semplore.model.arguments import as_tuple

#: Every pass over a query recurses, and visits a part as often as it is used.
DEEPEST, LARGEST = 100, 50_000
TOO_DEEP = f"The query is nested more than {DEEPEST} deep, which is the limit."


class Query:
    """A set of terms. Combine with `&`, `|` and `~`."""

    _depth: ClassVar[int] = 1
    _size: ClassVar[int] = 1

    def _holds(self, *parts: "Query") -> None:
        depth, size = 0, 1
        for part in parts:
            check_part(part, self)
            depth, size = max(depth, part._depth), size + part._size
        if depth >= DEEPEST:
            raise QueryError(TOO_DEEP)
        if size > LARGEST:
            raise QueryError(f"The query has more than {LARGEST:,} parts, which is the limit.")
        vars(self).update(_depth=depth + 1, _size=size)

    def __and__(self, other: "Query") -> "Query":
        sides = (side.parts if isinstance(side, And) else (side,) for side in (self, other))
        both = And(part for side in sides for part in side if not isinstance(part, Top))
        parts = tuple(dict.fromkeys(both.parts))
        if len(parts) < 2:
            return next(iter(parts), self)
        return both if len(parts) == len(both.parts) else And(parts)

    def __or__(self, other: "Query") -> "Query":
        return Or(
            part for side in (self, other) for part in (side.parts if isinstance(side, Or) else (side,))
        )

    def __invert__(self) -> "Query":
        return Not(self)


def check_part(part: object, whole: object) -> None:
    if not isinstance(part, Query) or type(part) is Query:
        if type(part).__name__ in ("Count", "Ask", "Select"):
            raise QueryError(f"{type(part).__name__} can only stand at the top of a query.")
        raise arguments.refusal(f"{type(whole).__name__} takes a query such as Concept(iri)", part)


@dataclass(frozen=True)
class Top(Query):
    """Anything."""


@dataclass(frozen=True, init=False)
class And(Query):
    parts: tuple[Query, ...]

    def __init__(self, parts: Iterable[Query]) -> None:
        vars(self).update(parts=as_tuple(parts, "The parts of And"))
        self._holds(*self.parts)


@dataclass(frozen=True, init=False)
class Or(Query):
    parts: tuple[Query, ...]

    def __init__(self, parts: Iterable[Query]) -> None:
        vars(self).update(parts=as_tuple(parts, "The parts of Or"))
        self._holds(*self.parts)


class Bottom(Or):
    """Nothing: a choice among no alternatives."""

    def __init__(self) -> None:
        super().__init__(())

    def __repr__(self) -> str:
        return "Bottom()"


@dataclass(frozen=True)
class Not(Query):
    part: Query

    def __post_init__(self) -> None:
        self._holds(self.part)
