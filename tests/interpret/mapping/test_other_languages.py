"""Questions that are put in a graph's other languages."""

import pytest

from q2s.interpret import english

TOWNS = [("Avel", 1200, "nord"), ("Brix", 56000, "nord"), ("Corm", 30000, "sud")]
NAMES = {"de": "Nordküste", "fr": "Côte nord", "es": "Costa norte", "nl": "Noordkust", "it": "Costa nord"}
DATA = (
    "".join(
        f':{name} a :City; rdfs:label "{name}"; :population {size}; :country :{country} .'
        for name, size, country in TOWNS
    )
    + ':sud a :Country; rdfs:label "Summe"@de . :nord a :Country; rdfs:label '
    + ", ".join(f'"{name}"@{tag}' for tag, name in NAMES.items())
    + " ."
)


@pytest.fixture(scope="module")
def kb(kb_of):
    return kb_of(DATA)


@pytest.mark.parametrize(
    ("keywords", "expected"),
    {
        "Wie viele Städte hat die Nordküste?": "2",
        "wieviele staedte gibt es": "3",
        "Summe der Einwohner Nordküste": "57200",
        "Städte mit mehr als 40.000 Einwohnern": "Brix",
        "welche Stadt hat die höchste Einwohnerzahl": "Brix",
        "Summe": "Summe",
        "combien de villes ont plus de 2000 habitants": "2",
        "combien d'habitants a Corm": "30000",
        "la ville la plus petite": "Avel",
        "¿Cuántas ciudades hay?": "3",
        "ciudades con menos de 2000 habitantes": "Avel",
        "gemiddelde bevolking van de steden in Noordkust": "28600",
        "grootste stad": "Brix",
        "città con almeno 56000 abitanti": "Brix",
    }.items(),
)
def test_counts_totals_comparisons_and_superlatives(kb, keywords, expected):
    assert [each.label for each in kb.interpret(keywords)[0].answers] == [expected]


def test_a_word_with_two_glosses_is_shown_once_as_typed(kb):
    typed = [each.typed for each in kb.interpret("wieviele Städte")[0].matches]
    assert sorted(typed) == ["Städte", "wieviele"]


def test_a_graph_without_the_language_is_not_read_in_it(kb_of):
    first = kb_of(':a a :City; rdfs:label "Avel" .').interpret("wieviele Avel")[0]
    assert [each.label for each in first.answers] == ["Avel"]


def test_the_longest_phrase_wins_and_a_number_is_kept():
    def read(keywords):
        words = english.read_keywords(keywords)
        return " ".join(each.plain for each in english.glossed(words, english.glosses(words)["de"]))

    assert read("nach 1990 sortiert nach Preis") == "after 1990 sorted by price"
    assert read('wie alt ist "der"') == "how old is "
