"""What leads the page: whether the search is sure, in doubt or without an answer, and its other readings."""

from dataclasses import replace

import q2s
from ui.answers.single import gist
from ui.markup import Html, counted, quiet, tag
from ui.place import Place

#: The most readings that are offered openly, and the share of the first one's chance that a third needs.
_CHOICES, _RIVAL = 3, 0.25


def _choice(place: Place, readings: q2s.Readings, rank: int) -> Html:
    reading = readings[rank - 1]
    # The chosen reading's notes stand under its sentence, and most others share them.
    said = readings[place.reading - 1].notes if place.reading else []
    try:
        size, notes = gist(reading.answers), [note for note in reading.notes if note not in said]
    except q2s.QueryError as error:
        # One reading that is too large to answer must not hide the others.
        size, notes = "", [str(error)]
    return replace(place.searching(place.q), reading=rank).link(
        tag("span", str(rank), kind="rank"),
        tag(
            "span",
            tag("span", reading.explanation, kind="meaning"),
            quiet(size),
            *(tag("span", note, kind="caveat") for note in notes),
        ),
        kind="reading",
        aria_current="true" if rank == place.reading else None,
    )


def _choices(place: Place, readings: q2s.Readings, ranks: range) -> str:
    choices = [_choice(place, readings, rank) for rank in ranks]
    return tag("nav", *choices, kind="readings", aria_label="Readings") if choices else ""


def _lead(place: Place, readings: q2s.Readings) -> tuple[str, str, int]:
    """The verdict's style and its words, and how many readings are offered openly."""
    most = min(_CHOICES, len(readings))
    if place.ranking != "default":
        return "doubtful", f"By the paper's ranking {place.ranking}", most
    if readings.verdict == "none":
        return "none", "Nearest readings with answers", most
    if readings.verdict == "answered":
        return ("sure", "Best match", 0) if place.reading == 1 else ("chosen", f"Reading {place.reading}", 0)
    if most == 1:
        return "doubtful", "Not sure that this is what you mean", 0
    is_weak = most == _CHOICES and readings[most - 1].confidence < _RIVAL * readings[0].confidence
    return "doubtful", "Did you mean…", most - is_weak


def verdict(place: Place, readings: q2s.Readings) -> Html:
    """`place.reading` is 0 if no reading's answers are shown."""
    style, words, offered = _lead(place, readings)
    folded = range(offered + 1, len(readings) + 1)
    others = len(folded) - (not offered)
    name = counted(others, "other reading")
    fold = tag(
        "details",
        tag("summary", name),
        _choices(place, readings, folded),
        kind="fold",
        open="" if 0 < offered < place.reading else None,
    )
    return tag(
        "div",
        tag("h2", words, kind=f"verdict {style}"),
        _choices(place, readings, range(1, offered + 1)),
        fold if others else "",
        kind=f"lead {'open' if offered else 'closed'}",
    )
