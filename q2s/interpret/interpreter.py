"""Keywords to candidate readings, under any ranking. `docs/interpret.md` is the map of this package."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from q2s.index.lessons import Lessons
from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.candidates import Found
from q2s.interpret.completion import Completer
from q2s.interpret.keywords import Word, positions
from q2s.interpret.mapping.mapper import Mapper
from q2s.interpret.ranking.model import Model, fitted
from q2s.interpret.reranking.outcome import Outcome
from q2s.interpret.search.best_first import WORK_BUDGET, BestFirst
from q2s.interpret.search.context import Context
from q2s.interpret.search.guidance.handicaps import Handicaps
from q2s.semplore.execution.evaluate import Evaluator
from q2s.view.labels import Labels
from q2s.view.routes import Routes

if TYPE_CHECKING:
    from q2s.interpret.lessons.steering import Steering
    from q2s.interpret.paper.search import PaperSearch

#: Sets of answers that are reranked, however few are shown. More would find the right one oftener, and take longer.
RERANKED = 16


class Interpretation(NamedTuple):
    words: Sequence[Word]
    found: Found
    #: It knows the answers to many parts of the readings' queries.
    evaluator: Evaluator
    #: The words that match nothing in the graph, as typed.
    unmatched: tuple[str, ...]


def _steering(lessons: Lessons) -> "Steering | None":
    if not lessons:
        return None
    from q2s.interpret.lessons.steering import steering_by

    return steering_by(lessons)


class Interpreter:
    """What can be prepared once for an index. Each search keeps its own state, so threads may share one."""

    def __init__(
        self,
        index: Index,
        model: Model | None = None,
        budget: float = WORK_BUDGET,
        handicaps: Handicaps | None = None,
    ) -> None:
        self._index, self._model, self._budget = index, model or fitted(), budget
        self._handicaps, self._routes = handicaps or Handicaps(), Routes(index)
        self._mapper = Mapper(index, self._routes, self._model.features)

    @cached_property
    def _paper(self) -> "PaperSearch":
        from q2s.interpret.paper.search import PaperSearch

        plain = self._index.plain
        return PaperSearch(plain, Mapper(plain, Routes(plain), self._model.features))

    def completer(self, labels: Labels) -> Completer:
        return Completer(self._index, self._routes, self._mapper.values, self._mapper.aliases, labels)

    def words(self, keywords: str) -> Sequence[Word]:
        return self._mapper.words(keywords)

    def search(self, words: Sequence[Word], k: int, steering: "Steering | None" = None) -> Outcome:
        """The default ranking: analyse the sentence, map its words, search, and rerank."""
        sentence, mapper = english.analyse(words), self._mapper
        mentions = mapper.mentions(sentence)
        added = (
            steering.mentions(self._index, self._routes, self._model.features, sentence, mentions)
            if steering
            else []
        )
        mentions += added
        context = Context(self._index, self._routes, mapper.names, self._model.features, sentence, mentions)
        searched = BestFirst(context, max(k, RERANKED), self._budget, self._handicaps).run()
        context.reached.forget()
        return Outcome(context, searched, self._model, steering.pricing(context, added) if steering else None)

    def interpret(self, keywords: str, k: int, ranking: str, lessons: Lessons = ()) -> Interpretation:
        words = self.words(keywords)
        if ranking == "default":
            steering = _steering(lessons)
            outcome = self.search(words, k, steering)
            found = steering.found(outcome, k) if steering else outcome.found(k)
            unmatched, evaluator = outcome.unmatched, outcome.context.evaluator
        else:
            (found, unmatched), evaluator = self._paper.run(words, ranking, k), self._index.evaluator()
        return Interpretation(words, found, evaluator, tuple(words[at].typed for at in positions(unmatched)))
