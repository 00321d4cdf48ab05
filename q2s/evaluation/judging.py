"""Whether a reading is right: its answers, or its table, against what a case accepts.

Most readings are wrong, so each check names as few terms as it can and stops at the first mismatch.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from q2s.errors import QueryError
from q2s.evaluation.cases import Case, Row
from q2s.results.naming import Answer
from q2s.results.readings import Reading
from q2s.semplore.dictionary import NUMBER

#: What an item is compared by. None is a gap in a table.
Key = str | float | None
#: The keys of the items that an answer matches.
Cell = frozenset[Key]

#: Rows of a table's first page. More would be named in vain for a wrong table, fewer would mean more pages.
_FIRST_PAGE = 16


@lru_cache(maxsize=1 << 14)
def _key(text: str) -> str | float:
    """Equal for texts that differ in case, spacing or how accents are encoded, and for equal numbers."""
    text = unicodedata.normalize("NFC", " ".join(text.split()).casefold())
    return float(text) if re.match(NUMBER, text) else text


def _cell(answer: Answer | None) -> Cell:
    return frozenset([None] if answer is None else [_key(str(answer.term)), _key(answer.label)])


def answers_match(answers: Sequence[Answer], target: Iterable[str]) -> bool:
    """Whether every answer matches an item by its IRI, value or label, and every item is matched."""
    items = set(map(_key, target))
    # An answer matches two items at most, but namesakes all match one, so there is no upper bound.
    if 2 * len(answers) < len(items):
        return False
    matched: set[Key] = set()
    for answer in answers:
        if not (mine := _cell(answer) & items):
            return False
        matched |= mine
    return matched == items


def _pairings(rows: list[tuple[Cell, ...]], wanted: list[tuple[Key, ...]]) -> Iterator[list[set[int]]]:
    """For each choice of columns under which every row matches a wanted one: those that each row matches."""
    columns = list(zip(*rows, strict=True))
    holders: list[dict[Key, set[int]]] = [{} for _ in wanted[0]]
    for at, row in enumerate(wanted):
        for holder, key in zip(holders, row, strict=True):
            holder.setdefault(key, set()).add(at)

    def narrowed(matches: list[set[int]], column: tuple[Cell, ...], place: int) -> list[set[int]]:
        left = []
        for before, cell in zip(matches, column, strict=True):
            left.append({at for key in cell for at in before & holders[place].get(key, set())})
            if not left[-1]:
                return []
        return left

    def extend(matches: list[set[int]], free: list[tuple[Cell, ...]], place: int) -> Iterator[list[set[int]]]:
        if place == len(holders):
            yield matches
            return
        # Equal columns are tried once, or a wide table of them would be tried in every order.
        for column in dict.fromkeys(free):
            if left := narrowed(matches, column, place):
                at = free.index(column)
                yield from extend(left, free[:at] + free[at + 1 :], place + 1)

    return extend([set(range(len(wanted)))] * len(rows), columns, 0)


def table_matches(reading: Reading, rows: Sequence[Row]) -> bool:
    """Whether all columns of the reading's table, or all but one, hold just these rows, in any order."""
    wanted = list({tuple(None if item is None else _key(item) for item in row) for row in rows})
    seen: dict[tuple[Cell, ...], None] = {}
    offset, limit = 0, _FIRST_PAGE
    while True:
        try:
            page = reading.table(limit, offset)
        except QueryError:  # The table is too large to be made.
            return False
        if not page.rows or len(page.columns) - len(wanted[0]) not in (0, 1):
            return False
        seen |= dict.fromkeys(tuple(map(_cell, row)) for row in page.rows)
        pairings = _pairings(list(seen), wanted)
        offset, limit = offset + len(page.rows), limit * 8
        if offset >= page.total:
            return any(len(set().union(*matches)) == len(wanted) for matches in pairings)
        if next(pairings, None) is None:
            return False


def is_right(reading: Reading, case: Case) -> bool:
    """Whether a reading gives what a case asks for. None does if the case has no answer."""
    if case.rows:
        return table_matches(reading, case.rows)
    return any(answers_match(reading.answers, target) for target in case.targets)
