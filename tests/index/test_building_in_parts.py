"""What a build on Spark does in parts gives the same as a naive whole. None of this needs Spark."""

import hashlib
import random
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import pytest

from q2s.rdf import blanks, pairs
from q2s.rdf.blocks import block_of
from q2s.rdf.table import Triples
from q2s.semplore.building.postings_writer import keys_of, sorted_run, write_postings, write_runs
from q2s.semplore.dictionary import stored_degrees
from q2s.spark.scratch import SharedArrays
from q2s.spill.scratch import Scratch


def cut(rng, rows, parts):
    places = sorted(rng.choices(range(len(rows) + 1), k=parts - 1))
    return [rows[a:b] for a, b in pairwise([0, *places, len(rows)])]


@pytest.mark.parametrize("spread", [5, 1 << 16, 1 << 30])
def test_rows_are_grouped_by_id(spread):
    rng = random.Random(spread)
    ids = rng.choices([-2, 3, 3 + spread, *rng.choices(range(spread), k=20)], k=300)
    expected = defaultdict(list)
    for row, each in enumerate(ids):
        expected[each].append(row)
    found = [(each, rows.tolist()) for each, rows in pairs.rows_by_id(np.array(ids, np.int32))]
    assert found == sorted(expected.items())


@pytest.mark.parametrize("seed", range(5))
def test_runs_cut_anywhere_give_the_same_postings(seed, tmp_path):
    rng, terms = random.Random(seed), 14
    asserted, inferred = (
        [(rng.randrange(terms), rng.randrange(3), rng.randrange(terms)) for _ in range(150)] for _ in "ai"
    )

    def runs(way):
        rows = sorted({(p, *(s, o)[::way], (s, p, o) not in asserted) for s, p, o in asserted + inferred})
        for part in filter(None, cut(rng, rows, 20)):
            predicates, sources, targets, flags = np.array(part, np.int32).T.copy()
            keys = keys_of(sources, targets, flags == 1)
            yield sorted_run((each, keys[predicates == each]) for each in sorted(set(predicates.tolist())))

    streamed = SharedArrays(tmp_path)
    write_runs(runs(1), runs(-1), np.zeros(terms, np.int64), streamed.append)
    whole = write_postings(*(Triples(*np.array(each, np.int32).T) for each in (asserted, inferred)), terms)
    assert streamed.keys() == whole.keys()
    for name, array in whole.items():
        np.testing.assert_array_equal(streamed[name], array, name, strict=True)
    ends = Counter(end for s, _, o in set(asserted) for end in (s, o))
    assert (
        whole["terms.degrees"].tolist()
        == stored_degrees(np.array([ends[at] for at in range(terms)])).tolist()
    )


def test_a_scratch_array_widens_when_its_offsets_outgrow_32_bits(tmp_path):
    parts = [np.array([0, 7], np.int32), np.array([1 << 40], np.int64), np.array([9], np.int32)]
    arrays = SharedArrays(tmp_path)
    for part in parts:
        arrays.append({"starts": part})
    np.testing.assert_array_equal(arrays["starts"], np.concatenate(parts), strict=True)


@pytest.mark.parametrize("parts", [1, 3, 40])
def test_blank_labels_do_not_depend_on_the_blocks(parts, monkeypatch):
    monkeypatch.setattr(blanks, "_HASHED_ROWS", 8)
    rng = random.Random(parts)
    terms = [*(f"_:x{at}" for at in range(12)), *(f"<urn:{at}>" for at in range(20)), '"é"']
    triples = [(rng.choice(terms), "<urn:p>", rng.choice(terms)) for _ in range(70)]

    nodes = dict.fromkeys(term for triple in triples for term in triple if term[0] == "_")
    numbers = {node: str(at) for at, node in enumerate(nodes)}
    hashed = [numbers.get(term, term).encode() for row in triples if nodes.keys() & row for term in row]
    hasher = hashlib.sha256()
    for some in (hashed[first : first + 24] for first in range(0, len(hashed), 24)):
        hasher.update(b"".join([*(len(term).to_bytes(8, "little") for term in some), *some]))

    blocks = [block_of(part) for part in cut(rng, triples, parts)]
    found = blanks.number_blanks(lambda: blocks, Scratch())
    assert found.digest == hasher.hexdigest()[:16]
    for block, some in zip(blocks, found.numbers, strict=True):
        assert list(map(str, some.load())) == [numbers[key] for key in block.keys.to_pylist() if key in nodes]
