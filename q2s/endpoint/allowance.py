"""How much one search may ask of a store, in rows.

A step is charged by what the index says that it can bring, cached or not. So a search finds the same readings
whatever was asked before it.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from q2s.semplore.execution.matching import Purpose, Unaffordable

#: For each purpose: the rows in all, and the share of what is left that one step may take. A small share lets many
#: cheap steps overtake a dear one. More rows find more readings, later.
ROWS: dict[Purpose, tuple[float, float]] = {
    "proof": (20_000, 1 / 4),
    "greedy": (20_000, 1),
    "others": (4_000, 1 / 4),
}
#: Relations with no more triples than this in all are soon cached, which bounds their searches without a charge.
SMALL_STORE = 50_000


class Allowance:
    def __init__(self) -> None:
        self._left = {purpose: rows for purpose, (rows, _) in ROWS.items()}
        self._purpose: Purpose | None = None

    @contextmanager
    def step(self, purpose: Purpose | None) -> Iterator[None]:
        """Outside a step with a purpose, nothing is charged or refused."""
        before, self._purpose = self._purpose, purpose
        try:
            yield
        finally:
            self._purpose = before

    def charged(self, rows: Callable[[], float]) -> AbstractContextManager[None]:
        """Pay for all that is done in the context."""
        if self._purpose is not None:
            if (price := rows()) > self._left[self._purpose] * ROWS[self._purpose][1]:
                raise Unaffordable
            self._left[self._purpose] -= price
        return self.step(None)
