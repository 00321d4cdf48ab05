"""What the nodes and relations of a query are called, going by the schema and by the answers themselves."""

from functools import lru_cache

from rdflib import URIRef

from q2s.index.snapshot import Index
from q2s.interpret.english import words as english
from q2s.interpret.english.voice import Voice, voice
from q2s.interpret.english.wording import listed, quoted
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.query import (
    And,
    Concept,
    Extreme,
    Having,
    Measure,
    OneOf,
    Or,
    Query,
    Related,
    Top,
    is_bounded,
)
from q2s.view.labels import Labels
from summarizer.schema import VALUE_NAME, Element
from summarizer.words import split_words


def conjuncts(query: Query) -> list[Query]:
    """Everything that is said of one node."""
    match query:
        case And(parts):
            return [each for part in parts for each in conjuncts(part)]
        case Having(of, measure):
            implied = (
                None
                if measure.scale == "count"
                else Related(measure.path[0].relation, inverse=measure.path[0].inverse)
            )
            return [*(part for part in conjuncts(of) if part != implied), query]
    return [] if isinstance(query, Top) else [query]


def is_class(part: Query) -> bool:
    if isinstance(part, Or):
        return bool(part.parts) and all(isinstance(each, Concept) for each in part.parts)
    return isinstance(part, Concept)


def either_side(part: Query) -> Query:
    """One of a numbered pair of relations to the same node, to stand for both."""
    if isinstance(part, Or) and len(part.parts) == 2:
        one, other = part.parts
        if isinstance(one, Related) and isinstance(other, Related):
            alike = (one.relation[:-1], one.to, one.inverse) == (other.relation[:-1], other.to, other.inverse)
            return one if alike else part
    return part


class Nouns:
    def __init__(self, index: Index, evaluator: Evaluator, labels: Labels) -> None:
        self._index, self._evaluator, self._labels = index, evaluator, labels
        self._schema, self._dictionary = index.rack.schema, index.core.dictionary
        self.kind = lru_cache(None)(self._kind)

    def element(self, iri: URIRef) -> Element:
        found = self._dictionary.find(iri)
        known = (
            None if found is None else self._schema.properties.get(found) or self._schema.classes.get(found)
        )
        return known or Element(-1, str(iri), (), "")

    def voice(self, relation: URIRef) -> Voice:
        return voice(self.element(relation))

    def is_one(self, query: Query) -> bool:
        return is_bounded(query) and len(self._evaluator.ids(query)) == 1

    def _kind(self, query: Query) -> str | None:
        """A class of the query's answers, whether or not the query demands it, in the singular."""
        while isinstance(query, Extreme):
            query = query.of
        parts = conjuncts(query)
        stated = [self.element(part.iri) for part in parts if isinstance(part, Concept)]
        specific = [each for each in stated if not any(each.id in other.ancestors for other in stated)]
        if specific:
            return " ".join(dict.fromkeys(each.noun for each in specific))
        for part in parts:
            if isinstance(part, Or) and is_class(part):
                return listed([str(self.kind(each)) for each in part.parts], "or")
        if not is_bounded(query):
            return None
        # A named thing goes by its own class; any other by the class that is usual for its relation.
        edges = [] if any(map(self.is_name, parts)) else [part for part in parts if isinstance(part, Related)]
        among = self._index.core.relation(edges[0].relation, edges[0].inverse).sources if edges else None
        concept = self._labels.concept(self._evaluator.ids(query), among)
        return concept.noun if concept else None

    def is_name(self, part: Query) -> bool:
        """Whether a constraint only says which individuals, by a label or outright."""
        if isinstance(part, Related):
            names = self._schema.labels + self._schema.aliases
            return not part.inverse and isinstance(part.to, OneOf) and self.element(part.relation).id in names
        if isinstance(part, Or):
            sides = list(map(conjuncts, part.parts))
            plain = all(is_class(each) or self.is_name(each) for side in sides for each in side)
            return bool(sides) and plain and all(any(map(self.is_name, side)) for side in sides)
        return isinstance(part, OneOf)

    def _names(self, query: Query) -> list[str]:
        match query:
            case Related(_, to):
                return self._names(to)
            case And(parts) | Or(parts):
                return [name for part in parts for name in self._names(part)]
            case OneOf(terms):
                ids = map(self._dictionary.find, terms)
                return [
                    str(term) if at is None else self._labels.label(at)
                    for term, at in zip(terms, ids, strict=True)
                ]
        return []

    def choice(self, query: Query) -> str:
        """The names or values that a constraint lists, each spelling once."""
        spelt: dict[object, str] = {}
        for name in self._names(query):
            spelt.setdefault(tuple(split_words(name)) if name[:1].isalpha() else name, quoted(name))
        names = list(spelt.values())
        return (
            listed(names if len(names) <= 4 else [*names[:3], f"{len(names) - 3} others"], "or") or "nothing"
        )

    def called(self, names: list[Query]) -> str:
        """A node's name. One picked out from its namesakes is told from them by a neighbour."""
        picked = next((part for part in names if isinstance(part, OneOf) and self.is_one(part)), None)
        if picked is None or len(names) == 1:
            return " ".join(dict.fromkeys(map(self.choice, names)))
        neighbours = self._labels.neighbours(int(self._evaluator.ids(picked)[0]))
        return self.choice(picked) + (f" ({neighbours[0]})" if neighbours else "")

    def of_property(self, relation: URIRef, owner: str | None = None) -> str:
        """A property as a noun, without its owner's class in front or a closing side number."""
        words = [word for word in self.voice(relation).words if not word.isdigit()]
        return " ".join(words[1:] if len(words) > 1 and owner and words[0] in owner.split() else words)

    def role(self, part: Related) -> str | None:
        """The relation's noun, if it stands for the answers."""
        form = self.voice(part.relation)
        if form.is_verb or form.subject_acts == part.inverse:
            return None
        word = self.of_property(part.relation, self.kind(part.to) if part.inverse else None)
        return f"{word} term" if word in ("broader", "narrower") else word

    def beyond_link(self, part: Related) -> list[Related]:
        """If a relation leads to link nodes and only on from there, the relations that lead on."""
        rack = self._index.rack
        if not is_bounded(part.to) or not rack.c_nodes["link"].any():
            return []
        ends = self._evaluator.ids(part.to)
        # One end that is no link settles it, and most first ones are not.
        for some in (ends[:1], ends):
            nodes = rack.nodes_of(rack.kinds_of(some))
            if not rack.c_nodes["link"][nodes].all():
                return []
        if not len(nodes) or self._dictionary.are_literals(self._evaluator.ids(part)[:1]).any():
            return []
        onward = [either_side(each) for each in conjuncts(part.to) if not is_class(each)]
        related = [each for each in onward if isinstance(each, Related) and not self.is_value(each)]
        return related if related == onward else []

    def is_value(self, part: Related) -> bool:
        """Whether a relation leads to literals."""
        literals = is_bounded(part.to) and self._dictionary.are_literals(self._evaluator.ids(part.to)).any()
        return not part.inverse and bool(literals)

    def is_time(self, measure: Measure) -> bool:
        a_edges = self._index.rack.a_edges
        mine = a_edges[a_edges["predicate"] == self.element(measure.path[-1].relation).id]
        are_years = mine["years"].sum() > 0.9 * mine["count"].sum()
        return measure.scale == "date" or bool(measure.scale == "number" and are_years)

    def of_measure(self, measure: Measure, kind: str | None) -> str:
        *before, last = measure.path
        if measure.scale != "count":
            if before and VALUE_NAME.search(self.element(last.relation).names[0]):
                return self.of_property(before[-1].relation, kind)
            owner = self.kind(Related(last.relation)) if before else None
            return f"{owner or ''} {self.of_property(last.relation, owner or kind)}".strip()
        ends = Related(last.relation, inverse=not last.inverse)
        role = self.role(ends) if isinstance(measure.end, Top) else None
        things = english.plural(
            role or self.kind(ends if isinstance(measure.end, Top) else measure.end) or "thing"
        )
        relations = [quoted(self.element(step.relation).noun) for step in measure.path]
        return things if role and not before else f"{things} (by {listed(relations)})"
