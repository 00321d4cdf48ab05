"""Which words of the schema one typed word may stand for."""

from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import islice

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.mapping.senses.related import RelatedWords
from q2s.interpret.mapping.senses.shorthand import abbreviates, unglued
from q2s.interpret.mapping.spelling import SHORTEST_GUESSED, Languages, near
from q2s.interpret.mapping.spelling.parting import Parter
from q2s.interpret.mapping.spelling.variants import without_digraphs
from q2s.interpret.ranking.feature import GUESSES, Part, amount, present, total
from q2s.interpret.ranking.features import Features
from summarizer.words import split_words, stem

#: Words of the schema's names, each with the features of taking a typed word for it. None for the word itself.
Senses = dict[str, tuple[Part, ...]]
_Sense = tuple[str, tuple[Part, ...]]


@lru_cache(1 << 14)
def name_words(name: str) -> tuple[str, ...]:
    """The words of a name that carry its meaning. A lone digit does, as in "line 1"."""
    words = split_words(name)
    kept = (word for word in words if word not in english.FILLERS and not (word.isdigit() and len(word) > 1))
    return tuple(kept) or tuple(words)


def cheapest(found: Iterable[_Sense]) -> Senses:
    return {word: present(parts) for word, parts in sorted(found, key=lambda each: -total(each[1]))}


class SenseFinder:
    """A *piece* is a word of a name, or half of a word that is two run together."""

    def __init__(self, index: Index, features: Features) -> None:
        self._index, self.features = index, features
        words = [word for word in index.phrases.name_words if word not in english.FILLERS]
        self.words = frozenset(words)
        self.halves = unglued(words)
        #: For a half, the words that it is in.
        self.wholes: dict[str, list[str]] = {}
        for word, halves in self.halves.items():
            for half in halves:
                self.wholes.setdefault(half, []).append(word)
        self._pieces = sorted(self.words.union(self.wholes) - english.FILLERS)
        self._by_stem: dict[str, list[str]] = {}
        self._by_root: dict[str, list[str]] = {}
        #: The pieces by their first letter, and by their last three.
        self._by_end: dict[str, list[str]] = {}
        for piece in self._pieces:
            for end in {piece[0], piece[-3:]}:
                self._by_end.setdefault(end, []).append(piece)
            self._by_stem.setdefault(stem(piece), []).append(piece)
            self._by_root.setdefault(english.root(piece), []).append(piece)
        self._languages, self._parter = Languages(index.core), Parter(index.core.text)
        self.related = RelatedWords(self._pieces, features)
        self.senses, self.pieces = lru_cache(1 << 12)(self._senses), lru_cache(1 << 12)(self._find_pieces)

    def forms(self, word: str) -> list[str]:
        """The schema's words that have the same stem."""
        return [each for each in self._by_stem.get(stem(word), ()) if each in self.words]

    def has(self, word: str) -> bool:
        """Whether some form of a word is a piece."""
        return stem(word) in self._by_stem

    def is_value(self, token: str) -> bool:
        """Whether a word, perhaps with a hyphen, or the name that it is derived from, is all of some value."""
        text = self._index.core.text
        parted = (
            () if self.forms(token) or len(text.holding(token)) else islice(self._parter.partings(token), 1)
        )
        derived = (each for each in english.sources(token) if text.words.find(each[0]) is not None)
        spellings = ((token,), *derived, *parted)
        return any((text.lengths(text.holding_all(each)) == len(each)).any() for each in spellings)

    @cached_property
    def by_initials(self) -> dict[str, set[tuple[str, ...]]]:
        """The names of several words, by their first letters with and without the small words."""
        schema, found = self._index.rack.schema, dict[str, set[tuple[str, ...]]]()
        elements = (*schema.classes.values(), *schema.properties.values())
        for words in (split_words(name) for each in elements for name in each.names if " " in name):
            telling = tuple(word for word in words if word in self.words)
            for spelt in (words, telling):
                found.setdefault("".join(word[0] for word in spelt), set()).add(telling)
        return found

    def _names_class(self, half: str) -> bool:
        """Whether a half only repeats a class, as "club" and "stu" may, or is too short to tell."""
        words = (
            word
            for word in self._by_end.get(half[0], ())
            if word.startswith(half) and word not in self.halves
        )
        named = self._index.phrases.named
        return len(half) == 1 or any(is_class for word in words for _, is_class in named(word))

    def _ends_a_name(self, piece: str) -> bool:
        """Whether some class or property is a kind of the piece, rather than only having to do with it."""
        names = (name for each, _ in self._index.phrases.named(piece) for name in each.names)
        return piece not in self.words or any(name_words(name)[-1:] == (piece,) for name in names)

    def _senses(self, token: str) -> Senses:
        features, pieces = self.features, self.pieces(token)
        found = [each for each in pieces.items() if each[0] in self.words]
        for piece, parts in pieces.items():
            for word in self.wholes.get(piece, ()):
                left, right = self.halves[word]
                if piece == right:
                    repeats = self._names_class(left)
                    found.append((word, (*parts, features.half_class() if repeats else features.half())))
                elif not self._names_class(left) and word not in english.SHORT_NAMES:
                    found.append((word, (*parts, features.half_head())))
        return cheapest(found)

    def _find_pieces(self, token: str) -> Senses:
        features, base = self.features, english.singular(token)
        own = [word for word in self._by_root.get(english.root(token), ()) if english.is_derived(token, word)]
        own += self._by_stem.get(stem(token), ())
        found: list[_Sense] = [(word, (features.derived(english.singular(word) != base),)) for word in own]
        if not token.isalpha():
            return cheapest(found)
        exact = [word for word in own if english.singular(word) == base]
        # A word that the data has is likelier meant as it stands.
        held = len(self._index.core.text.holding(token)) > 0
        is_head = any(map(self._ends_a_name, exact))
        others = [
            *(each for each in self.related.of(token, exact, is_head) if each[0] not in own),
            *self._shortened(token, bool(own)),
        ]
        is_value = bool(others) and self.is_value(token)
        known = features.needless(is_head), features.only_modifies(bool(exact) and not is_head)
        doubts = *known, features.held(held), features.held_whole(is_value)
        if not own and not english.is_ordinary(token):
            spelt = (word for each in without_digraphs(token) for word in self.forms(each))
            found += [(word, (features.other_letters(),)) for word in spelt]
            found += [(word, (features.other_form(),)) for word in self._languages.forms(token, self._pieces)]
        usual = english.commonness(base)
        found += [
            (word, (*parts, *doubts, features.generalises(held and max(english.commonness(word) - usual, 0))))
            for word, parts in others
            if not (is_value and amount(parts, "loose_link", *GUESSES))
        ]
        if not own and not held and not english.is_everyday(token):
            guesses = near(token, self._pieces) + (near(base, self._pieces) if base != token else [])
            found += [(word, (features.typo(edits),)) for word, edits, _ in guesses]
        return cheapest(found)

    def _shortened(self, token: str, known: bool) -> Iterator[_Sense]:
        """The pieces that are short for the token or the other way round, or that end a compound with it."""
        features, base = self.features, english.singular(token)
        real = english.is_everyday(token)
        alike = dict.fromkeys(self._by_end.get(base[0], []) + self._by_end.get(base[-3:], []))
        for word in () if english.is_grammar(token) else alike:
            if word[0] == base[0]:
                if not english.is_participle(token) and abbreviates(english.singular(word), base):
                    yield (
                        word,
                        (features.abbreviated(), features.real_short(bool(english.parts_of_speech(word)))),
                    )
                elif not (known or real) and (
                    abbreviates(base, word) or (len(base) >= SHORTEST_GUESSED and word.startswith(base))
                ):
                    yield word, (features.prefix(),)
                if (
                    not (known or real)
                    and base.startswith(word)
                    and english.is_compound(word, base[len(word) :])
                ):
                    yield word, (features.compound(),)
            if word[-1] == base[-1] and word not in self.halves:
                short, long = sorted((word, base), key=len)
                if long.endswith(short) and english.is_compound(long[: -len(short)], short):
                    yield word, (features.compound(),)
