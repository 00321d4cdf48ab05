"""The menu of settings: the language of labels, the ranking, and how many readings are listed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from rdflib import Literal

import q2s
from ui.graphs import arguments, remembered
from ui.markup import Html, quiet, tag
from ui.place import MOST_K, Place

_KS = (5, 10, 20, MOST_K)
_RANKINGS = {
    "default": "Checked against the data, so that every reading has answers",
    "R1": "The Q2Semantic paper's ranking by the length of the paths",
    "R2": "The Q2Semantic paper's ranking by length and by how well the words match",
    "R3": "The Q2Semantic paper's ranking by length, match and the importance of nodes and edges",
}
#: The classes, and the members of each, whose texts are looked at for languages; and the most that are offered.
_CLASSES, _MEMBERS, _LANGUAGES = 6, 3, 12


@remembered
def _languages(kb: q2s.KnowledgeBase) -> list[str]:
    """The commonest among the texts of some prominent things."""
    classes: list[q2s.model.Query] = [q2s.model.Concept(each.iri) for each in kb.concepts()[:_CLASSES]]
    found = Counter[str]()
    for query in classes or [q2s.model.Top()]:
        for thing in kb.query(query)[:_MEMBERS]:
            for links in kb.describe(thing.term, 50).attributes:
                found.update(
                    {each.term.language or "" for each in links.terms if isinstance(each.term, Literal)}
                )
    return [language for language, _ in found.most_common() if language][:_LANGUAGES]


def _switch(title: str, choices: Iterable[tuple[str, Place, bool]]) -> Html:
    links = (
        place.link(name, title=_RANKINGS.get(name), aria_current="true" if chosen else None)
        for name, place, chosen in choices
    )
    return tag("div", quiet(title), tag("span", *links, kind="switch"), role="group", aria_label=title)


def settings(kb: q2s.KnowledgeBase, place: Place) -> Html:
    fresh, usual = place.searching(place.q), arguments().lang
    now = place.lang or usual
    languages = sorted({usual, now, *_languages(kb)})
    labels = ((each, replace(place, lang="" if each == usual else each), each == now) for each in languages)
    rankings = ((each, replace(fresh, ranking=each), each == place.ranking) for each in q2s.RANKINGS)
    ks = ((str(k), replace(fresh, k=k), k == place.k) for k in sorted({*_KS, place.k}))
    return tag(
        "details",
        tag("summary", "Settings", kind="button"),
        tag(
            "div",
            _switch("Language of labels", labels) if len(languages) > 1 else "",
            _switch("Ranking", rankings),
            _switch("Most readings", ks),
            kind="choices",
        ),
        kind="menu options",
    )
