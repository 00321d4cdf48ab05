"""The last step of a reading: what is made of a tree's root, which words it leaves out, and whether that was asked."""

from collections.abc import Iterator

from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.finishing.finished import Finished
from q2s.interpret.search.finishing.shares import Shares
from q2s.interpret.search.finishing.single import single_answers
from q2s.interpret.search.finishing.tables import Tables
from q2s.interpret.search.targets import Targets


class Finisher:
    def __init__(self, context: Context, targets: Targets) -> None:
        self._context, self._tables = context, Tables(context, targets)
        self._shares = Shares(context)

    def least(self, cursor: Cursor) -> float:
        """The least that finishing adds to a cursor's cost. Each cursor comes here once, as it is settled."""
        self._shares.note(cursor)
        omissions = self._context.omissions
        return min(omissions.least(omissions.priced & ~cursor.mask), self._tables.least(cursor))

    def readings(self, cursor: Cursor, limit: float) -> Iterator[Finished]:
        """The readings that stop at this cursor and may cost less than `limit`."""
        if cursor.mask:
            yield from single_answers(self._context, cursor, limit)
        yield from self._tables.of(cursor, limit)
        yield from self._shares.of(cursor, limit)
