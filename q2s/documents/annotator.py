"""Which entities a plain text mentions, judged by the labels that name only one."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain

from summarizer.words import split_words

#: Shorter labels are mostly codes and everyday words; longer ones are sentences. Letters are counted in
#: UTF-8 bytes, since two Chinese characters make a whole name.
FEWEST_BYTES, MOST_WORDS = 3, 8
#: A name is an everyday word once it is written small this often for each time that it has its capital.
EVERYDAY = 0.5
_PIECE = re.compile(r"[^\W_]+")


@lru_cache(1 << 16)
def _folded(piece: str) -> tuple[str, ...]:
    return tuple(split_words(piece))


def _words(text: str) -> tuple[list[str], list[bool]]:
    """The words of a text, and whether each is written with a small first letter."""
    pairs = [(word, piece[0].islower()) for piece in _PIECE.findall(text) for word in _folded(piece)]
    return [word for word, _ in pairs], [small for _, small in pairs]


class Annotator:
    """Takes the longest label at each place, so "New York" never gives "York", even where it is ambiguous.

    A label with a capital needs one in the text: "turkey" is not the country. And it is not used at all if it
    is one word that `texts` often write without a capital, like a province called North.
    """

    def __init__(self, labels: Iterable[tuple[str, int]], texts: Iterable[str]) -> None:
        uses = Counter(chain.from_iterable(map(_PIECE.findall, texts)))
        self._entities: dict[tuple[str, ...], int | None] = {}
        self._small: set[tuple[str, ...]] = set()
        self._longest: dict[str, int] = {}
        for label, entity in labels:
            words, small = _words(label)
            if label != label.lower() and uses[label.lower()] > EVERYDAY * max(uses[label], 3):
                continue
            if (
                0 < len(words) <= MOST_WORDS
                and len("".join(filter(str.isalpha, label)).encode()) >= FEWEST_BYTES
            ):
                key = tuple(words)
                self._entities[key] = entity if self._entities.get(key, entity) == entity else None
                self._longest[key[0]] = max(self._longest.get(key[0], 0), len(key))
                if small[0]:
                    self._small.add(key)

    @property
    def entities(self) -> set[int]:
        """All that `mentioned` may give."""
        return {entity for entity in self._entities.values() if entity is not None}

    def mentioned(self, text: str) -> set[int]:
        words, small = _words(text)
        found, taken = set(), 0
        for at, word in enumerate(words):
            for length in range(self._longest.get(word, 0) if at >= taken else 0, 0, -1):
                key = tuple(words[at : at + length])
                if key in self._entities and (not small[at] or key in self._small):
                    found.add(self._entities[key])
                    taken = at + length
                    break
        return {entity for entity in found if entity is not None}
