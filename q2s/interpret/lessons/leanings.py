"""What set preferred readings apart from their rivals, credited to the words of their searches.

A reading has traits. A lesson's leaning to a trait is the preferred reading's value for it, less the value that the
search expected: the gradient of a log-linear model. So a reading that was first by far teaches nothing here, and a
correction teaches most. A word's leanings add up over lessons, and tanh bounds them.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from q2s.index.lessons import Choice, Leaning, Lessons
from q2s.interpret.keywords import Word
from q2s.interpret.lessons.choices import TAUGHT, said, stemmed
from q2s.interpret.lessons.gains import by_word
from q2s.interpret.ranking.feature import Part
from q2s.interpret.search.finishing.finished import Finished
from q2s.semplore.model.json_form import to_json

#: What a word's full leaning takes off a cost, by the kind of trait. More overturns clearer first readings, rightly
#: or not. A "job" is what the word itself did, whatever it meant; a "term" is a class or a property anywhere in the
#: query; and a "part" is one of the cost's.
_WEIGHTS = {"job": 0.28, "term": 0.17, "part": 0.03}
#: A smaller leaning is not kept. Keeping all would make a lesson several times as long.
_SLIGHT = 0.02

#: By a word's stem and a trait, the trait's value. The stem is empty for a trait of the whole reading.
Traits = dict[tuple[str, str], float]


def iris_in(node: Any) -> Iterator[str]:
    """The stored classes and properties that a query's JSON names."""
    if isinstance(node, dict):
        own = (node.get(name) for name in ("relation", "iri") if node.get("type") != "Derived")
        yield from (each for each in own if isinstance(each, str))
    for each in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from iris_in(each)


def stems_of(words: Iterable[Word]) -> list[str]:
    return sorted(set(stemmed(said(word for word in words if not word.is_filler)).split()))


def traits_of(reading: Finished, choices: Iterable[Choice], parts: Iterable[Part]) -> Traits:
    found: Traits = {}
    for word, aspect, meaning in (each for choice in choices for each in by_word(choice)):
        found[word, f"job {meaning.partition(':')[0] if aspect == 'role' else aspect}"] = 1
    found |= {("", f"term {iri}"): 1 for iri in iris_in(to_json(reading.query()))}
    for name, value, _ in parts:
        if not name.startswith(TAUGHT):
            found["", f"part {name}"] = found.get(("", f"part {name}"), 0) + value
    return {key: max(-1, min(value, 1)) for key, value in found.items()}


def leanings_of(
    stems: Sequence[str], picked: Traits, shown: Iterable[tuple[float, Traits]]
) -> tuple[Leaning, ...]:
    """`shown` has the picked reading too, and each one's chance."""
    leans = defaultdict(float, picked)
    for chance, traits in shown:
        for key, value in traits.items():
            leans[key] -= chance * value
    return tuple(
        Leaning(word or " ".join(stems), trait, round(float(lean), 3))
        for (word, trait), lean in sorted(leans.items())
        if abs(lean) >= _SLIGHT
    )


class Leanings:
    """Those of some lessons, as what each word gains by each trait."""

    def __init__(self, lessons: Lessons) -> None:
        sums: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for words, trait, lean in (each for lesson in lessons for each in lesson._leanings):
            for word in words.split():
                sums[word][trait] += lean
        self._gains = {
            word: {
                trait: _WEIGHTS.get(trait.partition(" ")[0], 0) * math.tanh(lean)
                for trait, lean in own.items()
            }
            for word, own in sums.items()
        }

    def among(self, stems: Iterable[str]) -> Traits:
        """What each trait gains in a search with these words."""
        gains: Traits = defaultdict(float)
        for word in stems:
            for trait, gain in self._gains.get(word, {}).items():
                gains[word if trait.startswith("job ") else "", trait] += gain
        return dict(gains)
