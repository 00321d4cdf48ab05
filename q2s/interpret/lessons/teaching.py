"""From a user's pick, or their own word, to a lesson."""

import json
import math
from collections.abc import Sequence

from q2s.errors import QueryError
from q2s.index.lessons import Lesson, Vote
from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.candidates import Candidate
from q2s.interpret.keywords import Word
from q2s.interpret.lessons.choices import TAUGHT, Chooser, keywords_of
from q2s.interpret.lessons.steering import meanings_of
from q2s.rdf.parse_run import excerpt
from q2s.semplore.model.arguments import as_iri
from q2s.semplore.model.json_form import to_json


def _votes(picked: Candidate, shown: Sequence[Candidate]) -> tuple[Vote, ...]:
    """The choices of the picked reading, each with the chance that the search gave it.

    The chances leave out what other lessons added, so that each lesson stands when others are forgotten.
    """
    if picked.tree is None:
        return ()
    chooser = Chooser(picked.tree[0])
    trees = [
        (sum(cost for name, _, cost in each.parts if not name.startswith(TAUGHT)), each.tree[1])
        for each in dict.fromkeys([picked, *shown])
        if each.tree
    ]
    least = min(cost for cost, _ in trees)
    whole, expected = (
        sum(math.exp(least - cost) for cost, _ in trees),
        dict.fromkeys(chooser.of(picked.tree[1]), 0.0),
    )
    for cost, tree in trees:
        for choice in expected.keys() & chooser.of(tree):
            expected[choice] += math.exp(least - cost) / whole
    return tuple(Vote(choice, round(chance, 3)) for choice, chance in sorted(expected.items()))


def preference(words: Sequence[Word], picked: Candidate, shown: Sequence[Candidate], sentence: str) -> Lesson:
    query = json.dumps(to_json(picked.query()))
    return Lesson("preference", keywords_of(words), sentence, query, _votes(picked, shown))


def definition(index: Index, words: str, iri: str) -> Lesson:
    read, iri = english.read_keywords(words), str(as_iri(iri, "What the words mean"))
    if all(word.is_filler or not word.tokens for word in read):
        raise QueryError(f"“{excerpt(words)}” has no word that a search takes notice of. Choose other words.")
    if read[0].phrase != read[-1].phrase:
        raise QueryError(f"“{excerpt(words)}” is several phrases. Define each on its own.")
    elements, things = meanings_of(index, f"<{iri}>")
    if not elements and not len(things):
        raise QueryError(
            f"The graph has no class, property or thing {excerpt(iri, 300)}. Give its whole IRI."
        )
    return Lesson("definition", " ".join(word.typed for word in read), iri)
