"""What a search returns: readings, each a query with its sentence, its SPARQL and its answers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, overload

from q2s.index.lessons import Lesson
from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.candidates import Candidate, Verdict
from q2s.interpret.explain.sentences import Explainer
from q2s.interpret.interpreter import Interpretation
from q2s.interpret.keywords import Word, as_typed, first_of, positions
from q2s.interpret.mentions import Marker, Mention, Modifier, SchemaMention, ValueMention
from q2s.lazy import lazy
from q2s.rdf.terms import to_json
from q2s.results import notebook
from q2s.results.answers import Answers
from q2s.results.facets import Faceter
from q2s.results.footprint import Footprint, Node
from q2s.results.left_out import notes_on
from q2s.results.naming import Answer
from q2s.results.tables.table import Table
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.arguments import as_count
from q2s.semplore.model.query import Words
from q2s.semplore.model.select import Question, subjects_of
from q2s.semplore.sparql.writing import to_sparql
from q2s.view.labels import Labels

if TYPE_CHECKING:
    import networkx as nx

Role = Literal[
    "value",
    "text",
    "class",
    "property",
    "comparison",
    "superlative",
    "count",
    "total",
    "group",
    "order",
    "dropped",
]
#: The role of each kind of marker. Those not listed stand for a property.
_ROLES: dict[str, Role] = {
    "count": "count", "share": "total", "sum": "total", "average": "total", "minimum": "total", "maximum": "total",
    "every": "total", "group": "group", "order": "order", "same": "comparison",
}  # fmt: skip


@dataclass(frozen=True)
class Match:
    """How a reading understood some of the typed words."""

    typed: str
    role: Role
    #: The value, class or property that they were taken for; empty for the other roles.
    meaning: str = ""
    #: The spelling that was used instead, if they were corrected or completed.
    corrected: str | None = None
    #: The Wikipedia name that they matched, if the data itself does not use it.
    alias: str | None = None


def _written(answer: Answer) -> dict[str, Any]:
    return {**vars(answer), "term": to_json(answer.term)}


class Reading:
    """One way to understand the keywords."""

    def __init__(
        self, index: Index, labels: Labels, evaluator: Evaluator, words: Sequence[Word], candidate: Candidate
    ) -> None:
        self._index, self._labels, self._evaluator = index, labels, evaluator
        self._words, self._candidate = words, candidate
        self._explainer = Explainer(index, evaluator, labels)
        #: The queries of the likelier readings, whose sentences this one's must differ from.
        self._earlier: Sequence[Question] = ()
        #: All that its search offered, which a preference is weighed against.
        self._rivals: Sequence[Candidate] = ()
        #: Lower is likelier. Costs compare only within one search.
        self.cost: float = candidate.cost
        #: The chance that this is what was meant. The paper's rankings give none, and have 0.
        self.confidence: float = candidate.confidence
        self.query: Question = candidate.query()
        if candidate.ids is not None:
            evaluator.remember(subjects_of(self.query), candidate.ids)
        self.answers = Answers(index, labels, evaluator, self.query)

    @lazy
    def explanation(self) -> str:
        return self._explainer.sentence(self.query, self._earlier)

    @lazy
    def sparql(self) -> str:
        """SPARQL 1.1 whose first variable is the answer, to be run over asserted and inferred triples."""
        return to_sparql(self.query, self._evaluator, self._explainer.noun)

    def table(self, limit: int = 100, offset: int = 0) -> Table:
        """A page of the columns that were asked for, in the order asked for. Values come with their owners."""
        limit, offset = as_count(limit, "limit"), as_count(offset, "offset")
        return self.answers._sheet(limit, offset, owners=not self._candidate.distinct)

    def to_pandas(self) -> Any:
        """All of `table` as a DataFrame, with numbers as numbers and dates as dates."""
        return self.table(self.table(0).total).to_pandas()

    @property
    def cost_parts(self) -> dict[str, float]:
        """The cost by cause, largest first. The causes' names may change with the ranking model."""
        totals: dict[str, float] = {}
        for cause, _, cost in self._candidate.parts:
            totals[cause] = totals.get(cause, 0.0) + cost
        return {
            cause: cost
            for cause, cost in sorted(totals.items(), key=lambda each: -each[1])
            if abs(cost) > 1e-9
        }

    @lazy
    def subgraph(self) -> "nx.MultiDiGraph[Node]":
        """The part of `kb.summary` that the query runs through. Its `graph["roots"]` are the answers' nodes."""
        footprint, summary = Footprint(self._index, self._evaluator, self.query), self._index.rack.graph
        part: nx.MultiDiGraph[Node] = summary.edge_subgraph(footprint.edges).copy()  # type: ignore[arg-type]
        part.add_nodes_from((node, summary.nodes[node]) for node in footprint.roots)
        part.graph["roots"] = frozenset(footprint.roots)
        return part

    def _lesson(self) -> Lesson:
        from q2s.interpret.lessons.teaching import preference

        return preference(self._words, self._candidate, self._rivals, self.explanation)

    def _typed(self, mask: int) -> str:
        return " ".join(word.typed for word in as_typed(self._words[at] for at in positions(mask)))

    def _match(self, mention: Mention) -> Match:
        typed = self._typed(mention.mask)
        if isinstance(mention, ValueMention):
            if isinstance(mention.values, Words):
                return Match(typed, "text", mention.values.text, mention.corrected)
            return Match(
                typed, "value", self._labels.label(int(mention.ids[0])), mention.corrected, mention.alias
            )
        if isinstance(mention, SchemaMention):
            return Match(
                typed, "class" if mention.is_class else "property", mention.element.noun, mention.corrected
            )
        if isinstance(mention, Marker):
            return Match(
                typed, _ROLES.get(mention.kind, "property"), "" if mention.kind in _ROLES else typed.lower()
            )
        is_superlative = isinstance(mention, Modifier) and mention.largest is not None
        return Match(typed, "superlative" if is_superlative else "comparison")

    @lazy
    def matches(self) -> tuple[Match, ...]:
        """What became of the words, in the order typed. Small words that only carry the question are left out."""
        candidate = self._candidate
        found = [(first_of(each.mask), self._match(each)) for each in candidate.mentions]
        found += [(at, Match(self._words[at].typed, "dropped")) for at in positions(candidate.dropped)]
        return tuple(match for _, match in sorted(found, key=lambda each: each[0]))

    @lazy
    def _left_out(self) -> list[str]:
        return notes_on(
            self.query, self._evaluator, Faceter(self._index, self._labels).name, self._index.in_several_units
        )

    @property
    def notes(self) -> list[str]:
        """Sentences on what was corrected, found by an alias, guessed or left out, to show beside the explanation."""
        matches = self.matches
        notes = [english.notes.corrected(each.typed, each.corrected) for each in matches if each.corrected]
        notes += [english.notes.found_by_alias(each.alias, each.meaning) for each in matches if each.alias]
        notes += self._left_out
        dropped = [each.typed for each in matches if each.role == "dropped"]
        return notes + [english.notes.ignored(dropped)] * bool(dropped)

    def to_dict(self, answers: int = 10, offset: int = 0) -> dict[str, Any]:
        """The reading and one page of its answers and of its table, as JSON values."""
        table = self.table(max(answers, 0), max(offset, 0))
        return {
            "cost": round(self.cost, 4),
            "confidence": round(self.confidence, 4),
            "cost_parts": {cause: round(cost, 4) for cause, cost in self.cost_parts.items()},
            "explanation": self.explanation,
            "notes": self.notes,
            "matches": [dict(vars(match)) for match in self.matches],
            "sparql": self.sparql,
            "count": len(self.answers),
            "answers": list(map(_written, self.answers[offset : offset + answers])),
            "table": {
                "columns": list(table.columns),
                "rows": [[cell and _written(cell) for cell in row] for row in table.rows],
                "total": table.total,
            },
        }

    def _repr_html_(self) -> str:
        return notebook.reading_html(self)

    def __repr__(self) -> str:
        return f"<Reading {self.cost:.2f}: {self.explanation}>"


class Readings(Sequence[Reading]):
    """The readings of one search, likeliest first."""

    def __init__(self, index: Index, labels: Labels, interpretation: Interpretation) -> None:
        words, found, evaluator, unmatched = interpretation
        self._index, self._explored = index, found.explored
        self._readings = [Reading(index, labels, evaluator, words, each) for each in found.candidates]
        for at, reading in enumerate(self._readings):
            # One explainer words each query once.
            reading._explainer = self._readings[0]._explainer
            reading._rivals = found.candidates
            reading._earlier = [each.query for each in self._readings[:at]]
        #: "answered", "doubtful", or "none": the words were understood, and the graph has no such thing.
        self.verdict: Verdict = found.verdict
        #: With "none", the reading that was meant, if the schema can say it. It has no answers.
        self.empty = Reading(index, labels, evaluator, words, found.empty) if found.empty else None
        #: The words that match nothing in the graph, as typed.
        self.unmatched: tuple[str, ...] = unmatched
        #: Whether the search ran out of its work budget, so that a likelier reading may be missing.
        self.cut_short: bool = found.cut_short

    @property
    def explored(self) -> frozenset[str]:
        """The C-Nodes of `kb.summary` that the search reached."""
        return frozenset(map(self._index.rack.node_name, set(self._explored.tolist())))

    @property
    def notes(self) -> list[str]:
        """Sentences on why the graph has no answer, or why a reading may be missing."""
        notes = []
        if self.empty:
            notes.append(self.empty._explainer.denial(self.empty.query))
        elif self.unmatched and (self.verdict == "none" or not self):
            notes.append(english.notes.unmatched(self.unmatched))
        elif not self:
            notes.append(english.notes.NO_QUERY)
        elif self.verdict == "none":
            notes.append(english.notes.NO_ANSWER)
        if self.cut_short:
            notes.append(english.notes.CUT_SHORT)
        return notes

    def __len__(self) -> int:
        return len(self._readings)

    @overload
    def __getitem__(self, at: int) -> Reading: ...

    @overload
    def __getitem__(self, at: slice) -> list[Reading]: ...

    def __getitem__(self, at: int | slice) -> Reading | list[Reading]:
        return self._readings[at]

    def __iter__(self) -> Iterator[Reading]:
        return iter(self._readings)

    def to_dict(self, answers: int = 10, offset: int = 0) -> dict[str, Any]:
        """The search as JSON values, with one page of each reading's answers."""
        return {
            "readings": [reading.to_dict(answers, offset) for reading in self],
            "verdict": self.verdict,
            "empty": self.empty and self.empty.to_dict(0),
            "unmatched": list(self.unmatched),
            "cut_short": self.cut_short,
            "notes": self.notes,
        }

    def _repr_html_(self) -> str:
        return notebook.readings_html(self)

    def __repr__(self) -> str:
        return f"Readings({self._readings!r})"
