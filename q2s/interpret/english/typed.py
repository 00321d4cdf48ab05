"""Cuts what was typed into words, phrases and sentences."""

import re
from dataclasses import replace
from itertools import accumulate

from q2s.errors import QueryError
from q2s.interpret.english.words import FILLERS
from q2s.interpret.keywords import Word
from summarizer.words import split_words

#: Far above real use; they keep a pasted document from occupying the search.
MOST_WORDS = 60
MOST_CHARACTERS = 1000

_PIECE = re.compile(
    r"""["“„]([^"“”]*)["”“] | (?<!\w)['‘](?!s\b)([^"“”]+?)['’](?!\w) | ([,;])
    | (<\w+:[^\s<>]+> | != | <> | [≠≤≥] | [<>]=? | = | \w+://[^\s"“”<>]*[^\s"“”<>,;]
    | (?:(?!!=)[^\s,;"“”<>=≠≤≥]|(?<=\d),(?=\d{3}\b))+)""",
    re.VERBOSE,
)
_POSSESSIVE = re.compile(r"(?:(?<![\d_])['’][sS]|(?<=s)['’])$")
_JOINED = re.compile(r"(?:\d+|[^\W\d]{3,})(?:-[^\W\d]{3,})+|(?i:[ld]|qu|[dn]ell)['’][^\W\d]{2,}")
#: A full stop after these is part of the word: initials, and short capitalised words such as "St.".
_ABBREVIATION = re.compile(r"(?:\w\.)+|[A-Z][a-z]{1,3}\.")


def _is_filler(typed: str, tokens: tuple[str, ...]) -> bool:
    # In capitals, "US" and "WHO" are names.
    return not tokens or (" ".join(tokens) in FILLERS and not (len(typed) > 1 and typed.isupper()))


def unhyphenated(word: Word) -> list[Word]:
    """The parts of a word such as "vehicle-related" or "l'auteur", each as a word; or the word alone.

    >>> [each.typed for word in read_keywords("54-second co-author 1990-95") for each in unhyphenated(word)]
    ['54', 'second', 'co-author', '1990-95']
    """
    parts = re.split("[-'’]", word.typed)
    if word.quoted or not _JOINED.fullmatch(word.typed):
        return [word]
    if len(tokens := split_words(" ".join(parts))) != len(parts):
        return [word]
    starts = accumulate((len(part) + 1 for part in parts), initial=word.start)
    return [
        replace(word, typed=part, tokens=(token,), start=start, is_filler=_is_filler(part, (token,)))
        for part, token, start in zip(parts, tokens, starts, strict=False)
    ]


def read_keywords(text: str) -> list[Word]:
    """
    >>> [(word.typed, word.phrase) for word in read_keywords('"Las Vegas" strip, over 1,000')]
    [('Las Vegas', 0), ('strip', 0), ('over', 1), ('1,000', 1)]
    >>> [(word.plain, word.sentence) for word in read_keywords("Curie 's mother? Since 2001.")]
    [('curie', 0), ('mother', 0), ('since', 1), ('2001', 1)]
    """
    if not isinstance(text, str):
        raise QueryError(f"Keywords must be a string, not {type(text).__name__}.")
    if len(text) > MOST_CHARACTERS:
        raise QueryError(f"The keywords are {len(text):,} characters long; the limit is {MOST_CHARACTERS:,}.")
    if text.isupper() and " " in text.strip():
        text = text.lower()
    words: list[Word] = []
    phrase = sentence = 0
    for piece in _PIECE.finditer(text):
        double, single, comma, bare = piece.groups("")
        quoted, rest = (double or single).strip(), text[piece.end() :].lstrip()
        stops = bare.endswith(".") and (not rest or (rest[0].isupper() and not _ABBREVIATION.fullmatch(bare)))
        typed = bare.rstrip("?!.") if stops else bare.rstrip("?!") or bare
        tokens = tuple(split_words(quoted or _POSSESSIVE.sub("", typed)))
        possessive = bool(_POSSESSIVE.search(typed))
        if tokens or bare.startswith(("<", ">", "=", "!=", "≠", "≤", "≥")):
            filler = not quoted and _is_filler(typed, tokens)
            words.append(
                Word(
                    quoted or typed, tokens, phrase, bool(quoted), piece.start(), filler, sentence, possessive
                )
            )
        elif possessive and words:
            words[-1] = replace(words[-1], possessive=True)
        ends = stops or bare.endswith("?")
        phrase, sentence = phrase + bool(comma or ends), sentence + ends
    if not any(word.tokens for word in words):
        raise QueryError("There is nothing to search for. Type a word or two, such as a name.")
    if len(words) > MOST_WORDS:
        raise QueryError(f"The keywords have {len(words)} words; the limit is {MOST_WORDS}.")
    return words
