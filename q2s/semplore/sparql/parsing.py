"""Tree-shaped SPARQL with one answer variable, as a query. Whatever else it is given, it refuses by name."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache, reduce
from operator import and_
from typing import Any

from rdflib import RDF, Literal, URIRef, Variable

from q2s.errors import QueryError
from q2s.semplore.model.boolean import DEEPEST, TOO_DEEP
from q2s.semplore.model.query import Concept, Count, Not, OneOf, Or, Query, Related, Text, Top
from q2s.semplore.sparql import filters
from q2s.semplore.sparql.syntax import Node, parse, shown, unsupported, variables
from q2s.semplore.vocabulary import TEXT

_CLAUSES = {
    "datasetClause": ("FROM", "All graphs are searched as one."),
    "groupby": ("GROUP BY", ""),
    "having": ("HAVING", ""),
    "orderby": ("ORDER BY", "Answers come ranked by their scores."),
    "limitoffset": ("LIMIT or OFFSET", "Slice the answers instead, or use --limit and --offset."),
    "valuesClause": ("VALUES after the braces", "Put it inside them."),
}
_PATTERNS = {
    "OptionalGraphPattern": "OPTIONAL",
    "GraphGraphPattern": "GRAPH",
    "ServiceGraphPattern": "SERVICE",
    "Bind": "BIND",
}
#: The patterns that bind their variables, where the others only test them.
_BINDING = ("TriplesBlock", "InlineData", "GroupOrUnionGraphPattern")


@lru_cache(256)
def from_sparql(text: str) -> tuple[Query | Count, str]:
    """The query, and the name of its answer variable. Parsing takes longer than most queries, so it is kept."""
    select = parse(text)
    if select.kind != "SelectQuery":
        raise unsupported(select.kind.removesuffix("Query").upper())
    for clause, refusal in _CLAUSES.items():
        if clause in select:
            raise unsupported(*refusal)
    named = dict.fromkeys(each for each in variables(select["where"]) if ":" not in each)
    heads = select.get("projection") or [{"var": each} for each in named]
    if len(heads) != 1:
        advice = "Select one variable; the answers' table() has the others."
        raise unsupported(f"Selecting {len(heads)} variables", advice)
    head = heads[0]
    if "var" in head:
        return _group(select["where"], head["var"]), str(head["var"])
    count = head["expr"]
    if not (isinstance(count, Node) and count.kind == "Aggregate_Count"):
        raise unsupported("An expression or aggregate other than COUNT in SELECT")
    if not count.get("distinct") or not isinstance(count["vars"], Variable):
        raise unsupported("Counting rows", "Write COUNT(DISTINCT ?x), with the variable to count.")
    return Count(_group(select["where"], count["vars"])), str(head["evar"])


def _along(path: Any, to: Query, inverse: bool, name: str = "") -> Query:
    """The terms from which a property path leads into `to`."""
    if isinstance(path, Variable):
        raise unsupported(f"A variable as the predicate ({shown(path)})")
    if path == TEXT:
        raise QueryError('q2s:text takes a variable and a string, as in ?x q2s:text "words".')
    if isinstance(path, URIRef):
        match to:
            case OneOf([URIRef() as concept]) if path == RDF.type and not inverse and not name:
                return Concept(concept)
        return Related(path, to, inverse, name=name)
    match path.kind:
        case "PathEltOrInverse":
            return _along(path["part"], to, not inverse, name)
        case "PathAlternative":
            return Or(_along(each, to, inverse, name) for each in path["part"])
        case "PathSequence":
            for step in path["part"] if inverse else reversed(path["part"]):
                to, name = _along(step, to, inverse, name), ""
            return to
        case "PathElt":
            advice = "Subclasses and transitive properties are already inferred."
            raise unsupported(f"The path operator {path['mod']}", advice)
    raise unsupported("A negated property path (!)")


def _parts(group: Node) -> Iterator[Node]:
    """A group's patterns, with braces that change nothing taken off."""
    if group.kind == "SubSelect":
        raise unsupported("A subquery")
    for part in group.get("part", []):
        if part.kind in _PATTERNS:
            raise unsupported(_PATTERNS[part.kind])
        if part.kind == "GroupOrUnionGraphPattern" and len(part["graph"]) == 1:
            inner = list(_parts(part["graph"][0]))
            yield from inner if all(each.kind in _BINDING for each in inner) else [part]
        else:
            yield part


def _bound_by(parts: list[Node]) -> set[Variable]:
    """The variables that some patterns can bind."""
    bound: set[Variable] = set()
    for part in parts:
        if part.kind == "GroupOrUnionGraphPattern":
            bound.update(*(_bound_by(list(_parts(branch))) for branch in part["graph"]))
        elif part.kind in _BINDING:
            bound.update(variables(part))
    return bound


def _joint(part: Any, outside: set[Variable], construct: str) -> Variable:
    """The one variable by which a nested part hangs in the tree."""
    shared = sorted(outside.intersection(variables(part)))
    if not shared:
        raise unsupported(f"A {construct} that shares no variable with the patterns around it")
    if len(shared) > 1:
        names = " and ".join(map(shown, shared))
        raise unsupported(
            f"A {construct} that shares several variables ({names}) with the patterns around it"
        )
    return shared[0]


def _group(group: Node, root: Variable, given: bool = False) -> Query:
    """What a group says of `root`. It is `given` under EXISTS, where the patterns outside have bound it."""
    parts, tree = list(_parts(group)), _Tree()
    if root not in _bound_by(parts) and not given:
        raise QueryError(f"No pattern binds {shown(root)} in the braces that need it.")
    for at, part in enumerate(parts):
        others = parts[:at] + parts[at + 1 :]
        match part.kind:
            case "TriplesBlock":
                for run in part["triples"]:
                    for first in range(0, len(run), 3):
                        tree.add_triple(*run[first : first + 3])
            case "InlineData":
                tree.add_values(part)
            case "GroupOrUnionGraphPattern":
                tested = set(variables([each for each in others if each.kind not in _BINDING]))
                joint = _joint(
                    part, _bound_by(others) | tested & _bound_by([part]) | {root}, "UNION or group"
                )
                branches = [_group(branch, joint) for branch in part["graph"]]
                tree.tests[joint].append(Or(branches) if len(branches) > 1 else branches[0])
            case "MinusGraphPattern":
                joint = _joint(part, _bound_by(parts[:at]), "MINUS")
                _joint(part, _bound_by(parts) | {root}, "MINUS")
                tree.tests[joint].append(Not(_group(part["graph"], joint)))
            case _:
                for test in filters.conjuncts(part["expr"]):
                    tree.add_filter(test, _joint(test, _bound_by(parts) | {root}, "FILTER"))
    return tree.rooted_at(root)


class _Tree:
    """The variables of one group: what each must be, and the paths between them."""

    def __init__(self) -> None:
        self.tests: dict[Variable, list[Query]] = defaultdict(list)
        self._edges: dict[Variable, list[tuple[Variable, Any, bool]]] = defaultdict(list)

    def add_triple(self, subject: Any, path: Any, object_: Any) -> None:
        if isinstance(subject, Variable) and isinstance(object_, Variable):
            if (object_, path, False) not in self._edges[subject]:
                self._edges[subject].append((object_, path, False))
                self._edges[object_].append((subject, path, True))
        elif isinstance(subject, Variable):
            is_text = path == TEXT and isinstance(object_, Literal)
            self.tests[subject].append(
                Text(str(object_)) if is_text else _along(path, OneOf([object_]), False)
            )
        elif isinstance(object_, Variable):
            self.tests[object_].append(_along(path, OneOf([subject]), True))
        else:
            raise unsupported("A triple pattern without a variable as its subject or object")

    def add_values(self, values: Node) -> None:
        if len(values.get("var", [])) != 1:
            raise unsupported("VALUES with other than one variable")
        rows = [row if isinstance(row, list) else [row] for row in values.get("value", [])]
        if not all(len(row) == 1 and isinstance(row[0], URIRef | Literal) for row in rows):
            raise unsupported("UNDEF, or a row of another length, in VALUES")
        self.tests[values["var"][0]].append(OneOf(row[0] for row in rows))

    def add_filter(self, test: Any, joint: Variable) -> None:
        self.tests[joint].append(filters.read(test, joint, lambda group: _group(group, joint, True)))

    def rooted_at(self, root: Variable) -> Query:
        seen = {root}

        def grow(variable: Variable, back: tuple[Variable, Any, bool] | None, depth: int) -> Query:
            if depth > DEEPEST:
                raise QueryError(TOO_DEEP)
            parts = list(self.tests[variable])
            for edge in self._edges[variable]:
                other, path, inverse = edge
                if edge == back:
                    continue
                if other in seen:
                    through = " and ".join(dict.fromkeys(map(shown, (other, variable))))
                    raise unsupported(f"A cycle (through {through})")
                seen.add(other)
                to = grow(other, (variable, path, not inverse), depth + 1)
                parts.append(_along(path, to, inverse, "" if ":" in other else str(other)))
            return reduce(and_, parts, Top())

        query = grow(root, None, 0)
        if apart := sorted({*self.tests, *self._edges} - seen):
            raise unsupported(
                f"A pattern that no variable joins to {shown(root)} (that of {shown(apart[0])})"
            )
        return query
