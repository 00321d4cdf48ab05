"""All that can be read from a piece of Turtle without knowing its prefixes and its base."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from q2s.rdf.syntax.columnar import Mask
from q2s.rdf.turtle.rows import rows_of
from q2s.rdf.turtle.tokens import COMMA, DOT, ODD, OPEN, Atoms, atoms_of
from summarizer.arrays import NO_IDS, Ids, Integers

#: It finds every directive, and now and then a word in a string.
_DIRECTIVE = re.compile(rb"(?i)@(?:prefix|base)|(?<![\w:/#-])(?:prefix|base)(?![\w:])")
#: Where more of a piece is odd, the real parser may as well have all of it.
_MOST_ODD = 0.7


class Scan(NamedTuple):
    #: Where the last statement ends that may hold a directive. Unless that is 0, the rest is left empty.
    declared: int
    terms: pa.Array = None
    are_hard: Mask = np.zeros(0, bool)
    #: The ordinary statements' triples, as places in `terms` or, beyond those, numbers of nodes in brackets.
    cells: Ids = NO_IDS
    anonymous: int = 0
    #: The texts of the statements that the real parser must read, and how many of `cells` come before each.
    odd: tuple[bytes, ...] = ()
    rows_before: Integers = NO_IDS


def _odd_stretches(text: bytes, atoms: Atoms) -> tuple[Mask, Integers, list[slice]]:
    """Which atoms are in odd statements; and of each stretch of such statements, its first atom and its text.

    A stretch ends only with a line, since the rest of the line may be a comment that an odd token opens.
    """
    starts = np.append(atoms.starts.repeat(atoms.counts), len(text))
    lasts = atoms.counts.cumsum()[atoms.end_lines] - 1
    ends = lasts[atoms.kinds[lasts] == DOT]
    firsts = np.append(0, ends[ends < len(atoms.kinds) - 1] + 1)
    is_odd = np.logical_or.reduceat(atoms.kinds == ODD, firsts)
    turns = np.append(firsts, len(atoms.kinds))[np.flatnonzero(np.diff(is_odd, prepend=False, append=False))]
    spans = [slice(start, stop) for start, stop in starts[turns].reshape(-1, 2).tolist()]
    return is_odd.repeat(np.diff(firsts, append=len(atoms.kinds))), turns[::2], spans


def scan_of(text: bytes, strict: bool) -> Scan | None:
    """Of a text that ends with a newline. None if it is all for the real parser."""
    if (atoms := atoms_of(text, strict)) is None or not len(atoms.kinds):
        return None
    kinds, values, odd = atoms.kinds, atoms.values, tuple[bytes, ...]()
    firsts: Integers = NO_IDS
    if (kinds == ODD).any():
        is_odd, firsts, spans = _odd_stretches(text, atoms)
        if declaring := next((span for span in reversed(spans) if _DIRECTIVE.search(text[span])), None):
            return Scan(declaring.stop)
        odd = tuple(text[span] for span in spans)
        if is_odd.all() or sum(map(len, odd)) > _MOST_ODD * len(text):
            return None
        kinds, values, firsts = kinds[~is_odd], values[~is_odd], np.append(0, (~is_odd).cumsum())[firsts]
    used = np.zeros(len(atoms.terms), bool)
    used[values.compress(kinds < COMMA)] = True
    terms = atoms.terms.filter(used)
    if not len(terms) or not (
        found := rows_of(kinds, (used.cumsum(dtype=np.int32) - 1).take(values), len(terms))
    ):
        return None
    cells, ends = found
    anonymous = int(np.count_nonzero(kinds == OPEN))
    return Scan(0, terms, atoms.are_hard[used], cells, anonymous, odd, ends.searchsorted(firsts))
