"""What word order says: which words belong together, what leaving one out costs, and what is asked for."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from q2s.interpret.english import words as english
from q2s.interpret.english.modifiers import find_count
from q2s.interpret.english.voice import voice
from q2s.interpret.keywords import Word, first_of, last_of, positions, span
from q2s.interpret.mentions import Mention, SchemaMention, ValueMention
from q2s.interpret.ranking.features import Features

#: A word whose best match costs more than this may well be noise, and does not keep its neighbours apart.
_SOLID = 2.0
#: What a good match costs. Only the excess makes a word cheaper to drop.
_GOOD = 0.8


class Sentence:
    """The typed words, with every mention found among them."""

    def __init__(self, words: Sequence[Word], mentions: Sequence[Mention], features: Features) -> None:
        self.words, self._features = words, features
        self.count = find_count(words)
        self.negations = self._where(lambda word: word.plain in english.NEGATIONS)
        inner = span(1, max(len(words) - 2, 0))
        self.ors = self._where(lambda word: word.plain in ("or", "nor")) & inner
        self.ands = self._where(lambda word: word.plain == "and") & inner
        self.content = self._where(lambda word: not word.is_filler) & ~self.count
        self.question = next((word.plain for word in words[:3] if word.plain in english.QUESTION_WORDS), "")

        # "Which" asks at the start or after a preposition, unless a question is already under way.
        asking = self._where(lambda word: word.plain in ("which", "what"))
        after_preposition = self._where(lambda word: word.plain in english.PREPOSITIONS) << 1
        self._asking = asking & (0b11 if self.question else after_preposition)

        #: For each word, the cost of leaving it out.
        self.prices = [0.0] * len(words)
        self.solid = self.light = self.unmatched = 0
        for at in positions(self.content):
            mine = [each for each in mentions if each.mask >> at & 1]
            best = min((each.cost for each in mine), default=None)
            if self.negations >> at & 1:
                self.prices[at] = features.dropped.weight
            elif self._ranks(at):
                self.prices[at] = features.dropped_light.weight
            elif english.is_light(words[at].plain) and len(words) > 1:
                self.prices[at] = features.dropped_light.weight * (
                    2 if best is not None and best < features.synonym.weight else 1
                )
                self.light |= 1 << at
            elif best is None:
                self.prices[at] = features.dropped_light.weight
                self.unmatched |= 1 << at
            else:
                self.prices[at] = max(
                    features.dropped.weight - features.doubtful.weight * max(best - _GOOD, 0),
                    features.dropped_light.weight,
                )
                self.solid |= (best < _SOLID) << at
        for at in positions(self.ors):
            self.prices[at] = features.dropped.weight / 2
        for each in mentions:
            if isinstance(each, SchemaMention) and each.mask == 1 and self.question == "when":
                self.prices[0] = features.dropped.weight / 2
            # Small words that help to spell a whole name are not small, unless they open a question.
            opening = each.mask & 1 and words[0].plain in english.QUESTION_WORDS and self.content
            if isinstance(each, ValueMention) and each.is_whole and each.mask.bit_count() > 1 and not opening:
                alone = not each.mask & self.content
                for at in positions(each.mask & ~self.content & ~self.count):
                    price = (
                        features.dropped.weight / each.mask.bit_count()
                        if alone
                        else features.dropped_light.weight * (self.plain(at) not in english.ARTICLES)
                    )
                    self.prices[at] = max(self.prices[at], price)
        #: The words that are dropped without a word to the user.
        self.light |= ~self.content & ~self.ors & span(0, len(words) - 1)
        #: The words that matter to a reading's cost.
        self.priced = sum((price > 0) << at for at, price in enumerate(self.prices))
        self.gap, self.between = lru_cache(None)(self._gap), lru_cache(None)(self._between)
        self.is_noun, self.focus = lru_cache(None)(self._is_noun), lru_cache(None)(self._focus)

    def _where(self, test: Callable[[Word], bool]) -> int:
        return sum(test(word) << at for at, word in enumerate(self.words))

    def _ranks(self, at: int) -> bool:
        """Whether a word is part of "top 5", which no reading can honour."""
        return any(self.plain(each) == "top" and self.plain(each + 1).isdigit() for each in (at - 1, at))

    def plain(self, at: int) -> str:
        return self.words[at].plain if 0 <= at < len(self.words) else ""

    def before(self, mask: int) -> str:
        """The word before some others, but for articles."""
        earlier = (self.plain(at) for at in reversed(range(first_of(mask))))
        return next((word for word in earlier if word not in english.ARTICLES), "")

    def nearest(self, one: int, other: int) -> tuple[int, int]:
        """The closest pair of a word of each."""
        pairs = ((a, b) for a in positions(one) for b in positions(other))
        return min(pairs, key=lambda pair: abs(pair[0] - pair[1]))

    def _between(self, one: int, other: int) -> int:
        low, high = sorted(self.nearest(one, other))
        return span(low + 1, high - 1) if high > low + 1 else 0

    def _gap(self, one: int, other: int) -> float:
        """The cost of joining two parts that other words separate."""
        if not one or not other:
            return 0.0
        return min((self.between(one, other) & self.solid).bit_count(), 2)

    def _is_noun(self, mention: SchemaMention) -> bool:
        """Whether a schema word was typed as a noun, so that it could be what is asked for."""
        typed = self.plain(last_of(mention.mask))
        if mention.is_class or (
            typed in voice(mention.element).words[-1:] and not voice(mention.element).is_verb
        ):
            return not english.is_participle(typed) or typed in mention.element.names[0].lower()
        return not english.is_verb(typed) and not english.is_light(typed)

    def apart(self, noun: int, name: int, other_noun: int) -> float:
        """The cost of taking a noun to describe the same node as a name, or as another noun.

        Both stand side by side, as in "Nile river" and "capital cities", or nearly so: "the city of Paris".
        """
        if not noun or not (name or other_noun):
            return 0.0
        between = {self.plain(at) for at in positions(self.between(noun, name or other_noun))}
        if not name:
            return 0.5 * bool(between & english.FILLERS)
        if between & english.NAMING:
            return 0.0
        before = first_of(noun) < first_of(name) and between <= english.ARTICLES | {"of"}
        if english.is_plural(self.plain(last_of(noun))) or (between and not before):
            return 1.0
        return ("of" in between) / 3

    def asks_of(self, attribute: int, value: int) -> bool:
        """Whether an attribute's word is followed by "of" and then the value."""
        return (
            self.plain(last_of(attribute) + 1) == "of"
            and value > attribute
            and not self.plain(first_of(value)).isdigit()
        )

    def source_acts(self, mention: SchemaMention, source: int) -> bool:
        """Whether the words `source` are put as the doer of a relation, or as what its noun stands for."""
        at, other = self.nearest(mention.mask, source)
        after = self.plain(last_of(mention.mask) + 1)
        if not self.is_noun(mention):
            return (other > at) == (after == "by")
        if other < at:
            return any(self.plain(each) in ("is", "are", "was", "were") for each in range(other, at))
        had = self.before(mention.mask) in ("with", "whose", "has", "have")
        return after in ("is", "was") or (after != "of" and had)

    def phrase_from(self, start: int) -> int:
        """The words of the noun phrase at or after `start`: up to a small word, a comma or a participle."""
        at, mask = start, 0
        while at < len(self.words) and not self.content >> at & 1:
            at += 1
        while self.content >> at & 1:
            if mask and (
                english.is_participle(self.plain(at)) or self.words[at].phrase != self.words[at - 1].phrase
            ):
                break
            mask |= 1 << at
            at += 1
        return mask

    def _focus(self, nouns: int) -> int:
        """Which of the words taken as nouns is asked for.

        It is the noun after "which" or "how many", or else the last of the first noun phrase that has one.
        """
        if not nouns or (self.plain(0) == "who" and english.is_verb(self.plain(1))):
            return 0
        for at in positions(self._asking | self.count):
            asked = self.phrase_from(at + 1) & nouns if self.content >> at + 1 & 1 else 0
            if asked:
                plurals = (each for each in positions(asked) if english.is_plural(self.plain(each)))
                return 1 << next(plurals, last_of(asked))
        start = 0
        while phrase := self.phrase_from(start):
            if phrase & nouns:
                return 1 << last_of(phrase & nouns)
            start = last_of(phrase) + 1
        return 1 << first_of(nouns)
