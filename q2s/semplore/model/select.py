"""What can only stand at the top of a query, beside `Count`: a table with its columns, and a yes or no."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from q2s.errors import QueryError
from q2s.semplore.model.arguments import as_count, as_tuple, check_choice, check_flag, check_type, refusal
from q2s.semplore.model.boolean import check_part
from q2s.semplore.model.paths import Path, Step, as_path
from q2s.semplore.model.query import ANYTHING, Count, Measure, Query

#: Columns, group keys and sort keys together. Each is a pass over the subjects.
MOST_COLUMNS = 100


@dataclass(frozen=True)
class Ask:
    """One answer, true or false: whether `of` has any term, or with `none`, whether it has none."""

    of: Query
    none: bool = False

    def __post_init__(self) -> None:
        check_part(self.of, self)
        check_flag(self.none, "none")


@dataclass(frozen=True, init=False)
class Field:
    """The terms of `end` at the end of a path from a row's subject, or the `part` of the times there.

    The empty path is the subject. Fields whose paths begin alike pass through the same terms.
    """

    path: Path
    end: Query
    part: Literal["year", "decade"] | None

    def __init__(
        self,
        path: Iterable[Step | str] = (),
        end: Query = ANYTHING,
        part: Literal["year", "decade"] | None = None,
    ) -> None:
        check_part(end, self)
        if part is not None:
            check_choice(part, ("year", "decade"), "The part of a time")
        vars(self).update(path=as_path(path, 0), end=end, part=part)


@dataclass(frozen=True, init=False)
class Elapsed:
    """The whole years or days from the time at the end of one path to that at the end of another."""

    start_path: Path
    end_path: Path
    unit: Literal["years", "days"]

    def __init__(
        self,
        start_path: Iterable[Step | str],
        end_path: Iterable[Step | str],
        unit: Literal["years", "days"] = "years",
    ) -> None:
        check_choice(unit, ("years", "days"), "A unit")
        vars(self).update(start_path=as_path(start_path), end_path=as_path(end_path), unit=unit)


SUBJECT = Field()


@dataclass(frozen=True)
class Total:
    """One value for each group of rows.

    "count" counts distinct terms, and "share" is that count over the same count for all groups. The others take
    a value once for each term that owns it. The average of dates is a year with a fraction.

    They also take a "count" of a field: each of a group's subjects then gives its own count, 0 included.
    """

    function: Literal["count", "sum", "average", "minimum", "maximum", "share"]
    field: "Field | Elapsed | Total" = SUBJECT
    scale: Literal["number", "date"] = "number"

    def __post_init__(self) -> None:
        check_choice(self.function, ("count", "sum", "average", "minimum", "maximum", "share"), "A total")
        check_choice(self.scale, ("number", "date"), "A total's scale")
        match self.field:
            case Field() | Elapsed():
                pass
            case Total("count", Field([_, *_], _, None)) if self.function not in ("count", "share"):
                pass
            case Total():
                raise QueryError(
                    "A total of totals must be the sum, average, minimum or maximum of a count, "
                    "and that must count a Field with a path and no part."
                )
            case _:
                raise refusal("Total takes a Field, an Elapsed or a count", self.field)
        if self.function in ("count", "share") or not isinstance(self.field, Field) or self.field.part:
            # These are numbers whatever they were made from.
            vars(self).update(scale="number")
        if self.function == "sum" and self.scale == "date":
            raise QueryError("Dates have no sum.")

    @property
    def source(self) -> Field | Elapsed:
        """What is totalled, or counted for each subject."""
        return self.field.source if isinstance(self.field, Total) else self.field

    @property
    def own_count(self) -> Measure | None:
        """In a total of counts, what each subject gives. It does not depend on the subject's group."""
        if isinstance(self.field, Total) and isinstance(counted := self.source, Field):
            return Measure(counted.path, "count", counted.end)
        return None


Column = Field | Elapsed | Total


@dataclass(frozen=True)
class Order:
    """Numbers, then times, then text and IRIs whatever their case, and last the gaps. `descending` turns each."""

    key: Column
    descending: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.key, Column):
            raise refusal("Order takes a Field, a Total or an Elapsed", self.key)
        check_flag(self.descending, "descending")


@dataclass(frozen=True, init=False)
class Select:
    """A table about the terms of `of`, its subjects. Its answers are the distinct terms of its first column.

    Without totals or `group_by` there is a row for each subject and each combination of its fields. With them
    there is one for each combination of `keys`, and what has none of the keys is left out. Otherwise a missing
    value leaves a gap. Equal rows count once.

    `limit` and `offset` count places in the order: groups, or else subjects with their sort keys. Ties are kept,
    and what lacks the first sort key has no place. `owner` shows the subject in front of the columns.
    """

    of: Query
    columns: tuple[Column, ...]
    group_by: tuple[Field | Elapsed, ...]
    order: tuple[Order, ...]
    limit: int | None
    offset: int
    owner: bool

    def __init__(
        self,
        of: Query,
        columns: Iterable[Column],
        *,
        group_by: Iterable[Field | Elapsed] = (),
        order: Iterable[Order] = (),
        limit: int | None = None,
        offset: int = 0,
        owner: bool = False,
    ) -> None:
        check_part(of, self)
        check_flag(owner, "owner")
        columns, group_by = as_tuple(columns, "The columns"), as_tuple(group_by, "group_by")
        order = as_tuple(order, "The order")
        if not columns or len(columns) + len(group_by) + len(order) > MOST_COLUMNS:
            raise QueryError(f"Select takes at least one column, and at most {MOST_COLUMNS} with its keys.")
        for column in columns:
            if not isinstance(column, Column):
                raise refusal("A column must be a Field, a Total or an Elapsed", column)
        for key in group_by:
            if not isinstance(key, Field | Elapsed):
                raise refusal("Each of group_by must be a Field or an Elapsed", key)
        for each in order:
            check_type(each, Order, "Each of the order must be an Order")
        limit, offset = None if limit is None else as_count(limit, "limit"), as_count(offset, "offset")
        if not order and (limit is not None or offset):
            order = (Order(columns[0]),)
        vars(self).update(
            of=of, columns=columns, group_by=group_by, order=order, limit=limit, offset=offset, owner=owner
        )

    @property
    def shown(self) -> tuple[Column, ...]:
        """The table's columns: those asked for, after the owner."""
        return (SUBJECT, *self.columns) if self.owner and SUBJECT not in self.columns else self.columns

    @property
    def _used(self) -> tuple[Column, ...]:
        return tuple(dict.fromkeys((*self.shown, *self.group_by, *(each.key for each in self.order))))

    @property
    def totals(self) -> tuple[Total, ...]:
        """Those that are shown or sorted by."""
        return tuple(each for each in self._used if isinstance(each, Total))

    @property
    def keys(self) -> tuple[Field | Elapsed, ...]:
        """All else that is shown, grouped by or sorted by."""
        return tuple(each for each in self._used if not isinstance(each, Total))

    @property
    def is_grouped(self) -> bool:
        return bool(self.group_by or self.totals)

    @property
    def may_leave_out(self) -> bool:
        """Whether a subject can fall in no group."""
        return self.is_grouped and bool(self.keys) and SUBJECT not in self.keys

    @property
    def is_cut(self) -> bool:
        return self.limit is not None or self.offset > 0


#: What stands at the top of a query and says what to make of the terms of its `of`.
Head = Count | Ask | Select
#: Whatever can be asked.
Question = Query | Head


def subjects_of(question: Question) -> Query:
    """The set of terms that a question is about."""
    return question if isinstance(question, Query) else question.of
