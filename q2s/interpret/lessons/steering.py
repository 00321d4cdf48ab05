"""What lessons say about the words of a search: further mentions, and further parts of each reading's cost."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from q2s.errors import QueryError
from q2s.index.lessons import Lessons
from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.candidates import Found
from q2s.interpret.keywords import span
from q2s.interpret.lessons.choices import TAUGHT, Chooser, keywords_of, said, stemmed
from q2s.interpret.lessons.gains import by_word, gains_of
from q2s.interpret.lessons.leanings import Leanings, stems_of, traits_of
from q2s.interpret.lessons.preferred import put_first
from q2s.interpret.mentions import Mention, SchemaMention, ValueMention
from q2s.interpret.ranking.feature import Feature, Part
from q2s.interpret.ranking.features import Features
from q2s.interpret.reranking.outcome import Outcome
from q2s.interpret.reranking.scoring import Taught
from q2s.interpret.search.context import Context
from q2s.interpret.search.finishing.finished import Finished
from q2s.interpret.sentence import Sentence
from q2s.semplore.model.query import OneOf
from q2s.view.routes import Routes
from summarizer.arrays import NO_IDS, Ids
from summarizer.rack import OWN_NAME
from summarizer.schema import Element

#: What a reading gains by taking words as they were defined. More overrides a better fit of their usual meaning.
_DEFINED = 4.0
#: The share of a perfect match's cost that a defined word pays. Of two ways to one tree the search keeps the cheaper.
_OWN = 0.5


class _Features:
    #: A class or a property that only a preferred reading suggests for the words.
    learnt = Feature(0.3, guess=True)


def meanings_of(index: Index, key: str) -> tuple[list[tuple[Element, bool]], Ids]:
    """A term as a class or a property, each with whether it is a class; and as an individual."""
    if (term := index.core.dictionary.find_key(key)) is None:
        return [], NO_IDS
    schema = index.rack.schema
    kinds = ((schema.classes, True), (schema.properties, False))
    elements, ids = (
        [(each[term], is_class) for each, is_class in kinds if term in each],
        np.array([term], np.int32),
    )
    return elements, ids[index.rack.kinds[ids] >= 0]


class Steering:
    """Some lessons, arranged for looking up. It knows no index, so it serves any state of one."""

    def __init__(self, lessons: Lessons) -> None:
        self._gains, self._leanings = gains_of(lessons), Leanings(lessons)
        self._preferred = {each.words.casefold(): each for each in lessons if each.kind == "preference"}
        #: By stemmed words, the keys of what they were defined as, and of what they asked for in preferred readings.
        self._defined: dict[str, list[str]] = {}
        self._learnt: dict[str, list[str]] = {}
        for each in lessons:
            if each.kind == "definition":
                try:
                    words = stemmed(said(english.read_keywords(each.words)))
                except QueryError:  # Too long for any search to hold.
                    continue
                self._defined.setdefault(words, []).append(f"<{each.meaning}>")
            for words, aspect, meaning in (vote.choice for vote in each._votes):
                if aspect == "asks for" and meaning not in self._learnt.setdefault(stemmed(words), []):
                    self._learnt[stemmed(words)].append(meaning)

    def found(self, outcome: Outcome, k: int) -> Found:
        lesson = self._preferred.get(keywords_of(outcome.context.sentence.words).casefold())
        return put_first(lesson, outcome, k) if lesson else outcome.found(k)

    def _runs(self, sentence: Sentence) -> Iterator[tuple[int, str]]:
        """Each run of words within a phrase that has no small word at either end, and its stems."""
        words = sentence.words
        ends = [at for at, word in enumerate(words) if not word.is_filler and word.tokens]
        for first in ends:
            for last in ends:
                if first <= last and words[first].phrase == words[last].phrase:
                    yield span(first, last), stemmed(said(words[first : last + 1]))

    def mentions(
        self, index: Index, routes: Routes, features: Features, sentence: Sentence, known: Sequence[Mention]
    ) -> list[Mention]:
        """The mentions that lessons add to those that the words have by themselves."""
        found: list[Mention] = []
        offered = [each for each in known if isinstance(each, SchemaMention)]
        for mask, words in self._runs(sentence):
            for key in self._defined.get(words, ()):
                elements, ids = meanings_of(index, key)
                found += (SchemaMention(mask, (features.name(_OWN),), *each) for each in elements)
                if len(ids):
                    values, nodes = OneOf([index.iri(int(ids[0]))]), routes.place(ids).nodes
                    found.append(
                        ValueMention(mask, (features.value(_OWN),), OWN_NAME, values, ids, nodes, True)
                    )
            is_open = words not in self._defined and mask & sentence.content & ~sentence.proper
            for key in self._learnt.get(words, ()) if is_open else ():
                found += (
                    SchemaMention(mask, (features.name(), _Features.learnt()), element, is_class)
                    for element, is_class in meanings_of(index, key)[0]
                    if not any(each.element.id == element.id and each.mask & mask for each in offered)
                )
        return found

    def pricing(self, context: Context, added: Sequence[Mention]) -> Taught:
        """A function from a reading to what lessons add to its cost. `added` is what `mentions` gave."""
        chooser, defined = Chooser(context), {each for each in added if not each.is_guess}
        leanings = self._leanings.among(
            each for each in stems_of(context.sentence.words) if each not in self._defined
        )

        def parts(reading: Finished, observed: Sequence[Part]) -> list[Part]:
            used = {*reading.cursor.mentions, *(each.mention for each in reading.outputs)}
            found = [(f"{TAUGHT}: a word as defined", 1.0, -_DEFINED)] * len(used & defined)
            for choice in (choices := sorted(chooser.of(reading))):
                # A definition has the last word.
                if stemmed(choice.words) not in self._defined:
                    gain = sum(self._gains.get(each, 0.0) for each in by_word(choice))
                    found += [(f"{TAUGHT} about “{choice.words}”", 1.0, -gain)] * bool(gain)
            if leanings:
                traits = traits_of(reading, choices, (*reading.parts, *observed))
                gain = sum(value * leanings.get(key, 0.0) for key, value in sorted(traits.items()))
                found += [(f"{TAUGHT} by searches with these words", 1.0, -gain)] * bool(gain)
            return found

        return parts


#: Arranging lessons takes longer than a search once there are thousands. A server has a set for each visitor.
steering_by = lru_cache(32)(Steering)
