"""A table's subjects and the terms that its fields lead to, as optional joins along its layout."""

from collections.abc import Iterable
from typing import NamedTuple

from q2s.semplore.model.select import Elapsed, Field, Select
from q2s.semplore.sparql.measures import Writer, block, follow
from q2s.semplore.tables.layout import Layout, Node, fields_of


class Stop(NamedTuple):
    variable: str
    #: The variable of its last owner.
    owner: str
    #: The patterns from the stop before.
    lines: list[str]


class Joins:
    """Each stop has one variable, however often it is written. `members` bind the variable `subject`."""

    def __init__(self, writer: Writer, select: Select, subject: str, members: list[str]) -> None:
        self._writer, self._select, self.layout = writer, select, Layout(select)
        self.subject, self.members = subject, members
        self._stops: dict[Node, Stop] = {(): Stop(subject, subject, [])}

    def _stop(self, node: Node) -> Stop:
        if node not in self._stops:
            start, end = self.layout.stops(node)[-2], node[-1].end
            path = tuple(hop.step for hop in node[len(start) :])
            lines, owner, variable = follow(self._writer, self._stop(start).variable, path, end)
            self._stops[node] = Stop(variable, owner, lines + self._writer.tested(end, variable))
        return self._stops[node]

    def end_of(self, field: Field, is_totalled: bool = False) -> Stop:
        return self._stop(self.layout.node(field, is_totalled))

    def lines(self, totalled: Field | Elapsed | None = None) -> list[str]:
        """The subjects with the terms of their keys, and with those of one total."""
        ends = [self.layout.node(field) for key in self._select.keys for field in fields_of(key)]
        ends += [self.layout.node(field, True) for field in (fields_of(totalled) if totalled else ())]
        stops = list(dict.fromkeys(stop for end in ends for stop in self.layout.stops(end)[1:]))
        return self.members + self._below((), stops)

    def _below(self, node: Node, stops: list[Node]) -> list[str]:
        children = (each for each in stops if self.layout.stops(each)[-2] == node)
        blocks = (block("OPTIONAL {", self._stop(each).lines + self._below(each, stops)) for each in children)
        return [line for each in blocks for line in each]

    def in_a_group(self, keys: Iterable[str]) -> list[str]:
        """The test that a row has a value for one of the keys' variables, where it may have none."""
        tests = " || ".join(f"BOUND({key})" for key in dict.fromkeys(keys))
        return [f"FILTER({tests})"] if self._select.may_leave_out else []
