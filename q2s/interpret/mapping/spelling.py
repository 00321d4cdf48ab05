"""What a typed word may have been meant as: corrections, completions, and words joined or parted."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from q2s.interpret import english
from q2s.interpret.ranking.feature import Part
from q2s.interpret.ranking.features import Features
from q2s.semplore.text import TextIndex

#: Shorter words have too many neighbours to be corrected, or completed.
SHORTEST_GUESSED = 4
#: A word that the data has no more often than this may still be a slip, there as here.
_RARE = 3
_MOST_GUESSES = 4
#: Up to this many words are all compared; of more, only those with the right first letter.
_SMALL_VOCABULARY = 50_000


class Spelling(NamedTuple):
    tokens: tuple[str, ...]
    parts: tuple[Part, ...] = ()


def near(word: str, vocabulary: Sequence[str]) -> list[tuple[str, int, int]]:
    """Words within one edit, or two for a long word, as (word, edits, position). A swap is one edit."""
    if len(word) < SHORTEST_GUESSED or not word.isalpha() or english.is_everyday(word):
        return []
    found = process.extract(
        word, vocabulary, scorer=OSA.distance, score_cutoff=1 + (len(word) > 6), limit=None
    )
    # People seldom get a first letter wrong, and in a short word that makes another word.
    return [each for each in found if each[1] and (each[0][0] == word[0] or (len(word) > 5 and each[1] == 1))]


class Speller:
    def __init__(self, text: TextIndex, features: Features) -> None:
        self._text, self._features = text, features
        self._vocabulary = lru_cache(32)(self._read_vocabulary)
        self.spellings = lru_cache(1 << 12)(self._spellings)

    def _read_vocabulary(self, prefix: str) -> tuple[int, list[str]]:
        words = self._text.words.starting_with(prefix)
        return words.start, list(self._text.words.scan(words))

    def _spellings(self, token: str) -> list[Spelling]:
        """The token itself if the data has it, and the likeliest guesses unless it is common there."""
        text, features = self._text, self._features
        count = len(text.holding(token))
        found = [Spelling((token,))] if count else []
        if token.isdigit() or token in english.FILLERS:
            return found
        # A derived word is no slip, so it costs less than a guess and is not shown as a correction.
        derived = [
            each
            for each in english.sources(token)
            if text.words.find(each[0]) is not None and text.stem_id(each[0]) != text.stem_id(token)
        ]
        found += [Spelling(each, (features.synonym(),)) for each in derived[:3]]
        if not count or (count <= _RARE and len(token) > 3):
            halves = ((token[:cut], token[cut:]) for cut in range(2, min(len(token) - 1, 24)))
            parted = [pair for pair in halves if len(text.holding_all(pair))]
            found += [
                Spelling(pair, (features.respaced(), *[features.typo()] * bool(count))) for pair in parted[:2]
            ]
        if count > _RARE:
            return found
        first, vocabulary = self._vocabulary(token[0] if len(text.words) > _SMALL_VOCABULARY else "")
        close = near(token, vocabulary) or near(english.singular(token), vocabulary)
        guesses = [(features.typo(edits), word, first + at) for word, edits, at in close]
        if len(token) >= SHORTEST_GUESSED and not english.is_everyday(token):
            longer = text.words.starting_with(token)
            common = (
                longer.start
                + (-text.word_counts[longer.start : longer.stop]).argsort(kind="stable")[:_MOST_GUESSES]
            )
            guesses += [(features.prefix(), text.words[at], at) for at in common.tolist()]
        seen = {text.stem_id(token)}
        for part, word, _ in sorted(guesses, key=lambda guess: (guess[0][2], -text.word_counts[guess[2]])):
            if text.stem_id(word) not in seen and len(seen) <= 2 * _MOST_GUESSES:
                seen.add(text.stem_id(word))
                found.append(Spelling((word,), (part, features.needless(bool(count)))))
        return found
