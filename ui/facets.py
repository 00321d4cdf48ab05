"""Faceted browsing: the ways to narrow the answers or move on from them, and the steps taken so far."""

from collections.abc import Sequence
from dataclasses import replace

import q2s
from ui.markup import Html, heading, quiet, shortened, show, tag
from ui.place import Place

#: Facets in a list and values of a relation: at first, and after "Show more".
_FEW, _MANY = 6, 40


def _name(facet: q2s.Facet) -> str:
    if facet.kind != "incoming":
        return facet.label
    relation, colon, value = facet.label.partition(": ") if facet.value is not None else (facet.label, "", "")
    return f"{'mentioned in' if facet.iri == q2s.model.MENTIONS else relation + ' of'}{colon}{value}"


def _key(facet: q2s.Facet) -> str:
    """What `Place.more` calls a relation's list of values."""
    return f"{facet.kind} {facet.iri}"


def steps_taken(place: Place, answers: q2s.Answers) -> str:
    steps = answers.refinements
    if not steps:
        return ""

    def chip(at: int, step: q2s.Facet) -> Html:
        # The steps after a move are about other things, so they go with it.
        without = place.after(*steps[:at], *(() if step.follow else steps[at + 1 :]))
        name = shortened(_name(step), 60)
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

    def _relations(self, facets: Sequence[q2s.Facet]) -> list[Html]:
        """Those that divide the answers best come first, and the very best shows its values."""
        values = {each: self._answers.values(each, self._limit(_key(each)) + 1) for each in facets}
        ranked = sorted(facets, key=lambda each: -self._split(values[each]))
        offer = (
            ranked
            and ranked[0].kind == "outgoing"
            and self._split(values[ranked[0]])
            and not self._place.more
        )
        return [self._relation(each, values[each], bool(offer) and each == ranked[0]) for each in ranked]

    def _relation(self, facet: q2s.Facet, values: Sequence[q2s.Facet], opened: bool) -> Html:
        name = _key(facet)
        limit = self._limit(name)
        follow = self._taking(replace(facet, follow=True))
        return tag(
            "div",
            tag(
                "details",
                self._row("summary", _name(facet), facet.count),
                *(self._choice(value.label, value) for value in values[:limit]),
                self._choice("any value", facet) if facet.count < self._total else "",
                self._more(name, values, limit),
                open="" if opened or limit == _MANY else None,
            ),
            follow.link(
                "→", kind="follow", aria_label=f"Follow {_name(facet)}", title="Follow this relation"
            ),
            kind="relation",
        )

    def section(self, title: str, kind: str, facets: Sequence[q2s.Facet]) -> str:
        # A relation whose values are shown at length must itself stay in view.
        late = set(map(_key, facets[_FEW:]))
        limit = _MANY if self._place.more in late else self._limit(kind)
        shown = facets[:limit]
        rows = (
            [self._choice(each.label, each) for each in shown]
            if kind == "concept"
            else self._relations(shown)
        )
        return tag("section", tag("h3", title), *rows, self._more(kind, facets, limit)) if rows else ""


def show_facets(kb: q2s.KnowledgeBase, place: Place, answers: q2s.Answers) -> None:
    query = answers.query
    total = len(answers if isinstance(query, q2s.model.Query) else kb.query(query.of))
    facets, lists = answers.facets(_MANY + 1), _Lists(place, answers, total)
    sections = (
        lists.section("Class", "concept", [each for each in facets.concepts if each.count < total]),
        lists.section("Properties", "outgoing", facets.outgoing),
        lists.section("Linked from", "incoming", facets.incoming),
    )
    nothing = "" if any(sections) else quiet("These answers have nothing to be narrowed by.")
    show(heading("Narrow or follow"), *sections, nothing, kind="facets")
