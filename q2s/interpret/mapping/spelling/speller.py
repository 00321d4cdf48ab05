"""The spellings that the data has for one typed token, each with the features of taking it so."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from q2s.interpret import english
from q2s.interpret.mapping.spelling.initials import Initials
from q2s.interpret.mapping.spelling.languages import Languages
from q2s.interpret.mapping.spelling.parting import Parter
from q2s.interpret.mapping.spelling.variants import letter_forms, without_digraphs
from q2s.interpret.ranking.feature import Part, present
from q2s.interpret.ranking.features import Features
from q2s.semplore.core import Core
from summarizer.words import spell_out, split_words

#: Shorter words have too many neighbours to be corrected, or completed.
SHORTEST_GUESSED = 4
#: A word that the data has no more often than this may still be a slip, there as here.
_RARE = 3
_MOST_GUESSES, _MOST_PARTINGS = 4, 10
#: Up to this many words are all compared; of more, only those with the right first letter.
_SMALL_VOCABULARY = 50_000
#: Up to this many are searched for the compounds that end in a word.
_SCANNED_VOCABULARY = 200_000
#: Of the words that have a typed one inside them, so many are read to see whether they are identifiers.
_READ_IDENTIFIERS = 12


class Spelling(NamedTuple):
    tokens: tuple[str, ...]
    parts: tuple[Part, ...] = ()


def near(word: str, vocabulary: Sequence[str]) -> list[tuple[str, int, int]]:
    """Words within one edit, or two for a long word, as (word, edits, position). A swap is one edit."""
    if len(word) < SHORTEST_GUESSED or not word.isalpha():
        return []
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    found = process.extract(
        word, vocabulary, scorer=OSA.distance, score_cutoff=1 + (len(word) > 6), limit=None
    )
    # People seldom get a first letter wrong, and in a short word that makes another word.
    return [each for each in found if each[1] and (each[0][0] == word[0] or (len(word) > 5 and each[1] == 1))]


class Speller:
    def __init__(self, core: Core, features: Features) -> None:
        self._text, self._dictionary, self._features = core.text, core.dictionary, features
        self.humps = lru_cache(1 << 12)(self._humps)
        self.languages, self._parter, self._initials = Languages(core), Parter(core.text), Initials(core)
        self._vocabulary = lru_cache(32)(self._read_vocabulary)
        self.spellings, self.other_names, self.spelt_out, self.slips = (
            lru_cache(1 << 12)(each)
            for each in (self._spellings, self._other_names, self._spelt_out, self._slips)
        )

    def _read_vocabulary(self, prefix: str) -> tuple[int, list[str]]:
        words = self._text.words.starting_with(prefix)
        return words.start, list(self._text.words.scan(words))

    @cached_property
    def _listed(self) -> str:
        """Every word, each on a line, which is quicker to search than a list."""
        return "\n".join(self._vocabulary("")[1]) + "\n"

    def _containing(self, letters: str) -> Iterator[str]:
        """The data's words that have some letters in them."""
        listed, end = self._listed if len(self._text.words) <= _SCANNED_VOCABULARY else "", 0
        while (at := listed.find(letters, end)) >= 0:
            start, end = listed.rfind("\n", 0, at) + 1, listed.index("\n", at)
            yield listed[start:end]

    def _has(self, tokens: Sequence[str]) -> bool:
        """Whether the data has the words just so, and in one value."""
        text = self._text
        return all(text.words.find(each) is not None for each in tokens) and len(text.holding_all(tokens)) > 0

    def _spellings(self, token: str, is_sure: bool = False) -> list[Spelling]:
        """The token itself if the data has it, its other forms, and guesses unless it is sure or common there."""
        text, features = self._text, self._features
        count = len(text.holding(token))
        found = [Spelling((token,))] if count else []
        if token in english.FILLERS:
            return found
        real = english.is_everyday(token)
        forms = letter_forms(token) + ([] if english.is_ordinary(token) else without_digraphs(token))
        found += [Spelling((each,), (features.other_letters(),)) for each in forms if len(text.holding(each))]
        # A derived word is no slip, so it costs less than a guess and is not shown as a correction.
        derived = [each for each in english.sources(token) if self._has(each)]
        derived = [each for each in derived if len(each) > 1 or text.stem_id(each[0]) != text.stem_id(token)]
        found += [Spelling(each, (features.synonym(), features.derived_name())) for each in derived[:3]]
        is_rare = count <= _RARE and not is_sure and not english.is_grammar(token)
        if is_rare and (not count or (len(token) > 3 and token.isalpha())):
            parted = (each for each in self._parter.partings(token) if not (count and len(each[0]) == 1))
            found += [
                Spelling(each, present((features.respaced(), features.typo(bool(count)))))
                for each in islice(parted, _MOST_PARTINGS)
            ]
        if not token.isalpha():
            return found
        needless = features.needless(bool(count))
        guesses: list[tuple[str, tuple[Part, ...]]] = [
            (word, (features.other_form(),)) for word in self.languages.forms(token)
        ]
        if is_rare and not real and len(found) == bool(count):
            guesses += [(word, (part, needless)) for word, part in self._guesses(token)]
        if is_rare and not (
            count and (english.everydayness(token) or text.lengths(text.holding(token)).min() == 1)
        ):
            guesses += [(word, (features.compound(), needless)) for word in self._compounds(token)]
        return found + self._distinct(token, guesses)

    def _humps(self, tokens: tuple[str, ...]) -> list[Spelling]:
        """The identifiers that have some words among their humps, as "GxBigMuff" has. The index keeps those whole."""
        text, joined = self._text, "".join(tokens)
        if len(joined) < SHORTEST_GUESSED or not joined.isalpha():
            return []
        found = []
        for word in islice(self._containing(joined), _READ_IDENTIFIERS):
            values = text.holding(word)
            if word != joined and len(values):
                written = self._dictionary.text(int(values[text.lengths(values).argmin()]))
                humps = (split_words(spell_out(each)) for each in written.split() if word in each.lower())
                if any(f" {' '.join(tokens)} " in f" {' '.join(each)} " for each in humps):
                    found.append(
                        Spelling((word,), (self._features.in_identifier(1 - len(joined) / len(word)),))
                    )
        return sorted(found, key=lambda each: len(each.tokens[0]))[:_MOST_GUESSES]

    def _distinct(self, token: str, guesses: Iterable[tuple[str, tuple[Part, ...]]]) -> list[Spelling]:
        """The first few, one for each stem."""
        by_stem: dict[int | None, Spelling] = {self._text.stem_id(token): Spelling(())}
        for word, parts in guesses:
            by_stem.setdefault(self._text.stem_id(word), Spelling((word,), parts))
        return list(by_stem.values())[1 : 1 + 2 * _MOST_GUESSES]

    def _near(self, token: str) -> list[tuple[str, int]]:
        """The data's words that are few edits away, the nearest and then the commonest first."""
        text = self._text
        first, vocabulary = self._vocabulary(token[0] if len(text.words) > _SMALL_VOCABULARY else "")
        close = near(token, vocabulary) or near(english.singular(token), vocabulary)
        close.sort(key=lambda each: (each[1], -int(text.word_counts[first + each[2]])))
        return [each[:2] for each in close]

    def _guesses(self, token: str) -> Iterator[tuple[str, Part]]:
        text, features = self._text, self._features
        if len(token) >= SHORTEST_GUESSED:
            longer = text.words.starting_with(token)
            common = (-text.word_counts[longer.start : longer.stop]).argsort(kind="stable")[:_MOST_GUESSES]
            yield from ((text.words[longer.start + at], features.prefix()) for at in common.tolist())
            yield from ((word, features.typo(edits)) for word, edits in self._near(token))

    def _compounds(self, token: str) -> list[str]:
        """The shortest words that end in the token, and so are a kind of it."""
        if len(token) < SHORTEST_GUESSED:
            return []
        end = english.singular(token)
        cut = ((word, *word.rpartition(end)) for word in self._containing(end))
        longer = (
            word for word, start, _, rest in cut if rest in ("", "s") and english.is_compound(start, end)
        )
        return sorted(longer, key=len)[:_MOST_GUESSES]

    def _slips(self, token: str) -> list[Spelling]:
        """Synonyms and corrections of a real word that the data lacks. Only a neighbour can bear one out."""
        if not english.is_everyday(token) or english.is_grammar(token) or len(self._text.holding(token)):
            return []
        features = self._features
        doubt = features.real_word(english.commonness(token))
        others = (link.word for link in english.links(token, english.Kind.SYNONYM) if " " not in link.word)
        guesses = [(word, (features.borne_out(), doubt)) for word in others if len(self._text.holding(word))]
        guesses += [(word, (features.typo(edits), doubt)) for word, edits in self._near(token)]
        return self._distinct(token, guesses)

    def _other_names(self, phrase: str) -> list[Spelling]:
        """What else a thing is called: "TX" for Texas, and if the data lacks the word, "film" for movie."""
        if not english.parts_of_speech(phrase):
            return []
        features, held = self._features, len(self._text.holding_all(phrase.split())) > 0
        names = [
            Spelling(each, (features.other_name(), features.needless(held)))
            for each in english.other_names(phrase)
        ]
        words = (
            [] if held else [Spelling(each, (features.other_word(),)) for each in english.other_words(phrase)]
        )
        return [each for each in names + words if self._has(each.tokens)][:_MOST_GUESSES]

    def _spelt_out(self, token: str) -> list[Spelling]:
        held = self._features.needless(len(self._text.holding(token)) > 0)
        names = self._initials.spelt_out(token)[:_MOST_GUESSES]
        return [Spelling(each, (self._features.initials(), held)) for each in names]
