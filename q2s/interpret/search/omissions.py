"""What it costs to leave each word out, going by the best that the word could have been."""

from collections.abc import Container, Sequence
from functools import reduce
from operator import or_

from q2s.interpret.keywords import first_of, last_of, positions
from q2s.interpret.mentions import Marker, Mention, Modifier, Pattern, SchemaMention, ValueMention
from q2s.interpret.ranking.feature import Feature, Part, total
from q2s.interpret.ranking.features import Features
from q2s.interpret.sentence import Sentence
from q2s.lazy import remembered

#: Leaving out such a word changes the question, even where it happens not to change the answers.
NEVER_IDLE = ("dropped_name", "dropped_value", "dropped_negation", "dropped_superlative", "dropped_or")


class Omissions:
    def __init__(
        self, sentence: Sentence, mentions: Sequence[Mention], features: Features, relations: Container[int]
    ) -> None:
        self._sentence, self._features, self._relations = sentence, features, relations
        #: For each word that matters to a reading's cost, what leaving it out is charged as.
        self.parts: dict[int, Part] = {}
        #: The words that match nothing, and those that match well enough to keep their neighbours apart.
        self.unmatched = self.solid = 0
        # "How many are there? List the name and the number": one count is asked for twice.
        counts = sorted(each.mask for each in sentence.markers if each.kind == "count")
        self._closing = [each.mask for each in sentence.markers if each.kind in ("count", "share", "every")]
        self._echoed = sum({each for each in counts[1:] if not each & counts[0]})
        for at in positions(sentence.content):
            mine = [each for each in mentions if each.mask >> at & 1]
            feature = self._feature(1 << at, mine)
            self.parts[at] = feature()
            self.unmatched |= (feature is features.dropped_unmatched) << at
            firm = any(not each.is_guess and getattr(each, "sure", True) for each in mine)
            self.solid |= (firm << at) & ~(sentence.light | sentence.repeated | sentence.negations)
        self.parts |= dict.fromkeys(positions(sentence.ors), features.dropped_or())
        named = (each.mask for each in mentions if isinstance(each, SchemaMention) and each.is_verbatim)
        #: The words that can be answered: the solid ones, and light ones that the schema has.
        self.askable = self.solid | reduce(or_, named, 0) & sentence.light & ~(
            sentence.namings | sentence.distinct
        )
        reported = sentence.ors
        for each in mentions:
            if isinstance(each, Marker) and not each.mask & sentence.content:
                self.parts[last_of(each.mask)] = (
                    features.dropped_marker if each.sure else features.dropped_weak_marker
                )()
                reported |= each.mask * (each.sure and each.kind == "group")
            elif isinstance(each, Modifier) and not sentence.content >> first_of(each.mask) & 1:
                # "Under" is a small word, but not in "under 30".
                if each.bounds and not each.is_equation:
                    self.parts[first_of(each.mask)] = features.dropped_comparison()
                    reported |= 1 << first_of(each.mask)
            elif isinstance(each, ValueMention) and each.is_whole and each.mask.bit_count() > 1:
                self._price_small_words(each.mask)
        meant = {each.mask for each in mentions if isinstance(each, SchemaMention)}
        for each in sentence.markers:
            is_asking = each.kind == "attribute" or (each.kind == "time" and each.sure)
            if is_asking and each.mask in meant and not each.mask & sentence.content & ~sentence.light:
                self.parts[last_of(each.mask)] = features.dropped_idiom()
        #: The words that matter to a reading's cost.
        self.priced = sum(1 << at for at in self.parts)
        self.prices = [self.parts[at][2] if at in self.parts else 0.0 for at in range(len(sentence.words))]
        # A light word before a preposition only joins two others, as in "located in".
        joining = sentence.light & (sentence.prepositions >> 1 | sentence.namings | sentence.distinct)
        #: The words that the user is told of if they are left out.
        self.reported = reported | sentence.content & ~(sentence.repeated | joining | sentence.hollow)

    def _price_small_words(self, name: int) -> None:
        """Small words that help to spell a whole name are not small, unless they open a question."""
        sentence, features = self._sentence, self._features
        if not name & sentence.content and not (name & 1 and sentence.content):
            self.parts |= dict.fromkeys(positions(name), features.dropped_small_name(1 / name.bit_count()))
        elif not (name & 1 and sentence.is_question):
            for at in positions(name & ~sentence.content & ~sentence.articles):
                self.parts.setdefault(at, features.dropped_small_word())

    def _feature(self, word: int, mine: Sequence[Mention]) -> Feature:
        sentence, features = self._sentence, self._features
        firm = [each for each in mine if not each.is_guess]
        values = [each for each in firm if isinstance(each, ValueMention)]
        schema = [each for each in firm if isinstance(each, SchemaMention)]
        modifiers = [each for each in firm if isinstance(each, Modifier | Pattern)]
        verbatim = any(each.is_verbatim for each in schema)
        is_relation = bool(schema) and all(each.element.id in self._relations for each in schema)
        guessed = bool(mine) and all(isinstance(each, SchemaMention) for each in mine)
        choices = (
            (word & sentence.negations, features.dropped_negation),
            (word & sentence.proper and values, features.dropped_name),
            (any(getattr(each, "largest", None) is None for each in modifiers), features.dropped_comparison),
            (word & sentence.repeated & ~sentence.light and is_relation, features.dropped_repeated_relation),
            (word & (sentence.repeated | self._echoed), features.dropped_repeat),
            (any(isinstance(each, Marker) and each.sure for each in firm), features.dropped_marker),
            (word & sentence.light and verbatim, features.dropped_light_name),
            (word & sentence.light, features.dropped_light),
            (modifiers, features.dropped_superlative),
            (verbatim, features.dropped_verb if word & sentence.verbs else features.dropped_noun),
            (any(each.is_whole for each in values), features.dropped_value),
            (values, features.dropped_part_of_value),
            (schema, features.dropped_synonym),
            (word & sentence.verbs and guessed, features.dropped_guessed_verb),
            (any(each.is_guess for each in mine), features.dropped_guess),
            (mine, features.dropped_weak_marker),
        )
        return next((feature for applies, feature in choices if applies), features.dropped_unmatched)

    @remembered
    def of(self, words: int) -> tuple[Part, ...]:
        return tuple(self.parts[at] for at in positions(words & self.priced))

    @remembered
    def least(self, words: int) -> float:
        """What leaving some words out costs, but for one of them that may still count or share the answers."""
        spared = (total(self.of(each)) for each in self._closing if not each & self.priced & ~words)
        return total(self.of(words)) - max(spared, default=0)
