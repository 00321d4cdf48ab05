"""Random queries of every form over one small graph: each has a sentence, and one sentence has one meaning."""

import contextlib
import datetime
import json
import random
import re
from collections import defaultdict

import pytest
from rdflib import Literal

from q2s import QueryError
from q2s.interpret.explain.sentences import Explainer
from q2s.model import (
    And,
    Ask,
    Bound,
    Compare,
    Compared,
    Concept,
    Count,
    Elapsed,
    Extreme,
    Field,
    Having,
    Like,
    Measure,
    OneOf,
    Or,
    Order,
    Ranked,
    Related,
    Same,
    Select,
    Step,
    Text,
    Top,
    Total,
    Words,
    from_json,
    to_json,
)

EX = "http://example.org/"
#: From a class, by a relation, to a class. They read as nouns for either end, and as verbs of each tense.
RELATIONS = [
    ("Person", "knows", "Person"),
    ("Person", "advisor", "Person"),
    ("Person", "birthCity", "City"),
    ("Person", "worksFor", "Firm"),
    ("Person", "founded", "Firm"),
    ("Firm", "ownedBy", "Firm"),
    ("Firm", "city", "City"),
    ("Firm", "locatedIn", "City"),
    ("Person", "isMayorOf", "City"),
]
NUMBERS = {"Person": "age", "Firm": "revenue", "City": "population"}
DATES = {"Person": "birthDate", "Firm": "established", "City": "charterDate"}
MEMBERS = range(7)
FAMILIES = 100
SWAPS = [
    *(
        (f'/{one}"', f'/{other}"')
        for one, other in [
            ("knows", "advisor"),
            ("worksFor", "founded"),
            ("city", "locatedIn"),
            ("birthCity", "isMayorOf"),
        ]
    ),
    *(
        (f'"{one}"', f'"{other}"')
        for one, other in [("<", ">"), (">=", "="), ("And", "Or"), ("sum", "average"), ("average", "maximum")]
    ),
    ("true", "false"),
]
SLIP = re.compile(r"^[a-z]|None|  | ,|\b(of|that|whose|and|or|with) \1\b|\b(the|an?|any) (the|an?|any)\b")


@pytest.fixture(scope="module")
def town(kb_of):
    rng, lines = random.Random(0), []
    for kind, number in NUMBERS.items():
        for at in MEMBERS:
            lines.append(f':{kind}{at} a :{kind} ; rdfs:label "{kind[0]}{"aeiouyw"[at]}n" .')
            lines.append(
                f':{kind}{at} :{number} {rng.randint(1, 5)} ; :colour "{rng.choice(["red", "tan"])}" .'
            )
            lines.append(f':{kind}{at} :{DATES[kind]} "19{rng.randint(10, 99)}-05-06" .')
    for start, relation, end in RELATIONS:
        lines += [
            f":{start}{rng.choice(MEMBERS)} :{relation} :{end}{rng.choice(MEMBERS)} ." for _ in range(8)
        ]
    return kb_of("\n".join(lines))


def walk(rng, kind, length):
    steps = []
    for _ in range(length):
        ways = [(name, False, end) for start, name, end in RELATIONS if start == kind]
        ways += [(name, True, start) for start, name, end in RELATIONS if end == kind]
        name, inverse, kind = rng.choice(ways)
        steps.append(Step(EX + name, inverse))
    return steps, kind


def measure(rng, kind, depth):
    scale = rng.choice(["number", "date", "count"])
    steps, end = walk(rng, kind, rng.randint(0, 1) + (scale == "count" or rng.random() < 0.2))
    test = things(rng, end, depth - 1) if steps and rng.random() < 0.3 else Top()
    if scale == "count":
        return Measure(steps, scale, test)
    total = rng.choice([None, "sum", "average"]) if steps and scale == "number" else None
    last = EX + (NUMBERS if scale == "number" else DATES)[end]
    return Measure([*steps, last], scale, total=total, through=test)


def condition(rng, kind, depth):
    form = rng.choice(
        ["value", "link"] + ["link", "link", "not", "or", "having", "compared", "same"] * (depth > 0)
    )
    if form == "value":
        colour, text = EX + "colour", rng.choice(["red", "tan"])
        return rng.choice(
            [
                Related(
                    colour,
                    rng.choice([Literal(text), Words(text), Like(text[0], "start"), ~OneOf([Literal(text)])]),
                ),
                Related(EX + NUMBERS[kind], Compare(rng.choice("<>="), 3)),
                Related(EX + DATES[kind], Compare(rng.choice("<>"), datetime.date(1950, 1, 1))),
                Text(text),
                OneOf([f"{EX}{kind}{at}" for at in rng.sample(MEMBERS, rng.randint(1, 2))]),
            ]
        )
    if form == "link":
        [step], end = walk(rng, kind, 1)
        return Related(step.relation, things(rng, end, depth - 1), step.inverse)
    if form == "not":
        return ~(condition(rng, kind, depth - 1) if rng.random() < 0.7 else things(rng, kind, depth - 1))
    if form == "or":
        return Or(And(condition(rng, kind, depth - 1) for _ in range(rng.randint(1, 2))) for _ in range(2))
    every, quantity = Concept(EX + kind), measure(rng, kind, depth)
    if form == "having":
        limit = 19500101 if quantity.scale == "date" else rng.randint(1, 2)
        return Having(every, quantity, [Bound(rng.choice(["<", ">=", "="]), limit)])
    if form == "compared":
        other = things(rng, kind, depth - 1)
        return Compared(every, quantity, rng.choice("<>"), other, rng.choice(["average", "maximum"]))
    return Same(every, walk(rng, kind, 1)[0], walk(rng, kind, rng.randint(1, 2))[0])


def things(rng, kind, depth):
    count = rng.choice([0, 1, 1, 1, 2]) if depth >= 0 else 0
    query = And([Concept(EX + kind), *(condition(rng, kind, depth) for _ in range(count))])
    if depth < 0 or rng.random() < 0.85:
        return query
    picked = (query, measure(rng, kind, depth), rng.random() < 0.5)
    return Extreme(*picked) if rng.random() < 0.6 else Ranked(*picked, rng.randint(1, 2), rng.randint(0, 1))


def values(rng, kind, depth):
    owners = [things(rng, kind, depth) for _ in range(2)]
    one, other = (Related(EX + "colour", each, True) for each in owners)
    shared = Measure([Step(EX + "colour", True)], "count", owners[0])
    counted = [Extreme(one, shared, rng.random() < 0.5), Having(one, shared, [Bound(rng.choice("<>"), 3)])]
    return rng.choice([one, one & other, one & ~other, one | other, *counted])


def column(rng, kind, totals):
    steps, end = walk(rng, kind, rng.choice([0, 0, 1, 1, 2]))
    number, date = (Field([*steps, EX + names[end]]) for names in (NUMBERS, DATES))
    elapsed = Elapsed([EX + DATES[kind]], date.path)
    if not totals:
        plain = Field(steps, things(rng, end, 0) if steps and rng.random() < 0.2 else Top())
        return rng.choice([plain, plain, number, date, Field(date.path, part="decade"), elapsed])
    function = rng.choice(["sum", "average", "maximum"])
    counts = [Total(rng.choice(["count", "count", "share"]), Field(steps))] * 2
    counts += [Total("average", Total("count", Field(steps)))] if steps else []
    return rng.choice(
        [*counts, Total(function, number), Total("minimum", date, "date"), Total(function, elapsed)]
    )


def table(rng, kind):
    is_grouped = rng.random() < 0.5
    columns = [column(rng, kind, is_grouped and rng.random() < 0.6) for _ in range(rng.randint(1, 2))]
    keys = [column(rng, kind, False)] * (is_grouped and rng.random() < 0.5)
    order = [Order(column(rng, kind, is_grouped), rng.random() < 0.5)] * (rng.random() < 0.4)
    limit = rng.choice([None, 1, 3]) if order else None
    of = things(rng, kind, rng.randint(-1, 0))
    return Select(of, columns, group_by=keys, order=order, limit=limit, owner=rng.random() < 0.3)


def question(rng):
    kind, depth = rng.choice(list(NUMBERS)), rng.randint(0, 2)
    tree = (values if rng.random() < 0.15 else things)(rng, kind, depth)
    return rng.choice([tree, tree, tree, Count(tree), Ask(tree), table(rng, kind)])


def explainer_of(kb):
    return Explainer(kb._index, kb._index.evaluator(), kb._state.labels)


def test_every_form_has_a_sentence_a_denial_and_headings(town):
    rng, explainer = random.Random(1), explainer_of(town)
    for asked in (question(rng) for _ in range(400)):
        headings = explainer.headings(asked) if isinstance(asked, Select) else []
        assert len(set(headings)) == len(asked.shown if headings else ())
        for text in (explainer.sentence(asked), explainer.denial(asked), *headings):
            assert text.count("(") == text.count(")"), text
            assert not SLIP.search(text), text


def twins(asked):
    """The queries that differ from one in a single relation, direction, operator, total or connective."""
    text = json.dumps(to_json(asked))
    for one, other in (pair[::way] for pair in SWAPS for way in (1, -1)):
        for found in re.finditer(re.escape(one), text):
            with contextlib.suppress(QueryError):
                yield from_json(json.loads(text[: found.start()] + other + text[found.end() :]))


def meaning(kb, asked):
    answers = kb.query(asked)
    return frozenset(
        answers.table(1000).rows if isinstance(asked, Select) else (each.term for each in answers)
    )


def test_queries_that_differ_in_little_share_a_sentence_only_if_they_have_the_same_answers(town):
    rng, explainer, alike = random.Random(2), explainer_of(town), defaultdict(set)
    originals = [question(rng) for _ in range(FAMILIES)]
    for asked in {*originals, *(twin for each in originals for twin in twins(each))}:
        headings = explainer.headings(asked) if isinstance(asked, Select) else ()
        alike[explainer.sentence(asked), *headings].add(asked)
    assert len(alike) > 4 * FAMILIES
    for said, queries in alike.items():
        assert len(queries) == 1 or len({meaning(town, each) for each in queries}) == 1, (said, queries)
