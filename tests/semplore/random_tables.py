"""Seeded graphs with gaps, ties, several values and every spelling of a number or a time, and questions over them."""

import datetime
import random

import rdflib
from random_queries import OPERATORS, iri
from rdflib import RDF, XSD, BNode, Literal

import q2s
from q2s import model as m

CLASSES, RELATIONS = [iri("A"), iri("B")], [iri("r"), iri("s")]
NAMED = [iri(name) for name in "n1 n10 N2 n3 n4 n5 n6 n7 n8".split()]


def typed(text, datatype):
    return Literal(text, datatype=XSD[datatype], normalize=False)


# Numbers are exact in binary, so that a sum does not depend on its order.
VALUES = {
    iri("size"): [*map(Literal, [1, 2, 2, 3, 8, -4]), typed("2.5", "decimal")],
    iri("depth"): [*map(Literal, ["12,5", "1.234,25", "1 000", "2", "-3,5", "unknown"])],
    iri("price"): [*map(Literal, ["1,234.5", "1,000", "0.5", "2", "n/a", "2001-02-03"])],
    iri("born"): [
        *(typed(each, "date") for each in ("-0100-07-12", "0742-04-02", "1969-12-31", "2000-02-29")),
        *(typed(each, "dateTime") for each in ("1969-12-31T10:00:00", "1969-12-31T09:30:15Z")),
        typed("1969", "gYear"),
        typed("1901-03", "gYearMonth"),
    ],
    iri("died"): [
        *map(Literal, ["3/08/2017", "25/12/1969 7:05", "14 March 1879", "Sept. 2, 2000", "1970", "?"]),
        *map(Literal, ["25/12/1969 6:05 PM", "1969-12-25 12:30 a.m."]),
    ],
    iri("name"): [
        *map(Literal, ["Ada", "ada", "Bo", "Émile", "zed", "", "a\nb", "7"]),
        Literal("Bo", lang="en"),
    ],
}
NUMBERS, TIMES = list(VALUES)[:3], list(VALUES)[3:5]


def table_graph(seed):
    rng, graph, nodes = random.Random(seed), rdflib.Graph(), [*NAMED, BNode("b")]
    for predicate, objects in {RDF.type: CLASSES, **dict.fromkeys(RELATIONS, nodes), **VALUES}.items():
        for _ in range(12):
            graph.add((rng.choice(nodes), predicate, rng.choice(objects)))
    return graph


def _steps(rng, *lengths):
    return [m.Step(rng.choice(RELATIONS), rng.random() < 0.3) for _ in range(rng.choice(lengths))]


def _to(rng, attributes):
    return [*_steps(rng, 0, 0, 1, 2), rng.choice(attributes)]


def _things(rng):
    some = m.OneOf(rng.sample(NAMED, 6))
    like = m.Like(rng.choice(["A", "o", "é"]), rng.choice(["start", "end", "anywhere"]))
    day = m.Compare(rng.choice(OPERATORS), datetime.date(1969, 12, 31))
    return rng.choice(
        [
            *(m.Concept(rng.choice(CLASSES)), m.Related(rng.choice(RELATIONS)), some) * 2,
            *(m.Top(), ~m.Concept(CLASSES[0]), m.Related(iri("name"), like), m.Related(iri("born"), day)),
        ]
    )


def _sometimes(rng, test):
    return test if rng.random() < 0.25 else m.Top()


def _measure(rng):
    through = _sometimes(rng, _things(rng))
    match rng.choice(["number", "total", "date", "count"]):
        case "date":
            return m.Measure(_to(rng, TIMES), "date", through=through)
        case "count":
            return m.Measure(_steps(rng, 1, 2), "count", _sometimes(rng, _things(rng)), through=through)
        case kind:
            total = rng.choice(["sum", "average"]) if kind == "total" else None
            return m.Measure(
                _to(rng, NUMBERS), end=_sometimes(rng, m.Compare(">", 1)), total=total, through=through
            )


def random_set(rng, depth=1):
    if not depth:
        return _things(rng)
    of, measure = random_set(rng, rng.randrange(depth)), _measure(rng)
    limits = [19691231, 19690101, 19690601, -999288] if measure.scale == "date" else [1, 2, 12.5]
    totals = ["average", "minimum", "maximum", *["sum"] * (measure.scale != "date")]
    bounds = [m.Bound(rng.choice(OPERATORS), rng.choice(limits)) for _ in range(rng.randint(0, 2))]
    node = rng.choice(
        [
            m.Having(of, measure, bounds),
            m.Extreme(of, measure, rng.random() < 0.5),
            m.Extreme(of, measure, rng.random() < 0.5, _steps(rng, 1, 2)),
            m.Ranked(of, measure, rng.random() < 0.5, rng.randint(0, 3), rng.choice([0, 0, 1, 2])),
            m.Compared(of, measure, rng.choice(OPERATORS), _things(rng), rng.choice(totals)),
            m.Same(of, _steps(rng, 1, 2), _steps(rng, 1, 2)),
            m.Exceeds(of, _to(rng, NUMBERS), _to(rng, NUMBERS), or_equal=rng.random() < 0.5),
            m.Exceeds(of, _to(rng, TIMES), _to(rng, TIMES), "date"),
        ]
    )
    return rng.choice([node, node, node, ~node, node & _things(rng), m.Related(RELATIONS[0], node) | node])


def _key(rng):
    return rng.choice(
        [
            m.Field(),
            m.Field(_steps(rng, 0, 1, 1, 2), _sometimes(rng, _things(rng))),
            m.Field(_steps(rng, 1)),
            m.Field(_to(rng, list(VALUES))),
            m.Field(_to(rng, list(VALUES)), _sometimes(rng, m.Like("1", "anywhere"))),
            m.Field(_to(rng, TIMES), part=rng.choice(["year", "decade"])),
            m.Elapsed(_to(rng, TIMES), _to(rng, TIMES), rng.choice(["years", "days"])),
        ]
    )


def _total(rng):
    function = rng.choice(["sum", "average", "minimum", "maximum"])
    return rng.choice(
        [
            m.Total("count"),
            m.Total(rng.choice(["count", "share"]), _key(rng)),
            m.Total(function, m.Field(_to(rng, NUMBERS), _sometimes(rng, m.Compare(">", 1)))),
            m.Total(function, _key(rng)),
            m.Total(function, m.Total("count", m.Field(_steps(rng, 1, 2), _sometimes(rng, _things(rng))))),
            m.Total(function.replace("sum", "maximum"), m.Field(_to(rng, TIMES)), "date"),
        ]
    )


def random_select(rng):
    of = random_set(rng, int(rng.random() < 0.1))
    of = m.Related(rng.choice(list(VALUES)), of, inverse=True) if rng.random() < 0.05 else of
    totals = [_total(rng) for _ in range(rng.choice([0, 0, 0, 1, 1, 2]))]
    columns = [*(_key(rng) for _ in range(rng.randint(0, 1) if totals else rng.randint(1, 3))), *totals]
    rng.shuffle(columns)
    keys = [*columns, *columns, _total(rng) if totals else _key(rng)]
    return m.Select(
        of,
        columns,
        group_by=[_key(rng)] * (rng.random() < 0.15),
        order=[m.Order(rng.choice(keys), rng.random() < 0.5) for _ in range(rng.choice([0, 1, 1, 2]))],
        limit=rng.choice([None, None, 1, 3]),
        offset=rng.choice([0, 0, 0, 1]),
        owner=rng.random() < 0.3,
    )


def random_question(rng):
    if rng.random() < 0.6:
        return random_select(rng)
    query = random_set(rng, rng.choice([1, 1, 2]))
    return rng.choice([query] * 6 + [m.Ask(query), m.Count(query)])


def table_kb(seed):
    return q2s.build(table_graph(seed))
