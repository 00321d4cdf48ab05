"""What the words that a tree has not taken may add to its table: columns, totals, group keys and an order."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import itemgetter
from typing import Literal, NamedTuple

from q2s.interpret import english
from q2s.interpret.keywords import first_of, last_of, positions
from q2s.interpret.mentions import TOTALS, Marker
from q2s.interpret.ranking.feature import Part, total
from q2s.interpret.search.context import Context
from q2s.interpret.search.targets import Target, Targets
from q2s.interpret.search.word_order import inside
from q2s.lazy import remembered
from q2s.view.places import Place

#: Ways to take the remaining words that are carried on, at each word.
_BEAM = 5


class Item(NamedTuple):
    role: Literal["column", "total", "group", "order"]
    mask: int
    parts: tuple[Part, ...]
    #: What it is about. Without one it is about the root, or for an order, about a column.
    target: Target | None = None
    #: The totals to take, and the words that made it a group or an order, or a total one of counts.
    functions: tuple[Marker, ...] = ()
    marker: Marker | None = None


#: A cost, the items that it is for, and the words that they leave out.
Choice = tuple[float, tuple[Item, ...], int]


class Items:
    def __init__(self, context: Context, targets: Targets) -> None:
        self._context, self._targets, self._features = context, targets, context.features
        #: The words that an item can take, those of them that are markers, and the least that each word costs.
        self._takeable = self._marked = 0
        self._least = list(context.omissions.prices)
        markers = [each for each in context.mentions if isinstance(each, Marker)]
        for each in (*context.schema, *context.kinds_of_value, *markers):
            mask = each.mask & context.omissions.priced
            self._takeable |= mask
            self._marked |= mask * isinstance(each, Marker)
            for at in positions(mask):
                self._least[at] = min(self._least[at], each.cost / mask.bit_count())

    @remembered
    def floor(self, words: int) -> float:
        """The least that some words cost if any of them becomes an item, wherever the root is."""
        features, sentence, taken = self._features, self._context.sentence, words & self._takeable
        if not taken:
            return math.inf
        doubts = (
            features.column_maybe(not taken & sentence.all_asked),
            features.column_unasked(not taken & sentence.all_asked),
        )
        own = (
            0.0
            if taken & self._marked
            else features.column.weight + min(each[2] for each in doubts[not taken & sentence.maybe_asked :])
        )
        return own + sum(self._least[at] for at in positions(words))

    @remembered
    def choices(self, place: Place | None, words: int) -> list[Choice]:
        """The cheapest ways to make items of some words, or to leave them out. Values have no place to look from."""
        if not words:
            return [(0.0, (), 0)]
        at, omissions = first_of(words), self._context.omissions
        price, rest = omissions.prices[at], self.choices(place, words ^ 1 << at)
        found: list[Choice] = [(cost + price, items, left | 1 << at) for cost, items, left in rest]
        for own, mask, item in self._starting(place).get(at, ()) if self._takeable >> at & 1 else ():
            if not mask & ~words:
                found += (
                    (cost + own, (item, *items), left)
                    for cost, items, left in self.choices(place, words ^ mask)
                )
        return sorted(found, key=itemgetter(0))[:_BEAM]

    @remembered
    def _starting(self, place: Place | None) -> dict[int, list[tuple[float, int, Item]]]:
        found: dict[int, list[tuple[float, int, Item]]] = {}
        for item in self._items(self._targets.at(place) if place else [], place):
            if mask := item.mask & self._context.omissions.priced:
                found.setdefault(first_of(mask), []).append((total(item.parts), mask, item))
        return found

    def _items(self, targets: Sequence[Target], place: Place | None) -> Iterator[Item]:
        context, features, sentence = self._context, self._features, self._context.sentence
        for target in targets:
            asked = target.mask & sentence.all_asked
            doubt = features.column_maybe if target.mask & sentence.maybe_asked else features.column_unasked
            yield Item("column", target.mask, (*target.parts, features.column(), doubt(not asked)), target)
        totals = list(self._totals(targets))
        yield from totals
        for marker in (each for each in context.markers("sum", "average") if each.sure and place):
            assert place is not None
            if any(context.order.follows(each.mask, marker.mask) for each in context.counts):
                continue
            unnamed = self._targets.amounts(place)
            yield from (
                Item("total", marker.mask, (features.total(), *each.parts), each, (marker,))
                for each in unnamed
            )
        for marker in context.markers("group"):
            parts = features.group(), features.weak_marker(not marker.sure)
            yield Item("group", marker.mask, parts, marker=marker)
            for target in (
                each
                for each in targets
                if context.order.follows(
                    each.mask >> last_of(marker.mask) << last_of(marker.mask), marker.mask
                )
            ):
                yield Item("group", marker.mask | target.mask, (*parts, *target.parts), target, marker=marker)
        for marker in context.markers("order"):
            parts = features.order(), features.weak_marker(not marker.sure)
            # "In order of" and "sorted by" promise a key.
            is_promised = (sentence.ofs | sentence.bys) >> last_of(marker.mask) & 1
            yield from [
                Item("order", marker.mask, (*parts, features.no_key(is_promised)), marker=marker)
            ] * marker.sure
            keys = [
                Item("column", each.mask, each.parts, each)
                for each in targets
                if marker.sure or each.is_number
            ]
            for key in (*keys, *totals):
                gap, is_after = (
                    context.order.gap(key.mask, marker.mask),
                    first_of(key.mask) > first_of(marker.mask),
                )
                if not key.mask & marker.mask and not gap and (is_after or marker.sure):
                    more = (
                        *parts,
                        *key.parts,
                        features.misplaced(not is_after and marker.mask.bit_count() > 1),
                    )
                    yield key._replace(role="order", mask=marker.mask | key.mask, parts=more, marker=marker)

    def _is_code(self, target: Target) -> bool:
        element = self._context.index.rack.schema.properties.get(target.attribute or -1)
        return bool(element and english.is_code(element))

    @remembered
    def _runs(self) -> list[tuple[Marker, ...]]:
        """Each list of totals that may share one target: "the minimum, maximum and average age"."""
        context = self._context
        markers = sorted(context.markers(*TOTALS), key=lambda each: first_of(each.mask))
        runs: list[tuple[Marker, ...]] = []
        for at, first in enumerate(markers):
            runs.append((first,))
            for each in markers[at + 1 :]:
                last = runs[-1][-1]
                is_next = not inside(last_of(last.mask), first_of(each.mask)) & context.sentence.content
                if is_next and each.mask > last.mask and each.kind != last.kind:
                    runs.append((*runs[-1], each))
        return runs

    def _totals(self, targets: Sequence[Target]) -> Iterator[Item]:
        context, features, order = self._context, self._features, self._context.order
        for marker in context.markers("count", "share"):
            parts = features.total(), features.weak_marker(not marker.sure)
            yield Item("total", marker.mask, parts, None, (marker,))
            for target in targets:
                if order.follows(target.mask, marker.mask) and target.path:
                    kind = features.counted_numbers(target.is_number and not context.sentence.distinct)
                    yield Item(
                        "total", marker.mask | target.mask, (*parts, *target.parts, kind), target, (marker,)
                    )
                    if marker.kind == "count" and target.is_number and not target.mask & marker.mask:
                        summed = replace(marker, kind="sum")
                        yield Item(
                            "total",
                            marker.mask | target.mask,
                            (
                                *parts,
                                *target.parts,
                                features.summed_count(),
                                features.code_measure(self._is_code(target)),
                            ),
                            target,
                            (summed,),
                        )
        for run in self._runs():
            mask, sums = sum(each.mask for each in run), any(each.kind in ("sum", "average") for each in run)
            parts = features.total(), features.weak_marker(sum(not each.sure for each in run))
            for target in targets:
                # "The total number of" is a count too, whose words a stored number may have taken.
                shared = target.mask & mask
                fits = target.is_number or (target.is_date and not sums)
                if fits and not (
                    shared
                    and any(each.mask & mask for each in target.mentions if not isinstance(each, Marker))
                ):
                    is_before, gap = first_of(target.mask) < first_of(mask), order.gap(target.mask, mask)
                    apart = (
                        features.gap(gap),
                        features.misplaced(is_before),
                        features.code_measure(self._is_code(target)),
                    )
                    # "Highest" is a total only of what it stands before.
                    if run[-1].sure or not (gap or is_before):
                        yield Item("total", mask | target.mask, (*parts, *target.parts, *apart), target, run)
            for count in (each for each in context.counts if order.follows(each.mask, mask)):
                for target in (each for each in targets if each.ports and each.attribute is None):
                    if order.follows(target.mask, count.mask) and run[-1].kind != "sum":
                        words, more = mask | count.mask | target.mask, features.total_of_counts()
                        yield Item("total", words, (*parts, *target.parts, more), target, run, count)
