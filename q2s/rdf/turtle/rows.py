"""Turtle's grammar on a row of atoms: which are subjects, predicates and objects, and the triples that they make."""

import numpy as np
from numpy.typing import NDArray

from q2s.rdf.turtle.tokens import BLANK, CLOSE, COMMA, DOT, IRI, LITERAL, ODD, OPEN, SEMICOLON, STRING, VERB
from summarizer.arrays import Ids, Integers

#: What is expected next. After an object comes a mark.
_SUBJECT, _PREDICATE, _OBJECT, _MARK = range(4)

_EXPECTED_AFTER = np.zeros(ODD + 1, np.int8)
_EXPECTED_AFTER[[DOT, SEMICOLON, OPEN, COMMA, CLOSE]] = _SUBJECT, _PREDICATE, _PREDICATE, _OBJECT, _MARK

#: By an atom's kind and what is expected there, or one more for whatever comes after too many terms.
_FITS = np.zeros((ODD + 1, _MARK + 2), bool)
_FITS[[IRI, BLANK, OPEN], _SUBJECT] = _FITS[[IRI, VERB], _PREDICATE] = True
_FITS[[IRI, BLANK, LITERAL, STRING, OPEN], _OBJECT] = _FITS[[COMMA, SEMICOLON, DOT, CLOSE], _MARK] = True


def _expected(kinds: NDArray[np.int8], after: NDArray[np.int8]) -> NDArray[np.int8]:
    """What each atom stands in place of: what the mark before it expects, and one step on for each term between."""
    marks = np.flatnonzero(kinds >= COMMA)
    firsts = np.append(0, marks[:-1] + 1)
    steps = np.arange(len(kinds)) - (firsts - np.append(_SUBJECT, after.take(marks[:-1]))).repeat(
        marks + 1 - firsts
    )
    expected: NDArray[np.int8] = np.minimum(steps, _MARK + 1).astype(np.int8)
    return expected


def _latest(flags: NDArray[np.bool_], values: Ids, places: Integers) -> Ids:
    """For each place, the value at the last flag before it."""
    latest: Ids = values.compress(flags).take(flags.cumsum(dtype=np.int32).take(places) - 1)
    return latest


def rows_of(kinds: NDArray[np.int8], values: Ids, first_anonymous: int) -> tuple[Ids, Integers] | None:
    """The triples of one or more statements in the parser's order, and for each an atom of its statement.

    The nodes in brackets are numbered from `first_anonymous`. None if the atoms are not valid Turtle.
    """
    if kinds[-1] != DOT:
        return None
    after, before = _EXPECTED_AFTER.take(kinds), np.append(np.int8(DOT), kinds[:-1])
    # A list of predicates may have more semicolons than it needs, and brackets may be empty.
    is_spare = (before == SEMICOLON) & ((kinds == SEMICOLON) | (kinds == DOT) | (kinds == CLOSE))
    order = None
    if (kinds >= OPEN).any():
        is_open, is_close = kinds == OPEN, kinds == CLOSE
        depths = (is_open.view(np.int8) - is_close.view(np.int8)).cumsum(dtype=np.int32)
        if depths.min() < 0 or depths.max() >= 2**15 or depths[kinds == DOT].any():
            return None
        # By depth, the content of each pair of brackets lies together, in the order of the opening ones.
        order = (depths - is_open + is_close).astype(np.int16).argsort(kind="stable")
        opens, closes = order[is_open[order]], order[is_close[order]]
        values = values.copy()
        values[opens] = first_anonymous + np.arange(len(opens))
        are_subjects = before[opens] == DOT
        after[closes[are_subjects]] = _PREDICATE
        is_spare |= is_close & (before == OPEN)
        alone = closes[are_subjects & (closes > opens + 1)] + 1
        is_spare[alone] |= kinds[alone] == DOT
    expected = _expected(kinds, after)
    if not (_FITS.ravel().take(kinds * _FITS.shape[1] + expected) | is_spare).all():
        return None
    expected[is_spare] = _MARK

    if order is not None:
        expected, values = expected.take(order), values.take(order)
    objects = np.flatnonzero(expected == _OBJECT)
    subjects, predicates = (_latest(expected == role, values, objects) for role in (_SUBJECT, _PREDICATE))
    if order is None:
        return np.column_stack([subjects, predicates, values.take(objects)]), objects
    inner = objects >= np.count_nonzero(depths - is_open + is_close == 0)
    subjects[inner] = first_anonymous + is_close[order].cumsum()[objects[inner]]
    ends = np.arange(len(kinds))
    ends[opens] = closes
    ends = ends[order[objects]]
    # The parser knows that a string has no suffix only at the next token. If that closes brackets, it has two
    # triples at once, and gives the outer one first. Blank nodes' labels depend on the order, so it is kept.
    is_late = (kinds[ends] == STRING) & is_close[ends + 1]
    rows = (2 * ends + 3 * is_late).argsort(kind="stable")
    return np.column_stack([subjects, predicates, values.take(objects)])[rows], ends[rows]
