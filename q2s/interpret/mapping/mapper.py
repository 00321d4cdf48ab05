"""All the mentions of one sentence."""

from collections.abc import Sequence
from dataclasses import replace

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.keywords import Word
from q2s.interpret.mapping.aliases import AliasMatcher
from q2s.interpret.mapping.codes import CodeMatcher
from q2s.interpret.mapping.identifiers import IdentifierMatcher
from q2s.interpret.mapping.schema_names import NameMatcher
from q2s.interpret.mapping.values import ValueMatcher
from q2s.interpret.mentions import Mention, ValueMention
from q2s.interpret.ranking.feature import GUESSES, amount
from q2s.interpret.ranking.features import Features
from q2s.interpret.sentence import Sentence
from q2s.semplore.model.query import Words
from q2s.view.routes import Routes


class Mapper:
    def __init__(self, index: Index, routes: Routes, features: Features) -> None:
        self.values, self.aliases = (
            ValueMatcher(index, routes, features),
            AliasMatcher(index, routes, features),
        )
        self._features = features
        self.names = NameMatcher(index, routes, features)
        self._identifiers = IdentifierMatcher(index, routes, features)
        self._codes = CodeMatcher(index, routes, features)

    def words(self, keywords: str) -> Sequence[Word]:
        """The typed words as this graph would have them.

        The small words of its own languages are marked, and a hyphen parts words unless some value joins them.
        """
        words: list[Word] = []
        for word in english.read_keywords(keywords):
            parts = english.unhyphenated(word)
            runs = self.values.runs([word]) if len(parts) > 1 else []
            words += [word] if any(not amount(run.parts, *GUESSES) for run in runs) else parts
        return self.values.languages.marked(words)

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
            return not is_class and bool(value.mask & ~sentence.request)

        words = sentence.words
        values = self.values.mentions(words, named)
        names = (each for each in values if isinstance(each, ValueMention) and each.is_name)
        whole = {each.mask for each in names if each.is_whole and not each.corrected}
        values += *self._identifiers.individuals(words, whole), *self._codes.mentions(words)
        self._doubt_adjectives(values, sentence)
        return [
            *filter(is_meant, values),
            *self.aliases.mentions(words),
            *self._codes.with_truths(named, sentence.plurals),
            *self._identifiers.elements(words),
            *sentence.modifiers,
            *sentence.patterns,
            # Those that stand for attributes have become mentions of them.
            *(each for each in sentence.markers if each.kind not in ("attribute", "time")),
        ]
