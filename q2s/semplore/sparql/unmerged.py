"""Merged namesakes take a subquery, which a store may run again for every row. Most queries need none."""

import numpy as np

from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.query import And, Concept, Not, Or, Query, Related, is_bounded


def unmerged(query: Query, evaluator: Evaluator) -> Query:
    """The query with the classes and relations as they were before namesakes were merged."""
    plain = evaluator.core.unmerged
    match query:
        case Concept(iri) if iri in plain:
            return unmerged(Concept(plain[iri]), evaluator)
        case Related(relation, to, inverse):
            while relation in plain:
                relation = plain[relation]
            return Related(relation, unmerged(to, evaluator), inverse, name=query.name)
        case And(parts) | Or(parts):
            return type(query)(unmerged(part, evaluator) for part in parts)
        case Not(part):
            return Not(unmerged(part, evaluator))
    return query


def is_merged(query: Query, evaluator: Evaluator) -> bool:
    return bool(evaluator.core.unmerged) and is_bounded(query) and unmerged(query, evaluator) != query


def simplest(query: Query, evaluator: Evaluator) -> Query:
    """The unmerged query if that has the same answers, as the books by an author of some name do."""
    if not is_merged(query, evaluator):
        return query
    plain = unmerged(query, evaluator)
    return plain if np.array_equal(evaluator.ids(plain), evaluator.ids(query)) else query
