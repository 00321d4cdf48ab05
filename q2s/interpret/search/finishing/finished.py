"""A reading as the search leaves it, with the tree that reranking looks at."""

from collections.abc import Callable, Hashable
from typing import Literal, NamedTuple

from q2s.interpret.mentions import Mention
from q2s.interpret.ranking.feature import Part
from q2s.interpret.search.cursor import Cursor
from q2s.semplore.model.select import Question

Form = Literal["things", "texts", "numbers", "dates", "count", "yes or no", "table", "totals", "groups"]


class Output(NamedTuple):
    """A mention that the answer's form took up rather than the tree: a column, say, so many hops from the root."""

    mention: Mention
    role: str
    ports: tuple[int, ...] = ()


class Finished(NamedTuple):
    cursor: Cursor
    form: Form
    query: Callable[[], Question]
    #: Equal for readings that give the same answers.
    key: Hashable
    #: The words that it leaves out.
    left: int
    parts: tuple[Part, ...]
    cost: float
    outputs: tuple[Output, ...] = ()

    @property
    def is_empty(self) -> bool:
        """Whether it has nothing to show. "No" and 0 are answers."""
        return self.cursor.empty and self.form not in ("count", "yes or no")
