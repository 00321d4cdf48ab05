"""The order of rows, and the places in it that a limit keeps."""

from collections.abc import Sequence

import numpy as np

from q2s.semplore.dictionary import Scale
from q2s.semplore.execution.scores import first_by
from q2s.semplore.quantities import Quantities
from q2s.semplore.tables.rows import GAP, Cells, is_computed
from summarizer.arrays import Flags, Floats, Integers

#: The kinds of value, in the order in which they sort.
KINDS = ("number", "date", "text", "gap")
_LARGEST = np.finfo(np.float64).max


def sort_key(cells: Cells, reader: Quantities, scales: Sequence[Scale], descending: bool) -> Floats:
    """Numbers that ascend in the order wanted, and are infinite for gaps. A term has the first scale that fits."""
    kinds, values = np.zeros(len(cells), np.int8), cells
    if not is_computed(cells):
        values, left = np.full(len(cells), np.nan), (cells != GAP).nonzero()[0]
        for scale in scales:
            values[left], kinds[left] = reader.of(cells.take(left), scale), KINDS.index(scale)
            left = left[np.isnan(values.take(left))]
        if len(left):
            values[left], kinds[left] = reader.ranks(cells.take(left)), KINDS.index("text")
    gaps = np.isnan(values)
    values = (-values if descending else values).clip(-_LARGEST, _LARGEST)
    if kinds.any() and kinds[~gaps].min() < kinds[~gaps].max():
        values = np.unique(values, return_inverse=True)[1] + kinds * np.float64(len(values))
    return np.where(gaps, np.inf, values)


def _reaches(keys: Sequence[Floats], row: int, is_first: bool) -> Flags:
    """Which rows tie with one, or come after it if it `is_first`, and else before it."""
    fits = np.ones(len(keys[0]), bool)
    for key in reversed(keys):
        fits = ((key > key[row]) if is_first else (key < key[row])) | ((key == key[row]) & fits)
    return fits


def cut(keys: Sequence[Floats], contenders: Integers, offset: int, limit: int | None) -> Flags:
    """Which rows tie with one of the `contenders` in the places that are wanted. Linear in the number of rows."""
    last = len(contenders) if limit is None else min(offset + limit, len(contenders))
    if last <= offset:
        return np.zeros(len(keys[0]), bool)
    leading = contenders[first_by([key.take(contenders) for key in keys], len(contenders), last)]
    return _reaches(keys, leading[offset], True) & _reaches(keys, leading[-1], False)
