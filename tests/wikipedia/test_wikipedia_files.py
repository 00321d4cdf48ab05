"""Dumps, tables and the cache."""

import bz2
import gzip
import html
import lzma
import sqlite3
import tracemalloc
from contextlib import closing

import mwparserfromhell
import pytest
from enriching import enriched
from made_up_wiki import ANCHORS, GRAPH, PAGES, REDIRECTS, dump, redirect

import q2s
from q2s.index.wikipedia.enrichment import default_cache
from summarizer.wikipedia import files
from summarizer.wikipedia.articles import Articles
from summarizer.wikipedia.cache import FILE, open_cache
from summarizer.wikipedia.dumps import Dump
from summarizer.wikipedia.quality import names_of
from summarizer.wikipedia.records import Batch, WikipediaError, capitalised, tidy
from summarizer.wikipedia.wikitext import links_in


@pytest.fixture(scope="module")
def kb(kb_of):
    return kb_of(GRAPH)


@pytest.fixture
def read(kb, tmp_path):
    def run(*contents, **options):
        paths = [tmp_path / f"source{at}" for at in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return enriched(kb, paths, tmp_path / "cache", **options).aliases

    return run


def quiet(*_):
    pass


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_a_dump_gives_redirects_and_good_anchors(read, pack):
    assert read(pack(dump(PAGES))) == REDIRECTS | ANCHORS


def test_a_dump_in_many_files_is_one_wiki_but_editions_stay_apart(read):
    pages = list(PAGES.items())
    german = dump({"Zembla": "{{Begriffsklärung}}", "Nordland": redirect("Zembla")}, "de")
    assert read(*(dump(dict(pages[at::4])) for at in range(4)), german) == REDIRECTS | ANCHORS


def test_a_text_that_mostly_links_elsewhere_is_no_alias(read):
    assert "Northland" not in read(dump(PAGES | {f"Saga {at}": "[[Thule|Northland]]" for at in range(5)}))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_table_as_people_save_it(read, encoding):
    table = "title\talias\r\n# note\r\n\r\n\t\r\nzembla \t Zémblie_Nord\t9\r\n"
    table += '"Zembla"\t"Zembla, Old"\r\nZembla#Food\tPie'
    assert read(table.encode(encoding)) == {"Zémblie Nord": '"Zembla"', "Zembla, Old": '"Zembla"'}


@pytest.mark.parametrize(("repeats", "expected"), [(1, {"Northland", "Onceland"}), (2, {"Northland"})])
def test_dbpedia_files_with_and_without_repeated_lines(read, repeats, expected):
    at, says = "<http://dbpedia.org/resource/", "<http://dbpedia.org/ontology/wikiPage"
    redirects = f"# started\n{at}Z%C3%A9mbli\\u00EB> {says}Redirects> {at}Zembla> .\n"
    texts = ["Northland", "here", "the country"] * repeats + ["Onceland"]
    links = "".join(f'{at}Zembla> {says}WikiLinkText> "{text}"@en .\n' for text in texts)
    assert read(redirects, links).keys() == {"Zémblië", *expected}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "has no articles"),
        (b"<http://a> <http://b> <http://c> .", "has no articles"),
        (b"Zembla\tA\nZembla,Northland", "line 2: expected a title, a tab"),
        ("Zembla\tZémblie".encode("cp1252"), "line 1: this is not UTF-8"),
        (b"<html><body/></html>", "not a MediaWiki dump"),
        (b"PK\x03\x04", "Unpack it first"),
        (dump(PAGES)[:900], "cut short"),
        (gzip.compress(dump(PAGES))[:-20], "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named(read, content, message):
    with pytest.raises(q2s.SourceError, match=f"source0.*{message}"):
        read(content)


def test_an_interrupted_read_resumes_and_counts_nothing_twice(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "BATCH_FACTS", 3)
    monkeypatch.setattr(files, "_REPORTED", 20)
    path = tmp_path / "dump.xml"
    path.write_bytes(dump(PAGES))

    def interrupt(_, done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), open_cache(tmp_path) as cache:
        files.read_file(cache, path, interrupt)
    with open_cache(tmp_path) as cache:
        stopped = cache.entry(files.cached_name(path))
        assert (stopped.position, stopped.complete) == (20, False)
        entry = files.read_file(cache, path, quiet)
        assert dict(Articles(cache, [entry.id]).anchors(["Zembla"]))["Northland"] == 4
        with pytest.raises(WikipediaError, match="Another process"):
            cache.advance(stopped, Batch(), 21, "en")


def test_a_changed_file_is_read_again_and_a_deleted_one_serves_offline(read, kb, tmp_path):
    assert read("Zembla\tNorthland").keys() == {"Northland"}
    assert read("Zembla\tIcy").keys() == {"Icy"}
    (tmp_path / "source0").unlink()
    with pytest.raises(q2s.SourceError, match="Add --offline"):
        enriched(kb, tmp_path / "source0", tmp_path / "cache")
    assert enriched(kb, tmp_path / "source0", tmp_path / "cache", offline=True).aliases.keys() == {"Icy"}


@pytest.mark.parametrize(
    ("change", "message"),
    [("PRAGMA user_version = 2", "Upgrade q2s"), ("PRAGMA application_id = 1", "not a Wikipedia cache")],
)
def test_a_newer_or_foreign_database_is_left_alone(read, tmp_path, change, message):
    read("Zembla\tIcy")
    file = tmp_path / "cache" / FILE
    with closing(sqlite3.connect(file)) as database:
        database.execute(change)
    before = file.read_bytes()
    with pytest.raises(q2s.SourceError, match=message):
        read("Zembla\tNorthland")
    assert file.read_bytes() == before


def test_a_damaged_or_impossible_cache_is_named(kb, tmp_path):
    (tmp_path / FILE).write_text("not a database, though long enough to have a header")
    for folder, message in ((tmp_path, "delete the file"), (tmp_path / FILE, "Cannot make")):
        with pytest.raises(q2s.SourceError, match=message):
            enriched(kb, tmp_path / "any.tsv", folder)


def test_the_cache_of_a_checkout_gives_way_to_the_variable(monkeypatch, tmp_path):
    monkeypatch.setenv("Q2S_CACHE", str(tmp_path))
    assert default_cache() == tmp_path / "wikipedia"
    monkeypatch.delenv("Q2S_CACHE")
    assert default_cache().name == "wiki_cache"


def test_memory_does_not_grow_with_a_dump(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "BATCH_FACTS", 100)
    path = tmp_path / "dump.xml"
    path.write_bytes(dump({f"Page {at}": "words " * 1000 for at in range(500)}))
    with open_cache(tmp_path) as cache:
        tracemalloc.start()
        try:
            files.read_file(cache, path, quiet)
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
    assert peak < path.stat().st_size / 3


@pytest.mark.parametrize(
    ("name", "pages", "edition", "title", "article", "alias"),
    [
        ("bgwiki", 3, "bg", "григориански календар", "Григориански календар", "Григориански календар"),
        ("enwiki-2016", 206, "en", "AsciiArt", "ASCII art", "AsciiArt"),
        ("enwiki-2021", 27, "en", "Central European Time", "Central European Time", "CET"),
    ],
)
def test_real_dumps(shared, tmp_path, name, pages, edition, title, article, alias):
    with open_cache(tmp_path) as cache:
        entry = files.read_file(cache, shared / "wikipedia" / "dumps" / f"{name}-sample.xml.bz2", quiet)
        articles = Articles(cache, [entry.id])
        assert (entry.position, entry.edition, articles.find(title)) == (pages, edition, article)
        assert alias in dict(names_of(articles, article))
        assert articles.find("Alien") is None


def test_links_agree_with_a_full_parse(shared):
    with bz2.open(shared / "wikipedia" / "dumps" / "enwiki-2021-sample.xml.bz2") as stream:
        sources = [page.findtext("{*}revision/{*}text") for page in Dump(stream, "").records()][:4]
    for source in sources:
        links = mwparserfromhell.parse(source).filter_wikilinks()
        # A text with brackets is no name, and is passed over.
        parsed = (html.unescape(str(link.title)) for link in links if "[" not in str(link.text))
        expected = {capitalised(tidy(title)) for title in parsed if not set(title) & set(":#{&")}
        assert {title for title, _ in links_in(source) if not set(title) & set(":&")} == expected
