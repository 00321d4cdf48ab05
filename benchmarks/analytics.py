"""Grouped and top-N queries on LUBM against the peers.

Each engine delivers ten rows. The peers get the short SPARQL that a person would write, which need not keep ties
nor find labels as we do. Every run of ours makes a new evaluator. Warm on our side is what is kept for an
attribute: how its values are spelt, and their order.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import q2s
from benchmarks.contest import Contest, challenge, difference, repeat, timed
from benchmarks.figures import Row, Target, against_peers
from benchmarks.lubm import UB
from benchmarks.peers import Peer, Rows
from benchmarks.workload import PREFIXES, UNIVERSITY
from q2s.model import Concept, Field, Order, Query, Related, Select, Step, Total

PAGE = 10
GROUPED, TOP = "Grouped queries", "Top-N queries"


class Analytic(NamedTuple):
    """A table that is sorted by its last column."""

    group: str
    name: str
    of: Query
    columns: tuple[Field | Total, ...]
    descending: bool
    #: The same for a peer, without its order and limit. Its last variable is ?key.
    sparql: str

    def select(self, limit: int | None) -> Select:
        return Select(self.of, self.columns, order=[Order(self.columns[-1], self.descending)], limit=limit)


def _field(*names: str) -> Field:
    """A name that starts with ^ is a step backwards."""
    return Field(Step(Concept(UB + name.lstrip("^")).iri, name[0] == "^") for name in names)


def _per(name: str, kind: str, by: str, pattern: str) -> Analytic:
    """The groups with the most members."""
    sparql = f"SELECT ?g (COUNT(DISTINCT ?x) AS ?key) WHERE {{ ?x a ub:{kind} . {pattern} }} GROUP BY ?g"
    return Analytic(GROUPED, name, Concept(UB + kind), (_field(*by.split()), Total("count")), True, sparql)


def _most(name: str, kind: str, counted: str, pattern: str) -> Analytic:
    """The members with the most of something."""
    sparql = f"SELECT ?x (COUNT(DISTINCT ?y) AS ?key) WHERE {{ ?x a ub:{kind} . {pattern} }} GROUP BY ?x"
    return Analytic(
        TOP, name, Concept(UB + kind), (Field(), Total("count", _field(*counted.split()))), True, sparql
    )


def _first(name: str, of: Query, pattern: str, attribute: str) -> Analytic:
    """The first in the order of an attribute."""
    sparql = f"SELECT DISTINCT ?x ?key WHERE {{ {pattern} . ?x ub:{attribute} ?key }}"
    return Analytic(TOP, name, of, (Field(), _field(attribute)), False, sparql)


WORKLOAD = (
    _per("students per department", "Student", "memberOf", "?x ub:memberOf ?g"),
    _per(
        "graduates per first university",
        "GraduateStudent",
        "undergraduateDegreeFrom",
        "?x ub:undergraduateDegreeFrom ?g",
    ),
    _per("professors per interest", "Professor", "researchInterest", "?x ub:researchInterest ?g"),
    _per(
        "graduates per adviser's interest",
        "GraduateStudent",
        "advisor researchInterest",
        "?x ub:advisor ?p . ?p ub:researchInterest ?g",
    ),
    _per(
        "papers per author's department",
        "Publication",
        "publicationAuthor worksFor",
        "?x ub:publicationAuthor ?p . ?p ub:worksFor ?g",
    ),
    Analytic(
        GROUPED,
        "staff and courses per department",
        Concept(UB + "Faculty"),
        (_field("worksFor"), Total("count"), Total("count", _field("teacherOf"))),
        True,
        "SELECT ?g (COUNT(DISTINCT ?x) AS ?n) (COUNT(DISTINCT ?c) AS ?key) "
        "WHERE { ?x a ub:Faculty ; ub:worksFor ?g OPTIONAL { ?x ub:teacherOf ?c } } GROUP BY ?g",
    ),
    _most("courses by students", "Course", "^takesCourse", "?y ub:takesCourse ?x"),
    _most("professors by papers", "Professor", "^publicationAuthor", "?y ub:publicationAuthor ?x"),
    _most(
        "teachers by students",
        "Faculty",
        "teacherOf ^takesCourse",
        "?x ub:teacherOf ?c . ?y ub:takesCourse ?c",
    ),
    _first(
        "graduates by address", Concept(UB + "GraduateStudent"), "?x a ub:GraduateStudent", "emailAddress"
    ),
    _first(
        "a university's staff by name",
        Related(UB + "worksFor", Related(UB + "subOrganizationOf", UNIVERSITY[1:-1])),
        f"?d ub:subOrganizationOf {UNIVERSITY} . ?x ub:worksFor ?d",
        "name",
    ),
)


def ask(kb: q2s.KnowledgeBase, question: Analytic, peers: Sequence[Peer], limit: float) -> Contest:
    table = kb.query(question.select(PAGE)).table(10**6)
    ours = [tuple(str(cell.term) if cell else "" for cell in row) for row in table.rows]
    if not ours:
        raise ValueError(f"{question.name} has no rows on this graph, so agreement would prove nothing.")

    def fault(results: list[Rows]) -> str:
        # Engines break ties differently. Our table has all the rows that tie with the tenth.
        keys = difference([row[-1] for row in ours[:PAGE]], [row[-1] for row in results[0]])
        return keys or difference(set(), set(results[0]) - set(ours))

    order = f"ORDER BY {'DESC' if question.descending else 'ASC'}(?key) LIMIT {PAGE}"
    outcomes = challenge(peers, [f"{PREFIXES}{question.sparql} {order}"], fault, limit)
    samples = repeat(lambda: timed(lambda: kb.query(question.select(PAGE)).table(PAGE)))
    return Contest(question.name, question.group, "ten rows", {"object": samples}, outcomes)


def rows(held: Sequence[Contest]) -> Iterator[Row]:
    for group in dict.fromkeys(each.group for each in held):
        chosen = [each for each in held if each.group == group]
        yield from against_peers(f"{group}, ten rows", chosen, "object", Target(">=", 5), Target(">=", 1))
