"""One term as it is shown."""

from dataclasses import dataclass

from q2s.index.snapshot import Index
from q2s.rdf.terms import Term
from q2s.view.labels import Labels


@dataclass(frozen=True)
class Answer:
    term: Term
    #: A name to show. A nameless node is called by what it links.
    label: str
    #: In (0, 1]. Below 1 where words matched only part of a text.
    score: float
    #: The name of its most specific class; empty for a value, or if it has none.
    concept: str = ""


class Namer:
    """Turns ids into `Answer`s."""

    def __init__(self, index: Index, labels: Labels) -> None:
        self._index, self._labels = index, labels

    def __call__(self, term: int, score: float = 1.0) -> Answer:
        concept = self._labels.of_kind(self._index.rack.kinds.item(term))
        return Answer(self._index.core.dictionary.term(term), self._labels.label(term), score, concept)
