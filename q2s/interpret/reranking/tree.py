"""A reading's tree laid flat: its nodes, and where each mention ended up."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from q2s.interpret.keywords import first_of
from q2s.interpret.mentions import Mention
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.finishing.finished import Finished


class Placed(NamedTuple):
    """A mention in its role, at a node of the tree. A node is the way to it from the root."""

    mention: Mention
    role: str
    node: tuple[int, ...]


def nodes_of(cursor: Cursor, node: tuple[int, ...]) -> Iterator[tuple[Cursor, tuple[int, ...]]]:
    yield cursor, node
    for at, (_, below) in enumerate(cursor.below):
        # Values belong to their owners' node.
        yield from nodes_of(below, node if cursor.attribute is not None else (*node, at))


def kinship(one: tuple[int, ...], other: tuple[int, ...]) -> str:
    """How the nodes of two neighbouring mentions lie."""
    if one == other:
        return "same node"
    if other[: len(one)] == one:
        return "next node down" if len(other) == len(one) + 1 else "further down"
    if one[: len(other)] == other:
        return "next node up" if len(one) == len(other) + 1 else "further up"
    return "other branch"


def placed_in(reading: Finished, nodes: Sequence[tuple[Cursor, tuple[int, ...]]]) -> list[Placed]:
    """The mentions of the tree and of its columns, in the order typed."""
    placed = [Placed(mention, role, node) for cursor, node in nodes for mention, role in cursor.uses]
    placed += (
        Placed(each.mention, each.role, tuple(~port for port in each.ports)) for each in reading.outputs
    )
    return sorted(placed, key=lambda each: first_of(each.mention.mask))
