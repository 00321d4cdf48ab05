"""The stored form of a delta, which `docs/storage.md` describes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from summarizer.arrays import Arrays

PREFIX = "delta."

#: The states of a triple.
ABSENT, INFERRED, ASSERTED = 0, 1, 2
States = NDArray[np.int8]
Rows = NDArray[np.void]

#: A triple whose state differs from the base's. Rows ascend.
TRIPLE = np.dtype([("predicate", "<i4"), ("subject", "<i4"), ("object", "<i4"), ("was", "i1"), ("now", "i1")])
#: A term that a change has touched. It ends so many `stored` triples, of which `degree` are asserted; it is
#: found by so many `words`; and unless it is `used`, a fresh build would not have it. Rows ascend.
TERM = np.dtype(
    [("id", "<i4"), ("stored", "<i8"), ("degree", "<i8"), ("kind", "<i4"), ("words", "<u2"), ("used", "?")]
)
#: A kind of individual: first the base's, then those that changes brought.
KIND = np.dtype([("code", "<u8"), ("members", "<i8")])


class NeedsRebuild(Exception):
    """A change that a delta cannot express, or only at a higher cost than a rebuild. The message says why."""


def under(prefix: str, arrays: Arrays) -> dict[str, NDArray[Any]]:
    """The arrays whose names have a prefix, without it."""
    return {name[len(prefix) :]: array for name, array in arrays.items() if name.startswith(prefix)}


def prefixed(prefix: str, arrays: Arrays) -> dict[str, NDArray[Any]]:
    return {prefix + name: array for name, array in arrays.items()}
