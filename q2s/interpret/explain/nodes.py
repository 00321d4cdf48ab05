"""A tree query as described nodes: what each one's terms are, their names, and what is said of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from q2s.index.snapshot import Index
from q2s.interpret import description as said
from q2s.interpret.description import Clause, Link, Node, Path, Quantity
from q2s.interpret.explain.names import Names
from q2s.interpret.explain.parts import conjuncts, essentials, is_class, joined
from q2s.interpret.explain.vocabulary import Vocabulary
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.measures import within_bounds
from q2s.semplore.model.comparisons import Compared, Exceeds, Ranked, Same
from q2s.semplore.model.paths import Step
from q2s.semplore.model.query import (
    ANYTHING,
    Compare,
    Extreme,
    Having,
    Like,
    Measure,
    Not,
    Or,
    Query,
    Related,
    Text,
    Top,
    Words,
    is_bounded,
)
from q2s.view.labels import Labels, is_code
from summarizer.arrays import NO_IDS, Ids, intersect
from summarizer.schema import Element


class Describer:
    """A node's *ends* are the terms that could stand there, going by the relation that leads to it."""

    def __init__(self, index: Index, evaluator: Evaluator, labels: Labels) -> None:
        self._dictionary, self._evaluator, self._labels = index.core.dictionary, evaluator, labels
        self._vocabulary = Vocabulary(index, evaluator, labels)
        self._names = Names(index, evaluator, labels, self._vocabulary)
        self.is_name = self._names.is_name

    def terms(self, query: Query) -> Ids:
        """The answers of a query that lists them, and none for one that only tests."""
        return self._evaluator.ids(query) if is_bounded(query) else NO_IDS

    def head(self, query: Query, ends: Ids = NO_IDS) -> Node:
        """What a query's terms are, without their names and clauses."""
        while isinstance(query, Extreme | Ranked):
            query = query.of
        parts = conjuncts(query)
        return self._head(parts, self._meant(query, parts, ends), ends)

    def _meant(self, query: Query, parts: list[Query], ends: Ids) -> Ids:
        """The terms that a node speaks of. A name speaks of its bearer even if the rest is untrue of it."""
        ids = self.terms(query)
        if not any(map(self._names.is_name, parts)):
            return ids
        if not len(ids):
            return self.terms(joined([part for part in parts if is_class(part) or self._names.is_name(part)]))
        return reached if len(reached := intersect(ids, ends)) else ids

    def _head(self, parts: list[Query], ids: Ids, ends: Ids) -> Node:
        classes = self._vocabulary.classes([part for part in parts if is_class(part)])
        if len(classes) > 1 and len(ids) and not self._vocabulary.needs_classes(parts, ids):
            classes = classes[:1]
        is_named = any(map(self._names.is_name, parts))
        if len(ids) == 1:
            classes = tuple(each for each in classes if not all(map(is_code, each)))
        if is_named and len(ids) == 1:
            # One class is enough beside a name.
            classes = tuple(each for each in classes if len(each) == 1)[:1]
        # A named thing goes by its own class; any other by the class that is usual for its relation.
        edges = [Step(part.relation, part.inverse) for part in parts if isinstance(part, Related)]
        usual_for = self._vocabulary.ends(edges[0].reversed()) if edges else ends
        like = ids if len(ids) else ends if len(ends) else usual_for
        usual = None if classes else self._labels.concept(like, None if is_named else usual_for)
        if is_named and not classes and self._vocabulary.is_ontology_term(ids):
            usual = self._vocabulary.parent(int(ids[0])) or usual
        are_values = bool(len(like) and self._dictionary.are_literals(like[-1:])[0])
        return Node(classes, usual, is_one=len(ids) == 1, are_values=are_values)

    def node(self, query: Query, ends: Ids = NO_IDS, known: Sequence[Query] = ()) -> Node:
        """`known` is what has been said of the same terms, where the query is an alternative or an exclusion."""
        if isinstance(query, Extreme | Ranked):
            return self._ranked(query, ends)
        parts = essentials(query, known)
        if len(parts) == 1 and isinstance(parts[0], Extreme | Ranked):
            return self._ranked(parts[0], ends)
        ids = self._meant(query, parts, ends)
        names = [part for part in parts if self._names.is_name(part)]
        rest = [part for part in parts if part not in names and not is_class(part)]
        clauses = list(self._comparisons(rest))
        for part in rest:
            clauses += self._clauses(part, ids if len(ids) else ends, [*known, *parts])
        for part in rest:
            if isinstance(part, Having) and (implied := self._counted_link(part.measure, rest)):
                clauses = self._without(clauses, implied)
        said_once = tuple(each for at, each in enumerate(clauses) if each not in clauses[:at])
        return replace(self._head(parts, ids, ends), names=self._names.of(names, ids), clauses=said_once)

    def _ranked(self, query: Extreme | Ranked, ends: Ids) -> Node:
        measure, parts = query.measure, conjuncts(query.of)
        among = self.node(query.of, ends)
        if among.rank:
            among = Node(
                among.classes, among.usual, clauses=(said.Among(among),), are_values=among.are_values
            )
        implied = (
            self._counted_link(measure, parts) if measure.scale == "count" else Related(*_first(measure))
        )
        if implied in parts:
            among = replace(among, clauses=tuple(self._without(list(among.clauses), implied)))
        places = (query.count, query.skip) if isinstance(query, Ranked) else (1, 0)
        rank = said.Rank(self._quantity(measure, self.terms(query.of), parts), query.largest, *places)
        if isinstance(query, Extreme) and query.per:
            rank = replace(rank, per=self.path(self.terms(query.of), query.per))
        return replace(among, is_one=len(self.terms(query)) == 1, rank=rank)

    def _without(self, clauses: list[Clause], part: Related) -> list[Clause]:
        unsaid = self._link(part)
        return [each for each in clauses if each != unsaid]

    def _link(self, part: Related) -> Link:
        part = self._vocabulary.unwidened(part)
        ends = self._vocabulary.ends(Step(part.relation, part.inverse))
        # That the other end has the relation goes without saying.
        parts, implied = conjuncts(part.to), Related(part.relation, inverse=not part.inverse)
        to = joined([each for each in parts if each != implied]) if implied in parts else part.to
        node = self.node(to, ends)
        if (
            node.names
            and node.is_one
            and self._vocabulary.is_ontology_term(self._meant(to, conjuncts(to), ends))
        ):
            # Its name says enough, and its kind would only lengthen the sentence.
            node = replace(node, classes=(), usual=None)
        return Link(self._vocabulary.property(part.relation), part.inverse, node)

    @staticmethod
    def _comparisons(parts: list[Query]) -> Iterator[Clause]:
        for scale in ("number", "date"):
            if bounds := [part.bound for part in parts if isinstance(part, Compare) and part.scale == scale]:
                yield said.Within(tuple(bounds), scale)

    def _clauses(self, part: Query, ids: Ids, beside: list[Query]) -> list[Clause]:
        """What a part says of terms like `ids`, `beside` what else is said of them."""
        match part:
            case Related():
                return [self._link(part)]
            case Compare():
                return []
            case Words(text):
                return [said.Holds(text, "words")]
            case Text(text):
                return [said.Holds(text, "attributes")]
            case Like(text, where):
                return [said.Holds(text, where)]
            case Not(inner):
                return [said.Among(self.node(self._unclassed(inner), ids, beside), negated=True)]
            case Or(sides):
                return [said.Either(tuple(self.node(self._unclassed(side), ids, beside) for side in sides))]
            case Having():
                return self._having(part, ids, beside)
            case Compared(_, measure, operator, other, total):
                # That the others have a value to compare with goes without saying.
                known = [] if measure.scale == "count" else [Related(*_first(measure))]
                others = self.node(other, known=known)
                return [said.Against(self._quantity(measure, ids, []), operator, others, total)]
            case Exceeds():
                high, low = (self._quantity(each, ids, []) for each in part.measures)
                return [said.Above(high, ">=" if part.or_equal else ">", low)]
            case Same(_, path, other_path):
                return [said.Meets(self.path(ids, path), self.path(ids, other_path))]
        return [said.Among(self.node(part))]

    def _unclassed(self, side: Query) -> Query:
        """An alternative or an exclusion without the classes that its links already imply."""
        parts = conjuncts(side)
        rest = joined([part for part in parts if not is_class(part)])
        is_implied = is_bounded(rest) and len(self.terms(rest)) == len(self.terms(side))
        return rest if is_implied and not any(map(self._names.is_name, parts)) else side

    def _having(self, part: Having, ids: Ids, beside: list[Query]) -> list[Clause]:
        """A comparison of values is said as the links that lead to them, so that none of those is passed over."""
        quantity = self._quantity(part.measure, ids, beside)
        if quantity.scale == "count" or quantity.total:
            admits_zero = bool(within_bounds(np.zeros(1), list(part.bounds))[0])
            return [
                said.Measured(replace(quantity, omits_zero=quantity.omits_zero and admits_zero), part.bounds)
            ]
        clause: Clause = said.Within(part.bounds, quantity.scale)
        for link in reversed(quantity.path):
            clause = replace(link, to=replace(link.to, clauses=(*link.to.clauses, clause)))
        return [clause, *([said.Among(quantity.condition)] if quantity.condition else [])]

    def _counted_link(self, measure: Measure, parts: list[Query]) -> Related | None:
        """The part, if any, that asks for at least one of just the terms that a measure counts."""
        if measure.scale != "count" or len(measure.path) > 1:
            return None
        ends = self._vocabulary.ends(step := measure.path[0])
        links = (
            part for part in parts if isinstance(part, Related) and (part.relation, part.inverse) == step
        )
        counted = self._narrowing(measure.end, ends)
        return next((part for part in links if self._narrowing(part.to, ends) == counted), None)

    def _narrowing(self, query: Query, ends: Ids) -> list[Query]:
        """A query's parts but for the classes that all of `ends` have."""
        return [
            part
            for part in conjuncts(query)
            if not is_class(part) or len(self._evaluator.among(ends, part)) < len(ends)
        ]

    def _quantity(self, measure: Measure, ids: Ids, beside: list[Query]) -> Quantity:
        tests_subject = len(measure.path) == 1 and not isinstance(measure.through, Top)
        return Quantity(
            self.path(ids, measure.path, measure.end, measure.through),
            measure.scale,
            measure.total,
            omits_zero=self._counted_link(measure, beside) is not None,
            condition=self.node(measure.through) if tests_subject else None,
        )

    def path(
        self, ids: Ids, steps: tuple[Step, ...], end: Query = ANYTHING, through: Query = ANYTHING
    ) -> Path:
        """The links from terms like `ids`, with the tests of the last node and of the one before it."""
        links = []
        for at, step in enumerate(steps, 1 - len(steps)):
            ids, test = self._vocabulary.followed(ids, step), {0: end, -1: through}.get(at, ANYTHING)
            stated = self.head(test).classes if conjuncts(test) else ()
            node = self.node(joined(self._narrowing(test, self._vocabulary.ends(step))), ids)
            usual: Element | None = stated[0][0] if stated and len(stated[0]) == 1 else node.usual
            node = replace(node, usual=usual, is_one=node.is_one and bool(node.names))
            links.append(Link(self._vocabulary.property(step.relation), step.inverse, node))
        return tuple(links)


def _first(measure: Measure) -> tuple[str, Query, bool]:
    return measure.path[0].relation, ANYTHING, measure.path[0].inverse
