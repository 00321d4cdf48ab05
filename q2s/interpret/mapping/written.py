"""What the way in which words were written says: quotes, capitals, accents and symbols, and how usual they are."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import partial

from q2s.interpret import english
from q2s.interpret.keywords import Word
from q2s.interpret.mapping.runs import Run
from q2s.interpret.mapping.spelling.variants import with_digraphs
from q2s.interpret.ranking.feature import Part, amount
from q2s.interpret.ranking.features import Features
from summarizer.words import split_words

#: Symbols that end a word and make it another: C#, C++, A*, B-.
_SYMBOLS = re.compile(r"\b(\w+)([#+*♯♭]+|(?<!\w\w)[-−](?![^\s,;)]))(?!\w)")
_MARKS = frozenset("#+*♯♭-−")
_WORD = re.compile(r"[^\W\d_]+")
#: A word of at most so many letters is another in other capitals: "Co" and "CO".
_SHORT = 3
#: A lone word this everyday, which is no more than this share of a name, may well not be meant as part of it.
_STRAY = 0.5
#: A value of more words than this is a sentence, in which words may stand together by chance.
_PROSE = 6


def _letters(text: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFC", text))


def _folded(letters: str) -> str:
    return letters.lower() if letters.isascii() else "".join(split_words(letters))


def symbols_in(text: str) -> dict[str, str]:
    """
    >>> symbols_in("C++ or F#, grade B-, pre- and post-war")
    {'c': '++', 'f': '#', 'b': '-'}
    """
    if _MARKS.isdisjoint(text):
        return {}
    return {token: marks for word, marks in _SYMBOLS.findall(text) for token in split_words(word)[-1:]}


def _has_capital(words: Sequence[Word], at: int) -> bool:
    """Whether a word has a capital that the start of a sentence does not explain."""
    inside = at > 0 and words[at - 1].sentence == words[at].sentence
    return words[at].typed[not inside :] != words[at].typed[not inside :].lower()


def _is_topic(words: Sequence[Word], run: Run) -> bool:
    before = (word.plain for word in reversed(words[: run.first]) if word.plain not in english.ARTICLES)
    return next(before, "") in english.TOPIC_MARKERS


def is_pointed_at(words: Sequence[Word], run: Run) -> bool:
    """Whether a run is meant as text, whatever else it spells: it is quoted, or follows "about"."""
    return words[run.first].quoted or _is_topic(words, run)


class Writing:
    """A run's words as they were typed."""

    def __init__(self, words: Sequence[Word], run: Run, features: Features) -> None:
        self._features, self._run, typed = features, run, words[run.first : run.last + 1]
        self._text = " ".join(word.typed for word in typed)
        self._own = [word for word in typed if not word.is_filler]
        self.is_alone = len(self._own) == sum(not word.is_filler for word in words)
        self.is_small, self.is_topic = not self._own, _is_topic(words, run)
        last, capital = typed[-1].plain, partial(_has_capital, words)
        self.is_noun = english.is_plural(last) or english.plural(last) in english.IRREGULAR_PLURALS
        self._symbols = symbols_in(self._text)
        self._quoted = any(word.quoted for word in typed)
        self.is_marked = self._quoted or any(map(capital, range(run.first, run.last + 1)))
        #: Someone who writes no capital at all says nothing by leaving one out.
        self._careful = any(word.typed != word.typed.lower() for word in words)
        beside = ((run.first, run.first - 1), (run.last, run.last + 1))
        self._cut = not self._quoted and sum(
            0 <= other < len(words)
            and words[other].phrase == words[at].phrase
            and capital(at)
            and capital(other)
            for at, other in beside
        )
        tokens = (token for word in self._own for token in word.tokens)
        self.everyday = 0.0 if self.is_marked else min(map(english.everydayness, tokens), default=0.0)

    def differences(self, text: str) -> tuple[Part, ...]:
        """How a value is written otherwise than the words were, in what the index does not tell apart."""
        features, typed = self._features, self._text
        own, symbols, respelt = self._symbols, symbols_in(text), amount(self._run.parts, "other_letters")
        plain = typed.isascii() and text.isascii() and (typed.islower() or typed == text)
        if plain and not (own or symbols or respelt):
            return ()
        theirs = {} if plain else {_folded(word): word for word in _letters(text)}
        lacking = unmarked = case = False
        for word in _letters(typed):
            if (other := theirs.get(_folded(word))) is None:
                continue
            if word.casefold() != other.casefold():
                lacking, unmarked = lacking or not word.isascii(), unmarked or word.isascii()
            case |= word != other and not word.islower() and (len(word) <= _SHORT or not word.istitle())
        if respelt and typed.isascii() and "".join(self._run.tokens).isascii():
            # "Muenster" is Münster, and no Munster.
            lacking |= with_digraphs(text) == text.lower()
        return (
            features.other_symbols(any(own.get(each) != symbols.get(each) for each in self._run.tokens)),
            features.other_accents(lacking),
            features.no_accents(unmarked),
            features.accented_word(unmarked and self.everyday >= _STRAY and not self.is_alone),
            features.other_case(case),
        )

    def doubts(self, fit: Sequence[Part], text: str, is_name: bool) -> Iterator[Part]:
        """What speaks against the words being meant as a value that they fit so well."""
        features, missing = self._features, amount(fit, "partial")
        yield features.lower_case(
            self._careful and self._text.islower() and not self._quoted and text[:1].isupper()
        )
        yield features.cut_name(self._cut)
        yield features.plural_name(is_name * amount(fit, "pluralised"))
        yield features.quoted_part(self._quoted and missing > 0)
        is_prose = not is_name and missing > _STRAY and text.count(" ") >= _PROSE and not self.is_topic
        yield features.in_prose(is_prose * max(len(self._own) - 1, 0))
        if not missing:
            yield features.everyday_name(self.everyday * is_name)
        elif not self.is_alone:
            yield (features.everyday_part if is_name else features.everyday_value)(self.everyday * missing)
            yield features.stray(is_name and len(self._own) == 1 and min(self.everyday, missing) >= _STRAY)
