"""Attributes and results that are worked out on first use."""

from collections.abc import Callable
from functools import lru_cache
from types import MethodType
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar
from weakref import proxy

P = ParamSpec("P")
T = TypeVar("T")


class lazy(Generic[T]):
    """`functools.cached_property` as it is from Python 3.12: threads that race may each work the value out.

    In 3.11 that has one lock for all instances, so one slow query would hold up every other thread's.
    """

    def __init__(self, find: Callable[[Any], T]) -> None:
        self._find, self.__doc__ = find, find.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value: T = vars(instance).setdefault(self._find.__name__, self._find(instance))
        return value


class remembered(Generic[P, T]):
    """A method whose results are kept for as long as its object lives. Its arguments must be hashable.

    The method sees its object through a weak proxy, so that the two are freed without the cycle collector. What it
    returns must therefore not hold on to `self`.
    """

    def __init__(self, find: Callable[Concatenate[Any, P], T]) -> None:
        self._find, self.__doc__ = find, find.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> Callable[P, T]:
        if instance is None:
            return self  # type: ignore[return-value]
        kept = lru_cache(None)(MethodType(self._find, proxy(instance)))
        method: Callable[P, T] = vars(instance).setdefault(self._find.__name__, kept)
        return method
