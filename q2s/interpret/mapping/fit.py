"""How well a run of words fits one value."""

import re
from functools import lru_cache
from typing import NamedTuple

from q2s.interpret import english
from q2s.interpret.mapping.runs import Run
from q2s.interpret.mapping.spelling.parting import without_markup
from q2s.interpret.ranking.feature import Part, amount, present
from q2s.interpret.ranking.features import Features
from summarizer.words import split_words, stem

#: What tells namesakes apart, as in "Queen (band)" and "Woolf, Virginia, 1882-1941".
_QUALIFIER = re.compile(r"\s\(([^()]*)\)$|,\s(\d{3,4}\??[-–](?:\d{3,4}\??)?)\.?$")


class Parsed(NamedTuple):
    #: The text less its qualifier.
    bare: str
    #: The words, those of the qualifier last, and their stems.
    words: tuple[str, ...]
    stems: tuple[str, ...]
    #: How much each word before the qualifier counts.
    sizes: tuple[float, ...]
    #: In an inverted name, how many words stand before the comma.
    surname: int


@lru_cache(1 << 10)
def parsed(text: str) -> Parsed:
    bracket = _QUALIFIER.search(text) if text.endswith(")") or "," in text else None
    bare = text[: bracket.start()] if bracket else text
    name = split_words(bare)
    words = name + split_words(bracket[1] or bracket[2] or "") if bracket else name
    sizes = [
        0.1 if word in english.ARTICLES else 0.3 if word in english.FILLERS or len(word) == 1 else 1
        for word in name
    ]
    surname = len(split_words(bare.partition(",")[0])) if bare.count(",") == 1 else 0
    return Parsed(bare, tuple(words), tuple(map(stem, words)), tuple(sizes), surname)


def fit_of(run: Run, text: str, features: Features) -> tuple[Part, ...] | None:
    """How a value falls short of being just the run's words; None if it cannot be meant by them."""
    # What looks like a tag may be part of a name, as in "List<String>".
    if (plain := without_markup(text)) != text and (fit := fit_of(run, plain, features)) is not None:
        return fit
    bare, own, stems, sizes, inverted = parsed(text)
    if own == run.tokens and bare == text:
        return ()
    size, bracket = len(sizes), bare != text
    places: list[int] = []
    parts: list[Part] = []
    for token, glued in zip(run.tokens, run.glued, strict=True):
        wanted = stem(token)
        free = [at for at, each in enumerate(stems) if each == wanted and at not in places]
        if not free:
            return None
        last = places[-1] if places else -1
        at = (
            free[0]
            if len(free) == 1
            else min(free, key=lambda at: (glued and at != last + 1, own[at] != token, at < last))
        )
        if glued and at != last + 1:
            if token.isdigit() or amount(run.parts, "respaced"):
                return None
            parts.append(features.reordered())
        places.append(at)
        # "Pepper's" is indexed as "peppers", and is no other form of "pepper".
        if own[at] != token and f"{token}'s" not in text.lower().replace("’", "'"):
            is_plural = at == size - 1 and english.singular(token) == own[at]
            parts.append(features.pluralised() if is_plural else features.inflected(1 + (at >= size)))
            parts.append(features.other_ending(not english.are_forms(token, own[at])))
        if at >= size:
            parts.append(features.qualifier())
    missing = sum([each for at, each in enumerate(sizes) if at not in places]) / (sum(sizes) or 1)
    if missing or bracket:
        # The last word of a name is what people shorten it to: a surname, with or without the first.
        surname = max(places) == size - 1 or missing == 0
        missing *= 0.5 if surname and min(places) == 0 else 1
        parts.append(features.partial(max(missing * (1 if surname else 1.15), 0.1 * bracket)))
    if places not in (sorted(places), sorted(places, key=lambda at: (at >= size, at < inverted, at))):
        parts.append(features.reordered())
    return present(parts)
