"""Faceted browsing: the ways to narrow the answers or move on from them, and the steps taken so far."""

from collections.abc import Sequence
from dataclasses import replace

import q2s
from ui.answers.cells import Style
from ui.answers.ranges import histogram
from ui.answers.result import MOST_FACETS, Result, facet_key, facet_name
from ui.markup import Html, heading, quiet, shortened, show, tag
from ui.place import Place

#: Facets in a list and values of a relation: at first, and after "Show more".
_FEW, _MANY = 6, MOST_FACETS


def steps_taken(place: Place, answers: q2s.Answers) -> str:
    steps = answers.refinements
    if not steps:
        return ""

    def chip(at: int, step: q2s.Facet) -> Html:
        # The steps after a move are about other things, so they go with it.
        without = place.after(*steps[:at], *(() if step.follow else steps[at + 1 :]))
        name = shortened(facet_name(step), 60)
        undo = without.link("×", kind="undo", aria_label=f"Undo {name}", title="Undo")
        return tag("li", f"→ {name}" if step.follow else name, quiet(f"{step.count:,}"), undo, kind="step")

    clear = tag("li", place.after().link("Clear all")) if len(steps) > 1 else ""
    return tag(
        "ol", *(chip(*each) for each in enumerate(steps)), clear, kind="steps", aria_label="Steps taken"
    )


class _Lists:
    def __init__(self, place: Place, answers: q2s.Answers, total: int) -> None:
        self._place, self._answers, self._total = place, answers, total
        self._steps = tuple(map(q2s.Facet.from_json, place.step))

    def _taking(self, facet: q2s.Facet) -> Place:
        return self._place.after(*self._steps, facet)

    def _row(self, element: str, label: str, count: int, href: str | None = None) -> Html:
        return tag(
            element,
            tag("span", shortened(label, 80), kind="label"),
            tag("span", f"{count:,}", kind="tally"),
            kind="facet",
            href=href,
            style=f"--share: {count / self._total:.0%}",
        )

    def _choice(self, label: str, facet: q2s.Facet) -> Html:
        """A row that narrows the answers, unless all of them have the facet."""
        if facet.count == self._total:
            return self._row("div", label, facet.count)
        return self._row("a", label, facet.count, self._taking(facet).href)

    def _limit(self, name: str) -> int:
        return _MANY if self._place.more == name else _FEW

    def _more(self, name: str, listed: Sequence[q2s.Facet], limit: int) -> str:
        if len(listed) <= limit:
            return ""
        if limit == _MANY:
            return quiet(f"These are the commonest {_MANY}. Add a keyword to find another.")
        return replace(self._place, more=name).link("Show more", kind="more")

    def _split(self, values: Sequence[q2s.Facet]) -> int:
        """How well some values divide the answers: one that all share, or only one has, is of no use."""
        return sum(min(each.count - 1, self._total - each.count) for each in values[:_FEW])

    def _ranges(self, facet: q2s.Facet, values: Sequence[q2s.Facet]) -> Sequence[q2s.Facet]:
        """A few values are better listed, and so are codes."""
        cells = [q2s.Answer(each.value, each.label, 1.0) for each in values if each.value is not None]
        is_code = (
            all(each.label.isdecimal() for each in cells) and Style.of(facet.label, cells).kind == "text"
        )
        return () if len(values) <= _FEW or is_code else self._answers.ranges(facet)

    def _relations(self, facets: Sequence[q2s.Facet]) -> list[Html]:
        """Those that divide the answers best come first. The best list of values is open, and the best histogram."""
        values = {each: self._answers.values(each, self._limit(facet_key(each)) + 1) for each in facets}
        ranges = {each: self._ranges(each, values[each]) for each in facets}
        merits = {
            each: self._split(sorted(ranges[each], key=lambda bin: -bin.count) or values[each])
            for each in facets
        }
        ranked = sorted(facets, key=lambda each: -merits[each])
        useful = [
            each for each in ranked if each.kind == "outgoing" and merits[each] > 0 and not self._place.more
        ]
        opened = {bool(ranges[each]): each for each in reversed(useful)}.values()
        return [
            self._range(each, ranges[each], each in opened)
            if ranges[each]
            else self._relation(each, values[each], each in opened)
            for each in ranked
        ]

    def _range(self, facet: q2s.Facet, bins: Sequence[q2s.Facet], opened: bool) -> Html:
        opened = opened or any(step.bounds and step.iri == facet.iri for step in self._steps)
        drawn = histogram(bins, facet.label, self._place.after(*self._steps), self._taking)
        summary = self._row("summary", facet.label, facet.count)
        return tag("div", tag("details", summary, drawn, open="" if opened else None), kind="relation")

    def _relation(self, facet: q2s.Facet, values: Sequence[q2s.Facet], opened: bool) -> Html:
        name = facet_key(facet)
        limit = self._limit(name)
        follow = self._taking(replace(facet, follow=True)).afresh()
        return tag(
            "div",
            tag(
                "details",
                self._row("summary", facet_name(facet), facet.count),
                *(self._choice(value.label, value) for value in values[:limit]),
                self._choice("any value", facet) if facet.count < self._total else "",
                self._more(name, values, limit),
                open="" if opened or limit == _MANY else None,
            ),
            follow.link(
                "→", kind="follow", aria_label=f"Follow {facet_name(facet)}", title="Follow this relation"
            ),
            kind="relation",
        )

    def section(self, title: str, kind: str, facets: Sequence[q2s.Facet]) -> str:
        # A relation whose values are shown at length must itself stay in view.
        late = set(map(facet_key, facets[_FEW:]))
        limit = _MANY if self._place.more in late else self._limit(kind)
        shown = facets[:limit]
        rows = (
            [self._choice(each.label, each) for each in shown]
            if kind == "concept"
            else self._relations(shown)
        )
        return tag("section", tag("h3", title), *rows, self._more(kind, facets, limit)) if rows else ""


def show_facets(result: Result) -> None:
    total = len(result.subjects)
    facets, lists = result.facets, _Lists(result.place, result.answers, total)
    sections = (
        lists.section("Class", "concept", [each for each in facets.concepts if each.count < total]),
        lists.section("Properties", "outgoing", facets.outgoing),
        lists.section("Linked from", "incoming", facets.incoming),
    )
    nothing = "" if any(sections) else quiet("These answers have nothing to be narrowed by.")
    show(heading("Narrow or follow"), *sections, nothing, kind="facets")
