"""A cost is a sum of raw features times their weights, and nothing else.

A rule records what it saw, such as `features.gap(2)` for two words in between. It never scales the result, and
never looks at a cost to decide what to do, so the weights can be fitted without changing what is found.
"""

from collections.abc import Iterable

#: A feature's name, its raw value, and that times its weight.
Part = tuple[str, float, float]

#: The features that mark a match as a guess: the words may well mean something else, or nothing.
GUESSES: set[str] = set()


class Feature:
    """Something that makes a reading less likely. `weight` is where fitting starts, and is never negative."""

    def __init__(self, weight: float, *, guess: bool = False, name: str = "") -> None:
        self.name, self.weight, self._guess = name, weight, guess

    def __set_name__(self, _: type, name: str) -> None:
        self.name = name
        if self._guess:
            GUESSES.add(name)

    def __call__(self, value: float = 1.0) -> Part:
        return self.name, value, value * self.weight


def total(parts: Iterable[Part]) -> float:
    return sum([part[2] for part in parts])


def amount(parts: Iterable[Part], *names: str) -> float:
    """The raw values of some features, added up."""
    return sum([part[1] for part in parts if part[0] in names])


def present(parts: Iterable[Part]) -> tuple[Part, ...]:
    """The parts whose raw value is not zero."""
    return tuple([part for part in parts if part[1]])
