"""The largest part's build, at its smallest size."""

import os

import q2s
from benchmarks import largest, lubm


def test_the_generator_streams_into_an_index_that_a_later_run_finds(tmp_path, shared):
    index, ontology = tmp_path / "work/streamed.q2s", shared / "data/univ-bench.owl"
    index.parent.mkdir()
    built = largest.build(index, 1, ontology, "500M", reuse=True)
    assert built.triples == q2s.open(index).info.triples > lubm.generate(tmp_path / "same.nt", 1)
    assert sorted(os.listdir(index.parent)) == ["streamed.json", "streamed.q2s"]
    assert largest.build(index, 1, ontology, "500M", reuse=True) == built
    assert [row.met for row in largest.build_rows("LUBM(1)", built) if row.target] == [True]
