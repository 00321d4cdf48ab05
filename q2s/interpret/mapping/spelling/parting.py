"""One typed word where a value has several: "email" for e-mail, an ISBN without hyphens, a word cut by markup."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from html.entities import name2codepoint

from q2s.semplore.text import TextIndex
from summarizer.arrays import Ids, intersect
from summarizer.words import split_words

#: Fewer digits than this are a number, and no code that could be written in groups.
SHORTEST_CODE = 7
#: The most pieces of a word, and of a code; and the most look-ups for either.
_PIECES, _GROUPS, _STEPS = 2, 6, 400
_LONGEST = 40
_PAST_LATIN = 0x250
_TAG = re.compile(r"</?[A-Za-z][^<>]*>")
_ENTITY = re.compile(r"&(?:(\w+)|#(\d{1,5})|#[xX]([0-9A-Fa-f]{1,4}));")


def without_markup(text: str) -> str:
    """A value less its HTML tags, and less the entities that are no letters. They part words, as in the index.

    >>> without_markup("AT&amp;T H<sub>2</sub>O caf&eacute;")
    'AT T H 2 O caf&eacute;'
    """

    def kept(entity: re.Match[str]) -> str:
        name, decimal, hexadecimal = entity.groups()
        code = name2codepoint.get(name, 32) if name else int(decimal) if decimal else int(hexadecimal, 16)
        return entity[0] if chr(code).isalpha() else " "

    return _ENTITY.sub(kept, _TAG.sub(" ", text)) if "<" in text or "&" in text else text


@cache
def _entities() -> list[tuple[str, tuple[str, ...]]]:
    """Each Latin letter that has an entity, as it is typed, with the words that the index makes of the entity."""
    return [
        ("".join(split_words(chr(code))), tuple(split_words(written)))
        for name, code in sorted(name2codepoint.items())
        if chr(code).isalpha() and code < _PAST_LATIN
        for written in (name, f"{code}", f"x{code:x}")
    ]


class Parter:
    def __init__(self, text: TextIndex) -> None:
        self._text = text
        self._written = cache(self._find_written)
        self._find = lru_cache(1 << 12)(text.words.find)

    def _find_written(self, letter: str) -> list[tuple[str, tuple[str, ...]]]:
        """The entities that the data may have for letters that begin so."""
        mine = (each for each in _entities() if each[0].startswith(letter))
        mine = (each for each in mine if self._find(each[1][0]) is not None)
        return [each for each in dict.fromkeys(mine) if len(self._text.holding_all(each[1]))]

    def _starts(self, text: str) -> list[int]:
        """The lengths of the data's words that a text begins with, the longest first. It is not among them itself."""
        words = self._text.words
        # No word shares more of its start than the one that sorts just before it.
        at = words.rank(text.encode(errors="replace"))
        before = words[at - 1] if at else ""
        starts = (text[:size] for size in range(min(len(before), len(text)), 0, -1))
        return [len(each) for each in starts if before.startswith(each) and self._find(each) is not None]

    def partings(self, token: str) -> Iterator[tuple[str, ...]]:
        """The ways to cut a token into words that one value holds, those with the longest first piece first."""
        text, steps, lacking = self._text, iter(range(_STEPS)), not len(self._text.holding(token))
        if len(token) > _LONGEST or (token.isdigit() and len(token) < SHORTEST_CODE):
            return

        def cuts(rest: str, among: Ids | None, pieces: int, glued: bool) -> Iterator[tuple[str, ...]]:
            # An entity is no further piece, and lets another follow.
            entities = self._written(rest[0]) if lacking and rest.isalpha() else []
            options = [(len(typed), words, True) for typed, words in entities if rest.startswith(typed)]
            # Only the last piece may be in another form than the data has it.
            sizes = [len(rest), *(self._starts(rest) if pieces > 1 or lacking else ())]
            options += [(size, (rest[:size],), False) for size in sizes]
            for size, words, is_entity in options:
                left = pieces - (not is_entity and not glued)
                if left < 0 or size == len(token) or next(steps, None) is None:
                    continue
                ids = text.holding_all(words)
                if len(ids) and len(ids := ids if among is None else intersect(among, ids)):
                    ends = cuts(rest[size:], ids, left, is_entity) if size < len(rest) else [()]
                    yield from (words + end for end in ends)

        yield from cuts(token, None, _GROUPS if token.isdigit() else _PIECES, False)
