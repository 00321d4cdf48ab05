"""Superlatives and ranks: "longest", "most common", "top 5", "second largest"."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from q2s.interpret.english.grammar.phrases import WORD, Line
from q2s.interpret.english.quantities import ORDINALS, SMALL_NUMBERS, Adjective, adjective_of, graded
from q2s.interpret.keywords import first_of, last_of
from q2s.interpret.mentions import Marker, Modifier

_MOST = "most|maximum|max|maximal|top|majority"
_LEAST = "least|fewest|minimum|min|minimal|bottom|minority"
_FREQUENT = "common|commonly|frequent|frequently|often|popular|times|frequency|prevalent"
#: A number of places. One of four digits is a year.
_PLACES = "|".join(["[1-9][0-9]{0,2}", *(word for word, number in SMALL_NUMBERS.items() if number > 1)])


def _of_adjective(mask: int, adjective: Adjective, largest: bool) -> Iterator[Modifier]:
    if adjective.temporal:
        yield Modifier(mask, (), largest=largest, dimension=adjective.dimension, about="time")
    else:
        yield Modifier(mask, (), largest=largest, dimension=adjective.dimension, about="either")
    if adjective.is_age:
        yield Modifier(mask, (), largest=not largest, dimension=("age",))


def _superlatives_at(line: Line, at: int, is_choice: bool) -> Iterator[Modifier]:
    after = line.words[at + 1].plain if at + 1 < len(line.words) else ""
    adjective = (
        None if line.at(at, "(?:first and )?(?:first|last) names?") else graded(line.words[at].plain, "est")
    )
    most, least = _MOST, _LEAST
    if is_choice:
        # Of two things, the bigger is the biggest.
        most, least = f"{most}|(?<!or )more", f"{least}|(?<!or )(?:less|fewer)"
        adjective = adjective or (None if line.at(at - 1, "or") else graded(line.words[at].plain, "er"))
    if (found := line.at(at, f"({most})|{least}")) and not line.at(at - 1, "at (?:most|least)"):
        largest = bool(found[1])
        yield Modifier(
            1 << at, (), largest=largest, about="either", counts=not line.at(at, "m(?:ax|in)(?:imum|imal)?")
        )
        if modified := adjective_of(after):
            yield from _of_adjective(3 << at, modified, largest == modified.rising)
    elif line.at(at, "commonest|rarest|(?:un)?usual"):
        largest = line.words[at].plain in ("commonest", "usual")
        yield Modifier(1 << at, (), largest=largest, counts=True, only_counts=True)
        return
    elif adjective:
        largest = adjective.rising
        yield from _of_adjective(1 << at, adjective, largest)
    else:
        return
    if line.at(at + 1, _FREQUENT):
        yield Modifier(3 << at, (), largest=largest, counts=True, only_counts=True)


def _ranked(line: Line, each: Modifier, taken: int, order: Marker | None) -> Iterator[Modifier]:
    """A superlative with the number of its places: "top 5", "3 longest", "two rivers with the most"."""
    first, last = first_of(each.mask), last_of(each.mask)
    if first and (ordinal := ORDINALS.get(line.words[first - 1].plain)):
        yield replace(each, mask=each.mask | 1 << first - 1, skip=ordinal - 1)
    for found in line.find(rf"(?:(?:top|first) )?({_PLACES})"):
        mask, at = line.mask(found) & ~each.mask, first_of(line.mask(found, 1))
        near = at in (first - 1, last + 1) or (
            at < first and line.at(at + 1, rf"(?:{WORD} ){{0,2}}{WORD}(?:s|people)")
        )
        if near and not 1 << at & taken:
            ranked = replace(each, mask=each.mask | mask, count=SMALL_NUMBERS.get(found[1]) or int(found[1]))
            yield ranked
            if order and line.at(first, "top|first"):
                largest = order.descending or (
                    bool(each.largest) and not line.where("asc|ascending|increasing")
                )
                yield replace(
                    ranked, mask=ranked.mask | order.mask, largest=largest, about="either", counts=True
                )


def find_superlatives(
    line: Line, comparisons: Sequence[Modifier], markers: Sequence[Marker]
) -> list[Modifier]:
    taken = 0
    for each in comparisons:
        taken |= each.mask if each.mask.bit_count() > 1 else 0
    order = next((each for each in markers if each.kind == "order" and each.sure), None)
    is_choice = bool(line.where("which|who|what") and line.where("or|of the two") and not line.where("than"))
    plain = [
        each
        for at in range(len(line.words))
        for each in _superlatives_at(line, at, is_choice)
        if not each.mask & taken
    ]
    return [*plain, *(ranked for each in plain for ranked in _ranked(line, each, taken, order))]
