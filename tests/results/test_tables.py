"""What the forms of the algebra mean, on a graph small enough to work out by eye."""

import pytest
from rdflib import Literal, URIRef

import q2s
from q2s.model import (
    Ask,
    Compared,
    Concept,
    Elapsed,
    Extreme,
    Field,
    Like,
    Measure,
    OneOf,
    Order,
    Ranked,
    Related,
    Same,
    Select,
    Step,
    Total,
)
from q2s.results.left_out import notes_on
from q2s.results.tables import tabulator
from q2s.semplore.execution import operations

EX = "http://example.org/"
STAFF = """
:ann a :Person ; rdfs:label "Ann" ; :unit :lab ; :pay 30 ; :sex "f" ; :speaks "en", "de" ; :zip "0420" ;
     :born "1980-06-15"^^xsd:date ; :hired "2010-06-14"^^xsd:date ; :home :rome ; :office :rome .
:bob a :Person ; rdfs:label "Bob" ; :unit :lab ; :pay 30 ; :sex "m" ; :speaks "en" ; :zip "1000" ;
     :born "1975-01-01"^^xsd:date ; :hired "2000-01-01"^^xsd:date ; :home :rome ; :office :oslo .
:cy a :Person ; rdfs:label "cy" ; :unit :lab ; :pay 90 ; :sex "m" ; :born "1989-12-31"^^xsd:date .
:dee a :Person ; rdfs:label "=Dee" ; :unit :shop ; :pay 40 ; :sex "f" .
:eve a :Person ; rdfs:label "Eve" .
:lab a :Unit ; rdfs:label "Lab" . :shop a :Unit ; rdfs:label "Shop" . :attic a :Unit ; rdfs:label "Attic" .
:rome a :City ; rdfs:label "Rome" . :oslo a :City ; rdfs:label "Oslo" .
"""
PEOPLE, UNITS = Concept(EX + "Person"), Concept(EX + "Unit")
MEMBERS, WOMEN = Step(URIRef(EX + "unit"), True), Related(EX + "sex", Literal("f"))
PAY, NAME = Measure([EX + "pay"]), Field(["http://www.w3.org/2000/01/rdf-schema#label"])


def field(*names, **options):
    return Field([EX + name for name in names], **options)


@pytest.fixture(scope="module")
def kb(kb_of):
    return kb_of(STAFF)


def lines(table):
    return [" ".join(cell.label if cell else "-" for cell in row) for row in table.rows]


@pytest.mark.parametrize(
    ("query", "labels"),
    [
        (Ranked(PEOPLE, PAY, count=3), "Ann Bob cy =Dee"),
        (Ranked(PEOPLE, PAY, skip=1), "=Dee"),
        (Compared(PEOPLE, PAY, ">", PEOPLE, "average"), "cy"),
        (Compared(PEOPLE, Measure([EX + "born"], "date"), "<", OneOf([EX + "ann"]), "minimum"), "Bob"),
        (Extreme(UNITS, Measure([MEMBERS, EX + "pay"], total="average")), "Lab"),
        (Extreme(UNITS, Measure([MEMBERS, EX + "pay"], total="average", through=WOMEN)), "Shop"),
        (Same(PEOPLE, [EX + "home"], [EX + "office"]), "Ann"),
        (PEOPLE & Related(NAME.path[0].relation, Like("E", "end")), "=Dee Eve"),
    ],
)
def test_sets(kb, query, labels):
    assert {answer.label for answer in kb.query(query)} == set(labels.split())


HEADS, LANGUAGES = Total("count", Field([MEMBERS])), Total("count", field("speaks"))
TOTALS = [Total("count"), Total("sum", field("pay")), Total("count", field("speaks")), Total("share")]


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        (Select(PEOPLE, [field("unit"), *TOTALS]), ["Lab 3 150 2 0.75", "Shop 1 40 0 0.25"]),
        (Select(PEOPLE, [field("unit"), Total("count")]), ["Lab 3", "Shop 1"]),
        (
            Select(PEOPLE, [field("unit"), field("home"), Total("count")]),
            ["Lab Rome 2", "Lab - 1", "Shop - 1"],
        ),
        (Select(UNITS, [Field(), Total("count", Field([MEMBERS]))]), ["Lab 3", "Shop 1", "Attic 0"]),
        (
            Select(PEOPLE, [Total("average", field("pay")), Total("minimum", field("born"), "date")]),
            ["47.5 1975-01-01"],
        ),
        (Select(UNITS, [Total(each, HEADS) for each in ("sum", "minimum", "maximum")]), ["4 0 3"]),
        (Select(UNITS, [Total("maximum", Total("count", Field([MEMBERS], WOMEN)))]), ["1"]),
        (Select(PEOPLE, [Total("average", LANGUAGES)]), ["0.6"]),
        (Select(PEOPLE, [field("speaks"), Total("average", LANGUAGES)], limit=2), ["de 2", "en 1.5"]),
        (Select(PEOPLE, [Total("share", Field(end=WOMEN))]), ["0.4"]),
        (Select(PEOPLE, [field("born", part="decade"), Total("count")]), ["1970 1", "1980 2"]),
        (Select(PEOPLE, [Field()], order=[Order(NAME)]), ["=Dee", "Ann", "Bob", "cy", "Eve"]),
        (Select(PEOPLE, [field("pay")], order=[Order(field("pay"), True)]), ["90", "40", "30", "-"]),
        (
            Select(PEOPLE, [field("speaks")], order=[Order(field("pay"))], limit=1, owner=True),
            ["Ann de", "Ann en", "Bob en"],
        ),
        (Select(PEOPLE, [field("unit")], order=[Order(field("pay"), True)], limit=2), ["Lab", "Shop"]),
        (
            Select(
                OneOf([EX + "ann"]),
                [Elapsed([EX + "born"], [EX + "hired"], each) for each in ("years", "days")],
            ),
            ["29 10956"],
        ),
        (
            Select(OneOf([EX + "lab"]), [Field([MEMBERS, EX + each]) for each in ("sex", "pay")]),
            ["f 30", "m 30", "m 90"],
        ),
        (Ask(OneOf([EX + "ann"]) & Related(EX + "unit", EX + "lab")), ["true Ann Lab"]),
        (Ask(OneOf([EX + "ann"]) & Related(EX + "unit", EX + "shop")), ["false Ann Lab"]),
    ],
)
def test_tables(kb, query, rows):
    assert lines(kb.query(query).table()) == rows


def test_the_answers_are_the_first_column_asked_for_and_say_why(kb):
    answers = kb.query(Select(PEOPLE, [Total("sum", field("pay"))], group_by=[field("unit")]))
    assert [answer.term for answer in answers] == [Literal(150), Literal(40)]
    assert [each.label for each in answers.why(answers[1]).children] == ["=Dee"]
    assert answers.facets().concepts[0].count == 5
    women = answers.refine(q2s.Facet("outgoing", EX + "sex", Literal("f")))
    assert [answer.label for answer in women] == ["40", "30"]
    with pytest.raises(q2s.QueryError, match="not one of these answers"):
        answers.why(Literal(30))


def test_columns_are_typed_and_csv_stays_text(kb):
    columns = [Field(), field("pay"), field("born"), field("zip")]
    table = kb.query(Select(PEOPLE, columns, order=[Order(NAME)])).table()
    frame = table.to_pandas()
    assert list(map(str, frame.dtypes)) == ["string", "Int64", "datetime64[s]", "string"]
    assert [str(each) for each in frame.iloc[1]] == ["Ann", "30", "1980-06-15 00:00:00", "0420"]
    assert table.to_csv().splitlines()[1] == "'=Dee,40,,"


def test_a_readings_values_come_with_their_owners(kb):
    reading = kb.interpret("pay of persons")[0]
    assert {answer.label for answer in reading.answers} == {"30", "40", "90"}
    assert {"Ann 30", "Bob 30", "cy 90", "=Dee 40"} <= set(lines(reading.table()))
    assert reading.to_pandas().iloc[:, 1].sum() == 190
    written = reading.to_dict(answers=2)["table"]
    assert (len(written["columns"]), len(written["rows"]), written["total"]) == (2, 2, reading.table().total)


def test_a_product_is_paged_and_refused_only_where_it_would_be_made(kb_of, monkeypatch):
    kb = kb_of("".join(f":a :p{at} {', '.join(map(str, range(100)))} ." for at in range(5)))
    columns = [field(f"p{at}") for at in range(5)]
    monkeypatch.setattr(operations, "MOST_JOINED", 1000)
    answers = kb.query(Select(OneOf([EX + "a"]), columns, owner=True))
    page = answers.table(2, 10**10 - 2)
    assert (page.total, lines(page)) == (10**10, ["a 99 99 99 99 98", "a 99 99 99 99 99"])
    with pytest.raises(q2s.QueryError, match="a page at a time"):
        answers.table(tabulator.MOST_CELLS)
    with pytest.raises(q2s.QueryError, match="would join 10,000 rows"):
        kb.query(Select(OneOf([EX + "a"]), columns)).table()


@pytest.mark.parametrize(
    ("keys", "notes"),
    [
        ([field("unit")], ["Left out 1 of the 5, which falls under no “unit”."]),
        ([field("born", part="year")], ["Left out 2 of the 5, which fall under no “born”."]),
        ([field("home"), field("born")], ["Left out 2 of the 5, which fall under no “home” or “born”."]),
        ([field("unit", end=OneOf([EX + "shop"]))], ["Left out 4 of the 5, which fall under no “unit”."]),
        ([Field(), field("unit")], []),
        ([NAME], []),
    ],
)
def test_the_notes_say_how_many_fall_in_no_group(kb, keys, notes):
    query = Select(PEOPLE, [*keys, Total("count")])
    assert notes_on(query, kb._index.evaluator(), lambda iri: iri.removeprefix(EX)) == notes


def test_a_computed_number_is_rounded_only_in_its_label(kb_of):
    kb = kb_of(":a :size 0.1 ; :depth 1 . :b :size 0.1 ; :depth 1 . :c :size 0.1 ; :depth 2 .")
    sized, size = Related(EX + "size"), Measure([EX + "size"])
    table = kb.query(Select(sized, [Total("average", field("depth")), Total("sum", field("size"))])).table()
    assert (lines(table), table.rows[0][0].term.value) == (["1.3333 0.3"], 4 / 3)
    assert table.to_csv().splitlines()[1] == "1.33333333333333,0.3"
    assert len(kb.query(Compared(sized, size, ">=", sized, "average"))) == 3


def test_a_search_passes_over_a_reading_that_would_join_too_much(kb_of, monkeypatch):
    signs = ", ".join(f":s{at}" for at in range(9))
    kb = kb_of(
        "".join(
            f":g{at} a :Gene ; :shows {signs} . :d{at} a :Disease ; :has {signs} . :s{at} a :Sign ."
            for at in range(9)
        )
        + ":g0 :causes :d0, :d1 . :g1 :causes :d2 ."
    )
    monkeypatch.setattr(operations, "MOST_JOINED", 100)
    assert [each.term for each in kb.interpret("gene with the most diseases")[0].answers] == [
        URIRef(EX + "g0")
    ]


def test_no_column_repeats_a_name(kb):
    ann = PEOPLE & Related(NAME.path[0].relation, Literal("Ann"))
    colleague = Related(EX + "unit", Related(EX + "unit", OneOf([EX + "bob"]), inverse=True))
    table = kb.query(Ask(ann & colleague)).table()
    assert (table.columns, lines(table)) == (
        ("answer", "Person", "Unit", "Unit person"),
        ["true Ann Lab Bob"],
    )
    assert kb.interpret("labels of units")[0].table().columns == ("Name",)


def test_a_search_offers_no_table_that_is_too_large_to_make(kb_of, monkeypatch):
    courses = ", ".join(f":c{at}" for at in range(6))
    kb = kb_of("".join(f":s{at} a :Student ; :takes {courses} . :c{at % 6} a :Course ." for at in range(30)))
    assert kb.interpret("students and their courses")[0].table(0).total
    monkeypatch.setattr(operations, "MOST_JOINED", 100)
    readings = kb.interpret("students and their courses")
    assert readings and all(len(each.answers) for each in readings)
