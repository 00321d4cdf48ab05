"""All the mentions of one sentence."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.keywords import Word, first_of, positions
from q2s.interpret.mapping.aliases import AliasMatcher
from q2s.interpret.mapping.codes import CodeMatcher
from q2s.interpret.mapping.identifiers import IdentifierMatcher
from q2s.interpret.mapping.schema_names import NameMatcher
from q2s.interpret.mapping.senses.genders import minding_gender, with_genders_apart
from q2s.interpret.mapping.values import ValueMatcher
from q2s.interpret.mentions import Marker, Mention, SchemaMention, ValueMention
from q2s.interpret.ranking.feature import GUESSES, amount
from q2s.interpret.ranking.features import Features
from q2s.interpret.sentence import Sentence
from q2s.semplore.model.query import Words
from q2s.view.routes import Routes
from summarizer.rack import OWN_NAME

#: A word stands for a category if no more than this share of the category's name is missing.
_OF_CATEGORY = 0.6
#: The features of a sense that no dictionary gives as the word's own.
_LOOSE = ("far_fetched", "two_for_one", "unlinked", "loose_link")


class Mapper:
    def __init__(self, index: Index, routes: Routes, features: Features) -> None:
        self.values, self.aliases = (
            ValueMatcher(index, routes, features),
            AliasMatcher(index, routes, features),
        )
        self._core, self._features = index.core, features
        self.names = NameMatcher(index, routes, features)
        self._identifiers = IdentifierMatcher(index, routes, features)
        self._codes = CodeMatcher(index, routes, features)

    def words(self, keywords: str) -> Sequence[Word]:
        """The typed words as this graph would have them.

        The small words of its own languages are marked, a hyphen parts words unless some value joins them, and a
        noun's gender is a word of its own if the graph keeps the two apart.
        """
        words: list[Word] = []
        for word in english.read_keywords(keywords):
            parts = english.unhyphenated(word)
            runs = self.values.runs([word]) if len(parts) > 1 else []
            words += [word] if any(not amount(run.parts, *GUESSES) for run in runs) else parts
        words = self.values.languages.marked(words)
        return list(with_genders_apart(words, self.names.finder, self._core.text, self._is_coded))

    def _is_coded(self, word: Word) -> bool:
        return any(self._codes.mentions([word]))

    def _is_category(self, value: ValueMention) -> bool:
        """Whether words are much of values that many things share, or of a name that is a common noun."""
        if value.is_guess or amount(value.parts, "partial") > _OF_CATEGORY or value.attribute == OWN_NAME:
            return False
        if value.is_name:
            return self._core.dictionary.text(int(value.ids[0])).islower()
        return isinstance(value.values, Words) or bool(amount(value.parts, "category"))

    def _doubt_senses(self, named: list[SchemaMention], values: list[Mention], words: Sequence[Word]) -> None:
        """A word that the data has as a category hardly stands, loosely, for a word of the schema."""
        loose = [(at, each) for at, each in enumerate(named) if amount(each.parts, *_LOOSE)]
        single = (each for each in values if isinstance(each, ValueMention) and each.mask.bit_count() == 1)
        held = sum({each.mask for each in single if self._is_category(each)}) if loose else 0
        for at, each in loose:
            if count := sum(
                not self.names.finder.has(words[word].plain) for word in positions(each.mask & held)
            ):
                named[at] = replace(each, parts=(*each.parts, self._features.held_category(count)))

    def _translations(self, words: Sequence[Word]) -> Iterator[Marker]:
        for at, word in enumerate(words):
            codes = english.language_codes(word.plain)
            mask = english.asking_translation(words, at) if codes else 0
            if mask and any(tags := self.values.languages.tagged):
                yield Marker(mask, (), "language", sure=not tags.isdisjoint(codes), codes=codes)

    def _doubt_adjectives(self, values: list[Mention], sentence: Sentence) -> None:
        """Before a plural, "Indian" is likelier to stand for India than for something that is called so."""
        derived = {each.mask for each in values if amount(each.parts, "derived_name")}
        for at, each in enumerate(values):
            if (
                each.mask in derived
                and each.mask << 1 & sentence.plurals
                and not amount(each.parts, "derived_name")
            ):
                values[at] = replace(each, parts=(*each.parts, self._features.attributive()))

    def mentions(self, sentence: Sentence) -> list[Mention]:
        named = self.names.mentions(sentence)
        classes = sum(
            {each.mask for each in named if each.is_class and each.is_exact and each.mask.bit_count() == 1}
        )

        def is_meant(value: Mention) -> bool:
            if not isinstance(value, ValueMention):
                return True
            # "Beatles song" asks for songs, not for whatever has both words in its name.
            is_class = value.is_name and isinstance(value.values, Words) and value.mask & classes
            if amount(value.parts, "shortened") and value.mask & (sentence.request | sentence.namings):
                return False
            # "Without garlic" rules out every value that has the word, and not just one of them.
            is_negated = sentence.negations & (1 << first_of(value.mask)) - 1
            if is_negated and amount(value.parts, "one_of_several"):
                return False
            return not is_class and bool(value.mask & ~sentence.request)

        words = sentence.words
        values = self.values.mentions(words, named)
        names = (each for each in values if isinstance(each, ValueMention) and each.is_name)
        whole = {each.mask for each in names if each.is_whole and not each.corrected}
        values += *self._identifiers.individuals(words, whole), *self._codes.mentions(words)
        values += self._codes.languages(words)
        self._doubt_adjectives(values, sentence)
        self._doubt_senses(named, values, words)
        found = [
            *filter(is_meant, values),
            *self.aliases.mentions(words),
            *self._codes.with_truths(named, sentence.plurals),
            *self._identifiers.elements(words),
        ]
        return [
            *(minding_gender(found, sentence, self._features) if sentence.gendered else found),
            *self._translations(words),
            *sentence.modifiers,
            *sentence.patterns,
            # Those that stand for attributes have become mentions of them.
            *(each for each in sentence.markers if each.kind not in ("attribute", "time", "category")),
        ]
