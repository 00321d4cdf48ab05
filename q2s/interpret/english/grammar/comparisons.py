"""Comparisons: with a number or a time, with a range, with an average, or with another thing."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from q2s.interpret.english.grammar.amounts import Amount, amount_at, amount_in
from q2s.interpret.english.grammar.phrases import WORD, Line
from q2s.interpret.english.quantities import UNITS, Adjective, adjective_of, graded
from q2s.interpret.keywords import last_of, span
from q2s.interpret.mentions import Modifier
from q2s.semplore import times
from q2s.semplore.model.query import Bound, Operator

#: The words before a number. "Longer than" and its like need no entry: they come from `ADJECTIVES`.
COMPARISONS: dict[Operator, str] = {
    ">=": "at least|(?:at|on) (?:or|and) above|(?:a )?minimum(?: of)?|> =|>=|≥",
    "<=": "at most|(?:at|on) (?:or|and) below|up to|(?:a )?maximum(?: of)?|within|<=|≤",
    ">": "over|above|exceed(?:s|ed|ing)?|beyond|in excess of|>|(?:more|greater|higher|larger)(?: then)?(?= [0-9])",
    "<": "under|below|beneath|<|(?:less|fewer|lower|smaller)(?: then)?(?= [0-9])",
    "=": "exactly|precisely|just|only|equals?(?: to)?|=",
}
TIME_COMPARISONS: dict[Operator, str] = {
    ">=": "since|(?:on|in) or after|starting (?:from|in)",
    "<=": "until|till|(?:on|in) or before|by(?= (?:the (?:year|end of) )?[12][0-9]{3} )",
    ">": "after|post|following",
    "<": "before|prior to|pre",
}
#: The words after a number.
_OR_BEYOND: dict[Operator, str] = {
    ">=": "(?:or|and) (?:more|above|over|higher|greater|larger|up|older|(later|after|onwards?))",
    "<=": "(?:or|and) (?:less|fewer|below|under|lower|smaller|younger|(earlier|before))",
}
_THAN = (
    rf"(?P<degree>(?:more|less|fewer)(?: (?!than)(?P<adjective>{WORD}))?|{WORD})(?: (?!than){WORD}){{0,3}}? "
    r"(?P<than>(?P<equal>or equal (?:to|than))|than(?P<also> or equal to)?)"
)
#: The last words of comparisons that are never with another thing: "at least Paris", "over the river".
_ONLY_NUMBERS = (
    "least|most|(?<=minimum )of|(?<=maximum )of|minimum|maximum|to|within"
    "|over|under|beneath|beyond|since|until|till|in|from|post|pre|following"
)
_BEFORE_AMOUNT = "(?:(?:the|a|an|of|year|date|end) ?)+"
_AGAINST: dict[Literal["average", "minimum", "maximum"], str] = {
    "average": "(?:overall )?(?:average|mean|avg)(?: number of)?",
    "minimum": "minimum|min|lowest|smallest|least",
    "maximum": "maximum|max|highest|largest|greatest",
}
_OPPOSITES: dict[Operator, Operator] = {">": "<=", ">=": "<", "<": ">=", "<=": ">"}
_RANGE = re.compile(r"([0-9][0-9,.]*)(?:[-–]|\.\.)([0-9][0-9,.]*[a-z]*)")
_DECADE = re.compile(r"([0-9]{2})?([0-9]0)'?s")


class _Opening(NamedTuple):
    """The words of a comparison that come before what it compares with."""

    mask: int
    operator: Operator
    adjective: Adjective | None = None
    time: bool = False


def _comparison(
    opening: _Opening, mask: int, bounds: tuple[Bound, ...], dates: tuple[Bound, ...], unit: str | None = None
) -> Modifier:
    adjective = opening.adjective
    return Modifier(
        mask,
        (),
        bounds=bounds,
        date_bounds=dates,
        dimension=adjective.dimension if adjective else UNITS[unit].dimension if unit else (),
        about="time" if opening.time and dates else "either" if dates else "size",
        counts=not unit and not opening.time and all(each.value % 1 == 0 for each in bounds),
        unit=unit,
    )


def _with_amount(opening: _Opening, first: int, amount: Amount) -> Modifier:
    operator, days = opening.operator, amount.days
    if (
        opening.time
        and not opening.adjective
        and not days
        and amount.value % 1 == 0
        and 0 < amount.value < 1e4
    ):
        days = times.span(int(amount.value))
    if opening.adjective and opening.adjective.temporal and not days:
        # "Older than 30" speaks of an age, which rises where a date of birth falls.
        operator = _OPPOSITES[operator][:1] + operator[1:]  # type: ignore[assignment]
        opening = _Opening(opening.mask, operator, Adjective(("age",), True))
    dates: tuple[Bound, ...] = ()
    if days:
        within = Bound(">=", days[0]), Bound("<=", days[1])
        dates = within if operator == "=" else (Bound(operator, days[operator in (">", "<=")]),)
    opening = opening._replace(time=opening.time or amount.is_time)
    mask = opening.mask | span(first, amount.last)
    if days and amount.is_time and operator in (">", "<="):
        # "After the 1980s" is after their last year.
        amount = amount._replace(value=times.unpacked(days[1])[0])
    return _comparison(opening, mask, (Bound(operator, amount.value),), dates, amount.unit)


def _between(first: int, low: Amount, high: Amount) -> Modifier:
    scaled = low.value * high.multiple
    start, end = sorted((scaled if low.multiple == 1 and scaled <= high.value else low.value, high.value))
    dates = (Bound(">=", low.days[0]), Bound("<=", high.days[1])) if low.days and high.days else ()
    bounds, opening = (Bound(">=", start), Bound("<=", end)), _Opening(0, "=", time=low.is_time)
    return _comparison(opening, span(first, high.last), bounds, dates, high.unit or low.unit)


def _period_at(line: Line, at: int) -> Amount | None:
    """A decade or a century."""
    if at < len(line.words) and (decade := _DECADE.fullmatch(line.words[at].typed.lower())):
        century = decade[1] or ("20" if decade[2] < "30" else "19")
        first, last = int(century + decade[2]), at
        years = 100 if decade[1] and decade[2] == "00" and century < "20" else 10
    elif found := line.at(at, "([0-9]{1,2})_(?:st|nd|rd|th) century"):
        first, years, last = int(found[1]) * 100 - 99, 100, at + 1
    else:
        return None
    return Amount(first, last, (times.span(first)[0], times.span(first + years - 1)[1]), True)


def _thans(line: Line, at: int) -> Iterator[_Opening]:
    """ "Longer than", "more expensive than", "a higher salary than", "greater than or equal to"."""
    if not (found := line.at(at, _THAN)):
        return
    word, than = found["degree"].split()[0], line.mask(found, "than")
    adjective = graded(word, "er")
    if word in ("more", "less", "fewer"):
        adjective = adjective_of(found["adjective"] or "")
        rising = (word == "more") == (adjective.rising if adjective else True)
    elif adjective:
        rising = adjective.rising
    else:
        return
    operators: tuple[Operator, Operator] = ("<=", ">=") if found["equal"] or found["also"] else ("<", ">")
    mask = than | (line.mask(found, "degree") if adjective else 1 << at)
    yield _Opening(mask, operators[rising], adjective, bool(adjective and adjective.temporal))


def _openings(line: Line, at: int) -> Iterator[_Opening]:
    plain = [
        _Opening(line.mask(found), operator, time=table is TIME_COMPARISONS)
        for table in (COMPARISONS, TIME_COMPARISONS)
        for operator, rule in table.items()
        if (found := line.at(at, rule))
    ]
    for opening in (*plain, *_thans(line, at)):
        yield opening
        if line.at(at - 1, "not?") and opening.operator in _OPPOSITES:
            yield opening._replace(mask=opening.mask | 1 << at - 1, operator=_OPPOSITES[opening.operator])


def _with_others(line: Line, opening: _Opening) -> Iterator[Modifier]:
    """ "Above average", "denser than gold", "older than any pilot"."""
    after, operator, adjective = last_of(opening.mask) + 1, opening.operator, opening.adjective
    modifier = Modifier(
        opening.mask,
        (),
        relative=(operator, "maximum" if operator[0] == ">" else "minimum"),
        dimension=adjective.dimension if adjective else (),
        about="time" if opening.time else "either",
    )
    for function, rule in _AGAINST.items():
        if found := line.at(after, f"(?:(?:the|their|its) )?(?:{rule})"):
            modifier = replace(
                modifier, mask=opening.mask | line.mask(found), relative=(operator, function), implicit=True
            )
    if found := line.at(after, "(?:the )?(?:any|some|at least one|one of)(?: other)?"):
        lenient: Literal["minimum", "maximum"] = "minimum" if operator[0] == ">" else "maximum"
        modifier = replace(modifier, mask=opening.mask | line.mask(found), relative=(operator, lenient))
    if modifier.implicit or (not line.at(after - 1, _ONLY_NUMBERS) and after < len(line.words)):
        yield modifier
        if adjective and adjective.is_age and modifier.relative:
            function = modifier.relative[1]
            turned = {"minimum": "maximum", "maximum": "minimum"}.get(function, function)
            relative = (_OPPOSITES[operator][:1] + operator[1:], turned)
            yield replace(modifier, relative=relative, dimension=("age",), about="size")  # type: ignore[arg-type]


def _starting_with_amount(line: Line, at: int, low: Amount) -> Iterator[Modifier]:
    words = line.words
    opened = bool(line.at(at - 1, "between"))
    opened |= bool(line.at(at - 2, f"between {WORD}") or line.at(at - 3, "between the years?"))
    joint = line.at(low.last + 1, "to|and" if opened else "to|through|until")
    if joint and (high := amount_at(words, low.last + 2)):
        between = _between(at, low, high)
        yield replace(between, mask=between.mask | line.where("between|range") & span(max(at - 3, 0), at))
        return
    for operator, rule in _OR_BEYOND.items():
        if (found := line.at(low.last + 1, rule)) and not line.at(low.last + 3, "than"):
            yield _with_amount(_Opening(line.mask(found), operator, time=bool(found[1])), at, low)
            return
    yield _with_amount(_Opening(0, "=", time=low.days is not None), at, low)


def _comparisons_at(line: Line, at: int) -> Iterator[Modifier]:
    words, typed = line.words, line.words[at].typed.lower()
    for opening in _openings(line, at):
        after = last_of(opening.mask) + 1
        skipped = line.mask(line.at(after, _BEFORE_AMOUNT)).bit_count()
        # "Above age 30" leaves its noun to name the attribute.
        named = not amount_at(words, after + skipped) and bool(
            line.at(after + skipped, rf"{WORD}(?: of)? \d{WORD}")
        )
        start = after + skipped + (1 + bool(line.at(after + skipped + 1, "of")) if named else 0)
        if amount := amount_at(words, start) or _period_at(line, start):
            yield _with_amount(opening, start if named else after, amount)
        if (named or not amount) and opening.operator != "=":
            yield from _with_others(line, opening)
    if low := amount_at(words, at):
        yield from _starting_with_amount(line, at, low)
    elif ends := _RANGE.fullmatch(typed):
        second = ends[1][:2] + ends[2] if len(ends[1]) == 4 and len(ends[2]) == 2 else ends[2]
        low, high = amount_in(ends[1], words[: at + 1], at), amount_in(second, words, at)
        if low and high:
            yield _between(at, low, high)
    elif (period := _period_at(line, at)) and period.days:
        yield _between(at, period, period._replace(value=times.unpacked(period.days[1])[0]))
    elif typed.endswith("+") and (low := amount_in(typed[:-1], words, at)):
        yield _with_amount(_Opening(0, ">="), at, low)
    elif line.at(at, "multiple|several"):
        yield Modifier(1 << at, (), bounds=(Bound(">", 1),), counts=True, only_counts=True)


def find_comparisons(line: Line) -> list[Modifier]:
    """Every reading of some words as a comparison. A bare number is an equation."""
    found = [each for at in range(len(line.words)) for each in _comparisons_at(line, at)]
    # "Over 5" is never "= 5" with a word dropped.
    return [
        each
        for each in found
        if not any(other.mask != each.mask == other.mask & each.mask for other in found)
    ]
