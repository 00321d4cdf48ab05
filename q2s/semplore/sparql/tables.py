"""A `Select` as SPARQL: optional joins along its layout, totals side by side, and a limit that keeps ties."""

from rdflib import URIRef

from q2s.semplore import times
from q2s.semplore.model.query import Top
from q2s.semplore.model.select import Column, Elapsed, Field, Order, Select, Total
from q2s.semplore.sparql.joins import Joins
from q2s.semplore.sparql.measures import AGGREGATES, Writer, block, counted, place, subquery
from q2s.semplore.sparql.quantities import day_number
from q2s.semplore.tables.layout import fields_of
from q2s.semplore.tables.sorting import KINDS
from q2s.semplore.tables.totals import gives_terms, whole_of

#: An error, which leaves a variable unbound.
_GAP = "1 / 0"
#: A packed time in millionths is an integer, and with this added it has 15 digits that sort as text.
_SHIFT, _DIGITS = 2 * times.LIMIT * 10**6, 15


class TableWriter:
    """A part that is said twice keeps its variables, since a subquery hides those that it does not select."""

    def __init__(self, writer: Writer, select: Select) -> None:
        self._writer, self._select, self._subject = writer, select, writer.variable(select.of)
        self._joins = Joins(writer, select, self._subject, writer.members(select.of, self._subject))
        self._variables: dict[Column, str] = {}
        #: For the earliest or latest time, the variable that has it in front as digits.
        self._stamps: dict[Column, str] = {}
        self._bindings: list[str] = []
        for key in select.keys:
            self._variables[key] = self._cell(key, self._bindings)
        self._bindings += self._joins.in_a_group(self._variables.values())

    def _bind(self, name: str, expression: str, lines: list[str]) -> str:
        variable = self._writer.fresh(name)
        lines.append(f"BIND({expression} AS {variable})")
        return variable

    def _whole(self, double: str) -> str:
        """A cast straight to an integer may fall just short, and be cut to the one below."""
        return f"{self._writer.xsd('integer')}(ROUND({self._writer.xsd('decimal')}({double})))"

    def _attribute(self, field: Field) -> URIRef | None:
        return self._joins.layout.attribute(field.path)

    def _are_iris(self, total: Total) -> bool:
        return self._writer.reader(self._attribute(fields_of(total.source)[0])).are_iris

    def _term(self, field: Field, lines: list[str], is_totalled: bool) -> str:
        variable = self._joins.end_of(field, is_totalled).variable
        if isinstance(field.end, Top) or (field.path and not is_totalled):
            return variable
        test = self._writer.tested(field.end, variable)[0].removeprefix("FILTER")
        return self._bind("kept", f"IF(BOUND({variable}) && {test}, {variable}, {_GAP})", lines)

    def _cell(self, column: Field | Elapsed, lines: list[str], is_totalled: bool = False) -> str:
        """A column's variable. What binds it after the joins is added to `lines`."""
        terms = [(self._term(each, lines, is_totalled), self._attribute(each)) for each in fields_of(column)]
        if isinstance(column, Field) and not column.part:
            return terms[0][0]
        days = [self._bind("day", self._writer.quantity(*each, "first day"), lines) for each in terms]
        if isinstance(column, Field):
            name, years = str(column.part), 10 if column.part == "decade" else 1
            value = f"FLOOR({days[0]} / {years * times.YEAR}) * {years}"
        elif (name := column.unit) == "years":
            value = f"FLOOR(({days[1]} - {days[0]}) / {times.YEAR})"
        else:
            value = f"{day_number(days[1])} - {day_number(days[0])}"
        return self._bind(name, self._whole(value), lines)

    def _joined(self, totalled: Field | Elapsed | None = None) -> list[str]:
        """The subjects with their keys, and with the terms of one total."""
        return self._joins.lines(totalled) + self._bindings

    def _values(self, total: Total, keys: list[str]) -> tuple[list[str], str]:
        """A subquery with each value that a group's total takes in, and their variable."""
        writer, field, function = self._writer, total.source, total.function
        if total.own_count:
            lines, count = counted(writer, self._joins.members, self._subject, total.own_count)
            value = self._bind("value", count, lines)
            kept = " ".join(dict.fromkeys([*keys, self._subject, value]))
            return subquery(f"DISTINCT {kept}", self._joined() + lines), value
        lines = []
        cell, apart = self._cell(field, lines, is_totalled=True), []
        read = cell
        if function not in ("count", "share") and isinstance(field, Field) and not field.part:
            is_mean_day = total.scale == "date" and function == "average"
            read = writer.quantity(cell, self._attribute(field), "first day" if is_mean_day else total.scale)
            read = day_number(self._bind("day", read, lines)) if is_mean_day else read
        if gives_terms(total):
            digits = f"STR({self._whole(f'{read} * 1000000')} + {_SHIFT})"
            datatype = f'STR(IF(LANG({cell}) = "", DATATYPE({cell}), {writer.xsd("string")}))'
            datatype = '""' if self._are_iris(total) else datatype
            read = f'CONCAT({digits}, {datatype}, " ", STR({cell}))'
        value = self._bind("value", read, lines)
        if function in ("sum", "average"):
            stops = (self._joins.end_of(each, True) for each in fields_of(field))
            apart = [variable for stop in stops for variable in (stop.owner, stop.variable)]
        kept = " ".join(dict.fromkeys([*keys, *apart, value]))
        return subquery(f"DISTINCT {kept}", self._joined(field) + lines), value

    def _total(self, total: Total, keys: list[str]) -> tuple[list[str], str]:
        """The patterns that a total needs, and its aggregate."""
        writer, field, function = self._writer, total.source, total.function
        values, value = self._values(total, keys)
        count = f"COUNT({value})"
        if function == "count":
            return values, count
        if function == "share":
            lines, whole = list[str](), writer.fresh("whole")
            cell = self._cell(whole_of(field, bool(keys)), lines, is_totalled=True)
            values += subquery(f"(COUNT(DISTINCT {cell}) AS {whole})", self._joined(field) + lines)
            divisor = f"MAX(COALESCE({whole}, 0))"
            return block(
                "{", values
            ), f"IF({divisor} > 0, {writer.xsd('double')}({count}) / {divisor}, {_GAP})"
        # The rows of other totals leave the value unbound, which would spoil the aggregate.
        neutral = {"minimum": f'{writer.xsd("double")}("INF")', "maximum": f'{writer.xsd("double")}("-INF")'}
        if gives_terms(total):
            neutral = {"minimum": '"9"', "maximum": '""'}
        name = "SUM" if function == "average" else AGGREGATES[function]
        aggregate = f"{name}(COALESCE({value}, {neutral.get(function, 0)}))"
        if function == "average":
            aggregate = f"{writer.xsd('double')}({aggregate}) / {count}"
            if total.scale == "date":
                aggregate = f"(({aggregate}) + {times.MARCH}) / {times.DAYS_A_YEAR}e0"
        return values, f"IF({count} > 0, {aggregate}, {_GAP})"

    def _groups(self, keys: list[str]) -> list[str]:
        if not self._select.totals:
            return subquery(f"DISTINCT {' '.join(keys)}", self._joined())
        branches: list[str] = []
        heads, after = list(keys), list[str]()
        for total in self._select.totals:
            (first, *rest), aggregate = self._total(total, keys)
            branches += [f"UNION {first}" if branches else first, *rest]
            variable = self._writer.fresh("stamp" if gives_terms(total) else total.function)
            heads.append(f"({aggregate} AS {variable})")
            if gives_terms(total):
                self._stamps[total] = variable
                datatype = f'IRI(SUBSTR(STRBEFORE({variable}, " "), {_DIGITS + 1}))'
                text = f'STRAFTER({variable}, " ")'
                term = f"IRI({text})" if self._are_iris(total) else f"STRDT({text}, {datatype})"
                variable = self._bind(total.function, term, after)
            self._variables[total] = variable
        return subquery(" ".join(heads), branches, f"GROUP BY {' '.join(keys)}" if keys else "") + after

    def _sort_key(self, order: Order, lines: list[str]) -> tuple[str, str]:
        """The variables of a cell's kind and of its value within that kind. Both are always bound."""
        key, cell = order.key, self._variables[order.key]
        ways = {"number": cell}
        if key in self._stamps:
            ways = {"date": f"SUBSTR({self._stamps[key]}, 1, {_DIGITS})"}
        elif isinstance(key, Field) and not key.part:
            attribute = self._attribute(key)
            ways = {
                scale: self._bind(scale, self._writer.quantity(cell, attribute, scale), lines)
                for scale in self._writer.reader(attribute).scales
            } | {"text": f"LCASE(STR({cell}))"}
        kind = str(KINDS.index("gap"))
        for name, value in reversed(ways.items()):
            kind = f"IF(BOUND({value if value[0] == '?' else cell}), {KINDS.index(name)}, {kind})"
        return self._bind("kind", kind, lines), self._bind(
            "key", f'COALESCE({", ".join(ways.values())}, "")', lines
        )

    def lines(self) -> list[str]:
        select = self._select
        keys = list(dict.fromkeys(self._variables[key] for key in select.keys))
        rows = self._groups(keys) if select.is_grouped else self._joined()
        sorts = [self._sort_key(each, rows) for each in select.order]
        by = " ".join(
            f"{kind} {'DESC' if each.descending else 'ASC'}({value})"
            for each, (kind, value) in zip(select.order, sorts, strict=True)
        )
        if select.is_cut:
            rows.append(f"FILTER(BOUND({self._variables[select.order[0].key]}))")
            sort_keys = " ".join(variable for pair in sorts for variable in pair)
            places = f"DISTINCT {' '.join(keys if select.is_grouped else [self._subject])} {sort_keys}"
            limit = "" if select.limit is None else f" LIMIT {place(select.limit)}"
            placed = subquery(places, rows, f"ORDER BY {by}{limit} OFFSET {place(select.offset)}")
            rows = block("{", rows) + subquery(f"DISTINCT {sort_keys}", placed)
        first, *others = (self._variables[each] for each in select.columns)
        owner = [self._subject] if select.shown != select.columns else []
        heads: list[str] = []
        for each in (first, *owner, *others):
            heads.append(f"({each} AS {self._writer.fresh('again')})" if each in heads else each)
        return block(f"SELECT DISTINCT {' '.join(heads)} WHERE {{", rows, f"}} ORDER BY {by}" if by else "}")
