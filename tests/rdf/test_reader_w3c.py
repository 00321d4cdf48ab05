"""The W3C's RDF 1.1 syntax suites under strict=True, by each path that a format can take."""

import tarfile
from collections import defaultdict

import numpy as np
import pyoxigraph as ox
import pytest
from read_back import numbered, rows, twin

from q2s.errors import ParseError
from q2s.rdf import document
from q2s.rdf.blocks import block_of
from q2s.rdf.reader import read
from q2s.rdf.syntax import columnar
from q2s.rdf.syntax.quads import Fault

SUITES = ["rdf-n-triples", "rdf-n-quads", "rdf-turtle", "rdf-trig", "rdf-xml"]
HOME = "https://w3c.github.io/rdf-tests/rdf/rdf11/"

# The parser copies every namespace in scope into an XML literal, where exclusive canonicalisation keeps only
# those in use. The markup and the text are the same.
EXCEPTIONS = {"rdf-xml/xml-canon/test001.rdf", "rdf-xml/xml-canon/test002.rdf"}


@pytest.fixture(scope="module")
def suites(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("w3c")
    with tarfile.open(shared / "data/w3c-rdf11-syntax-tests.tar.gz") as archive:
        # Python has the filter from 3.11.4.
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    return folder / "w3c-rdf-tests"


def cases(suites, suite):
    """Each listed test's kind, input and expected result, the last two relative to the suites' folder."""
    facts = defaultdict(dict)
    for quad in ox.parse(path=suites / suite / "manifest.ttl", base_iri=f"{HOME}{suite}/"):
        facts[quad.subject][quad.predicate.value.rpartition("#")[2]] = quad.object
    listed = [facts[entry["first"]] for entry in list(facts.values()) if "first" in entry]
    return [
        tuple(
            test[part].value.removeprefix(HOME) if part in test else None
            for part in ("type", "action", "result")
        )
        for test in listed
    ]


def canonical(triples):
    """Equal for graphs that differ only in their blank-node labels."""

    def term(key):
        return ox.BlankNode(key[2:]) if key[0] == "_" else ox.NamedNode("key:" + key.encode().hex())

    dataset = ox.Dataset(ox.Quad(*map(term, triple)) for triple in numbered(triples))
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)


def passes(suites, kind, action, result, strict=True):
    try:
        found = rows(read([suites / action], strict=strict, base=HOME + action))
    except ParseError:
        return "Negative" in kind
    if "Negative" in kind:
        return False
    if result is None:
        return True
    return canonical(found) == canonical(twin((suites / result).read_bytes(), ox.RdfFormat.N_QUADS))


def failures(suites, suite):
    return {case[1] for case in cases(suites, suite) if not passes(suites, *case)}


def expected(suite):
    return {action for action in EXCEPTIONS if action.startswith(suite)}


def test_every_test_is_found(suites):
    assert sum(len(cases(suites, suite)) for suite in SUITES) == 992


@pytest.mark.parametrize("suite", SUITES)
def test_fast_path(suites, suite):
    assert failures(suites, suite) == expected(suite)


@pytest.mark.parametrize("suite", SUITES[:2])
def test_every_line_through_the_real_parser(suites, suite, monkeypatch):
    def all_odd(text, **options):
        return columnar.Split(block_of([]), np.arange(0), np.arange(text.count(b"\n")))

    monkeypatch.setattr(columnar, "split", all_odd)
    assert failures(suites, suite) == expected(suite)


@pytest.mark.parametrize("suite", SUITES[2:4])
def test_statement_by_statement(suites, suite, monkeypatch):
    def give_up(*arguments):
        raise Fault("no line")

    monkeypatch.setattr(document, "_fast", give_up)
    monkeypatch.setattr("q2s.rdf.syntax.statements.GROUP_STATEMENTS", 1)
    assert failures(suites, suite) == expected(suite)


@pytest.mark.parametrize("suite", SUITES[2:4])
def test_in_pieces(suites, suite, monkeypatch):
    monkeypatch.setattr(document, "PIECES_FROM_BYTES", 0)
    monkeypatch.setattr("q2s.rdf.turtle.scan._MOST_ODD", 1)
    assert failures(suites, suite) == expected(suite)


@pytest.mark.parametrize("suite", SUITES)
def test_valid_files_read_the_same_by_default(suites, suite):
    valid = [case for case in cases(suites, suite) if "Negative" not in case[0]]
    differing = {case[1] for case in valid if not passes(suites, *case, strict=False)}
    # By default a raw carriage return is a line ending, even inside a long string.
    assert {action for action in differing if "with_CARRIAGE_RETURN" not in action} == expected(suite)
