"""The answers in their hierarchy."""

from dataclasses import dataclass, field

from rdflib import Literal

import q2s
from ui.answers.grid import Grid
from ui.answers.result import Result
from ui.markup import Html, quiet, show, tag
from ui.pictures.bars import Picture
from ui.place import Place

#: The most answers in a tree, each of which has its path looked up.
_MOST = 100


@dataclass
class _Branch:
    thing: q2s.Answer
    is_answer: bool = False
    below: dict[object, "_Branch"] = field(default_factory=dict)


def _list(place: Place, branches: dict[object, _Branch]) -> Html:
    def item(branch: _Branch) -> Html:
        name = place.naming(branch.thing.term, branch.thing.label, kind="" if branch.is_answer else "between")
        if not branch.below:
            return tag("li", name)
        return tag("li", tag("details", tag("summary", name), _list(place, branch.below), open=""))

    return tag("ul", *map(item, sorted(branches.values(), key=lambda each: each.thing.label.casefold())))


def tree(result: Result, grid: Grid) -> Picture:
    kb = result.kb
    if not result.are_listed or len(result.answers) < 2:
        return None
    if 2 * sum(bool(kb.ancestors(each.term)) for each in result.sample) <= len(result.sample):
        return None

    def draw() -> None:
        tops: dict[object, _Branch] = {}
        for answer in result.answers[:_MOST]:
            if not isinstance(answer.term, Literal):
                level = tops
                for thing in kb.ancestors(answer.term):
                    level = level.setdefault(thing.term, _Branch(thing)).below
                level.setdefault(answer.term, _Branch(answer)).is_answer = True
        total = len(result.answers)
        shown = f"The first {_MOST} of {total:,} answers" if total > _MOST else "The answers"
        caption = tag("figcaption", quiet(f"{shown}, and in grey what lies above them"))
        show(tag("figure", caption, tag("div", _list(result.place, tops), kind="tree", tabindex="0")))

    return draw
