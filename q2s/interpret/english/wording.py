"""Small pieces of English for explanations: lists, quotations, bounds and verbs."""

from collections.abc import Sequence

from q2s.interpret.english import words as english
from q2s.semplore.model.query import Bound, Compare, Measure

_COMPARED = {">": "more than", ">=": "at least", "<": "less than", "<=": "at most", "=": "exactly"}
_TIMED = {">": "after", ">=": "in or after", "<": "before", "<=": "in or before", "=": "in"}
_LONGEST_QUOTE = 80


def listed(items: Sequence[str], joint: str = "and") -> str:
    return f" {joint} ".join(items) if len(items) < 3 else f"{', '.join(items[:-1])} {joint} {items[-1]}"


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return f"“{text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + '…'}”"


def _limit(bound: Bound, measure: Measure, is_time: bool) -> str:
    if measure.scale == "date":
        digits = f"{int(bound.value):08d}"
        whole_year = {"<": "0101", ">=": "0101", ">": "1231", "<=": "1231"}.get(bound.operator) == digits[4:]
        return digits[:4] if whole_year else f"{digits[:4]}-{digits[4:6]}-{digits[6:]}"
    return f"{bound.value:.15g}" if is_time else f"{bound.value:,.15g}"


def bounded(bounds: Sequence[Bound], measure: Measure, is_time: bool) -> str:
    limits = [_limit(bound, measure, is_time) for bound in bounds]
    operators = [bound.operator for bound in bounds]
    if operators == [">=", "<="] and limits[0] != limits[1]:
        return f"between {limits[0]} and {limits[1]}"
    if operators in ([">=", "<="], ["="]) and is_time:
        return f"in {limits[0]}" if measure.scale == "date" and len(limits[0]) == 4 else limits[0]
    words = _TIMED if is_time else _COMPARED
    text = listed([f"{words[operator]} {limit}" for operator, limit in zip(operators, limits, strict=True)])
    return text.replace("less", "fewer") if measure.scale == "count" else text


def compared(tests: Sequence[Compare]) -> str:
    def one(test: Compare) -> str:
        if test.scale == "date":
            return f"{_TIMED[test.operator].replace('in', 'on')} {test.value}"
        return f"{_COMPARED[test.operator]} {test.value:,.15g}"

    return listed(list(map(one, tests)))


def conjugated(words: Sequence[str], many: bool) -> str:
    """A relation that reads as a verb, in agreement with its subject.

    >>> conjugated(["runs", "through"], True), conjugated(["located", "in"], False), conjugated(["related"], True)
    ('run through', 'is located in', 'are related to')
    """
    first, *rest = words
    be = "are" if many else "is"
    if first in ("related", "linked", "connected", "married") and not rest:
        return f"{be} {first} to"
    if english.is_participle(first):
        passive = rest and rest[0] in (*english.PREPOSITIONS, "after") and first not in english.ACTIVE_PAST
        return " ".join([be, *words] if passive else words)
    if english.is_verb(first) or first.endswith("s"):
        return " ".join([english.singular(first) if many else first, *rest])
    is_noun = rest and rest[-1] in ("from", "with")
    article = "an" if first[:1] in "aeiou" else "a"
    return " ".join(["have" if many else "has", article, *words] if is_noun else [be, *words])
