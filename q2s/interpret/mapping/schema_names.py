"""Which runs of words name classes, relations and attributes. `senses` says what each single word may stand for."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.keywords import Word, first_of, last_of, positions, span
from q2s.interpret.mapping.senses import SenseFinder, Senses, cheapest, name_words, rewordings
from q2s.interpret.mapping.senses.implied import ImpliedAttributes
from q2s.interpret.mentions import SchemaMention
from q2s.interpret.ranking.feature import GUESSES, Part, amount, present, total
from q2s.interpret.ranking.features import Features
from q2s.interpret.sentence import Sentence
from q2s.view.routes import Routes
from summarizer.schema import Element
from summarizer.words import split_words

#: Elements offered for one run of words, and how much worse than the best they may match.
_OFFERED, _WORSE = 12, 2.0
_LONGEST_NAME = 5
#: A word in more comments than this tells none of them apart.
_MOST_NOTED = 4
_UNSAID = ("unsaid", "unsaid_head")


class _Fit(NamedTuple):
    parts: tuple[Part, ...]
    #: The words of the name that were typed in the run, and for some others where and how they were typed.
    said: list[str]
    elsewhere: dict[int, tuple[Part, ...]]


def _spans_a_joint(sentence: Sentence, mention: SchemaMention) -> bool:
    """Whether a name is pieced together from two things that were asked for, across "per", or loosely across "and"."""
    if mention.mask.bit_count() == 1:
        return False
    joints = (
        sum({each.mask for each in sentence.markers if each.kind == "group" and each.sure}) & mention.mask
    )
    own = {word for name in mention.element.names for word in split_words(name)}
    is_list = sum(bool(phrase & mention.mask) for phrase in sentence.asked) > 1
    joints |= sentence.ands & span(first_of(mention.mask), last_of(mention.mask)) if is_list else 0
    joints |= 0 if mention.is_verbatim else (sentence.ands | sentence.ors) & mention.mask
    joints |= sentence.havings & mention.mask if mention.is_guess else 0
    return (is_list and not joints) or any(sentence.words[at].plain not in own for at in positions(joints))


class NameMatcher:
    def __init__(self, index: Index, routes: Routes, features: Features) -> None:
        self._index, self._features = index, features
        self.finder = SenseFinder(index, features)
        classes = [each for each in index.rack.schema.classes.values() if each.id not in index.hidden]
        self._class_words = {word for each in classes for word in name_words(each.names[0])}
        self._implied = ImpliedAttributes(index, routes, self.finder)
        self.measuring, self.senses = self._implied.measuring, self.finder.senses
        self.closeness = lru_cache(1 << 14)(self._closeness)

    def _closeness(self, word: str, element: Element) -> float:
        """How close in meaning a word is to the closest word of an element's name, up to 1."""
        own = name_words(element.names[0])
        if english.root(word) in map(english.root, own):
            return 1.0
        return float(english.cosines(english.vectors(own), english.vector(word)).max()) if own else 0.0

    def _slots(self, word: Word) -> list[Senses]:
        own = [self.senses(each) for each in word.tokens if each not in english.FILLERS]
        if not word.gloss:
            return own
        sure = (each for slot in own[:1] for each in slot.items() if not amount(each[1], *GUESSES))
        glossed = (
            (each, (*parts, self._features.glossed())) for each, parts in self.senses(word.gloss).items()
        )
        return [cheapest([*sure, *glossed])]

    def words_for(self, words: Sequence[Word], element: Element) -> int:
        """The typed words that may well stand for a word of an element's name."""
        own = {word for name in element.names[:2] for word in name_words(name)}
        return sum(
            any(
                not amount(slot[each], *GUESSES)
                for slot in self._slots(word)
                for each in own.intersection(slot)
            )
            << at
            for at, word in enumerate(words)
            if not word.is_filler
        )

    def _fit(
        self, run: Sequence[Senses], name: str, is_class: bool, is_further: bool, others: dict[int, Senses]
    ) -> _Fit | None:
        """What it takes to read a run as a name. `others` are the senses of the words outside the run."""
        features, unsaid = self._features, list(name_words(name))
        head = next((word for word in reversed(unsaid) if not word.isdigit()), "")
        parts, said, elsewhere = [features.name()], [], {}
        for slot in run:
            if not (options := [word for word in unsaid if word in slot]):
                return None
            said.append(min(options, key=lambda word: total(slot[word])))
            unsaid.remove(said[-1])
            parts += slot[said[-1]]
        if amount(parts, "far_fetched") > 1:
            # Two guesses do not bear each other out.
            return None
        if not is_class and head in unsaid and self._class_words.issuperset(said):
            # "City" names the class, not cityPopulation.
            return None
        if is_class and amount(parts, "derived"):
            parts.append(features.derived_class())
        for word in unsaid:
            places = [at for at, slot in others.items() if word in slot and at not in elsewhere]
            if places:
                at = min(places, key=lambda at: total(others[at][word]))
                elsewhere[at] = others[at][word]
                parts += features.said_elsewhere(), *elsewhere[at]
            elif word.isdigit() or (word in self._class_words and not is_class):
                parts.append(features.unsaid_class())
            else:
                # A guess at a word is too little to stand for a name that is mainly another.
                if word == head and len(run) == 1 and amount(parts, *GUESSES):
                    return None
                # The last word of a further name is often a vague one: "term" for "broader term".
                if is_further and said == [head]:
                    return None
                parts.append(features.unsaid_head() if word == head else features.unsaid())
                parts.append(features.headless_class(is_class and word == head))
        return _Fit(present(parts), said, elsewhere)

    def _named(self, run: Sequence[Senses], mask: int, firm: dict[int, Senses]) -> list[SchemaMention]:
        phrases, others = self._index.phrases, {at: slot for at, slot in firm.items() if not mask >> at & 1}
        candidates = {(each.id, is_class): each for word in run[0] for each, is_class in phrases.named(word)}
        found: list[tuple[SchemaMention, _Fit]] = []
        for (_, is_class), element in sorted(candidates.items()):
            tried = (self._fit(run, name, is_class, at > 0, others) for at, name in enumerate(element.names))
            if fits := [fit for fit in tried if fit]:
                fit = min(fits, key=lambda fit: total(fit.parts))
                corrected = " ".join(fit.said) if amount(fit.parts, "typo", "vaguer", "far_fetched") else None
                found.append((SchemaMention(mask, fit.parts, element, is_class, corrected=corrected), fit))
        if any(each.is_class and each.is_exact for each, _ in found):
            # A class's own name stands for no other class.
            found = [(each, fit) for each, fit in found if each.is_verbatim or not each.is_class]
        if any(each.is_exact for each, _ in found):
            beside = self._features.beside_exact()
            found = [
                (replace(each, parts=(*each.parts, beside)) if amount(each.parts, *_UNSAID) else each, fit)
                for each, fit in found
            ]
        found.sort(key=lambda each: each[0].cost)
        kept = [(each, fit) for each, fit in found[:_OFFERED] if each.cost <= found[0][0].cost + _WORSE]
        return [each for each, _ in kept] + [
            self._scattered(each, fit) for each, fit in kept if fit.elsewhere and not each.is_guess
        ]

    def _scattered(self, mention: SchemaMention, fit: _Fit) -> SchemaMention:
        """A name that takes its other words along: "the *date* on which it was *placed*"."""
        parts = (*(part for part in mention.parts if part[0] != "said_elsewhere"), self._features.scattered())
        return replace(mention, mask=mention.mask | sum(1 << at for at in fit.elsewhere), parts=parts)

    def _noted(self, word: Word, mask: int, named: Sequence[SchemaMention]) -> Iterator[SchemaMention]:
        """The properties with a word in their comment, unless the word is all of some value."""
        token, known = word.plain, {each.element.id for each in named}
        if (
            len(token) > 3
            and not english.is_grammar(token)
            and not english.is_proper(token)
            and english.usual_part(token) == "noun"
            and english.singular(token) not in self._class_words
        ):
            noted = [each for each, is_class in self._index.phrases.noted(token) if not is_class]
            is_free = not any(each.is_verbatim for each in named)
            if 0 < len(noted) <= _MOST_NOTED and is_free and not self.finder.is_value(token):
                parts = (self._features.noted(),)
                yield from (SchemaMention(mask, parts, each, False) for each in noted if each.id not in known)

    def _both_ways(self, word: Word, mask: int) -> Iterator[SchemaMention]:
        """ "Coauthors": out along a relation and back."""
        joined = "".join(word.tokens)
        if (base := english.mutual(joined)) and not self.finder.forms(joined):
            senses = {each: parts for each, parts in self.senses(base).items() if not amount(parts, *GUESSES)}
            named = self._named([senses], mask, {}) if senses else []
            yield from (replace(each, both_ways=True) for each in named if not each.is_class)

    def _converses(self, word: Word, mask: int) -> Iterator[SchemaMention]:
        """ "Children", where the graph only says who is whose parent."""
        forms = [form for each in english.converses(word.plain) for form in self.finder.forms(each)]
        if forms and not self.finder.has(word.plain):
            named = self._named([dict.fromkeys(forms, (self._features.synonym(),))], mask, {})
            yield from (replace(each, is_converse=True) for each in named if not each.is_class)

    def _topics(self, sentence: Sentence) -> Iterator[SchemaMention]:
        """ "About", for a property called subject; but not in "tell me about", where nothing has one."""
        telling = sentence.content & ~sentence.light
        for at, word in enumerate(sentence.words):
            if word.plain != english.ABOUT or not telling & (1 << at) - 1:
                continue
            forms = (form for each in english.TOPIC_NOUNS for form in self.finder.forms(each))
            named = self._named([dict.fromkeys(forms, (self._features.synonym(),))], 1 << at, {})
            yield from (each for each in named if not each.is_class and not amount(each.parts, *_UNSAID))

    def mentions(self, sentence: Sentence) -> list[SchemaMention]:
        """Every way to take some of the words as a class or a property."""
        words = sentence.words
        slots = [self._slots(word) if sentence.content >> at & 1 else [] for at, word in enumerate(words)]
        firm = {
            at: {word: parts for word, parts in slots[at][0].items() if not amount(parts, *GUESSES)}
            for at in positions(sentence.content & ~sentence.proper)
            if len(slots[at]) == 1
        }
        found = list(self._topics(sentence))
        for first in (at for at in range(len(words)) if slots[at]):
            run: list[Senses] = []
            for last in range(first, min(first + _LONGEST_NAME, len(words))):
                if words[last].phrase != words[first].phrase or (last > first and not all(slots[last])):
                    break
                run += slots[last]
                named = self._named(run, span(first, last), firm) if slots[last] else []
                found += (*named, *(self._noted(words[first], 1 << first, named) if last == first else ()))
            found += *self._both_ways(words[first], 1 << first), *self._converses(words[first], 1 << first)
        for mask, reworded in rewordings(self.finder, words):
            # Small words belong in a set phrase ("date of birth"), and not in a pair that only adds up alike.
            if mask & ~sentence.content and any(
                amount(parts, "two_for_one") for parts in reworded[0].values()
            ):
                continue
            found += (
                self._named(reworded, mask, firm)
                if not mask & (sentence.request | sentence.havings | sentence.ands)
                else ()
            )
        for at in positions(
            sentence.ands >> 1 & sentence.content & sentence.content >> 2 & sentence.content >> 3
        ):
            # In "first and last name" the first word borrows the last.
            whole = (
                slots for mask, slots in rewordings(self.finder, [words[at], words[at + 3]]) if mask == 0b11
            )
            found += (
                each for reworded in whole for each in self._named(reworded, 1 << at, {}) if each.is_verbatim
            )
        found = [each for each in found if not _spans_a_joint(sentence, each)]
        # After "how", an adjective that asks for an attribute is not the start of a name.
        asking = sum(each.mask for each in sentence.markers if each.kind == "attribute" and each.sure)
        best: dict[tuple[int, int, bool, bool], SchemaMention] = {}
        for each in (
            *(each for each in found if not each.mask & asking),
            *self._implied.asked(sentence, found),
        ):
            key = (
                each.mask & (sentence.content | 1) or each.mask,
                each.element.id,
                each.is_class,
                each.both_ways,
            )
            best[key] = min(best.get(key, each), each, key=lambda each: each.cost)
        return [self._doubted(sentence, each) for each in best.values()]

    def _doubted(self, sentence: Sentence, mention: SchemaMention) -> SchemaMention:
        """A mention with what speaks against its words standing for others."""
        if mention.is_exact:
            return mention
        features, last = self._features, sentence.words[last_of(mention.mask)].plain
        is_other = mention.is_class and bool(amount(mention.parts, "derived", "synonym"))
        doubts = present(
            (
                features.name_as_word(bool(mention.mask & sentence.proper) and not mention.is_verbatim),
                features.not_an_agent(
                    is_other and english.is_agent(last) and not english.is_kind(mention.element, "agent")
                ),
            )
        )
        return replace(mention, parts=mention.parts + doubts) if doubts else mention
