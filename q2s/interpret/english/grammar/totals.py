"""What a comparison or a superlative counts or totals: "most members", "highest average salary"."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from q2s.interpret.english.grammar.phrases import Line
from q2s.interpret.keywords import first_of, last_of
from q2s.interpret.mentions import Modifier

NUMBER_OF = "(?:(?:total )?(?:numbers?|counts?)|amount|quantity) of"
AVERAGE, SUM = r"average|avg|mean(?! \.)", "total|sum of|sum|summed|combined|cumulative|aggregate"
#: How many words may stand between "number of" or "average" and the comparison that it belongs to.
_REACH = 6


def _variants(line: Line, modifier: Modifier) -> Iterator[Modifier]:
    first, after = first_of(modifier.mask), last_of(modifier.mask) + 1
    follows = after < len(line.words) and line.words[after].phrase == line.words[after - 1].phrase
    if modifier.counts and follows and (times := line.at(after, "times?")):
        yield replace(modifier, mask=modifier.mask | line.mask(times), only_counts=True)
    rooted = modifier.only_counts and modifier.largest is not None
    yield (
        replace(modifier, counted=line.phrase_at(after))
        if modifier.counts and follows and not rooted
        else modifier
    )
    if modifier.relative or modifier.about == "time":
        return
    for found in line.find(f"(?P<count>{NUMBER_OF})|(?P<average>{AVERAGE})|{SUM}"):
        mask = line.mask(found)
        ranks_by = modifier.count > 1 and first_of(mask) > first and line.at(first_of(mask) - 1, "by|their")
        before = 0 < first - last_of(mask) <= _REACH and (modifier.bounds or not line.phrase_at(after))
        if mask & modifier.mask or not (first_of(mask) == after or ranks_by or before):
            continue
        both = replace(modifier, mask=modifier.mask | mask, dimension=())
        if found["count"]:
            yield replace(both, counts=True, counted=line.phrase_at(last_of(mask) + 1))
        else:
            yield replace(both, counts=False, total="average" if found["average"] else "sum")


def with_totals(line: Line, modifiers: Sequence[Modifier]) -> list[Modifier]:
    """The modifiers with what each may count, and again together with any "number of", "average" or "total"."""
    return [variant for each in modifiers for variant in _variants(line, each)]
