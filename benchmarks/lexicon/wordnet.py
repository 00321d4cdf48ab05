"""WordNet's database files, read into senses with their likelihoods and the links between words."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from q2s.interpret.english.lexicon.table import Kind
from summarizer.words import split_words

#: A part of speech is a place in these.
_FILES = ("noun", "verb", "adj", "adv")
_PART = {"n": 0, "v": 1, "a": 2, "s": 2, "r": 3, "1": 0, "2": 1, "3": 2, "5": 2, "4": 3}
#: The endings that WordNet's own lemmatiser takes off, with what it puts back.
_ENDINGS = (
    "s: ses:s xes:x zes:z ches:ch shes:sh men:man ies:y",
    "s: ies:y es:e es: ed:e ed: ing:e ing:",
    "er: est: er:e est:e",
    "",
)
_POINTERS = {
    "+": Kind.DERIVED,
    "<": Kind.DERIVED,
    "=": Kind.ATTRIBUTE,
    "\\": Kind.PERTAINS,
    "&": Kind.BROADER,
    "@": Kind.BROADER,
    "~": Kind.NARROWER,
    "!": Kind.OPPOSITE,
}
#: WordNet's numbers for its files of places and of people.
_PLACES, _PEOPLE = 15, 18

Key = tuple[int, int]


class Synset(NamedTuple):
    words: list[str]
    #: For each word, whether it is written with a capital.
    capitals: list[bool]
    topic: int
    #: A symbol, a synset, and the places of the two words from 1; 0 where all words are meant.
    pointers: list[tuple[str, Key, int, int]]
    definition: str


def _plain(lemma: str) -> str:
    return " ".join(split_words(re.sub(r"\(.*", "", lemma)))


def _rows(file: Path) -> Iterator[str]:
    return (line for line in file.read_text(encoding="latin-1").splitlines() if not line.startswith(" "))


def _synset(line: str) -> Synset:
    head, _, gloss = line.partition(" | ")
    fields = head.split()
    end = 4 + 2 * int(fields[3], 16)
    pointers = [
        (fields[at], (_PART[fields[at + 2]], int(fields[at + 1])), *divmod(int(fields[at + 3], 16), 256))
        for at in range(end + 1, end + 1 + 4 * int(fields[end]), 4)
    ]
    lemmas = fields[4:end:2]
    definition = re.sub(r"\(.*?\)", "", re.split('[;"]', gloss)[0])
    return Synset(
        list(map(_plain, lemmas)),
        [not each.islower() for each in lemmas],
        int(fields[1]),
        pointers,
        definition,
    )


class WordNet:
    def __init__(self, folder: Path) -> None:
        self.synsets: dict[Key, Synset] = {}
        #: For each word, how often each of its senses is used, smoothed so that none is never.
        self.uses: dict[str, dict[Key, float]] = defaultdict(dict)
        self._irregular: dict[tuple[int, str], list[str]] = defaultdict(list)
        counts = {}
        for key, sense, count in map(str.split, _rows(folder / "cntlist.rev")):
            lemma, _, code = key.partition("%")
            counts[lemma, _PART[code[0]], int(sense)] = int(count)
        for part, name in enumerate(_FILES):
            self.synsets |= {(part, int(line[:8])): _synset(line) for line in _rows(folder / f"data.{name}")}
            for lemma, _, senses, *rest in map(str.split, _rows(folder / f"index.{name}")):
                for number, offset in enumerate(rest[-int(senses) :], 1):
                    # Counts come from a small and dated corpus, so large ones are trusted less.
                    uses = counts.get((lemma, part, number), 0) ** 0.75 + 1 / number
                    self.uses[_plain(lemma)].setdefault((part, int(offset)), uses)
            for form, *bases in map(str.split, _rows(folder / f"{name}.exc")):
                self._irregular[part, _plain(form)] += map(_plain, bases)
        self.uses = dict(self.uses)
        self.readings = cache(self._readings)
        self._totals = {word: sum(senses.values()) for word, senses in self.uses.items()}

    def is_name(self, word: str, key: Key) -> bool:
        synset = self.synsets[key]
        return all(
            capital for each, capital in zip(synset.words, synset.capitals, strict=True) if each == word
        )

    def _readings(self, form: str) -> dict[tuple[str, Key], float]:
        """Each dictionary form and sense that a word may have, with its uses."""
        found = {(form, key): uses for key, uses in self.uses.get(form, {}).items()}
        for part, endings in enumerate(_ENDINGS):
            regular = (
                form.removesuffix(off) + on
                for off, on in (each.split(":") for each in endings.split())
                if form.endswith(off) and len(form) - len(off) + len(on) > 2 and not form.endswith("ss")
            )
            for base in self._irregular.get((part, form)) or regular:
                for key, uses in self.uses.get(base, {}).items():
                    if key[0] == part:
                        # A lemma's uses are shared among its forms, of which a verb has most.
                        found.setdefault((base, key), uses * (0.5, 0.25, 0.1, 0.1)[part])
        return found

    def _chance(self, word: str, key: Key) -> float:
        return self.uses[word][key] / self._totals[word]

    def links(self, word: str) -> Iterator[tuple[str, Kind, float]]:
        """The words linked to a dictionary form, each with the chance that both have the linked senses."""
        for key in self.uses[word]:
            synset, chance, named = self.synsets[key], self._chance(word, key), self.is_name(word, key)
            for other in synset.words:
                if not (named and synset.topic == _PEOPLE):
                    kind = Kind.SAME_NAME if named or self.is_name(other, key) else Kind.SYNONYM
                    yield other, kind, chance * self._chance(other, key)
            for symbol, target, source, place in synset.pointers:
                there = self.synsets[target]
                kind_of = _POINTERS.get(symbol)
                if symbol == "#m" and (synset.topic, there.topic) == (_PEOPLE, _PLACES):
                    kind_of = Kind.PERTAINS
                if kind_of is None or (named and kind_of in (Kind.BROADER, Kind.NARROWER)):
                    continue
                own = not source or synset.words[source - 1] == word
                for at, other in enumerate(there.words, 1):
                    exact = own and place in (0, at)
                    if exact or kind_of in (Kind.PERTAINS, Kind.DERIVED):
                        # What is derived from a synonym is less surely meant.
                        share = 1 if exact or kind_of == Kind.PERTAINS else 0.25
                        yield other, kind_of, share * chance * self._chance(other, target)
            for token in () if named else split_words(synset.definition):
                if len(token) > 3 and (readings := self.readings(token)):
                    base, sense = max(readings, key=readings.__getitem__)
                    if sense[0] == 0:
                        yield base, Kind.DEFINING, chance
