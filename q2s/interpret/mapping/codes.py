"""Values that are codes for words: "F" for female, "fr" for French, and "Y" or true for whatever the attribute says."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.keywords import Word, last_of
from q2s.interpret.mentions import Mention, SchemaMention, ValueMention
from q2s.interpret.ranking.feature import Part, amount
from q2s.interpret.ranking.features import Features
from q2s.semplore.execution.keyword_concept import attributes_with, parted
from q2s.semplore.model.query import OneOf
from q2s.view.routes import Routes
from summarizer.arrays import NO_IDS, Ids, distinct, intersect
from summarizer.rack import OWN_NAME
from summarizer.words import split_words

#: An attribute with more values than this holds no codes.
_MOST_CODES = 8
#: A word is taken for its letter if it is this close in meaning to a word of the attribute's name.
_CLOSE = 0.3
#: The words of a language's code: its own, and perhaps a region's.
_LONGEST_TAG = 2


class CodeMatcher:
    def __init__(self, index: Index, routes: Routes, features: Features) -> None:
        self._index, self._routes, self._features = index, routes, features
        self._codes, self._coded = lru_cache(256)(self._find_codes), lru_cache(64)(self._find_coded)
        self._yes = lru_cache(1 << 10)(self._find_yes)

    def _find_codes(self, attribute: int) -> dict[str, Ids]:
        """An attribute's values by their letter, if they are all single letters."""
        core = self._index.core
        values = core.postings.of(attribute, inverse=True).sources
        if len(values) > _MOST_CODES:
            return {}
        letters = np.array([core.dictionary.text(each).strip().lower() for each in values.tolist()], str)
        if not all(len(each) <= 1 and not each.isdigit() for each in letters):
            return {}
        return {each: values[letters == each] for each in set(letters.tolist())}

    def _find_coded(self, letter: str) -> list[int]:
        """The attributes that have a letter as one of their codes."""
        core = self._index.core
        held = core.text.holding(letter)
        literals = parted(core, held[core.text.lengths(held) == 1])[0]
        return [
            each for each in attributes_with(core, literals, core.attributes) if letter in self._codes(each)
        ]

    def _mention(
        self, mask: int, parts: tuple[Part, ...], attribute: int, ids: Ids, corrected: str | None = None
    ) -> ValueMention:
        core = self._index.core
        nodes = self._routes.place(core.postings.of(attribute, inverse=True).reached(ids)).nodes
        values = OneOf(tuple(map(core.dictionary.term, ids.tolist())))
        return ValueMention(mask, parts, attribute, values, ids, nodes, False, corrected=corrected)

    def _find_yes(self, attribute: int) -> Ids:
        """If an attribute only says yes or no, its values that say yes."""
        if len(ids := self._routes.truths(attribute)) or not self._routes.values_of(attribute).total:
            return ids
        codes = self._codes(attribute)
        pairs = ((yes[0], no[0]) for yes, no in english.YES_AND_NO)
        return next((codes[yes] for yes, no in pairs if codes.keys() == {yes, no}), NO_IDS)

    def with_truths(self, named: Sequence[SchemaMention], plurals: int) -> Iterator[Mention]:
        """The mentions; and a word for a yes-or-no attribute, as in "discontinued products", for its being so."""
        features = self._features
        for each in named:
            if each.is_class or not len(ids := self._yes(each.element.id)):
                yield each
                continue
            is_plural = bool(plurals >> last_of(each.mask) & 1)
            yield replace(each, parts=(*each.parts, features.plural_flag(is_plural)))
            parts = *each.parts, features.vague_flag(amount(each.parts, "unsaid"))
            truth = self._mention(each.mask, parts, each.element.id, ids, each.corrected)
            truth.is_common = is_plural
            yield truth

    def _closeness(self, word: str, attribute: int) -> float:
        letters = self._codes(attribute).keys()
        if any(word in pair and letters == {each[0] for each in pair} for pair in english.YES_AND_NO):
            return 1.0
        name = split_words(self._index.rack.schema.properties[attribute].names[0])
        if english.is_grammar(word) or english.singular(word) in name:
            return 0.0
        return float(english.cosines(english.vectors(name), english.vector(word)).max(initial=0))

    def languages(self, words: Sequence[Word]) -> Iterator[ValueMention]:
        """The names of languages for their codes, as literals or as IRIs, where a property is called after them."""
        core, named = self._index.core, self._index.phrases.named
        for at, word in enumerate(words):
            if not (codes := english.language_codes(word.plain)):
                continue
            held = distinct(np.concatenate([core.text.holding(code) for code in codes]))
            held = held[core.text.lengths(held) <= _LONGEST_TAG]
            parts = self._features.value(), self._features.language_code()
            found = (each for name in english.LANGUAGE_WORDS for each in named(name))
            for predicate in sorted({each.id for each, is_class in found if not is_class}):
                used = intersect(held, core.postings.of(predicate, inverse=True).sources)
                literals, things = parted(core, used)
                # In "fr-CA" the language comes first.
                begins = [split_words(core.dictionary.text(each))[0] in codes for each in literals.tolist()]
                if any(begins):
                    yield self._mention(1 << at, parts, predicate, literals[np.array(begins)])
                if len(things):
                    values = OneOf(tuple(map(core.dictionary.term, things.tolist())))
                    nodes = self._routes.place(things).nodes
                    yield ValueMention(1 << at, parts, OWN_NAME, values, things, nodes, True)

    def mentions(self, words: Sequence[Word]) -> Iterator[ValueMention]:
        """The words whose first letter is a code of an attribute that they are about."""
        features = self._features
        for at, typed in enumerate(words):
            if typed.is_filler or len(typed.tokens) != 1 or not english.is_ordinary(typed.tokens[0]):
                continue
            token = typed.tokens[0]
            word = next((each[0] for each in english.sources(token)), english.singular(token))
            if len(word) < 2:
                continue
            for attribute in self._coded(word[0]):
                if (closeness := self._closeness(word, attribute)) >= _CLOSE:
                    parts = features.value(), features.not_a_name(), features.coded(1 - min(closeness, 1))
                    found = self._mention(1 << at, parts, attribute, self._codes(attribute)[word[0]])
                    found.is_common = english.is_plural(token)
                    yield found
