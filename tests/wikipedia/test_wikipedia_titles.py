"""Which pages are articles, how titles are spelt, and caches that were filled under other rules."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from enriching import enriched
from made_up_wiki import dump, redirect

from summarizer.wikipedia.cache import FILE, open_cache
from summarizer.wikipedia.files import read_file
from summarizer.wikipedia.wikitext import disambiguates

GRAPH = """:zembla rdfs:label "Zembla" . :town rdfs:label "Marlow Bridge" . :georgian rdfs:label "ზემბლა" .
:body rdfs:label "WHO" . :band rdfs:label "Who" . :food rdfs:label "Red meat" . :c rdfs:label "C++" ."""
#: The files from which q2s 0.1.0 made `cache-format-1.sql`.
OLD_FILES = {
    "dump.xml": dump({"Zembla": "A country. {{Cite DAB}}", "Northland": redirect("Zembla")}),
    "names.tsv": "ზემბლა\tჩრდილო\nMarlow Bridge\tOld Crossing\n".encode(),
}


@pytest.fixture(scope="module")
def kb(kb_of):
    return kb_of(GRAPH)


@pytest.fixture
def read(kb, tmp_path):
    def run(*contents):
        paths = [tmp_path / f"source{at}" for at in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return enriched(kb, paths, tmp_path / "cache")

    return run


@pytest.mark.parametrize(
    ("edition", "source"),
    [
        ("en", "{{Cite DAB|title=Zembla}}"),
        ("en", "{{Italic disambiguation}}"),
        ("en", "{{Year dab|1984}}"),
        ("en", "{{Disambiguation needed|date=May}} {{R from incomplete disambiguation}}"),
        ("en", "{{About|the country|other uses|Zembla (disambiguation)}} {{tl|dab}}"),
        ("en", "<!-- {{disambiguation}} __DISAMBIG__ -->"),
        ("en", "<nowiki>{{dab}}</nowiki> <pre>{{dab}}</pre> <includeonly>{{dab}}</includeonly>"),
        ("en", "{{DP|1}}"),
        ("fr", "{{Voir homonymie}}"),
        ("it", "{{Nota disambigua}}"),
        ("pt", "{{Ver desambiguação}}"),
    ],
)
def test_an_article_stays_one(edition, source):
    assert not disambiguates(source, edition)


@pytest.mark.parametrize(
    ("edition", "source"),
    [
        ("en", "{{ Disambiguation <!-- keep --> |geo}}"),
        ("en", "<!-- a -->{{Template:human_name disambiguation\n|Lee, Ann}}<!-- b -->"),
        ("en", "{{hndis-cleanup}}"),
        ("en", "__DISAMBIG__"),
        ("de", "{{Begriffsklärung}}"),
        ("nl", "{{dp}}"),
        ("nl", "{{Disambig}}"),
        ("", "{{Homonymie}}"),
    ],
)
def test_a_disambiguation_page_is_known(edition, source):
    assert disambiguates(source, edition)


def test_a_georgian_title_keeps_its_initial(read):
    pages = {"ზემბლა": "", **{f"გზა {at}": "[[ზემბლა|ჩრდილო]]" for at in range(2)}}
    assert read(dump(pages, "ka")).aliases == {"ჩრდილო": '"ზემბლა"'}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("MARLOW BRIDGE\tOld Crossing", {"Old Crossing": '"Marlow Bridge"'}),
        ("marlow_bridge\tOld Crossing", {"Old Crossing": '"Marlow Bridge"'}),
        ("WHO\tHealth Body", {"Health Body": '"WHO"'}),
        ("Red Meat\tA Comic\nRed meat\tBeef", {"Beef": '"Red meat"'}),
        ("Red Meat\tA Comic\nRED MEAT\tA Band", {}),
        ("C\tPlain C", {}),
    ],
)
def test_a_table_matches_in_any_case_but_the_exact_one_wins(read, table, expected):
    found = read(table)
    assert found.aliases == expected
    assert bool(found.report.warnings) == (not expected)


def test_in_a_dump_case_tells_articles_apart(read):
    found = read(dump({"Red Meat": "A comic.", "The Strip": redirect("Red Meat")}))
    assert not found.aliases and "source0 matches the label" in found.report.warnings[0]


def test_each_table_must_match_but_not_each_part_of_a_dump(read):
    (warning,) = read("Zembla\tNorthland", "Thule\tFar North").report.warnings
    assert "source1, such as 'Thule'" in warning
    assert not read(dump({"Zembla": ""}), dump({"Thule": ""})).report.warnings


@pytest.fixture
def old(tmp_path):
    """Some files, beside a cache that has them as the first rules read them."""
    paths = [tmp_path / name for name in OLD_FILES]
    with closing(sqlite3.connect(tmp_path / FILE)) as database, database:
        database.executescript(Path(__file__).with_name("cache-format-1.sql").read_text(encoding="utf-8"))
        for path in paths:
            path.write_bytes(OLD_FILES[path.name])
            stamp = f"{path.stat().st_size} {path.stat().st_mtime_ns}"
            database.execute(
                "UPDATE sources SET name = ?, stamp = ? WHERE name = ?",
                (path.resolve().as_uri(), stamp, path.name),
            )
    return paths


def test_files_that_the_first_rules_read_are_read_again_once(kb, old, tmp_path):
    for reads in (True, False):
        stages = []
        found = enriched(kb, old, tmp_path, progress=lambda stage, *_, into=stages: into.append(stage))
        assert found.aliases.keys() == {"Northland", "ჩრდილო", "Old Crossing"}
        assert ("Reading dump.xml" in stages) == reads


def test_a_cache_that_cannot_be_written_serves_as_it_is(old, tmp_path):
    with open_cache(tmp_path) as cache:
        cache.rows("PRAGMA query_only = 1")
        assert read_file(cache, old[0], lambda *_: None).position == 2
        old[0].write_bytes(b"Thule\tFar North")
        with pytest.raises(sqlite3.OperationalError, match="readonly"):
            read_file(cache, old[0], lambda *_: None)


def test_what_the_first_rules_read_of_deleted_files_still_serves(kb, old, tmp_path):
    before = (tmp_path / FILE).read_bytes()
    for path in old:
        path.unlink()
    assert enriched(kb, old, tmp_path, offline=True).aliases.keys() == {"ჩრდილო", "Old Crossing"}
    assert (tmp_path / FILE).read_bytes() == before
