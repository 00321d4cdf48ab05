"""The numbers and times that an attribute's values stand for, worked out when they are first asked for.

The dictionary stores plain numbers and ISO days. All else is read from the distinct values' texts, so it holds
for every kind of index, however old.
"""

import re
from typing import NamedTuple

import numpy as np
from rdflib import XSD

from q2s.lazy import lazy
from q2s.rdf.terms import text_of
from q2s.semplore import notation, units
from q2s.semplore.dictionary import Dictionary, Scale
from q2s.semplore.notation import Notation, as_lines
from summarizer.arrays import Floats, Ids, Integers, distinct, locate, places

#: So many values, evenly spread, say what an attribute is like. More would slow the first search of a wide graph.
_SAMPLE = 24
#: To sort one term, up to so many of the attribute's are sorted and kept. That slows one query and speeds the rest.
_SORTED_A_TERM = 16
_DIGIT = re.compile("[0-9]")


class Read(NamedTuple):
    """All of an attribute's values on one scale."""

    notation: Notation
    #: NaN for those that are left out.
    values: Floats


class Shares(NamedTuple):
    """What the stored counts miss."""

    #: Of the values that are neither plain numbers nor ISO days, about this part are numbers, and this dates.
    numbers: float = 0.0
    dates: float = 0.0
    #: Whether the plain numbers are years by their datatype.
    are_years: bool = False


def _spread(ids: Ids, count: int) -> Ids:
    return ids[:: len(ids) // count + 1]


def are_time_iris(dictionary: Dictionary, ids: Ids) -> bool:
    """Whether ascending terms, going by a few, are all IRIs that end in a year, a month or a day."""
    if not len(ids) or ids[0] < dictionary.first_iri or ids[-1] >= dictionary.first_blank:
        return False
    texts = map(dictionary.text, _spread(ids, _SAMPLE).tolist())
    return all(re.match(notation.IRI_TIME.pattern, each) for each in texts)


def text_ranks(dictionary: Dictionary, ids: Ids) -> Integers:
    """For ascending ids, numbers that sort as their texts do whatever the case. A blank node has no text."""
    named = ids[ids < dictionary.first_blank]
    texts = [*map(str.lower, dictionary.texts(named)), *[""] * (len(ids) - len(named))]
    ranks = {text: at for at, text in enumerate(sorted(set(texts)))}
    return np.fromiter(map(ranks.__getitem__, texts), np.int32, len(texts))


class Quantities:
    """Of an attribute with the ascending `objects`. Without them, only plain numbers and ISO times are read.

    If it `reads_iris` and all its objects are IRIs that end in a time, those count as its literals.
    """

    def __init__(self, dictionary: Dictionary, objects: Ids | None, reads_iris: bool = False) -> None:
        self._dictionary, self._objects = dictionary, objects
        self.is_general = objects is None
        known = np.empty(0, np.int32) if objects is None else objects
        self.literals: Ids = known[: known.searchsorted(np.int32(dictionary.first_iri))]
        self._unwrap = (notation.IRI_TIME,) * (reads_iris and are_time_iris(dictionary, known))
        #: Whether the times are IRIs.
        self.are_iris = bool(self._unwrap)
        self.literals = known if self.are_iris else self.literals

    @lazy
    def _plain(self) -> Floats:
        return self._dictionary.ordinals(self.literals, "number")

    @lazy
    def is_plain(self) -> bool:
        """Whether every literal is a plain number."""
        return not self.is_general and not np.isnan(self._plain).any()

    @lazy
    def _numbers(self) -> Read:
        if self.is_general or self.is_plain:
            return Read(Notation() if self.is_plain else notation.PLAIN_NUMBERS, self._plain)
        # A number starts with a sign, a point, a digit or a currency, and such literals lie together.
        spans = sorted([("+", ":"), *((each, each + ":") for each in units.SIGNS)])
        ends = np.array([self._dictionary.rank(f'"{each}') for span in spans for each in span], np.int32)
        some, values = np.flatnonzero(ends.searchsorted(self.literals, "right") % 2), self._plain.copy()
        if not np.isnan(values[some]).any():
            return Read(notation.PLAIN_NUMBERS, values)
        keys = self._dictionary.keys_of(self.literals[some])
        lines = as_lines(map(text_of, keys))
        spelt = notation.number_notation(lines, "".join(re.findall(r'(?m)^"([0-9.+-]+)"\^', as_lines(keys))))
        values[some] = notation.read_numbers(lines, spelt)
        return Read(spelt, values)

    @lazy
    def _times(self) -> Read:
        if not len(self.literals):
            return Read(notation.ISO_TIMES, np.empty(0))
        lines = as_lines(self._dictionary.texts(self.literals))
        spelt = (
            Notation(self._unwrap + notation.ISO_TIMES.rewrites)
            if self._unwrap
            else notation.time_notation(lines)
        )
        return Read(spelt, notation.read_times(lines, spelt))

    def read(self, scale: Scale) -> Read:
        return self._numbers if scale == "number" else self._times

    def of(self, ids: Ids, scale: Scale) -> Floats:
        """Each term as a number or a packed time; NaN where it is none."""
        if scale == "number" and (self.is_general or self.is_plain):
            return self._dictionary.ordinals(ids, scale)
        if self.is_general:
            known = distinct(ids[(ids >= 0) & self._dictionary.are_literals(ids)])
            values = notation.read_times(as_lines(self._dictionary.texts(known)), notation.ISO_TIMES)
        else:
            known, values = self.literals, self.read(scale).values
        at, found = locate(ids, known)
        result = np.full(len(ids), np.nan)
        result[found] = values[at[found]]
        return result

    @lazy
    def scales(self) -> tuple[Scale, ...]:
        """Those that values sort by. The first to fit a value holds, so among dates 1616 is a time."""
        if self.is_general:
            return "number", "date"
        if self._unwrap:
            return ("date",)
        if self.is_plain:
            return ("number",) if len(self.literals) else ()
        stored = self._dictionary.ordinals(self.literals, "date")
        found: dict[Scale, object] = {
            "date": self.shares.dates or not np.isnan(stored).all(),
            "number": not np.isnan(self._numbers.values).all(),
        }
        return tuple(scale for scale, is_there in found.items() if is_there)

    @lazy
    def _ranks(self) -> Integers:
        assert self._objects is not None
        return text_ranks(self._dictionary, self._objects)

    def ranks(self, ids: Ids) -> Integers:
        """Numbers that sort as the terms' texts do. For many terms they are those of all objects, which are kept."""
        if self._objects is not None and (
            "_ranks" in vars(self) or _SORTED_A_TERM * len(ids) > len(self._objects)
        ):
            return self._ranks[places(ids, self._objects)]
        few = distinct(ids)
        return text_ranks(self._dictionary, few)[places(ids, few)]

    @lazy
    def shares(self) -> Shares:
        """From a sample, so that it costs little even for a million names."""
        dictionary, sample = self._dictionary, _spread(self.literals, 8 * _SAMPLE)
        is_number = ~np.isnan(dictionary.ordinals(sample, "number"))
        odd = sample[~is_number & np.isnan(dictionary.ordinals(sample, "date"))]
        numbers = dictionary.keys_of(sample[is_number][:1])
        are_years = bool(numbers) and numbers[0].endswith(f"<{XSD.gYear}>")
        if not any(map(_DIGIT.search, dictionary.texts(_spread(odd, 3)))):
            return Shares(are_years=are_years)
        lines = as_lines(dictionary.texts(_spread(odd, _SAMPLE)))
        read = (
            notation.read_numbers(lines, notation.number_notation(lines, "")),
            notation.read_times(lines, notation.time_notation(lines)),
        )
        return Shares(float(np.isfinite(read[0]).mean()), float(np.isfinite(read[1]).mean()), are_years)
