"""From what a search finished to what the user is shown."""

from q2s.interpret.candidates import Candidate, Found
from q2s.interpret.ranking.feature import amount
from q2s.interpret.ranking.model import Model
from q2s.interpret.reranking import verdict
from q2s.interpret.reranking.observations import Observer
from q2s.interpret.reranking.scoring import Scored, Taught, rerank
from q2s.interpret.reranking.signs import signs
from q2s.interpret.search.best_first import Searched
from q2s.interpret.search.context import Context
from q2s.interpret.search.finishing.finished import Finished
from q2s.lazy import lazy

#: A reading that costs this much more than the first is far-fetched, and is not shown.
_FAR_FETCHED = 7.0


class Outcome:
    def __init__(
        self, context: Context, searched: Searched, model: Model, taught: Taught | None = None
    ) -> None:
        self.context, self._searched, self._model, self._observer = (
            context,
            searched,
            model,
            Observer(context),
        )
        #: Every way to each set of answers, and the readings without any; cheapest first.
        self.scored = rerank(self._observer, searched.pool.readings(), model.reranking, taught)
        self.cut_short = searched.cut_short
        self.unmatched = context.omissions.unmatched & context.omissions.reported
        # That nothing answers a part of the question says nothing about the whole.
        whole = (each for each in searched.pool.empties if not self.ignored(each) & ~context.sentence.light)
        self.empties = rerank(self._observer, whole, model.reranking, taught)

    @lazy
    def distinct(self) -> list[Scored]:
        """The cheapest way to each set of answers."""
        best: dict[object, Scored] = {}
        for each in self.scored:
            best.setdefault(each.reading.key, each)
        return list(best.values())

    def ignored(self, reading: Finished) -> int:
        """The words that the user should be told a reading leaves out."""
        left = (reading.left | self.unmatched) & self.context.omissions.reported
        return left and left & ~self._observer.accounted(reading)

    @lazy
    def signs(self) -> dict[str, float]:
        ignored, empty = self.ignored(self.distinct[0].reading), next(iter(self.empties), None)
        return signs(self.context, self.distinct, self.scored, empty, ignored, self.cut_short)

    def candidate(self, scored: Scored, confidence: float = 0.0) -> Candidate:
        reading = scored.reading
        return Candidate(
            reading.query,
            reading.cursor.ids,
            (*reading.cursor.mentions, *dict.fromkeys(each.mention for each in reading.outputs)),
            (*reading.parts, *scored.observed),
            self.ignored(reading),
            bool(self.context.sentence.distinct),
            confidence,
            (self.context, reading),
        )

    def _loses_a_condition(self, reading: Finished) -> bool:
        """Without a "not" or an "all" a reading may say the opposite, and without a gender it says too much."""
        sentence = self.context.sentence
        vague = (each.mask for each in reading.cursor.mentions if amount(each.parts, "vaguer"))
        telling = sentence.negations | sentence.universals | sentence.gendered
        return bool(self.ignored(reading) & telling) or any(each & sentence.gendered for each in vague)

    def found(self, k: int) -> Found:
        _, cut_short, explored = self._searched
        judged = verdict.judge(self._model, self.signs, self.distinct) if self.scored else verdict.NOTHING
        if cut_short and judged.verdict == "none":
            # What the search did not reach, it cannot deny.
            judged = judged._replace(verdict="doubtful")
        if judged.verdict == "answered" and self._loses_a_condition(self.distinct[0].reading):
            judged = judged._replace(verdict="doubtful")
        near = (each for each in self.distinct[:k] if each.cost <= self.distinct[0].cost + _FAR_FETCHED)
        candidates = list(map(self.candidate, near, judged.confidences))
        empty = self.empties[0] if self.empties and judged.verdict == "none" else None
        if empty and self.scored and empty.cost > self.scored[0].cost + verdict.EMPTY_SLACK:
            empty = None
        meant = empty and self.candidate(empty, judged.absence)
        return Found(candidates, cut_short, explored, judged.verdict, meant)
