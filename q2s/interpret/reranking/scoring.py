"""A search's readings in their final order."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.reranking.observations import Observer
from q2s.interpret.search.finishing.finished import Finished

#: Gives the parts that a user's lessons add to a reading's cost, given what was observed of it.
Taught = Callable[[Finished, tuple[Part, ...]], Iterable[Part]]


class Scored(NamedTuple):
    reading: Finished
    #: What was observed of it as a whole, and its cost with that.
    observed: tuple[Part, ...]
    cost: float


def rerank(
    observer: Observer,
    readings: Iterable[Finished],
    weights: Mapping[str, float],
    taught: Taught | None = None,
) -> list[Scored]:
    """Every reading, cheapest first."""

    def scored(reading: Finished) -> Scored:
        doubts, observed = observer.observe(reading)
        reading = reading._replace(parts=reading.parts + doubts, cost=reading.cost + total(doubts))
        seen = Counter(observed)
        parts: tuple[Part, ...] = tuple([(name, n, n * weights.get(name, 0.0)) for name, n in seen.items()])
        parts += tuple(taught(reading, parts)) if taught else ()
        return Scored(reading, parts, reading.cost + total(parts))

    return sorted(map(scored, readings), key=lambda each: each.cost)
