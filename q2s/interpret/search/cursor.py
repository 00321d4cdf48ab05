"""The default search's cursor: a tree grown from some of the words, and the terms now at its root."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from q2s.interpret.mentions import Mention, Modifier, SchemaMention
from q2s.interpret.ranking.feature import Part, total
from q2s.semplore.model.query import Measure, Query
from q2s.view.places import Place
from summarizer.arrays import Ids

#: A mention, and the role that it was given: "class", "relation", "measure" and so on.
Use = tuple[Mention, str]
#: In place of a port: a branch that cannot be followed back, such as a negated one.
NO_PORT = -1
#: In place of where a move leads: out to the values of an attribute.
TO_VALUES = -2


class Measured(NamedTuple):
    """The comparison or superlative that last narrowed a root."""

    modifier: Modifier
    measure: Measure
    #: The word for the measure, if one was typed.
    named: SchemaMention | None
    #: The cursor that it narrowed.
    among: "Cursor"


@dataclass(eq=False)
class Cursor:
    #: Makes the query. Few cursors become readings, so it waits until then.
    query: Callable[[], Query]
    #: The query's answers. A cursor without any may still grow, into a reading that says so.
    ids: Ids
    #: The words that it accounts for, how it understood them, and at what cost.
    mask: int = 0
    mentions: tuple[Mention, ...] = ()
    parts: tuple[Part, ...] = ()
    cost: float = 0.0
    #: The tree: what is said of the root, and the cursors from which hops led here, each with its port.
    uses: tuple[Use, ...] = ()
    below: tuple[tuple[int, "Cursor"], ...] = ()

    #: The schema words that describe the root, and all in the tree that were taken as nouns.
    head: int = 0
    nouns: int = 0
    #: The words that name the root itself, as "Paris" does.
    name: int = 0
    #: The words of all the values, comparisons and superlatives in the tree. With none it is not *grounded*.
    anchors: int = 0
    #: Whether the root is a superlative's result, which nothing more may narrow.
    sealed: bool = False
    #: Whether the root is here only by a hop that no word asked for.
    aimless: bool = False
    #: How many such hops in a row led here, leaving aside those out of a link node.
    strayed: int = 0
    #: Whether later branches ruled out some of the individuals that `name` matched.
    narrowed: bool = False
    #: Whether it has paid for having no answers.
    empty: bool = False
    #: The cursor that the last hop left, and through which port.
    origin: "Cursor | None" = None
    port: int = NO_PORT
    #: The C-Nodes of the tree's other nodes, as a bit mask.
    visited: int = 0
    #: If the root is values rather than individuals, their attribute.
    attribute: int | None = None
    measured: Measured | None = None

    #: Set once the cursor is placed in the summary. Values stand where their owners do.
    place: Place | None = None

    @property
    def at(self) -> Place:
        assert self.place is not None
        return self.place

    @property
    def ranking(self) -> Measured | None:
        """The superlative that kept several places, so that their order matters."""
        return self.measured if self.measured and self.measured.modifier.count > 1 else None

    def pay(self, *parts: Part) -> "Cursor":
        self.parts += parts
        self.cost += total(parts)
        return self

    def extended(self, uses: Sequence[Use], parts: Sequence[Part]) -> "Cursor":
        """A copy at the same root that accounts for some more words."""
        grown = object.__new__(Cursor)
        grown.__dict__.update(self.__dict__)
        return grown._taking(uses, parts)

    def _taking(self, uses: Sequence[Use], parts: Sequence[Part]) -> "Cursor":
        for use in uses:
            self.mask |= use[0].mask
            self.mentions += (use[0],)
            self.uses += (use,)
        return self.pay(*parts)

    def onward(
        self,
        query: Callable[[], Query],
        ids: Ids,
        uses: Sequence[Use],
        parts: Sequence[Part],
        port: int = NO_PORT,
    ) -> "Cursor":
        """The cursor one edge further on."""
        grown = Cursor(query, ids, self.mask, self.mentions, self.parts, self.cost, (), ((port, self),))
        grown.nouns, grown.anchors, grown.empty = self.nouns, self.anchors, self.empty
        grown.origin, grown.port, grown.visited = self, port, self.visited | self.at.bits
        return grown._taking(uses, parts)


class Move(NamedTuple):
    """A cursor that could be made. Making it consults the data, so that waits until its turn comes."""

    #: No more than the cost of the cursor.
    cost: float
    mask: int
    #: Where it leads: a place, or beyond a port.
    to: Place | int
    make: Callable[[], Cursor | None]
    #: About how many ids and triples making it reads.
    reads: float = 0
