"""How much one search may ask of a store, in rows.

A step is charged by what the index says that it can bring, cached or not. So a search finds the same readings
whatever was asked before it.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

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

#: The step under way: what its search has left, and its purpose. Posting lists serve all searches, so they look here.
_step: ContextVar[tuple[dict[Purpose, float], Purpose] | None] = ContextVar("step", default=None)


@contextmanager
def _within(step: tuple[dict[Purpose, float], Purpose] | None) -> Iterator[None]:
    before = _step.set(step)
    try:
        yield
    finally:
        _step.reset(before)


class Allowance:
    def __init__(self) -> None:
        self._left = {purpose: rows for purpose, (rows, _) in ROWS.items()}

    def step(self, purpose: Purpose) -> AbstractContextManager[None]:
        """Outside a step, nothing is charged or refused."""
        return _within((self._left, purpose))


def charged(rows: Callable[[], float]) -> AbstractContextManager[None]:
    """Pay for all that is done in the context."""
    if (step := _step.get()) is None:
        return nullcontext()
    left, purpose = step
    if (price := rows()) > left[purpose] * ROWS[purpose][1]:
        raise Unaffordable
    left[purpose] -= price
    return _within(None)
