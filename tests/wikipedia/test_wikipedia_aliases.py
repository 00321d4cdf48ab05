"""Which things get which aliases, and what a search makes of them."""

import subprocess
import sys

import pytest
from enriching import enriched
from made_up_wiki import GRAPH, PAGES, dump
from rdflib import RDFS, Literal

import q2s
from benchmarks import wikipedia_names
from q2s.index import storage
from q2s.index.wikipedia.alias_table import AliasTable, with_aliases
from q2s.interpret.mapping.aliases import AliasMatcher
from q2s.interpret.ranking.features import Features
from q2s.view.routes import Routes

FOAF = "http://xmlns.com/foaf/0.1/"


@pytest.fixture
def add(tmp_path):
    def run(kb, source):
        (tmp_path / "source").write_bytes(source.encode() if isinstance(source, str) else source)
        return enriched(kb, tmp_path / "source", tmp_path)

    return run


@pytest.fixture(scope="module")
def zembla(kb_of, tmp_path_factory):
    folder = tmp_path_factory.mktemp("zembla")
    (folder / "dump.xml").write_bytes(dump(PAGES))
    return enriched(kb_of(GRAPH), folder / "dump.xml", folder).kb


def first(kb, keywords):
    return [str(answer.term).rpartition("/")[2] for answer in kb.interpret(keywords)[0].answers]


@pytest.mark.parametrize(
    ("keywords", "answer"),
    [
        ("NOVA-zemblia", "zembla"),
        ("novazemblia", "zembla"),
        ('"zemblie isles"', "zembla"),
        ("Zémblie & Isles", "zembla"),
        ("capital of northland", "onhava"),
        ("the quorners", "band"),
        ("quorn regnant", "title"),
    ],
)
def test_an_alias_finds_its_thing(zembla, keywords, answer):
    assert first(zembla, keywords) == [answer]


def test_a_reading_names_its_alias_and_queries_only_the_data(zembla, kb_of):
    reading = zembla.interpret("northland")[0]
    assert "Northland" in " ".join(reading.notes)
    assert '"Zembla"' in reading.sparql and "orthland" not in reading.sparql
    assert len(list(zembla.triples())) == len(list(kb_of(GRAPH).triples()))


def test_a_label_beats_a_redirect_which_beats_an_anchor(zembla):
    label, redirect, anchor = (
        sum(
            cost
            for cause, cost in zembla.interpret(each)[0].cost_parts.items()
            if cause.startswith("wikipedia")
        )
        for each in ("zembla", "nova zemblia", "icy realm")
    )
    assert label < redirect < anchor


def test_an_alias_beats_a_partial_or_fuzzy_match_but_not_a_label(kb_of, add):
    kb = kb_of(""":z rdfs:label "Zembla" . :p rdfs:label "Northland Ferries" . :f rdfs:label "Icelund" .
        :t rdfs:label "Thule" .""")
    kb = add(kb, "Zembla\tNorthland\nZembla\tIcelond\nZembla\tThule\nThule\tUltima").kb
    assert [first(kb, each) for each in ("northland", "icelond", "thule")] == [["z"], ["z"], ["t"]]


def test_completion(zembla):
    matcher = AliasMatcher(zembla._index, Routes(zembla._index), Features())
    assert matcher.starting_with(("nova", "z"), 5) == [("Nova Zemblia", "Zembla")]
    assert matcher.starting_with(("no",), 5) == [("Nova Zemblia", "Zembla")]
    assert matcher.starting_with(("no", "va"), 5) == matcher.starting_with((), 5) == []


@pytest.mark.parametrize(
    "link",
    [
        ":a owl:sameAs <http://dbpedia.org/resource/Onhava,_Zembla> .",
        f":a <{FOAF}isPrimaryTopicOf> <https://en.wikipedia.org/wiki/Onhava%2C_Zembla> .",
        ':a :wikipediaPage "https://en.m.wikipedia.org/wiki/Onhava,_Zembla" .',
        "<https://en.wikipedia.org/wiki/Onhava,_Zembla> <http://schema.org/about> :a .",
    ],
)
def test_the_datas_own_link_singles_out_one_namesake(kb_of, add, link):
    kb = kb_of(f':a rdfs:label "Onhava" . :b rdfs:label "Onhava" . {link}', infer=False)
    found = add(kb, "Onhava, Zembla\tFar City\nOnhava\tNear City").kb
    assert (first(found, "far city"), first(found, "near city")) == (["a"], ["b"])


def test_a_link_still_serves_once_inference_has_merged_its_ends(kb_of, add):
    kb = kb_of(':a a :City ; rdfs:label "Onhava" ; owl:sameAs <http://dbpedia.org/resource/Onhava,_Zembla> .')
    assert "a" in first(add(kb, "Onhava, Zembla\tFar City").kb, "far city")


def test_unlabelled_lower_case_and_qualified_names(kb_of, add):
    kb = kb_of("""
        :New_Wye :near :Old_Wye . <http://dbpedia.org/resource/X_(1)> a :City .
        :b rdfs:label "gulf of surprise" . :c rdfs:label "Quorn (band)" .""")
    table = "New Wye\tAppalachia\nX (1)\tEx\nGulf of Surprise\tSurprise Bay\nQuorn (band)\tQuorners (group)"
    found = add(kb, table).kb
    expected = {"appalachia": "New_Wye", "ex": "X_(1)", "surprise bay": "b", "quorners": "c"}
    assert {alias: first(found, alias)[0] for alias in expected} == expected


def test_a_dump_is_asked_in_its_own_language(kb_of, add):
    kb = kb_of(':p rdfs:label "Poison"@en, "Gift"@de . :g rdfs:label "Gift"@en, "Geschenk"@de .')
    found = add(kb, dump({"Gift": "Stoff.", "Toxikum": "#REDIRECT [[Gift]]"}, "de"))
    assert found.aliases == {"Toxikum": '"Gift"@de'}


def test_a_part_does_not_take_the_names_of_its_whole(kb_of, add):
    table = "Pale Album\tFirst Song\nPale Album\tSecond Song\nPale Album\tThe Pale One"
    song = ':s rdfs:label "First Song" .'
    assert add(kb_of(f'{song} :t rdfs:label "Second Song" .'), table).aliases == {}
    assert set(add(kb_of(f'{song} :a rdfs:label "Pale Album" .'), table).aliases.values()) == {'"Pale Album"'}


def test_enriching_again_adds_and_never_repeats(zembla, add):
    before = len(AliasTable(zembla._index.stored.arrays))
    more = add(zembla, "Zembla\tSemberland\nZembla\tNOVA ZEMBLIA")
    assert (more.report.added, len(more.aliases)) == (1, before + 1)
    assert add(more.kb, "Zembla\tSemberland").report.added == 0


def test_aliases_outlive_renumbering_and_lapse_with_their_target(zembla, kb_of):
    changed = kb_of(':a rdfs:label "Aaa" . :z a :Country ; rdfs:label "Zembla" .')._index.stored
    kb = q2s.KnowledgeBase(with_aliases(changed, AliasTable(zembla._index.stored.arrays)), None)
    assert first(kb, "northland") == ["z"]
    assert not kb.interpret("the quorners")


def test_saving_keeps_what_was_written_meanwhile(kb_of, tmp_path_factory, tmp_path):
    source = tmp_path_factory.mktemp("source") / "dump.xml"
    source.write_bytes(dump(PAGES))
    kb = kb_of(GRAPH, path=tmp_path)
    newcomer = ("http://example.org/new", RDFS.label, Literal("Newcomer"))
    kb.enrich(source, progress=lambda *_: q2s.open(tmp_path).add(newcomer))
    kb = q2s.open(tmp_path)
    assert (first(kb, "northland"), first(kb, "newcomer")) == (["zembla"], ["new"])
    manifest = (tmp_path / storage.MANIFEST).read_bytes()
    kb.enrich(source)
    assert (tmp_path / storage.MANIFEST).read_bytes() == manifest


@pytest.mark.parametrize(
    ("sources", "options", "message"),
    [
        ([], {}, "Give a source"),
        ("no-such.tsv", {}, "There is no file at no-such.tsv"),
        (".", {}, "not a regular file"),
        ("http://", {}, "needs a host"),
        ("http://127.0.0.1:port/", {}, "needs a host"),
        ("http://127.0.0.1/pages.xml.bz2", {}, "Download it"),
        ("x.tsv", {"budget": 0}, "budget"),
        ("x.tsv", {"anchors": -1}, "anchors"),
    ],
)
def test_bad_arguments(zembla, tmp_path, sources, options, message):
    with pytest.raises(q2s.SourceError, match=message):
        enriched(zembla, sources, tmp_path, offline=True, **options)


def test_indexing_and_searching_load_nothing_of_wikipedia(zembla, tmp_path):
    storage.save(tmp_path / "index", zembla._index.stored)
    (tmp_path / "a.ttl").write_text('<http://example.org/a> <http://example.org/name> "A" .')
    script = (
        "import sys, q2s, q2s.cli; q2s.build(sys.argv[1] + '/a.ttl');"
        "assert q2s.open(sys.argv[1] + '/index').interpret('northland');"
        "print({'wikipediaapi', 'httpx', 'mwparserfromhell', 'summarizer.wikipedia'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True).strip() == "set()"


def test_redirects_find_mondials_countries_and_cost_its_cases_nothing(real, shared):
    plain, table = real("mondial"), shared / "wikipedia" / "country-redirects.tsv"
    kb = wikipedia_names.with_table(plain, table)
    assert [kb.interpret(each)[0].answers[0].label for each in ("persia", "ceylon")] == ["Iran", "Sri Lanka"]
    sample = wikipedia_names.aliases_of(plain, table, "Country")[::10]
    assert len(sample) > 100
    assert len(wikipedia_names.misses(kb, sample)) <= 0.05 * len(sample)
    cases = shared / "benchmarks" / "mondial.jsonl"
    assert wikipedia_names.tqp(kb, cases) >= wikipedia_names.tqp(plain, cases)


def test_a_possessive_within_an_alias_and_after_one(kb_of, add):
    kb = add(kb_of(GRAPH), "Zembla\tKing's Isle\nZembla\tNorthland\n").kb
    assert first(kb, "king's isle") == ["zembla"]
    assert kb.interpret("king's isle")[0].matches[0].alias == "King's Isle"
    assert first(kb, "northland's capital") == ["onhava"]


def test_a_document_does_not_take_the_names_of_its_subject(kb_of, add):
    document = {"id": "d", "title": "Zembla", "text": "A distant land."}
    kb = add(kb_of(GRAPH, documents=[document]), "Zembla\tNorthland\n").kb
    found = [first(kb, keywords) for keywords in ("northland", "capital of northland")]
    assert found == [["zembla"], ["onhava"]]
    assert all(each.answers[0].concept != "Document" for each in kb.interpret("northland"))


@pytest.mark.parametrize("ranking", ["R1", "R2", "R3"])
def test_the_papers_rankings_find_an_alias(zembla, ranking):
    reading = zembla.interpret("nova zemblia", ranking=ranking)[0]
    assert [each.label for each in reading.answers] == ["Zembla"]
    assert reading.matches[0].alias == "Nova Zemblia" and "Zemblia" not in reading.sparql
