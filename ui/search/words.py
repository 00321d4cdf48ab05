"""What a reading made of each word, and the other things that a word could mean."""

import re
from collections.abc import Callable
from dataclasses import replace

import q2s
from ui.markup import Html, quiet, shortened, tag
from ui.place import MOST_K, Place, can_be_described

_MEANINGS = 8


def without(keywords: str, typed: str) -> str:
    """The keywords less some words, and less the quotes and commas that were only there for those.

    >>> without('physics, "new york", 1921', "new york"), without("art of the artist", "artist")
    ('physics, 1921', 'art of the')
    """
    words = r"\W+(?:\w+\W+)*?".join(map(re.escape, typed.split()))
    rest = re.sub(rf"(?<!\w){words}(?:['’]s)?(?!\w)", "", keywords, count=1)
    return " ".join(re.sub(r"\s*,[\s,]*,", ",", re.sub(r'"\s*"|“\s*”', "", rest)).split()).strip(", ")


def _chip(place: Place, at: int, match: q2s.Match) -> Html:
    meant = match.meaning or match.corrected or ""
    differs = meant and match.typed.casefold() not in (meant.casefold(), f"{meant.casefold()}s")
    how = [match.role, *["corrected"] * bool(match.corrected), *["by a Wikipedia name"] * bool(match.alias)]
    is_open = place.word == at
    chip = replace(place, word=0 if is_open else at).link(
        tag("span", match.typed, kind="typed"),
        tag("span", f"→ {shortened(meant, 60)}") if differs else "",
        quiet("ignored" if match.role == "dropped" else ", ".join(how)),
        kind=f"word {match.role}{' corrected' * bool(match.corrected)}",
        title="Change or drop this word",
        aria_expanded=str(is_open).lower(),
    )
    return tag("li", chip)


def _sense(kb: q2s.KnowledgeBase, reading: q2s.Reading, match: q2s.Match) -> tuple[str, str]:
    """What some words mean and as what. A name comes with its owner's class, which tells namesakes apart."""
    if match.role == "value" and reading.answers:
        for owner in reading.answers.why(reading.answers[0], 1).walk():
            is_named = owner.label == match.meaning and can_be_described(owner.term)
            if is_named and (concepts := kb.describe(owner.term, 0).concepts):
                return match.meaning, concepts[0].label
    return match.meaning or match.typed, "words in a text" if match.role == "text" else match.role


def _meanings(
    kb: q2s.KnowledgeBase,
    place: Place,
    reading: q2s.Reading,
    match: q2s.Match,
    search: Callable[[Place], q2s.Readings],
) -> list[Html]:
    """For each other meaning, a link to the likeliest reading that has it."""
    narrow = place.searching(place.q)
    wide = replace(narrow, k=MOST_K)
    words, seen = set(match.typed.split()), {_sense(kb, reading, match), (match.meaning, "value")}
    links: list[Html] = []
    for each in (narrow, wide):
        for rank, other in enumerate(search(each), 1):
            for rival in other.matches:
                if (
                    rival.role == "dropped"
                    or words.isdisjoint(rival.typed.split())
                    or len(links) == _MEANINGS
                ):
                    continue
                if (sense := _sense(kb, other, rival)) not in seen:
                    seen.add(sense)
                    name = tag(
                        "span", tag("span", shortened(sense[0], 60), kind="typed"), " ", quiet(sense[1])
                    )
                    links.append(replace(each, reading=rank).link(name, quiet(other.explanation)))
    return links


def understood(
    kb: q2s.KnowledgeBase, place: Place, reading: q2s.Reading, search: Callable[[Place], q2s.Readings]
) -> Html:
    """The chips, and under them the choices for the one that is open."""
    chips = (_chip(place, at, match) for at, match in enumerate(reading.matches, 1))
    listed = tag("ul", *chips, kind="words", aria_label="How the words were understood")
    if not 0 < place.word <= len(reading.matches):
        return listed
    match = reading.matches[place.word - 1]
    links, rest = _meanings(kb, place, reading, match, search), without(place.q, match.typed)
    return tag(
        "div",
        listed,
        tag(
            "nav",
            quiet(
                f"“{match.typed}” could also mean"
                if links
                else f"No other meaning of “{match.typed}” fits here."
            ),
            *links,
            place.searching(rest).link(f"Search without “{match.typed}”") if rest and rest != place.q else "",
            kind="choices senses",
            aria_label="Other meanings",
        ),
    )
