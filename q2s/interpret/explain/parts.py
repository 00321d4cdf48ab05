"""A query taken apart into everything that it says of one node, each thing once."""

from q2s.semplore.model.comparisons import Compared, Same
from q2s.semplore.model.query import And, Concept, Having, Not, Or, Query, Related, Top


def conjuncts(query: Query) -> list[Query]:
    """A test that picks from its `of` stands beside the parts of that. What alternatives share is said once."""
    match query:
        case Top():
            return []
        case And(parts):
            return list(dict.fromkeys(each for part in parts for each in conjuncts(part)))
        case Having(of) | Compared(of) | Same(of):
            return [*conjuncts(of), query]
        case Or(parts) if parts:
            sides = list(map(conjuncts, parts))
            shared = [part for part in sides[0] if all(part in side for side in sides[1:])]
            own = [[part for part in side if part not in shared] for side in sides]
            return [*shared, Or(list(dict.fromkeys(map(joined, own))))] if all(own) else shared
    return [query]


def joined(parts: list[Query]) -> Query:
    return And(parts) if len(parts) > 1 else parts[0] if parts else Top()


def is_class(part: Query) -> bool:
    """Whether a part is a class, or a choice of classes."""
    if isinstance(part, Or):
        return bool(part.parts) and all(isinstance(each, Concept) for each in part.parts)
    return isinstance(part, Concept)


def _follows(part: Query, other: Query) -> bool:
    """Whether a part only asks for a relation that another part needs too."""
    if not isinstance(part, Related) or not isinstance(part.to, Top) or part is other:
        return False
    if isinstance(other, Related):
        return (other.relation, other.inverse) == (part.relation, part.inverse)
    if isinstance(other, Having | Compared) and other.measure.scale != "count":
        return other.measure.path[0] == (part.relation, part.inverse)
    return False


def essentials(query: Query) -> list[Query]:
    """The conjuncts without what goes without saying, also inside what they exclude."""
    parts = conjuncts(query)

    def trimmed(part: Query) -> Query:
        if not isinstance(part, Not):
            return part
        own = [each for each in conjuncts(part.part) if each not in parts]
        return Not(joined(own)) if own else part

    return [trimmed(part) for part in parts if not any(_follows(part, other) for other in parts)]
