"""The typed words as one line of text, so that a rule of grammar can be a regular expression over it."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache

from q2s.interpret.keywords import Word

#: In a rule: any one word, and the start of a sentence or of the part after a comma.
WORD, START = r"[^ ,.]+", r"(?<=[,.] )"


@lru_cache(None)
def _compiled(rule: str) -> re.Pattern[str]:
    return re.compile(rf"(?<= )(?:{rule})(?= )")


class Line:
    """Each word is in lower case between single spaces, with "_" for its own spaces and `"` for a quotation.

    A comma stands between phrases, and a full stop between sentences and at both ends.
    """

    def __init__(self, words: Sequence[Word]) -> None:
        self.words, self.text = words, " . "
        self._starts: list[int] = []
        for before, word in zip([None, *words], words, strict=False):
            if before and before.phrase != word.phrase:
                self.text += ". " if before.sentence != word.sentence else ", "
            self._starts.append(len(self.text))
            self.text += re.sub("[ ,.]", "_", word.plain or '"') + " "
        self.text += ". "

    def find(self, rule: str) -> Iterator[re.Match[str]]:
        """Each run of whole words that a rule matches."""
        return _compiled(rule).finditer(self.text)

    def at(self, position: int, rule: str) -> re.Match[str] | None:
        """The run that a rule matches from one word on."""
        inside = 0 <= position < len(self._starts)
        return _compiled(rule).match(self.text, self._starts[position]) if inside else None

    def mask(self, match: re.Match[str] | None, group: int | str = 0) -> int:
        """The words of a match, or of one of its groups."""
        if match is None or not match[group]:
            return 0
        first, last = (bisect_left(self._starts, end) for end in match.span(group))
        return (1 << last) - (1 << first)

    def where(self, rule: str) -> int:
        """All the words that a rule matches."""
        return sum(map(self.mask, self.find(rule)))

    def phrase_at(self, position: int) -> int:
        """The content words from a position on, past any articles, up to a small word or a comma."""
        position += self.mask(
            self.at(position, "(?:(?:the|a|an|of|different|distinct|other) ?)+")
        ).bit_count()
        mask, words = 0, self.words
        while position < len(words) and not words[position].is_filler:
            if mask and words[position].phrase != words[position - 1].phrase:
                break
            mask |= 1 << position
            position += 1
        return mask
