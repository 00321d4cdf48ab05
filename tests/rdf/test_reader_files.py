"""Files as they come: compressed, misnamed, in other encodings, in folders, through pipes."""

import bz2
import gzip
import io
import lzma
import os
import random
import shutil
import sys
import tarfile
import zipfile
from dataclasses import replace
from pathlib import Path

import pyoxigraph as ox
import pytest
import zstandard
from read_back import BASE, load, numbered, rows, twin, values

from q2s.errors import ParseError, SourceError
from q2s.rdf.files import compression, encoding
from q2s.rdf.files.sources import documents
from q2s.rdf.reader import list_files, read

TURTLE = '@prefix : <http://example.org/> .\n:a :name "Tromsø – café"@NO ;\n  :note """two\nlines""" .\n'
EXPECTED = twin(TURTLE, ox.RdfFormat.TURTLE)
EXTENSIONS = ["ttl", "nt", "nq", "trig", "n3", "rdf", "jsonld"]


def sample(extension):
    if extension in ("ttl", "trig", "n3"):
        return TURTLE
    syntax = ox.RdfFormat.from_extension(extension)
    return ox.serialize(ox.parse(TURTLE, ox.RdfFormat.TURTLE), format=syntax).decode()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(members, compression=""):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=f"w:{compression}") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            if isinstance(content, str):
                entry.type, entry.linkname = tarfile.SYMTYPE, content
            else:
                entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content) if entry.size else None)
    return buffer.getvalue()


COMPRESSORS = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zst": zstandard.compress,
    "zip": lambda data: zipped({"a.ttl": data, "README.md": "notes", "__MACOSX/._a.ttl": "\0"}),
    "tgz": lambda data: tarred({"./a.ttl": data, "./._a.ttl": b"\0", "notes.txt": b"notes"}, "gz"),
}


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_the_name_does_not_matter(tmp_path, extension):
    for name in [f"a.{extension}", f"A.{extension.upper()}", "données", "a.owl", "a.nt", "a.ttl.gz", "a.rdf"]:
        loaded = load(tmp_path, name, sample(extension))
        assert (rows(loaded), loaded.warnings) == (EXPECTED, ())


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_marked_encodings_and_line_endings_do_not_matter(tmp_path, monkeypatch, extension):
    monkeypatch.setattr(compression, "CHUNK_BYTES", 101)
    text = sample(extension)
    forms = [text.encode(codec) for codec in ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"]]
    for content in [*forms, text.replace("\n", "\r\n"), text.replace("\n", "\r"), text.rstrip(), "\n" + text]:
        loaded = load(tmp_path, f"a.{extension}", content)
        assert (rows(loaded), loaded.warnings) == (EXPECTED, ())


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_windows_1252_is_guessed_and_reported(tmp_path, extension):
    content = sample(extension).encode("cp1252")
    loaded = load(tmp_path, f"a.{extension}", content)
    assert rows(loaded) == EXPECTED
    assert len(loaded.warnings) == 1 and "Windows-1252" in loaded.warnings[0]
    with pytest.raises(ParseError, match="not valid UTF-8"):
        load(tmp_path, f"a.{extension}", content, strict=True)


def test_mixed_encodings_keep_both(tmp_path):
    loaded = load(tmp_path, "a.nt", '<a:s> <a:p> "北京" .\n'.encode() + b'<a:s> <a:p> "caf\xe9" .\n')
    assert values(loaded) == ['"北京"', '"café"']
    assert "line 2" in loaded.warnings[0]


def test_another_code_page_is_read_only_where_it_is_declared(tmp_path):
    with pytest.raises(SourceError, match=r"line 1.*Convert it to UTF-8"):
        load(tmp_path, "a.nt", '<a:s> <a:p> "Москва столица" .'.encode("cp1251"))
    xml = sample("rdf").replace("UTF-8", "windows-1251").replace("Tromsø – café", "Москва")
    assert values(load(tmp_path, "a.rdf", xml.encode("cp1251")))[0] == '"Москва"@no'
    assert values(load(tmp_path, "a.rdf", xml.encode()))[0] == '"Москва"@no'


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_compressions(tmp_path, suffix):
    content = COMPRESSORS[suffix](TURTLE.encode())
    assert rows(load(tmp_path, f"a.ttl.{suffix}", content)) == EXPECTED
    assert rows(load(tmp_path, "a.ttl", content)) == EXPECTED
    with pytest.raises(SourceError, match="damaged or cut short"):
        load(tmp_path, f"a.ttl.{suffix}", content[:-12])


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz", "zst"])
def test_concatenated_and_nested_compression(tmp_path, suffix):
    compress, data = COMPRESSORS[suffix], TURTLE.encode()
    assert rows(load(tmp_path, "a", compress(data[:50]) + compress(data[50:]))) == EXPECTED
    assert rows(load(tmp_path, "a", gzip.compress(compress(data)))) == EXPECTED


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_a_damaged_archive_raises_only_our_error(tmp_path, suffix):
    rng = random.Random(suffix)
    refused = 0
    for _ in range(60):
        content = bytearray(COMPRESSORS[suffix](TURTLE.encode()))
        content[rng.randrange(len(content))] = rng.randrange(256)
        try:
            load(tmp_path, "a.ttl", content)
        except SourceError:
            refused += 1
    assert refused


def test_limits_on_expansion_and_length(tmp_path, monkeypatch):
    monkeypatch.setattr(compression, "EXPANSION_FLOOR", 1 << 20)
    with pytest.raises(SourceError, match="expands to more than 500 times"):
        load(tmp_path, "a.nt.xz", lzma.compress(b"<a:s> <a:p> <a:o> .\n" * 100_000, preset=0))
    monkeypatch.setattr(encoding, "MAX_STATEMENT_BYTES", 1 << 20)
    with pytest.raises(SourceError, match="line 2: A statement is longer than 1 MB"):
        load(tmp_path, "a.nt", '<a:s> <a:p> "x" .\n<a:s> <a:p> "' + "x" * (2 << 20))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n<!DOCTYPE html>\n<html><body>404</body></html>", "an HTML page"),
        ('<?xml version="1.0"?><!-- x --><HTML lang="en"></HTML>'.encode("utf-16"), "an HTML page"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "Git LFS pointer"),
        ('<?xml version="1.0"?><Error><Code>AccessDenied</Code></Error>', "not RDF/XML.*<Error>"),
        ('<Ontology xmlns="http://www.w3.org/2002/07/owl#"/>', "OWL/XML"),
        ("Prefix(:=<a:>)\nOntology()", "functional syntax"),
        (b"\x01\x02\x00\x03", "a binary file"),
        (tarred({"notes.txt": b"x"}), "no RDF file in it"),
        (zipped({"notes.txt": "x"}), "no RDF file in it"),
        ("format-version: 1.4\nontology: z\n\n[Term]\nid: Z:1\n", "OBO format"),
        ("! a comment\ndate: 01:02:2020\n\n[Typedef]\nid: part_of\n", "OBO format"),
        ('id,name\n1,Ann\n2,"Lee, Bo"\n', "a CSV table"),
        ('Report for May\n"id";"name"\r\n1;Ann\r\n2;Bo\r\n3;Cy\r\n'.encode("utf-16"), "a CSV table"),
        ("http://e.org/a,name,Ann Lee\nhttp://e.org/b,name,Bo\n", "a CSV table"),
        ("?s\t?p\t?o\n<a:s>\t<a:p>\t<a:o>\n", "a TSV table"),
        ("404: Not Found", r"an error message \(404: Not Found\). The download"),
        ("429 Slow down\nPlease wait.\n", "an error message"),
        ("Entry not found", "an error message"),
        ("error code: 522", "an error message"),
        (
            '{"message": "Not Found", "documentation_url": "https://e.org/", "status": "404"}',
            "an error message",
        ),
    ],
    ids=range(20),
)
def test_what_is_not_rdf_is_named(tmp_path, content, message):
    with pytest.raises(SourceError, match=rf"a\.ttl is .*{message}"):
        load(tmp_path, "a.ttl", content, skip_bad=True)


@pytest.mark.parametrize("content", ["", "\ufeff", "# only a comment", "{}"])
def test_a_file_with_no_triples_is_reported(tmp_path, content):
    loaded = load(tmp_path, "a.ttl", content)
    assert (rows(loaded), loaded.warnings) == ([], (f"{tmp_path / 'a.ttl'} holds no triples.",))


def test_sources_that_cannot_be_used(tmp_path):
    for source, message in [
        (tmp_path / "gone.ttl", "does not exist"),
        ("", "does not exist"),
        ("file:///data.ttl", "fetches nothing"),
        (tmp_path, "holds no RDF files"),
    ]:
        with pytest.raises(SourceError, match=message):
            read([source])
    with pytest.raises(SourceError, match="not an absolute IRI"):
        read([], base="data/")


def test_folders(tmp_path):
    wanted = {"a.TTL": "", "b/c.nt.gz": "", "d.json": '{"@context": {}}', "e.xml": sample("rdf")}
    other = [".h.ttl", ".git/x.ttl", "x.md", "x.json", "x.xml", "index/q2s-manifest.json", "index/x.nt"]
    for name, content in {**dict.fromkeys(other, "{}"), **wanted}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content.encode())
    (tmp_path / "b/loop").symlink_to(tmp_path)
    assert list_files([tmp_path, tmp_path / "a.TTL"]) == [tmp_path / name for name in wanted]
    with pytest.raises(SourceError, match="is a q2s index"):
        list_files([tmp_path / "index"])


def test_each_member_of_a_zip_is_a_document(tmp_path):
    members = {"a.ttl": "_:b <p> 1 .", "b/c.ttl.gz": gzip.compress(b"_:b <p> 2 .")}
    assert [row[0] for row in numbered(rows(load(tmp_path, "a.zip", zipped(members))))] == ["_:0", "_:1"]
    with pytest.raises(ParseError, match=r"a\.zip/bad\.ttl, line 1"):
        load(tmp_path, "a.zip", zipped({**members, "bad.ttl": "<a> <b> ."}))


@pytest.mark.parametrize("packing", ["", "gz", "bz2", "xz", "zst"])
def test_each_member_of_a_tar_is_a_document(tmp_path, packing):
    (tmp_path / "outside.nt").write_text("<a:s> <a:p> <a:outside> .")
    members = {
        f"{'long/' * 30}é.ttl.gz": gzip.compress(b"_:b <p> 2 ."),
        "a.ttl": b"_:b <p> 1 ." + b" " * 100_000,
        "link.nt": str(tmp_path / "outside.nt"),
        "other.json": b"{}",
    }
    content = COMPRESSORS[packing](tarred(members)) if packing else tarred(members)
    (tmp_path / "in").mkdir()
    loaded = load(tmp_path / "in", f"a.tar.{packing}".rstrip("."), content)
    assert [(row[0], row[2][:3]) for row in numbered(rows(loaded))] == [("_:0", '"1"'), ("_:1", '"2"')]
    assert rows(read([tmp_path / "in"], base=BASE)) == rows(loaded)
    # A worker of a cluster reads a member from the archive itself, with no unpacked copy.
    with documents(Path(loaded.files[0])) as found:
        texts = [b"".join(replace(each, path=Path(loaded.files[0])).chunks()) for each in found]
    assert texts == [members["a.ttl"], b"_:b <p> 2 ."]


@pytest.mark.parametrize("length", [600, 1024, 1100])
def test_a_tar_that_is_cut_short_loses_nothing_silently(tmp_path, length):
    with pytest.raises(SourceError, match="damaged or cut short"):
        load(tmp_path, "a.tar", tarred({"a.ttl": TURTLE.encode(), "b.ttl": TURTLE.encode()})[:length])


@pytest.mark.parametrize(
    ("text", "codec", "named"),
    [
        ("東京", "cp932", "Shift-JIS"),
        ("ソウル", "cp932", "Shift-JIS"),
        ("ひらがなの表", "cp932", "Shift-JIS"),
        ("東京はにほんの首都", "euc_jp", "EUC-JP"),
        ("台北是首都", "big5", "Big5"),
    ],
)
def test_an_east_asian_code_page_is_named(tmp_path, text, codec, named):
    with pytest.raises(SourceError, match=f"line 2: .*seems to be in {named}.*iconv"):
        load(tmp_path, "a.nt", f'\n<a:s> <a:p> "{text}" .'.encode(codec), skip_bad=True)


@pytest.mark.parametrize("text", ["“I’m here”", "ÁRÁN ÄÄNI", "l’été — “À”", "Œuvre’s ‘A’s"])
def test_western_text_is_not_taken_for_one(tmp_path, text):
    assert values(load(tmp_path, "a.nt", f'<a:s> <a:p> "{text}" .'.encode("cp1252"))) == [f'"{text}"']


@pytest.mark.parametrize(
    "text",
    [
        '<a:s> <a:p> "404: Not Found", "x" ;\n <a:q> "a", "b" .',
        "# 404: Not Found, a, b\n# c, d, e\n<a:s> <a:p> 1, 2 .",
        "dbr:A a dbo:B, dbo:C .\ndbr:D\ta\tdbo:B, dbo:C .\ndbr:E a dbo:B, dbo:C .",
        "dbr:A\ta\tdbo:B .\ndbr:D\ta\tdbo:B .",
        "dbr:Forbidden a dbo:Film .",
        '{"http://e.org/note": "Not found", "error": 1}',
    ],
)
def test_rdf_is_not_taken_for_a_table_or_a_reply(tmp_path, text):
    assert rows(load(tmp_path, "a.ttl", text))


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(sample("rdf").encode()))))
    assert rows(read(["-"])) == EXPECTED
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"\n<a> <b> .")))
    with pytest.raises(ParseError, match="standard input, line 2"):
        read(["-"])


@pytest.mark.parametrize("packing", ["plain", "gzip", "zip", "tar.gz"])
def test_a_long_pipe_that_is_read_twice(packing, tmp_path, monkeypatch):
    monkeypatch.setattr("q2s.rdf.files.pipes._CHUNK_BYTES", 1000)
    # It passes for N-Triples until its last line.
    text = "".join(f'<a:s{at}> <a:p> "{at}" .\n' for at in range(4000)).encode() + b"<a:s> <a:p> 1, 2 .\n"
    (tmp_path / "in").mkdir()
    (file := tmp_path / "in/a.ttl").write_bytes(text)
    if archive := {"zip": "zip", "tar.gz": "gztar"}.get(packing):
        text = Path(shutil.make_archive(tmp_path / "packed", archive, tmp_path / "in")).read_bytes()
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(text) if packing == "gzip" else text))
    )
    assert rows(read(["-"])) == rows(read([file]))


def test_a_pipe():
    reader, writer = os.pipe()
    with open(writer, "wb") as pipe:
        pipe.write(TURTLE.encode())
    with open(reader, "rb"):
        assert rows(read([f"/dev/fd/{reader}"])) == EXPECTED


@pytest.mark.parametrize("name", ["é a.ttl", "é a.nt.gz"])
def test_relative_iris(tmp_path, name):
    text = "<s> <#p> <a:o> ."
    assert rows(load(tmp_path, name, text)) == [(f"<{BASE}s>", f"<{BASE}#p>", "<a:o>")]
    own = (tmp_path / name.removesuffix(".gz")).as_uri()
    assert rows(load(tmp_path, name, text, base=None)) == [
        (f"<{tmp_path.as_uri()}/s>", f"<{own}#p>", "<a:o>")
    ]


def test_progress_rises_to_the_size_on_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(compression, "CHUNK_BYTES", 10_000)
    (tmp_path / "a.ttl").write_bytes(TURTLE.encode() * 400 + b"broken .")
    (tmp_path / "b.nt.gz").write_bytes(gzip.compress(sample("nt").encode()))
    calls = []
    loaded = read([tmp_path], skip_bad=True, progress=lambda *call: calls.append(call))
    total = sum(map(os.path.getsize, loaded.files))
    assert calls == sorted(calls) and calls[-1] == (total, total) and len(set(calls)) > 3
