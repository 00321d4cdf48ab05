"""The notes that go with a search and its readings: what was corrected, guessed or left out."""

from collections.abc import Sequence
from typing import Literal

from q2s.interpret.english.writing.wording import quoted

NO_QUERY = "No query over this graph joins these words. Try fewer, or other ones."
NO_ANSWER = "This graph seems to have no answer to that."
CUT_SHORT = "The search reached its work limit, so a better reading may be missing. Fewer words help."
_GUESSES = {
    ",": "A comma was taken to set off thousands",
    ".": "A point was taken to set off thousands",
    "day first": "The day was taken to come before the month",
}

#: Why a value played no part: it is not on the scale, or it is a time that the bounds cut through.
Fault = Literal["number", "date", "vague"]


def corrected(typed: str, meant: str) -> str:
    return f"Read {quoted(typed)} as {quoted(meant)}."


def found_by_alias(alias: str, label: str) -> str:
    return f"Wikipedia has {quoted(alias)} as a name for {quoted(label)}."


def ignored(words: Sequence[str]) -> str:
    return f"Ignored {', '.join(map(quoted, words))}."


def unmatched(words: Sequence[str]) -> str:
    return f"Nothing in this graph matches {', '.join(map(quoted, words))}."


def guessed(doubt: str, attribute: str) -> str:
    return f"{_GUESSES[doubt]} in the values of {quoted(attribute)}, which do not say."


def unconverted(attribute: str) -> str:
    return f"The values of {quoted(attribute)} are in several units, and were not converted."


def in_no_group(count: int, subjects: int, keys: Sequence[str]) -> str:
    """
    >>> in_no_group(3, 118, ["block"])
    'Left out 3 of the 118, which fall under no “block”.'
    """
    groups = " or ".join(map(quoted, dict.fromkeys(keys))) or "group"
    return (
        f"Left out {count:,} of the {subjects:,}, which {'fall' if count > 1 else 'falls'} under no {groups}."
    )


def left_out(count: int, attribute: str, example: str, fault: Fault) -> str:
    """
    >>> left_out(1, "height", "tall", "number")
    'One value of “height”, “tall”, did not count: not readable as a number.'
    """
    which = (
        f"{count:,} values of {quoted(attribute)}, such as"
        if count > 1
        else f"One value of {quoted(attribute)},"
    )
    why = "too vague to compare" if fault == "vague" else f"not readable as a {fault}"
    return f"{which} {quoted(example)}, did not count: {why}."
