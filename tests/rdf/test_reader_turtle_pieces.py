"""Turtle read in pieces, and mostly without the real parser, against that parser on the whole document."""

import random
from collections import Counter
from contextlib import suppress

import pyoxigraph as ox
import pytest
from read_back import BASE, load, numbered, rows, twin

from q2s.errors import ParseError
from q2s.rdf import document
from q2s.rdf.files import compression
from q2s.rdf.parse_run import ParseRun
from q2s.rdf.syntax.prefixes import Undeclared
from q2s.rdf.syntax.quads import Fault
from q2s.rdf.turtle import pieces

HEADER = "@prefix : <http://a.example/> .\n@prefix e: <http://e.example/x#> .\n"
HEADER += "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n"
IRIS = [
    ":a",
    ":b",
    "e:c.d",
    "e:",
    ":1",
    "<http://a.example/b/../c>",
    "<urn:é>",
    r"<urn:\u00E9>",
    "e:true",
    ":a-",
]
HARD_IRIS = ["<rel>", "<#f>", "<>", ":é", r":a\,b", ":a:b", ":%41", r":x\(y\)"]
LITERALS = [
    '"x"',
    '""',
    '"a b. ; , # [ ] <"',
    r'"\" \\"',
    r'"\\"',
    '"é"@EN-gb',
    '"1"^^xsd:int',
    '"s"^^xsd:string',
]
LITERALS += [
    "1",
    "-2.50",
    "+3e4",
    "1.0E-2",
    "true",
    "false",
    '"it\'s"',
    '"t"^^<urn:t>',
    r'"\u00e9\n"^^e:t',
    '"^^e:t"',
]
HARD_LITERALS = [
    '"""a "b c" .\n:x :y :z .\n# d\n"""',
    '""""""',
    '""""q" """@en',
    "'s'",
    '"r"^^<rel>',
    '"""1"""^^:t',
]
ODD_OBJECTS = [
    "( 1 :a )",
    "()",
    "'a . b'",
    "'''.\n:x :y :z .\n'''",
    "'\"'",
    ":a,:b",
    ".5",
    "'a #b'",
    r":a\.",
    "[ :p [ :q 1]]",
]
COMMENTS = [" # note", ' # a " quote', " # it's . :x :y :z .", " #", " # @prefix e: <urn:no> ."]
DIRECTIVES = [
    "@prefix e: <http://f.example/> .",
    "prefix : <sub/>",
    "@base <http://b.example/d/> .",
    "BASE <../up/>",
]


def random_turtle(rng, statements, odd):
    """With `odd` at 0 it is what writers of Turtle commonly give."""

    def pick(common, rare):
        return rng.choice(rare if rng.random() < odd else common)

    def gap():
        return rng.choice([" "] * 6 + ["\n    ", "\t", "  ", rng.choice(COMMENTS) + "\n"])

    def mark(sign):
        return rng.choice(["", " "]) + sign

    def brackets(depth):
        inside = predicates(depth + 1) if rng.random() < 0.8 else ""
        return (
            f"[{gap()}{inside}{gap()}]"
            if rng.random() < 0.8 or "]" in inside or not inside
            else f"[{inside}]"
        )

    def value(depth):
        if depth < 3 and rng.random() < 0.15:
            return brackets(depth)
        return pick([*IRIS, *LITERALS, "_:b1", "_:b.2", *HARD_IRIS, *HARD_LITERALS], ODD_OBJECTS)

    def predicates(depth):
        lists = (
            rng.choice([*IRIS, "a", "<rel>"]) + gap() + (mark(",") + gap()).join(map(value, [depth] * count))
            for count in rng.choices([1, 1, 2], k=rng.randint(1, 3))
        )
        return (mark(";") + gap()).join(lists) + rng.choice([""] * 6 + [" ; ", " ; ; "])

    def statement():
        if rng.random() < odd:
            return rng.choice([*DIRECTIVES, ":a :b :c .# . :x :y :z .", ':a :b :c . # """'])
        if rng.random() < 0.05:
            return f"[ {predicates(1)} ]{mark('.')}"
        subject = brackets(1) if rng.random() < 0.1 else rng.choice([*IRIS, *HARD_IRIS, "_:b1"])
        return subject + gap() + predicates(0) + mark(".")

    return HEADER + "".join(
        statement() + rng.choice(["\n", "\n\n", " ", " # c\n"]) for _ in range(statements)
    )


def in_pieces(text, size, strict=False):
    data = text.encode()
    chunks = (data[at : at + size] for at in range(0, len(data), size))
    blocks = list(pieces.piece_blocks(chunks, ox.RdfFormat.TRIG, ParseRun("a", BASE, strict)))
    assert all(set(block.cells.ravel()) == set(range(len(block.keys))) for block in blocks)
    return numbered([tuple(block.keys.take(row).to_pylist()) for block in blocks for row in block.cells])


@pytest.fixture
def parsed(monkeypatch):
    """The texts that the real parser is given."""
    texts, parse = [], pieces.parse
    monkeypatch.setattr(pieces, "parse", lambda text, *rest: texts.append(text) or parse(text, *rest))
    return texts


@pytest.mark.parametrize("seed", range(6))
def test_common_turtle_needs_the_parser_only_for_its_header_and_some_terms(seed, parsed):
    text = random_turtle(random.Random(seed), 60, 0).replace(HEADER, HEADER + ":a :b :c .\n")
    assert in_pieces(text, 1 << 20, strict=seed % 2) == numbered(twin(text, ox.RdfFormat.TURTLE))
    assert sum(map(len, parsed)) < len(text) / 2


@pytest.mark.parametrize("size", [300, 1500, 1 << 20])
def test_pieces_give_the_parsers_triples_in_its_order(size):
    given_up = 0
    for seed in range(12):
        text = random_turtle(random.Random(seed + size), 20, 0.04)
        try:
            assert in_pieces(text, size, seed % 2) == numbered(twin(text, ox.RdfFormat.TURTLE)), text
        except Fault:
            given_up += 1
    assert given_up <= 6


def test_damaged_turtle_is_never_read_otherwise_than_by_the_parser():
    outcomes = Counter()
    for seed in range(100):
        rng = random.Random(seed)
        text = random_turtle(rng, 4, 0.02)
        at = rng.randrange(len(HEADER), len(text))
        text = text[:at] + rng.choice([*"\"'#[].;,\\\n\0a", '"""', " a ", " . ", ""]) + text[at + seed % 3 :]
        try:
            expected = numbered(twin(text, ox.RdfFormat.TRIG))
        except SyntaxError:
            with pytest.raises((Fault, Undeclared)):
                in_pieces(text, 1 << 20, strict=True)
            outcomes["refused"] += 1
        else:
            with suppress(Fault):
                assert in_pieces(text, 1 << 20, strict=True) == expected, text
                outcomes["read"] += 1
    assert outcomes["read"] > 15 < outcomes["refused"]


def both_ways(tmp_path, monkeypatch, text, name="a.ttl", **options):
    found = []
    monkeypatch.setattr(compression, "CHUNK_BYTES", 500)
    for least in (0, 1 << 30):
        monkeypatch.setattr(document, "PIECES_FROM_BYTES", least)
        try:
            loaded = load(tmp_path, name, text, **options)
            found.append((rows(loaded), loaded.warnings, loaded.rejects))
        except ParseError as error:
            found.append((str(error), error.line))
    assert found[0] == found[1]
    return found[0]


FILLER = "".join(f':s{at} :p [ :q "v {at}" ], _:shared .\n' for at in range(60))


@pytest.mark.parametrize(
    "middle",
    [
        ':a :b """' + ":x :y :z .\n" * 200 + '""" .\n',
        ':a :b """.\n' + ":x :y :z .\n" * 200 + '""" .\n',
        ":g {\n" + FILLER + "}\n",
        "@prefix : <urn:other:> .\n" + FILLER + "@base <http://b.example/> . <r> a rdfs:Class .\n",
        ':a :b << :c :d :e >> , "x"@en--ltr , <a b> .\n',
        ":a :b :c ;\n" + "  :d :e ; # not the end.\n" * 50 + ".\n",
    ],
    ids=["long string", "string that fools the cut", "graph", "directives", "warnings", "comments"],
)
def test_labels_and_warnings_are_those_of_one_parser(middle, tmp_path, monkeypatch):
    triples, *_ = both_ways(tmp_path, monkeypatch, HEADER + FILLER + middle + FILLER)
    assert len(triples) > 360


@pytest.mark.parametrize(
    "broken", [":a :b .", ":a :b :c :d .", "no:a :b :c .", ':a :b "open .', ":a :b [ :c :d ."]
)
def test_an_error_names_its_line(broken, tmp_path, monkeypatch):
    text = HEADER + FILLER + broken + "\n" + FILLER
    assert both_ways(tmp_path, monkeypatch, text)[1] == 64
    assert len(both_ways(tmp_path, monkeypatch, text, skip_bad=True)[2]) == 1
