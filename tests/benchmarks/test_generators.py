import gzip
import re
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import pyoxigraph
import pytest
from rdflib import OWL, RDFS

from benchmarks import lubm, wide, words


def rows_of(text):
    return [line[:-2].split(" ", 2) for line in text.splitlines()]


@pytest.mark.parametrize(("module", "size"), [(lubm, 1), (wide, 15_000)], ids=["lubm", "wide"])
def test_output_is_valid_distinct_counted_and_seeded(module, size, tmp_path):
    first, again, other = (tmp_path / f"{name}.nt" for name in ("first", "again", "other"))
    count = module.generate(first, size, seed=3)
    assert len(set(pyoxigraph.parse(path=first))) == count == first.read_bytes().count(b"\n")

    # Another process has another hash seed, which must not show in the output.
    command = [sys.executable, "-m", module.__name__, str(size), again, "--seed", "3"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=True)
    assert f"{count:,} triples" in done.stdout
    module.generate(other, size)
    assert first.read_bytes() == again.read_bytes() != other.read_bytes()


def test_lubm_has_the_shape_of_the_original(shared, tmp_path):
    def shapes_per_department(text):
        """How often each triple occurs once its numbers are removed."""
        shapes = Counter(re.sub(r"\d+", "", text).splitlines())
        departments = text.count("#Department> .")
        return {shape: count / departments for shape, count in shapes.items()}

    lubm.generate(tmp_path / "lubm.nt", 1)
    ours = shapes_per_department((tmp_path / "lubm.nt").read_text())
    original = shapes_per_department(gzip.decompress((shared / "data/lubm1.nt.gz").read_bytes()).decode())
    assert ours.keys() == original.keys()
    # Universities are shared between departments, so their number does not scale.
    scaling = [shape for shape in original if not shape.startswith("<http://www.University")]
    assert {shape: ours[shape] for shape in scaling} == pytest.approx(
        {shape: original[shape] for shape in scaling}, rel=0.35
    )


@pytest.fixture(scope="module")
def wide_graph(tmp_path_factory):
    """The (subject, object) pairs of each predicate."""
    path = tmp_path_factory.mktemp("wide") / "wide.nt"
    wide.generate(path, 100_000)
    graph = defaultdict(list)
    for subject, predicate, value in rows_of(path.read_text()):
        graph[predicate].append((subject, value))
    return dict(graph)


def test_wide_has_the_asked_size_and_a_large_labelled_schema(wide_graph):
    assert sum(map(len, wide_graph.values())) == pytest.approx(100_000, rel=0.05)
    kinds = Counter(concept for _, concept in wide_graph[wide.TYPE])
    assert (kinds[f"<{OWL.Class}>"], kinds[f"<{OWL.ObjectProperty}>"]) == (2000, 1000)
    assert len(dict(wide_graph[f"<{RDFS.subClassOf}>"])) == 2000 - wide.ROOT_CLASSES
    labels = dict(wide_graph[wide.LABEL])
    assert all(re.fullmatch(r'"[A-Za-z ]+"@en', labels[subject]) for subject, _ in wide_graph[wide.TYPE])


def test_wide_has_hubs_several_types_and_varied_values(wide_graph):
    values = [value for pairs in wide_graph.values() for _, value in pairs]
    degrees = list(Counter(value for value in values if wide.RESOURCE in value).values())
    assert max(degrees) > 50 * np.median(degrees)
    types = Counter(subject for subject, _ in wide_graph[wide.TYPE] if wide.RESOURCE in subject)
    assert np.mean(list(types.values())) > 2
    datatypes = {value.split("^^")[1] for value in values if "^^" in value}
    assert datatypes == {
        f"<http://www.w3.org/2001/XMLSchema#{name}>" for name in ("integer", "double", "date")
    }
    assert max(map(len, values)) > 500


def test_wide_links_respect_their_ranges(wide_graph):
    parents, types = dict(wide_graph[f"<{RDFS.subClassOf}>"]), defaultdict(set)
    for subject, concept in wide_graph[wide.TYPE]:
        while concept:
            types[subject].add(concept)
            concept = parents.get(concept)
    fits = [
        concept in types[target]
        for relation, concept in wide_graph[f"<{RDFS.range}>"]
        for _, target in wide_graph.get(relation, ())
    ]
    assert len(fits) > 10_000
    assert all(fits)


def test_words_are_distinct_and_follow_zipfs_law():
    assert len(set(words.spell(np.arange(200_000)))) == 200_000
    counts = np.bincount(words.zipf(np.random.default_rng(0), 1000, 500_000))
    assert len(counts) == 1000
    assert counts[10:20].sum() == pytest.approx(counts[100:200].sum(), rel=0.1)
