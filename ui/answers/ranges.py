"""A facet of numbers or dates: its histogram, and a form for any other range."""

import json
from collections.abc import Callable, Sequence

import q2s
from ui.markup import Html, quiet, tag
from ui.place import Place


def histogram(bins: Sequence[q2s.Facet], name: str, now: Place, taking: Callable[[q2s.Facet], Place]) -> Html:
    """`now` has the steps so far, to which `static/navigation.js` adds the range that is typed."""
    most = max(each.count for each in bins)

    def bar(each: q2s.Facet) -> Html:
        about = f"{each.label}: {each.count:,}"
        fill = tag("span", style=f"height: {each.count / most:.1%}")
        return (
            taking(each).link(fill, kind="bin", title=about, aria_label=about) if each.count else tag("span")
        )

    ends = bins[0].label.partition(" – ")[0], bins[-1].label.rpartition(" – ")[2]
    is_date = bins[0].scale == "date"
    if not is_date and ends[1].endswith(",999"):
        ends = ends[0], f"{bins[-1].bounds[1].value + 1:,}"
    fields = (
        tag(
            "input",
            type="text" if is_date else "number",
            step=None if is_date else "any",
            pattern=r"-?\d{1,4}(-(0?[1-9]|1[0-2])(-(0?[1-9]|[12]\d|3[01]))?)?" if is_date else None,
            title="A year, a month or a day, such as 1969-07-20" if is_date else None,
            placeholder=word,
            aria_label=f"{name} {word}",
        )
        for word in ("from", "to")
    )
    step = json.dumps({"kind": "outgoing", "iri": str(bins[0].iri), "scale": bins[0].scale})
    return tag(
        "div",
        tag("div", *map(bar, bins), kind="bins"),
        tag("div", *map(quiet, ends), kind="ends"),
        tag("form", *fields, tag("button", "Apply", kind="button"), data_href=now.href, data_step=step),
        kind="range",
    )
