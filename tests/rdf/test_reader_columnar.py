"""The columnar path against the real parser, and all paths against damaged input."""

import random

import pyarrow as pa
import pyarrow.compute as pc
import pyoxigraph as ox
import pytest
from read_back import BASE, assert_usable, load, numbered, rows, twin

from q2s.errors import ParseError, Q2SError
from q2s.rdf.audit import is_valid_iri
from q2s.rdf.files import compression
from q2s.rdf.reader import read
from q2s.rdf.syntax import columnar, grammar

XSD = "http://www.w3.org/2001/XMLSchema#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
IRIS = ["<http://e.org/a>", "<http://e.org:80/é?q=1#f>", "<urn:x:%41>", r"<a:\u00E9>", r"<a:\u0041>", "<a:>"]
NODES = [*IRIS, "_:a", "_:b.c", "_:0", "_:é"]
TEXT = ["a", " ", ".", " .", "é", "北", "😀", "@EN", "^^<", "> <", "#", "\t", "\f", "'", "\x00", "\x85"]
ESCAPES = [r"\"", r"\\", r"\n", r"\t", r"\b", r"\'", r"\u00e9", r"\U0001F600", r"\u0022", r"\\u0041"]
SUFFIXES = ["", "", "@en", "@EN-gb", "@de-1996", f"^^<{XSD}string>", f"^^<{XSD}int>", r"^^<a:\u00E9>"]
NOISE = [
    *" \t\v\"'<>\\.,;@^_:#-{}[]()%/&=?é\x00",
    *[r"\u", r"\uD83D", r"\U00110000", "--ltr", "<<(", ")>>", '"""', f"^^<{RDF}langString>"],
]


def random_line(rng, graphs=True):
    text = "".join(rng.choices(TEXT + ESCAPES, k=rng.randrange(5)))
    value = rng.choice(NODES) if rng.random() < 0.3 else f'"{text}"{rng.choice(SUFFIXES)}'
    terms = [rng.choice(NODES), rng.choice(IRIS), value]
    if graphs and rng.random() < 0.3:
        terms.append(rng.choice(NODES))
    line = "".join(term + rng.choice([" "] * 8 + ["\t", "  "]) for term in terms)
    return rng.choice([line] * 8 + [" " + line, line.rstrip()]) + rng.choice(["."] * 8 + [". ", ". # c"])


def mutate(rng, text, noise=NOISE):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice([rng.choice(noise), text[:0]]) + text[at + rng.randrange(3) :]
    return text


@pytest.mark.parametrize("strict", [False, True])
def test_valid_lines_equal_the_real_parser(tmp_path, monkeypatch, strict):
    monkeypatch.setattr(compression, "CHUNK_BYTES", 5000)
    monkeypatch.setattr("q2s.spill.strings.PARALLEL_SORT_KEYS", 10)
    rng = random.Random(1)
    text = "\n".join(rng.choice([random_line(rng)] * 20 + ["", "# note"]) for _ in range(3000))
    loaded = load(tmp_path, "a.nq", text, strict=strict)
    assert numbered(rows(loaded)) == numbered(twin(text, ox.RdfFormat.N_QUADS))
    assert_usable(loaded)


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("syntax", [ox.RdfFormat.N_TRIPLES, ox.RdfFormat.N_QUADS], ids=["nt", "nq"])
def test_whatever_the_columns_accept_the_real_parser_reads_alike(strict, syntax):
    rng = random.Random(2)
    lines = [mutate(rng, random_line(rng)) for _ in range(15_000)]
    found = columnar.split("\n".join([*lines, ""]).encode(), strict=strict, graphs=syntax.supports_datasets)
    keys = found.block.keys.to_pylist()
    assert len(found.rows) > 400
    for row, cells in zip(found.rows, found.block.cells, strict=True):
        assert [tuple(keys[at] for at in cells)] == twin(lines[row], syntax, lenient=not strict), lines[row]
    for row in set(range(len(lines))) - {*found.rows, *found.odd}:
        assert twin(lines[row], syntax) == []


def test_strict_skips_exactly_the_lines_that_the_real_parser_refuses(tmp_path):
    rng = random.Random(3)
    lines = [mutate(rng, random_line(rng)) for _ in range(3000)]
    lines = [line for line in lines if "--" not in line and "<<(" not in line]
    good, bad = [], []
    for number, line in enumerate(lines, 1):
        try:
            good += twin(line, ox.RdfFormat.N_QUADS)
        except SyntaxError:
            bad.append(number)
    loaded = load(tmp_path, "a.nq", "\n".join(lines), strict=True, skip_bad=True)
    assert numbered(rows(loaded)) == numbered(good)
    assert [int(reject.split(", line ")[1].split(":")[0].split(",")[0]) for reject in loaded.rejects] == bad


def test_the_pattern_for_valid_iris_accepts_no_other():
    rng = random.Random(4)
    seeds = ["http://e.org:80/a/%41?q=1#f", "urn:x:y", "file:///a", "a:/b", "http://u@[::1]/\ue000"]
    iris = [mutate(rng, rng.choice(seeds)) for _ in range(20_000)]
    accepted = pc.match_substring_regex(pa.array([f"<{iri}>" for iri in iris]), f"^{grammar.VALID_IRI}$")
    assert accepted.true_count > 2000
    assert [iri for iri in pa.array(iris).filter(accepted).to_pylist() if not is_valid_iri(iri)] == []


def test_an_error_far_into_a_file_has_its_line(tmp_path, monkeypatch):
    monkeypatch.setattr(compression, "CHUNK_BYTES", 1001)
    with pytest.raises(ParseError, match=r"a\.nt, line 501.*--skip-bad") as caught:
        load(tmp_path, "a.nt", "<a:s> <a:p> <a:o> .\r\n" * 500 + '<a:s> <a:p> "open .\r\n')
    assert caught.value.line == 501


@pytest.mark.parametrize("name", ["a.nt", "a.nq", "a.ttl", "a.trig", "a.n3", "a.rdf", "a.jsonld"])
def test_damaged_files_raise_only_our_errors(tmp_path, name):
    rng = random.Random(name)
    syntax = ox.RdfFormat.from_extension(name[2:])
    source = '@prefix : <http://e.org/> . :a :p "x"@en, 1, [ :q ( :b "y\\nz" ) ]; a :C . :b :p <c>, "é" .'
    quads = ox.parse(source, ox.RdfFormat.TURTLE, base_iri=BASE)
    sample = ox.serialize(quads, format=syntax, prefixes={"": "http://e.org/"})
    noise = [*(item.encode() for item in NOISE), b"\n", b"\r", b"\xff", b"\xe2\x82"]
    outcomes = set()
    for _ in range(100):
        options = {"strict": rng.random() < 0.3, "skip_bad": rng.random() < 0.5}
        try:
            loaded = load(tmp_path, name, mutate(rng, sample, noise), **options)
        except Q2SError as error:
            assert name in str(error) and "\n" not in str(error)
            outcomes.add("refused")
        else:
            assert_usable(loaded)
            assert rows(loaded) or loaded.warnings
            outcomes.add("read")
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("mondial.nt.gz", 70_731),
        ("lubm1.nt.gz", 100_543),
        ("stw-skos.ttl.gz", 109_659),
        ("music.ttl.gz", 41_099),
        ("music_schema.ttl", 59),
        ("geography.owl", 3_577),
        ("univ-bench.owl", 293),
    ],
)
def test_real_files_load_by_default(shared, name, count):
    loaded = read([shared / "data" / name])
    assert len(set(zip(*(column.tolist() for column in loaded.table.triples), strict=True))) == count
    assert loaded.warnings == ()


def test_mondial_equals_the_real_parser(shared):
    path = shared / "data/mondial.nt.gz"
    with pa.input_stream(path) as stream:
        assert rows(read([path])) == twin(stream.read(), ox.RdfFormat.N_TRIPLES)
