"""What people type, on a small graph that no weight was tuned on."""

import gc
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import q2s
from q2s.interpret.interpreter import Interpreter
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.guidance.estimate import Estimate
from q2s.interpret.search.guidance.handicaps import EXACT

LIBRARY = """
:Novel rdfs:subClassOf :Book . :Cookbook rdfs:subClassOf :Book .
:duration rdfs:comment "The length of the recording in seconds." .
:tove a :Person; :name "Tove Jansson"; :birthDate "1914-08-09"; :birthPlace :helsinki; :gender "female" .
:mika a :Person; :name "Mika Waltari"; :birthDate "1908-09-19"; :birthPlace :helsinki; :gender "male";
    :influencedBy :selma .
:selma a :Person; :name "Selma Lagerlöf"; :birthDate "1858-11-20"; :birthPlace :sunne; :gender "female" .
:lars a :Person; :name "Lars Jansson"; :birthDate "1926-10-08"; :birthPlace :helsinki; :gender "male";
    :influencedBy :tove .
:comet a :Novel; :title "Comet in Moominland"; :writer :tove; :pages 175; :year 1946; :duration 14400;
    :summary "A small troll and his friends travel to an observatory to learn when a comet will strike them." .
:summer a :Novel; :title "The Summer Book"; :writer :tove; :pages 166; :year 1972; :duration 600;
    :summary "A girl and her grandmother spend the warm months together on a tiny island and talk of life and death." .
:strip a :Book; :title "Moomin Strip 7"; :writer :tove, :lars; :pages 96; :year 1959 .
:egyptian a :Novel; :title "The Egyptian"; :writer :mika; :pages 779; :year 1945 .
:nils a :Novel; :title "Nils Holgersson"; :writer :selma; :pages 520; :year 1906 .
:who a :Cookbook; :title "The Who"; :writer :mika; :pages 12; :year 1950 .
:helsinki a :City; :name "Helsinki"; :population "650000"; :country :finland .
:tromso a :City; :name "Tromsø"; :population "77000"; :country :norway .
:sunne a :City; :name "Sunne"; :population "5000"; :country :sweden .
:moscow a :City; :name "Москва"; :population "13000000" . :beijing a :City; :name "北京市"; :population "21000000" .
:paris1 a :City; :name "Lund"; :population "90000"; :country :sweden .
:paris2 a :City; :name "Lund"; :population "3000"; :country :norway .
:finland a :Country; :name "Finland"; :area 338000 . :sweden a :Country; :name "Sweden"; :area 450000 .
:norway a :Country; :name "Norway"; :area 385000 . :iceland a :Country; :name "Iceland"; :area 103000 .
[] a :Border; :side1 :finland; :side2 :sweden; :length 545 .
[] a :Border; :side1 :norway; :side2 :finland; :length 709 .
[] a :Border; :side1 :sweden; :side2 :norway; :length 1666 .
:council a :Organization; :name "Nordic Council" . :eu a :Organization; :name "European Union" .
[] a :Membership; :organization :council; :member :iceland .
[] a :Membership; :organization :council; :member :finland .
[] a :Membership; :organization :eu; :member :finland .
[] a :Membership; :organization :eu; :member :sweden .
:comet :inPrint true . :nils :inPrint false . :facebook a :Band; :name "Facebook" .
:acdc a :Band; :name "AC/DC" . :covid a :Disease; :name "COVID-19" . :RedWine :goesWith :HardCheese .
"""


@pytest.fixture(scope="module")
def library(kb_of):
    return kb_of(LIBRARY)


def labels(reading):
    return "; ".join(sorted(answer.label for answer in reading.answers))


CASES = {
    "segmentation": {
        "tove jansson novels": "Comet in Moominland; The Summer Book",
        "jansson tove": "Tove Jansson",
        "the who": "The Who",
        "who wrote the who": "Mika Waltari",
        '"summer book" writer': "Tove Jansson",
    },
    "schema": {
        "books by waltari": "The Egyptian; The Who",
        "who wrote nils holgersson": "Selma Lagerlöf",
        "helsinki population": "650000",
        "when was mika waltari born": "1908-09-19",
        "who influenced lars": "Tove Jansson",
        "influenced by tove": "Lars Jansson",
        "coauthors of tove": "Lars Jansson",
    },
    "forgiving": {
        "lagerlof": "Selma Lagerlöf",
        "TROMSO": "Tromsø",
        "москва": "Москва",
        "北京": "北京市",
        "acdc": "AC/DC",
        "covid 19": "COVID-19",
        "strip7": "Moomin Strip 7",
        "facebook": "Facebook",
        "red wine": "Red Wine",
        "helsikni": "Helsinki",
        "holger": "Nils Holgersson",
        "books about grandmother": "The Summer Book",
    },
    "everyday words": {
        "inhabitants of sunne": "5000",
        "how big is iceland": "103000",
        "author of the egyptian": "Mika Waltari",
        "swedish cities": "Lund; Sunne",
        "women born in helsinki": "Tove Jansson",
        "neighbours of finland": "Norway; Sweden",
    },
    "shapes": {
        "iceland finland": "Nordic Council",
        "norway sweden": "Border: Norway – Sweden",
        "books by tove and lars": "Moomin Strip 7",
        "books by selma or lars": "Moomin Strip 7; Nils Holgersson",
        "novels by people born in sweden": "Nils Holgersson",
        "novels not by tove": "Nils Holgersson; The Egyptian",
        "countries except norway and sweden": "Finland; Iceland",
        "novels in print": "Comet in Moominland",
        "lund norway population": "3000",
    },
    "quantities": {
        "novels before 1946": "Nils Holgersson; The Egyptian",
        "books 1950-1959": "Moomin Strip 7; The Who",
        "books from the 1970s": "The Summer Book",
        "people born after 1914": "Lars Jansson",
        "cities over 15 million": "北京市",
        "books with fewer than 100 pages": "Moomin Strip 7; The Who",
        "novels longer than 2 hours": "Comet in Moominland",
        "books not over 100 pages": "Moomin Strip 7; The Who",
        "books before 1910 or after 1970": "Nils Holgersson; The Summer Book",
        "people born in august 1914": "Tove Jansson",
        "how many cities over 5 billion": "0",
        "largest country": "Sweden",
        "smallest city in sweden": "Sunne",
        "oldest person": "Selma Lagerlöf",
        "population of the largest city in norway": "77000",
        "person with most books": "Tove Jansson",
        "how many novels": "4",
        "how many pages does the egyptian have": "779",
    },
}


@pytest.mark.parametrize(
    ("keywords", "expected"), [each for group in CASES.values() for each in group.items()]
)
def test_the_first_reading(library, keywords, expected):
    assert labels(library.interpret(keywords)[0]) == expected


def test_corrections_and_dropped_words_are_told(library):
    first = library.interpret("helsikni zzyzx population")[0]
    assert first.notes == ["Read “helsikni” as “helsinki”.", "Ignored “zzyzx”."]
    assert [(each.role, each.meaning) for each in first.matches] == [
        ("value", "Helsinki"),
        ("dropped", ""),
        ("property", "population"),
    ]
    assert sum(first.cost_parts.values()) == pytest.approx(first.cost)


def test_a_reading_on_the_summary(library):
    readings = library.interpret("population of the birth place of lagerlöf")
    part = readings[0].subgraph
    assert {key.rpartition("/")[2] for *_, key in part.edges} == {"name", "birthPlace", "population"}
    assert part.graph["roots"] == {("http://example.org/City", "http://example.org/population")}
    assert {node for node in part if isinstance(node, str)} <= readings.explored


@pytest.mark.parametrize(
    ("typed", "said"), [("after 1914-01-01", "after 1914-01-01"), ("after 1914", "after 1914")]
)
def test_a_date_is_said_as_exactly_as_it_is_compared(library, typed, said):
    assert library.interpret(f"people born {typed}")[0].explanation.endswith(f"birth date is {said}")


def test_no_reading_names_the_words(library):
    readings = library.interpret("the zzyzx of qwfp")
    assert (list(readings), readings.unmatched) == ([], ("zzyzx", "qwfp"))
    assert "“zzyzx”, “qwfp”" in readings.notes[0]


def test_namesakes_come_together(library):
    readings = library.interpret("lund")
    assert len(readings[0].answers) == 2
    assert len({each.explanation for each in readings}) == len(readings)


@pytest.mark.parametrize("keywords", ["", "  ", "?!", "x " * 100, "x" * 2000, None])
def test_unusable_keywords(library, keywords):
    with pytest.raises(q2s.QueryError):
        library.interpret(keywords)


def test_a_spent_budget_is_told(library):
    found = Interpreter(library._index, budget=1000).interpret(
        "novels by people born in sweden or finland", 10, "default"
    )
    assert found.found.cut_short
    assert not library.interpret("helsinki").cut_short


def test_a_tree_is_grown_from_its_selective_end_when_the_other_is_too_large(real, monkeypatch):
    # A read then costs as much as it would in a graph a hundred times the size.
    monkeypatch.setattr("q2s.interpret.search.best_first._PER_READ", 2)
    monkeypatch.setattr("q2s.interpret.search.best_first._PER_PLACED", 0.5)
    monkeypatch.setattr("q2s.interpret.search.guidance.agenda._LIGHT", 200)
    first = real("lubm").interpret("undergraduate student department10 takes course course17")[0]
    assert len(first.answers) == 21 and not any(each.role == "dropped" for each in first.matches)


def test_a_search_leaves_the_cycle_collector_on_and_nothing_for_it_to_do(library, monkeypatch):
    cases = [keywords for group in CASES.values() for keywords in group][::4]
    gc.collect()
    before = sum(type(each) is Cursor for each in gc.get_objects())
    gc.disable()
    try:
        monkeypatch.setattr(gc, "disable", None)
        for keywords in cases:
            library.interpret(keywords)
        assert sum(type(each) is Cursor for each in gc.get_objects()) == before
    finally:
        gc.enable()


def random_keywords(rng):
    words = [word for group in CASES.values() for keywords in group for word in keywords.split()]
    words += [
        '"',
        ",",
        "<",
        ">=",
        "-",
        "1e999",
        "9" * 400,
        "\\",
        "\x00",
        "\ud800",
        "2020-13-45",
        "1st",
        "century",
        "co",
        "٣",
    ]
    return " ".join(rng.choices(words, k=rng.randint(1, 6)))


@pytest.mark.parametrize("ranking", ["default", "R3"])
def test_any_keywords_give_sound_readings(library, agrees_with_oxigraph, ranking):
    rng, check, seen = random.Random(7), agrees_with_oxigraph(library), 0
    for _ in range(70):
        keywords = random_keywords(rng)
        try:
            readings = library.interpret(keywords, 5, ranking=ranking)
            library.complete(keywords)
        except q2s.QueryError:
            assert not any(map(str.isalnum, keywords)) or len(keywords) > 1000
            continue
        assert [each.cost for each in readings] == sorted(each.cost for each in readings)
        answers = [frozenset(answer.term for answer in each.answers) for each in readings]
        # Tables may share their first column.
        plain = [
            found
            for found, each in zip(answers, readings, strict=True)
            if not isinstance(each.query, q2s.model.Select)
        ]
        if ranking == "default":
            assert all(answers) and len(set(plain)) == len(plain), keywords
        for reading in readings:
            assert reading.to_dict()["explanation"]
            check(reading)
            seen += 1
    assert seen > 120


def test_the_estimate_and_the_handicaps_only_save_work(library, monkeypatch):
    """The search against A*, and that against its naive twin, uniform-cost search."""
    cases = [keywords for group in CASES.values() for keywords in group]

    def cheapest(interpreter):
        outcomes = (interpreter.search(interpreter.words(each), 1) for each in cases)
        return [min(scored.reading.cost for scored in each.scored) for each in outcomes]

    exact = Interpreter(library._index, budget=1e9, handicaps=EXACT)
    guided = cheapest(exact)
    assert cheapest(Interpreter(library._index)) == pytest.approx(guided)
    monkeypatch.setattr(Estimate, "at", lambda *_: 0.0)
    monkeypatch.setattr(Estimate, "floor", lambda *_: 0.0)
    monkeypatch.setattr(Estimate, "beyond", lambda self, _: np.zeros(len(self._beyond)))
    monkeypatch.setattr("q2s.interpret.search.best_first._CLOSE_SHARE", 0)
    monkeypatch.setattr("q2s.interpret.search.best_first._OTHERS", 0)
    assert cheapest(exact) == pytest.approx(guided)


def test_threads_get_the_same_results(kb_of):
    cases = [keywords for group in CASES.values() for keywords in group][::2]
    alone, shared = kb_of(LIBRARY), kb_of(LIBRARY)

    def search(kb, keywords):
        return [(each.cost, labels(each)) for each in kb.interpret(keywords, 3)]

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda each: search(shared, each), cases)) == [
            search(alone, each) for each in cases
        ]


@pytest.mark.parametrize(
    ("typed", "text", "kind"),
    [
        ("hels", "Helsinki", "value"),
        ("comet in m", "Comet in Moominland", "value"),
        ("tove ", "Tove Jansson", "value"),
        ("books by Lagerl", "books by Selma Lagerlöf", "value"),
        ("tove nov", "tove novel", "class"),
        ("birth p", "birth place", "relation"),
        ("books about grandm", "books about grandmother", "word"),
        ("waltari, the e", "waltari, The Egyptian", "value"),
    ],
)
def test_completion(library, typed, text, kind):
    first = library.complete(typed)[0]
    assert (first.text, first.kind) == (text, kind)


def test_completion_prefers_what_is_connected(library):
    def first_of(typed, phrases):
        return next(each.phrase for each in library.complete(typed, 20) if each.phrase in phrases)

    assert first_of("lagerlof n", {"Nils Holgersson", "Nordic Council"}) == "Nils Holgersson"
    assert first_of("iceland n", {"Nils Holgersson", "Nordic Council"}) == "Nordic Council"
    assert library.complete("") == library.complete("zzyzx") == []


def test_large_sets_that_are_nearly_the_same_are_kept_apart(kb_of):
    # The ids of those who passed and of those who attended have the same number and sum.
    kb = kb_of(
        ':course a :Course; rdfs:label "algebra" .'
        + "".join(
            f':s{at:04} a :Student; rdfs:label "s{at}"; :mentor :t{at:04} . :t{at:04} a :Teacher .'
            + f":s{at:04} :passed :course ." * (at not in (1, 4))
            + f":s{at:04} :attended :course ." * (at not in (2, 3))
            for at in range(1300)
        )
    )
    readings = kb.interpret("algebra teacher")
    found = [{each.term for each in reading.answers} for reading in readings]
    assert found == [{each.term for each in kb.query(reading.query)} for reading in readings]
    assert sum(len(each) == 1298 and all("/t" in term for term in each) for each in found) == 2
