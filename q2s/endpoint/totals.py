"""A table's groups and totals as one SPARQL query, so that the store sends a row for each group and not each triple.

Only what every store works out exactly is asked of it: counts, and decimals that are written as such. Quotients,
the order and the limit are left to the index.
"""

import re
from collections.abc import Iterator
from math import prod

import numpy as np

from q2s.endpoint import relation
from q2s.endpoint.cache import Cells
from q2s.endpoint.decomposition import MOST_PARTS, Decomposer
from q2s.endpoint.entity_query import store_writer
from q2s.endpoint.postings import RemoteCore
from q2s.endpoint.protocol import paging
from q2s.endpoint.protocol.client import Row
from q2s.errors import SourceError
from q2s.rdf.terms import text_of
from q2s.semplore.execution.evaluate import Evaluator, Groups
from q2s.semplore.model.paths import Path, Step
from q2s.semplore.model.query import Top
from q2s.semplore.model.select import Field, Select, Total
from q2s.semplore.notation import as_lines
from q2s.semplore.sparql.joins import Joins
from q2s.semplore.sparql.measures import AGGREGATES, counted, subquery
from q2s.semplore.sparql.writing import PatternWriter
from q2s.semplore.tables.rows import GAP, numbered
from summarizer.arrays import Floats, Ids

#: Stands for a missing key, since rows are paged and compared whole.
_NO_KEY = "<urn:q2s:none>"
#: Numbers that every store's decimals hold. Only whole ones add up there to just what they do in the index.
_WHOLE, _DECIMAL = "-?[0-9]{1,12}", r"-?[0-9]{1,12}(\.[0-9]{1,6})?"
#: The parts of the query that count the subjects, and that list the groups. Two for each total follow.
_SUBJECTS, _GROUPS, _TOTALS = range(3)


class StoreTotals:
    """Of a grouped `select`, whose subjects are `ids`."""

    def __init__(self, core: RemoteCore, evaluator: Evaluator, select: Select, ids: Ids) -> None:
        self._core, self._evaluator, self._select, self._ids = core, evaluator, select, ids
        self._parts = Decomposer(core)
        self._keys = [key for key in select.keys if isinstance(key, Field)]

    def _ends(self, path: Path) -> Ids:
        return self._core.relation(*path[-1].reversed()).sources if path else self._ids

    def _is_step(self, step: Step, is_last: bool) -> bool:
        """A path may end in an attribute, but no join of the store's may run through a literal."""
        if self._parts.is_edge(step.relation):
            return True
        return is_last and not step.inverse and self._parts.is_named(step.relation)

    def _can_follow(self, field: Field) -> bool:
        steps = (self._is_step(step, at == len(field.path)) for at, step in enumerate(field.path, 1))
        return not field.part and all(steps) and self._parts.is_structured(field.end, is_nested=True)

    def _are_told_apart(self, path: Path) -> bool:
        """A store may take two literals of one value, such as 1 and 1.0, for the same term."""
        if not self._core.dictionary.are_literals(self._ends(path)[:1]).any():
            return True
        reader = self._core.quantities(path[-1].relation) if path else None
        if reader is None or "date" in reader.scales:
            return False
        numbers = reader.read("number").values
        return len(np.unique(numbers, equal_nan=False)) == len(numbers)

    def _can_group_by(self, key: Field) -> bool:
        has_blanks = (self._ends(key.path)[-1:] >= self._core.dictionary.first_blank).any()
        is_tested = not key.path and not isinstance(key.end, Top)
        return self._can_follow(key) and self._are_told_apart(key.path) and not (has_blanks or is_tested)

    def _can_total(self, total: Total) -> bool:
        field = total.source
        if not isinstance(field, Field) or not self._can_follow(field) or total.scale != "number":
            return False
        if total.own_count or total.function in ("count", "share"):
            return self._are_told_apart(field.path)
        ends, dictionary = self._ends(field.path), self._core.dictionary
        if not field.path or not dictionary.are_literals(ends).all():
            return False
        is_added, values = total.function in ("sum", "average"), self._core.relation(*field.path[-1])
        if is_added and values.size > len(values.sources) and not self._are_told_apart(field.path):
            return False
        odd = f"(?m)^(?!{_WHOLE if is_added else _DECIMAL}$)"
        return not re.search(odd, as_lines(dictionary.texts(ends)))

    def is_worth_asking(self) -> bool:
        """Whether the store can work it all out, and would else have to send more than a few triples."""
        select = self._select
        if len(self._keys) < len(select.keys) or not all(map(self._can_group_by, self._keys)):
            return False
        if not all(map(self._can_total, select.totals)):
            return False
        fields = [*self._keys, *(each.source for each in select.totals if isinstance(each.source, Field))]
        steps = [step for field in fields for step in field.path]
        stored = {step.relation for step in steps if self._core.in_store(step.relation)}
        triples = sum(self._core.relation(each).size for each in stored)
        return (
            len(steps) + sum(each.end._size for each in fields) <= MOST_PARTS
            and triples > relation.REQUEST_ROWS
        )

    def _branches(
        self, writer: PatternWriter, joins: Joins, keys: list[str]
    ) -> Iterator[tuple[int, list[str]]]:
        """Numbered subqueries, each with the keys, the number of values in ?v1, and their total in ?v2."""

        def branch(by: list[str], apart: list[str], lines: list[str], total: str = "") -> list[str]:
            head = " ".join([*by, "(COUNT(*) AS ?v1)", f"({total} AS ?v2)" if total else ""])
            rows = subquery(f"DISTINCT {' '.join(dict.fromkeys([*by, *apart]))}", lines)
            return subquery(head, rows, f"GROUP BY {' '.join(by)}" if by else "")

        grouped, subject = joins.in_a_group(keys), joins.subject
        yield _SUBJECTS, branch([], [subject], joins.members)
        if keys:
            yield _GROUPS, branch(keys, [subject], joins.lines() + grouped)
        for at, total in enumerate(self._select.totals):
            field, part = total.source, _TOTALS + 2 * at
            assert isinstance(field, Field)
            aggregate = AGGREGATES.get(total.function, "").replace("AVG", "SUM")
            if total.own_count:
                lines, count = counted(writer, joins.members, subject, total.own_count)
                yield (
                    part,
                    branch(keys, [subject, count], joins.lines() + grouped + lines, f"{aggregate}({count})"),
                )
                continue
            value, owner, _ = joins.end_of(field, is_totalled=True)
            every = [*joins.lines(field), *grouped, f"FILTER(BOUND({value}))"]
            kept = every + writer.tested(field.end, value)
            if aggregate:
                yield (
                    part,
                    branch(keys, [owner, value], kept, f"{aggregate}({writer.xsd('decimal')}(STR({value})))"),
                )
            else:
                yield part, branch(keys, [value], kept)
            if total.function == "share":
                yield part + 1, branch([], [value], kept if keys else every)

    def _query(self, members: str) -> paging.Select:
        writer = store_writer(self._evaluator)
        joins = Joins(writer, self._select, "?v0", subquery("DISTINCT ?v0", [members]))
        keys = [joins.end_of(key).variable for key in self._keys]
        names = [f"v{at + 4}" for at in range(len(keys))]
        heads = (f"(COALESCE({key}, {_NO_KEY}) AS ?{name})" for key, name in zip(keys, names, strict=True))
        branches = " UNION ".join(
            f"{{ {' '.join(map(str.strip, lines))} BIND({part} AS ?v3) }}"
            for part, lines in self._branches(writer, joins, list(dict.fromkeys(keys)))
        )
        text = f"SELECT {' '.join(heads)} ?v3 ?v1 (STR(COALESCE(?v2, 0)) AS ?t0) WHERE {{ {branches} }}"
        return paging.Select(text, (*names, "v3", "v1", "t0"))

    def _cells(self, rows: list[Row]) -> Cells:
        """The keys' ids, the part, the number of values, and the bits of their total."""
        store, size = self._core.store, len(self._keys)
        cells = np.full((len(rows), size + 3), GAP, np.int64)
        for at in range(size):
            named = [row[at] != _NO_KEY for row in rows]
            cells[named, at] = store.cells([row[at : at + 1] for row in rows if row[at] != _NO_KEY], 1)[:, 0]
        cells[:, size:-1] = store.cells([row[size:-1] for row in rows], 0, 2)
        try:
            cells[:, -1] = np.array([text_of(row[-1]) for row in rows], np.float64).view(np.int64)
        except ValueError:
            raise SourceError(f"{store.client.name} did not answer a total with a number.") from None
        return cells

    def _asked(self, members: str) -> Cells:
        query, store = self._query(members), self._core.store
        groups = min(len(self._ids), prod(len(self._ends(key.path)) for key in self._keys))

        def ask() -> Cells:
            rows = paging.counted(store.client, query, (groups + 1) * (len(self._select.totals) + 1), np.inf)
            return self._cells(rows or [])

        return store.remembered(query.text.encode(), ask)

    def groups(self, members: str) -> Groups | None:
        """`members` binds ?v0 to the subjects. None if the store does not answer whole, or about other subjects."""
        try:
            *keys, parts, sizes, bits = self._asked(members).T
        except SourceError:
            return None
        if sizes[parts == _SUBJECTS].tolist() != [len(self._ids)]:
            return None
        numbers, firsts = numbered(keys, len(parts))
        listed = np.sort(numbers[parts == _GROUPS]) if keys else np.zeros(1, np.int64)
        # Each part speaks once of a group, and with keys only the wholes of shares are of no group.
        is_astray = (parts >= _TOTALS) & (parts % 2 == 0) & ~np.isin(numbers, listed)
        if is_astray.any() or len(numbered([numbers, parts], len(parts))[1]) < len(parts):
            return None

        def column(part: int, values: Cells | Floats, missing: float) -> Floats:
            found, mine = np.full(len(firsts), missing), (parts == part) & (sizes > 0)
            found[numbers[mine]] = values[mine]
            return found.take(listed)

        columns: Groups = {
            key: ids.take(firsts).take(listed).astype(np.int32)
            for key, ids in zip(self._keys, keys, strict=True)
        }
        for at, total in enumerate(self._select.totals):
            part = _TOTALS + 2 * at
            counts, values = column(part, sizes, 0.0), column(part, bits.view(np.float64), np.nan)
            if (abs(values) >= 2**53).any():
                return None
            match total.function:
                case "count":
                    values = counts
                case "share":
                    values = counts / (sizes[parts == part + 1].sum() or np.nan)
                case "average":
                    values /= np.maximum(counts, 1)
            columns[total] = values
        return columns
