"""Faceted browsing: the ways to narrow the answers or move on from them, and the steps taken so far."""

from collections.abc import Sequence
from dataclasses import replace

from rdflib import OWL

import q2s
from ui.answers.cells import Style
from ui.answers.ranges import histogram
from ui.answers.result import MOST_FACETS, Result, facet_key, facet_name
from ui.markup import Html, heading, quiet, shortened, show, tag
from ui.place import Place
from ui.wording import is_dull

#: Facets in a list and values of a relation: at first, and after "Show more".
_FEW, _MANY = 6, MOST_FACETS
#: The relations among which the few best are sought. Each costs a count of its values.
_WEIGHED = 10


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


def _is_dull(facet: q2s.Facet) -> bool:
    return is_dull(facet.label, facet.iri)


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
        is_code = any(
            each.label.isdecimal() and Style.of(facet.label, [each]).kind == "text" for each in cells
        )
        return () if len(values) <= _FEW or is_code else self._answers.ranges(facet)

    def _relations(self, facets: Sequence[q2s.Facet], limit: int) -> list[Html]:
        """Those that divide the answers best come first. The best list of values is open, and the best histogram."""
        values = {each: self._answers.values(each, self._limit(facet_key(each)) + 1) for each in facets}
        ranges = {each: self._ranges(each, values[each]) for each in facets}
        merits = {
            each: self._split(sorted(ranges[each], key=lambda bin: -bin.count) or values[each])
            for each in facets
        }
        ranked = sorted(facets, key=lambda each: (_is_dull(each), -merits[each]))
        # A relation whose values are shown at length must itself stay in view.
        ranked = [each for at, each in enumerate(ranked) if at < limit or facet_key(each) == self._place.more]
        useful = [
            each
            for each in ranked
            if each.kind == "outgoing" and merits[each] > 0 and not (self._place.more or _is_dull(each))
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
        limit = self._limit(kind)
        if kind == "concept":
            rows = [self._choice(each.label, each) for each in facets[:limit]]
        else:
            first = sorted(facets, key=lambda each: (facet_key(each) != self._place.more, _is_dull(each)))
            weighed = set(first[: max(limit, _WEIGHED)])
            rows = self._relations([each for each in facets if each in weighed], limit)
        return tag("section", tag("h3", title), *rows, self._more(kind, facets, limit)) if rows else ""


def _repeats(entities: Sequence[q2s.Entity]) -> set[str]:
    """The keys of the relations that only follow from others."""
    return {
        facet_key(q2s.Facet(kind, links.relation))
        for each in entities
        for kind in ("outgoing", "incoming")
        for links in getattr(each, kind)
        if links.implied
    }


def show_facets(result: Result) -> None:
    total = len(result.subjects)
    facets, lists = result.facets, _Lists(result.place, result.answers, total)
    repeats = _repeats(result.sample)
    outgoing = [each for each in facets.outgoing if facet_key(each) not in repeats]
    # What points to a class in OWL's own words is part of an axiom.
    incoming = [
        each
        for each in facets.incoming
        if facet_key(each) not in repeats and not str(each.iri).startswith(str(OWL))
    ]
    sections = (
        lists.section("Class", "concept", [each for each in facets.concepts if each.count < total]),
        lists.section("Properties", "outgoing", outgoing),
        lists.section("Linked from", "incoming", incoming),
    )
    nothing = "" if any(sections) else quiet("These answers have nothing to be narrowed by.")
    show(heading("Narrow or follow"), *sections, nothing, kind="facets")
