"""What the parts of the page share about the chosen reading."""

from dataclasses import dataclass
from functools import cached_property

from rdflib import Literal

import q2s
from q2s.model import Ask, Count, Query, Select
from ui.place import Place
from ui.wording import backwards

#: The most facets of a kind that are offered, and the answers that stand for all when the page chooses a layout.
MOST_FACETS, SAMPLE = 40, 8


def facet_key(facet: q2s.Facet) -> str:
    """What a URL calls a relation."""
    return f"{facet.kind} {facet.iri}"


def facet_name(facet: q2s.Facet) -> str:
    if facet.kind != "incoming":
        return facet.label
    relation, colon, value = facet.label.partition(": ") if facet.value is not None else (facet.label, "", "")
    return f"{'mentioned in' if facet.iri == q2s.model.MENTIONS else backwards(relation)}{colon}{value}"


def is_one_value(query: object) -> bool:
    """Whether a query sums up all its subjects: a count, a yes or no, or totals without groups."""
    return isinstance(query, Count | Ask) or (isinstance(query, Select) and not query.keys)


@dataclass
class Result:
    kb: q2s.KnowledgeBase
    place: Place
    reading: q2s.Reading
    #: The reading's, after the steps of faceted search.
    answers: q2s.Answers

    @property
    def tree(self) -> Query:
        query = self.answers.query
        return query if isinstance(query, Query) else query.of

    @cached_property
    def subjects(self) -> q2s.Answers:
        """The terms that a count, a table or a yes or no is about. Otherwise the answers."""
        return self.answers if isinstance(self.answers.query, Query) else self.kb.query(self.tree)

    @cached_property
    def facets(self) -> q2s.Facets:
        return self.answers.facets(MOST_FACETS + 1)

    @cached_property
    def sample(self) -> list[q2s.Entity]:
        """The first of the subjects that are things."""
        terms = (each.term for each in self.subjects[:SAMPLE])
        return [self.kb.describe(term, 1) for term in terms if not isinstance(term, Literal)]

    @property
    def are_listed(self) -> bool:
        """Whether the answers are the subjects, and not groups, totals or what was read from them."""
        query = self.answers.query
        if isinstance(query, Select):
            return not query.is_grouped and query.columns[0] == q2s.model.Field()
        return isinstance(query, Query)
