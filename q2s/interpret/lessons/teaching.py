"""From a user's pick, or their own word, to a lesson."""

import json
import math
from collections.abc import Sequence

from q2s.errors import QueryError
from q2s.index.lessons import Leaning, Lesson, Vote
from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.candidates import Candidate
from q2s.interpret.keywords import Word
from q2s.interpret.lessons.choices import TAUGHT, Chooser, keywords_of
from q2s.interpret.lessons.leanings import leanings_of, stems_of, traits_of
from q2s.interpret.lessons.steering import meanings_of
from q2s.rdf.parse_run import excerpt
from q2s.semplore.model.arguments import as_iri
from q2s.semplore.model.json_form import to_json


def _learnt(
    words: Sequence[Word], picked: Candidate, shown: Sequence[Candidate]
) -> tuple[tuple[Vote, ...], tuple[Leaning, ...]]:
    """The choices of the picked reading, each with the chance that the search gave it, and its leanings.

    The chances leave out what other lessons added, so that each lesson stands when others are forgotten.
    """
    if picked.tree is None:
        return (), ()
    chooser = Chooser(picked.tree[0])
    readings = [(each.tree[1], each.parts) for each in dict.fromkeys([picked, *shown]) if each.tree]
    costs = [sum(cost for name, _, cost in parts if not name.startswith(TAUGHT)) for _, parts in readings]
    odds = [math.exp(min(costs) - cost) for cost in costs]
    chances, choices = [each / sum(odds) for each in odds], [chooser.of(tree) for tree, _ in readings]
    votes = tuple(
        Vote(
            choice,
            round(sum(chance for chance, made in zip(chances, choices, strict=True) if choice in made), 3),
        )
        for choice in sorted(choices[0])
    )
    traits = [traits_of(tree, made, parts) for (tree, parts), made in zip(readings, choices, strict=True)]
    return votes, leanings_of(stems_of(words), traits[0], zip(chances, traits, strict=True))


def preference(words: Sequence[Word], picked: Candidate, shown: Sequence[Candidate], sentence: str) -> Lesson:
    query = json.dumps(to_json(picked.query()))
    return Lesson("preference", keywords_of(words), sentence, query, *_learnt(words, picked, shown))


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
