"""An index that the first release wrote. Never regenerate it: every later release must read it as it is.

It is `library.ttl` with one alias, and one update that removed "Late Embers" and added "Paper Kites".
"""

import shutil
from pathlib import Path

import pytest
import rdflib
from rdflib import RDF, RDFS, Literal

import q2s

HERE = Path(__file__).parent
EX = rdflib.Namespace("http://example.org/")
KITES = {
    (EX.kites, RDF.type, EX.Novel),
    (EX.kites, RDFS.label, Literal("Paper Kites")),
    (EX.kites, EX.author, EX.marsh),
    (EX.kites, EX.year, Literal(2003)),
}


@pytest.fixture
def kb(tmp_path):
    return q2s.open(shutil.copytree(HERE / "format-1", tmp_path / "index"))


def labels(kb, keywords):
    return sorted(answer.label for answer in kb.interpret(keywords)[0].answers)


def test_it_opens_whole(kb):
    kb.check()
    built = set(rdflib.Graph().parse(HERE / "library.ttl"))
    assert set(kb.triples()) == {each for each in built if each[0] != EX.embers} | KITES
    assert (EX.kites, RDF.type, EX.Book) in set(kb.triples(inferred=True))
    assert (kb.info.triples, kb.info.inferred, kb.info.individuals, kb.info.updates) == (16, 4, 5, 1)
    assert kb.summary.nodes[str(EX.Novel)]["count"] == 2
    assert labels(kb, "books tobin marsh") == ["Atlas of Fog", "Paper Kites"]
    assert labels(kb, "novels after 2000") == ["Paper Kites"]
    assert labels(kb, "the heron") == ["Odile Quill"]
    assert kb.complete("paper k")[0].text == "Paper Kites"
    assert not kb.interpret("embers")


@pytest.mark.parametrize("compact", [False, True])
def test_it_takes_further_updates(kb, compact):
    done = kb.update(remove=KITES, add=(EX.quill, RDFS.label, Literal("Dora Finch")), compact=compact)
    assert (done.added, done.removed, bool(done.rebuilt)) == (1, 4, compact)
    assert labels(kb, "novels dora finch") == labels(kb, "novels the heron") == ["Slack Tides"]
