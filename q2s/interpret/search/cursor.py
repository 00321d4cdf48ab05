"""The default search's cursor: a tree grown from some of the words, and the individuals now at its root."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from q2s.interpret.mentions import Mention
from q2s.interpret.ranking.feature import Part, total
from q2s.semplore.model.query import Query
from q2s.view.places import Place
from summarizer.arrays import Ids


@dataclass(eq=False)
class Cursor:
    #: Makes the query. Few cursors become readings, so it waits until then.
    query: Callable[[], Query]
    #: The query's answers.
    ids: Ids
    #: The words that it accounts for, how it understood them, and at what cost.
    mask: int = 0
    mentions: tuple[Mention, ...] = ()
    parts: tuple[Part, ...] = ()
    cost: float = 0.0

    #: The schema words that describe the root, and all in the tree that were taken as nouns.
    head: int = 0
    nouns: int = 0
    #: The words that name the root itself, as "Paris" does.
    name: int = 0
    #: Whether a value or a modifier lies somewhere in the tree.
    grounded: bool = False
    #: Whether the root is a superlative's result or a count of none, which nothing more may narrow.
    sealed: bool = False
    #: Whether the root is here only by a hop that no word asked for.
    aimless: bool = False
    #: Whether later branches ruled out some of the individuals that `name` matched.
    narrowed: bool = False
    #: The cursor that the last hop left, and through which port.
    origin: "Cursor | None" = None
    port: int = -1
    #: The C-Nodes of the tree's other nodes, as a bit mask.
    visited: int = 0
    #: If the root is values rather than individuals, their attribute.
    attribute: int | None = None

    #: Set once the cursor is placed in the summary.
    place: Place | None = None

    @property
    def at(self) -> Place:
        assert self.place is not None
        return self.place

    def pay(self, *parts: Part) -> "Cursor":
        self.parts += parts
        self.cost += total(parts)
        return self

    def extended(self, mentions: Sequence[Mention], parts: Sequence[Part]) -> "Cursor":
        """A copy at the same root that accounts for some more words."""
        grown = object.__new__(Cursor)
        grown.__dict__.update(self.__dict__)
        for mention in mentions:
            grown.mask |= mention.mask
            grown.mentions += (mention,)
        return grown.pay(*parts)

    def onward(
        self, query: Callable[[], Query], ids: Ids, mentions: Sequence[Mention], parts: Sequence[Part]
    ) -> "Cursor":
        """The cursor one edge further on."""
        grown = Cursor(query, ids, self.mask, self.mentions, self.parts, self.cost, nouns=self.nouns)
        grown.grounded, grown.origin, grown.visited = self.grounded, self, self.visited | self.at.bits
        return grown.extended(mentions, parts)


class Move(NamedTuple):
    """A cursor that could be made. Making it consults the data, so that waits until its turn comes."""

    #: No more than the cost of the cursor.
    cost: float
    mask: int
    #: Where it leads: a place, beyond a port, or None for values, from which no way leads on.
    to: Place | int | None
    make: Callable[[], Cursor | None]
    #: About how many ids and triples making it reads.
    reads: float = 0
