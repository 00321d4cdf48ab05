"""The sentence for each form of query, and for each way in which schemas name things."""

import pytest
from rdflib import RDFS, Literal

from q2s.interpret.explain.sentences import Explainer
from q2s.model import (
    Ask,
    Bound,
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
    Order,
    Ranked,
    Related,
    Same,
    Select,
    Step,
    Top,
    Total,
)

NOBEL, EX = "https://example.org/nobel/", "http://example.org/"
COUNTRIES, LAUREATES, PEOPLE, PRIZES = (
    Concept(NOBEL + name) for name in ("Country", "Laureate", "Person", "Prize")
)


def path(*names, base=NOBEL):
    return [Step(base + name.lstrip("^"), name[0] == "^") for name in names]


def link(name, to=Top(), base=NOBEL):  # noqa: B008
    return Related(base + name.lstrip("^"), to, name[0] == "^")


def named(name):
    return Related(RDFS.label, Literal(name))


def field(*names, **options):
    return Field(path(*names), **options)


def explainer_of(kb):
    return Explainer(kb._index, kb._index.evaluator(), kb._state.labels)


EUROPEAN = COUNTRIES & link("continent", named("Europe"))
POPULATION, HOW_MANY = Measure(path("population")), Total("count")
OWNERS = Measure(path("^birthYear"), "count", PEOPLE)
TWENTIES = [Bound(">=", 1920), Bound("<=", 1929)]

FORMS = {
    "The 5 countries with the largest population": Ranked(COUNTRIES, POPULATION, count=5),
    "The country with the second largest population among countries of the continent “Europe”": Ranked(
        EUROPEAN, POPULATION, skip=1
    ),
    "Laureates that won at least 2 prizes": Having(
        LAUREATES, Measure(path("won"), "count"), [Bound(">=", 2)]
    ),
    "The continent with the largest total country population": Extreme(
        Concept(NOBEL + "Continent"), Measure(path("^continent", "population"), total="sum")
    ),
    "Countries whose population is more than that of the country “Japan”": Compared(
        COUNTRIES, POPULATION, ">", named("Japan"), "maximum"
    ),
    "Countries whose population is less than the average for countries of the continent “Europe”": Compared(
        COUNTRIES, POPULATION, "<", EUROPEAN, "average"
    ),
    "People whose birth city is also their residence": Same(PEOPLE, path("birthCity"), path("residence")),
    "Countries whose name starts with “S”": COUNTRIES & Related(RDFS.label, Like("S", "start")),
    "Countries that do not border any country": COUNTRIES & ~link("borders"),
    "The most common birth year of people": Extreme(link("^birthYear", PEOPLE), OWNERS),
    "Birth years shared by at least 2 people": Having(link("^birthYear", PEOPLE), OWNERS, [Bound(">=", 2)]),
    "The number of different birth years of people": Count(link("^birthYear", PEOPLE)),
    "The language of both the country “Belgium” and the country “Canada”": (
        link("^language", named("Belgium")) & link("^language", named("Canada"))
    ),
    "The languages of the country “Belgium” but not of the country “Canada”": (
        link("^language", named("Belgium")) & ~link("^language", named("Canada"))
    ),
    "Whether the country “Spain” borders the country “Germany”": Ask(
        named("Spain") & link("borders", named("Germany"))
    ),
    "Whether the population of the country “France” is more than 1,000,000": Ask(
        Having(named("France"), POPULATION, [Bound(">", 1e6)])
    ),
    "Whether there is any laureate born in the country “Japan”": Ask(
        LAUREATES & link("birthCountry", named("Japan"))
    ),
    "Prizes whose year is between 1920 and 1929": Having(PRIZES, Measure(path("year")), TWENTIES),
    "Prizes with the same field as a prize whose year is between 1920 and 1929": Having(
        PRIZES, Measure(path("field", "^field", "year")), TWENTIES
    ),
}

TABLES = {
    "The population of each country of the continent “Europe”": (
        Select(EUROPEAN, [field("population")], owner=True),
        ["Country", "Population"],
    ),
    "The population and area of the country “Japan”": (
        Select(named("Japan"), [field("population"), field("area")]),
        ["Population", "Area"],
    ),
    "The number of laureates for each birth country, largest first": (
        Select(LAUREATES, [field("birthCountry"), HOW_MANY], order=[Order(HOW_MANY, True)]),
        ["Birth country", "Number of laureates"],
    ),
    "The number of prizes for each decade": (
        Select(PRIZES, [field("year", part="decade"), HOW_MANY]),
        ["Decade", "Number of prizes"],
    ),
    "The average number of different capitals per country": (
        Select(COUNTRIES, [Total("average", Total("count", field("capital")))]),
        ["Average number of capitals per country"],
    ),
    "The average and maximum area of countries": (
        Select(COUNTRIES, [Total("average", field("area")), Total("maximum", field("area"))]),
        ["Average area", "Maximum area"],
    ),
    "The capital of each of the 3 countries with the largest area": (
        Select(COUNTRIES, [field("capital")], order=[Order(field("area"), True)], limit=3, owner=True),
        ["Country", "Capital"],
    ),
    "The 2 countries with the largest population, with their population": (
        Select(
            Ranked(COUNTRIES, POPULATION, count=2),
            [field(), field("population")],
            order=[Order(field("population"), True)],
        ),
        ["Country", "Population"],
    ),
    "Countries, with their capital, sorted by area (smallest first)": (
        Select(COUNTRIES, [field(), field("capital")], order=[Order(field("area"))]),
        ["Country", "Capital"],
    ),
    "People, with the age at the year of prizes that they won": (
        Select(PEOPLE, [Elapsed(path("birthDate"), path("won", "year"))], owner=True),
        ["Person", "Age at prize year"],
    ),
}

DENIALS = {
    "No laureates were born in the country “Mongolia”.": LAUREATES & link("birthCountry", named("Mongolia")),
    "There are no countries whose capital is the city “Lyon”.": COUNTRIES & link("capital", named("Lyon")),
    "There are no areas of countries whose capital is the city “Lyon”.": link(
        "^area", COUNTRIES & link("capital", named("Lyon"))
    ),
    "The graph gives no area for the person “Marie Curie”.": link("^area", named("Marie Curie")),
    "The graph gives no population for any person.": Extreme(PEOPLE, POPULATION),
    "The graph gives no area or population for the person “Marie Curie”.": Select(
        named("Marie Curie"), [field("area"), field("population")]
    ),
    "The graph does not say that the country “Spain” borders the country “Germany”.": (
        named("Spain") & link("borders", named("Germany"))
    ),
}


@pytest.mark.parametrize("said", FORMS)
def test_each_form_of_query(demo, said):
    assert demo.query(FORMS[said]).explanation == said


@pytest.mark.parametrize("said", TABLES)
def test_each_form_of_table(demo, said):
    table, headings = TABLES[said]
    assert (explainer_of(demo).sentence(table), explainer_of(demo).headings(table)) == (said, headings)


@pytest.mark.parametrize("said", DENIALS)
def test_each_way_to_have_no_answer(demo, said):
    assert explainer_of(demo).denial(DENIALS[said]) == said


@pytest.mark.parametrize(
    ("name", "forwards", "backwards"),
    [
        ("author", "whose author is the guild “Bo”", "that is the author of the book “Al”"),
        ("authors", "whose author is the guild “Bo”", "that is the author of the book “Al”"),
        ("isSymbolOf", "that is the symbol of the guild “Bo”", "whose symbol is the book “Al”"),
        ("guild", "of the guild “Bo”", "of the book “Al”"),
        ("won", "that won the guild “Bo”", "won by the book “Al”"),
        ("P62_depicts", "that depicts the guild “Bo”", "depicted by the book “Al”"),
        ("OWNED_BY", "owned by the guild “Bo”", "that owns the book “Al”"),
        ("wasWrittenBy", "written by the guild “Bo”", "that wrote the book “Al”"),
        ("belongsTo", "that belongs to the guild “Bo”", "that the book “Al” belongs to"),
        ("citesGuild", "that cites the guild “Bo”", "cited by the book “Al”"),
        (
            "knowsPhone",
            "linked by “knows phone” to the guild “Bo”",
            "linked by “knows phone” to the book “Al”",
        ),
    ],
)
def test_each_way_to_name_a_relation(kb_of, name, forwards, backwards):
    kb = kb_of(f':a a :Book ; rdfs:label "Al" ; :{name} :b . :b a :E74_Guilds ; rdfs:label "Bo" .')
    book, guild = Concept(EX + "Book"), Concept(EX + "E74_Guilds")
    assert kb.query(book & link(name, named("Bo"), EX)).explanation == f"The book {forwards}"
    assert kb.query(guild & link(f"^{name}", named("Al"), EX)).explanation == f"The guild {backwards}"


def test_what_would_share_a_sentence_is_told_apart(kb_of):
    kb = kb_of(
        """:a a :Town ; rdfs:label "Lund" . :b a :Town ; rdfs:label "Lund" .
        :c a <http://example.net/Town> ; rdfs:label "Ely" ; :size 1 ."""
    )
    sentences = [reading.explanation for reading in kb.interpret("towns")]
    assert sentences[0] == "Towns"
    assert {*sentences} & {f"Towns (using <http://example.{top}/Town>)" for top in ("org", "net")}
    one, other = (OneOf([EX + name]) for name in "ab")
    assert explainer_of(kb).sentence(other, [one]) == "The town “Lund” (in a second sense)"


def test_values_and_things_without_a_class_go_by_what_leads_to_them(kb_of):
    kb = kb_of(':a a :Ship ; rdfs:label "Al" ; :flag "red sky" ; :pay 3 ; :builder :Yard .')
    ships, headings = Concept(EX + "Ship"), explainer_of(kb).headings
    flags, builders = (link(f"^{name}", ships & named("Al"), EX) for name in ("flag", "builder"))
    assert [headings(Select(each, [Field()])) for each in (flags, builders)] == [["Flag"], ["Builder"]]
    said = kb.query(flags & Like("red", "start")).explanation
    assert said == "The flag of the ship “Al” that starts with “red”"
    mean = Select(ships & link("pay", base=EX), [Total("average", Field([EX + "pay"]))])
    assert kb.query(mean).explanation == "The average pay of ships"


def test_a_foreign_key_with_a_clipped_name_is_called_after_its_table(kb_of):
    kb = kb_of(f':a a :Loans ; <{EX}Loans#ref-StuID> :b . :b a :Students ; rdfs:label "Bo" .')
    assert kb.query(link("Loans#ref-StuID", named("Bo"), EX)).explanation == "The loan of the student “Bo”"
