"""Why a term is an answer: its answer tree (CE², definition 5)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from rdflib import RDF, URIRef

from q2s.index.snapshot import Index
from q2s.rdf.terms import Term
from q2s.results.facets import Faceter
from q2s.results.snippets import Snippet, snippet
from q2s.semplore.execution import measures, operations
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.keyword_concept import keywords_of
from q2s.semplore.model.comparisons import Compared, Exceeds, Measuring, Ranked, Same
from q2s.semplore.model.query import (
    And,
    Concept,
    Extreme,
    Having,
    OneOf,
    Or,
    Query,
    Related,
    Step,
    Text,
    Top,
    Words,
    along,
)
from q2s.view.labels import Labels
from summarizer.arrays import Ids, distinct, intersect
from summarizer.words import iri_name, split_words

#: Past this many nodes a tree shows one match a branch, since a deep query over a dense graph has no end of them.
_ROOMY = 200
_LONGEST_LABEL = 80


@dataclass(frozen=True)
class Evidence:
    """A term that helped to match, and under it the terms that made it match. `str` draws the tree."""

    term: Term
    label: str
    score: float
    #: The edge from the parent, which is the triple's object if `inverse`. None at the root.
    relation: URIRef | None = None
    relation_label: str = ""
    inverse: bool = False
    #: Where words matched this term's own text.
    snippet: Snippet | None = None
    children: tuple["Evidence", ...] = ()
    #: How many further children there are, beyond the limit.
    more: int = 0

    def walk(self) -> Iterator["Evidence"]:
        """This node and all under it, parents first."""
        yield self
        for child in self.children:
            yield from child.walk()

    def __str__(self) -> str:
        edge = f"{'←' if self.inverse else '→'} {self.relation_label}: " if self.relation else ""
        lines = [line for child in self.children for line in str(child).split("\n")]
        lines += [f"and {self.more:,} more"] * bool(self.more)
        return "\n  ".join([f"{edge}{self.snippet or self.label} ({self.score:.2f})", *lines])


def _one(term: int) -> Ids:
    return np.array([term], np.int32)


class AnswerTree:
    """Grows one tree, with at most `limit` matches for each edge of the query."""

    def __init__(self, index: Index, labels: Labels, evaluator: Evaluator, limit: int) -> None:
        self._core, self._labels, self._evaluator, self._limit = index.core, labels, evaluator, limit
        self._index, self._name, self._nodes = index, Faceter(index, labels).name, 0

    def grow(self, term: int, query: Query, step: Step | None = None, score: float | None = None) -> Evidence:
        """The tree of a term that answers the query, which `step` led to."""
        self._nodes += 1
        label = " ".join(self._labels.label(term).split())
        node = Evidence(
            self._core.dictionary.term(term),
            label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…",
            float(self._evaluator.score(_one(term), query).scores[0]) if score is None else score,
        )
        if step:
            node = replace(
                node, relation=step.relation, relation_label=self._name(step.relation), inverse=step.inverse
            )
        return self._explained(node, term, query)

    def with_matches(self, node: Evidence, ids: Ids, query: Query, step: Step | None) -> Evidence:
        """The node with the best of `ids`, which answer the query, as further children."""
        best = self._evaluator.ranked(ids, query).take(np.arange(min(self._limit, len(ids))))
        grown: list[Evidence] = []
        for term, score in zip(best.ids.tolist(), best.scores.tolist(), strict=True):
            if not grown or self._nodes < _ROOMY:
                grown.append(self.grow(term, query, step, score))
        return replace(node, children=(*node.children, *grown), more=node.more + len(ids) - len(grown))

    def _explained(self, node: Evidence, term: int, query: Query) -> Evidence:
        core, among = self._core, self._evaluator.among
        match query:
            case And(parts) | Or(parts):
                for part in parts:
                    if isinstance(query, And) or len(among(_one(term), part)):
                        node = self._explained(node, term, part)
            case Concept(iri):
                return self.with_matches(node, self._evaluator.ids(OneOf([iri])), Top(), Step(RDF.type))
            case Related(relation, to, inverse):
                ends = among(core.relation(relation, inverse).targets_of(term), to)
                return self.with_matches(node, ends, to, Step(relation, inverse))
            case Words(text):
                return replace(node, snippet=snippet(self._text(term), text))
            case Text(text):
                return self._with_texts(node, term, text)
            case Having(of, measure) | Extreme(of, measure) | Ranked(of, measure) | Compared(of, measure):
                path = along(measure.path, self._deciding(term, query), measure.through)
                return self._explained(self._explained(node, term, of), term, path)
            case Exceeds(of, one, other):
                return self._explained(node, term, And([of, along(one), along(other)]))
            case Same(of, one, other):
                common = self._listed(operations.meeting(core, _one(term), one, other)[1])
                return self._explained(node, term, And([of, along(one, common), along(other, common)]))
        return node

    def _listed(self, ids: Ids) -> Query:
        return OneOf(map(self._core.dictionary.term, ids.tolist()))

    def _deciding(self, term: int, query: Measuring) -> Query:
        """The ends of a measure's path by which a term was picked."""
        measure = query.measure
        if measure.scale == "count" or measure.total:
            return measure.end
        ends = distinct(
            measures.reached(self._evaluator, _one(term), measure.path, measure.end, measure.through).ends
        )
        values = measures.values_of(self._core, ends, measure)
        ends, values = ends[~np.isnan(values)], values[~np.isnan(values)]
        own = Extreme(query.of, measure, query.largest) if isinstance(query, Ranked) else query
        return self._listed(
            ends[measures.selected(self._evaluator, np.zeros(len(ends), np.intp), values, own)]
        )

    def _text(self, value: int) -> str:
        text = self._core.dictionary.text(value)
        return text if self._core.dictionary.are_literals(_one(value))[0] else iri_name(text)

    def _with_texts(self, node: Evidence, term: int, text: str) -> Evidence:
        """The node with those of its values that hold some of the words."""
        core, words = self._core, split_words(text)
        holders = [each.values for each in keywords_of(core, text)]
        if any(len(intersect(_one(term), each)) for each in holders):
            node = replace(node, snippet=snippet(self._text(term), text))
        found = set()
        for attribute in core.attributes:
            values = core.postings.of(attribute).targets_of(term)
            values = values[core.dictionary.are_literals(values)]
            for each in holders if len(values) else ():
                held = intersect(values, each)
                scored = zip(core.text.relevance(held, words).tolist(), held.tolist(), strict=True)
                found |= {(-score, value, attribute) for score, value in scored}
        children = [
            self.grow(value, Words(text), Step(self._index.iri(attribute)))
            for _, value, attribute in sorted(found)[: self._limit]
        ]
        return replace(
            node, children=(*node.children, *children), more=node.more + len(found) - len(children)
        )
