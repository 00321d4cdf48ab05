"""Which words of the schema a typed word may stand for."""

from functools import lru_cache

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.mapping.spelling import SHORTEST_GUESSED, near
from q2s.interpret.ranking.feature import Part, present, total
from q2s.interpret.ranking.features import Features
from summarizer.words import stem

#: Words of the schema's names, each with the features of taking a typed word for it. None for the word itself.
Senses = dict[str, tuple[Part, ...]]


class SenseFinder:
    def __init__(self, index: Index, features: Features) -> None:
        self._index, self._features = index, features
        self._vocabulary = [word for word in index.phrases.name_words if word not in english.FILLERS]
        self._by_stem: dict[str, list[str]] = {}
        self._by_root: dict[str, list[str]] = {}
        for word in self._vocabulary:
            self._by_stem.setdefault(stem(word), []).append(word)
            self._by_root.setdefault(english.root(word), []).append(word)
        self.senses = lru_cache(1 << 12)(self._senses)

    def forms(self, word: str) -> list[str]:
        """The schema's words that have the same stem."""
        return self._by_stem.get(stem(word), [])

    def _senses(self, token: str) -> Senses:
        features, base = self._features, english.singular(token)
        found: list[tuple[str, tuple[Part, ...]]] = [
            (word, (features.derived(english.singular(word) != base),))
            for word in self.forms(token) + self._by_root.get(english.root(token), [])
        ]
        known = bool(found)
        needless = features.needless(any(not present(parts) for _, parts in found))
        for each in english.synonyms(token):
            words = self._by_stem.get(each, []) + self._by_root.get(english.root(each), [])
            found += [
                (word, (features.synonym(), features.derived(stem(word) != each), needless)) for word in words
            ]
        # A word that the data has is likelier meant as it stands than as a slip or a compound.
        held = len(self._index.core.text.holding(token)) > 0
        if len(base) >= SHORTEST_GUESSED and token.isalpha():
            everyday = english.is_everyday(token)
            for word in (word for word in self._vocabulary if base in word or word in base):
                begun = word.startswith(base) and not everyday and not known
                ends_it = len(word) > len(base) + 3 and len(base) > 4 and word.endswith(base)
                abbreviated = len(word) >= 3 and len(base) > len(word) + 3 and base.startswith(word)
                compound = len(word) > 3 and len(base) > len(word) + 2 and base.endswith(word)
                if begun or ends_it or abbreviated or compound:
                    found.append((word, (features.prefix(), needless, features.needless(2 * held))))
        if not known and not held:
            guesses = near(token, self._vocabulary) + (near(base, self._vocabulary) if base != token else [])
            found += [(word, (features.typo(edits),)) for word, edits, _ in guesses]
        return {word: present(parts) for word, parts in sorted(found, key=lambda each: -total(each[1]))}
