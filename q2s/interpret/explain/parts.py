"""A query taken apart into everything that it says of one node, each thing once."""

from collections.abc import Sequence
from dataclasses import replace

from q2s.semplore.model.comparisons import Compared, Exceeds, TwoPaths
from q2s.semplore.model.query import And, Concept, Having, Or, Query, Related, Top


def _key(part: Query) -> Query:
    """Equal for parts that say the same once their `of` stands beside them."""
    match part:
        case Having(_, measure, bounds):
            return Having(Top(), measure, bounds)
        case Compared() | TwoPaths():
            return replace(part, of=Top())
    return part


def _without(parts: list[Query], said: list[Query]) -> list[Query]:
    keys = set(map(_key, said))
    return [part for part in parts if _key(part) not in keys]


def conjuncts(query: Query) -> list[Query]:
    """A test that picks from its `of` stands beside the parts of that. What alternatives share is said once."""
    match query:
        case Top():
            return []
        case And(parts):
            return list({_key(each): each for part in parts for each in conjuncts(part)}.values())
        case Having(of) | Compared(of) | TwoPaths(of):
            return [*_without(conjuncts(of), [query]), query]
        case Or(parts) if parts:
            sides = list(map(conjuncts, parts))
            # A test keeps its own side's `of`, so it can be shared only where that is the same too.
            shared = [part for part in sides[0] if all(part in side for side in sides[1:])]
            own = [_without(side, shared) for side in sides]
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
    if isinstance(other, Exceeds):
        return (part.relation, part.inverse) in (other.path[0], other.other_path[0])
    if isinstance(other, Having | Compared) and other.measure.scale != "count":
        return other.measure.path[0] == (part.relation, part.inverse)
    return False


def essentials(query: Query, known: Sequence[Query] = ()) -> list[Query]:
    """The conjuncts without what goes without saying, or is `known` of the same terms."""
    parts = _without(conjuncts(query), list(known)) or conjuncts(query)
    return [part for part in parts if not any(_follows(part, other) for other in parts)]
