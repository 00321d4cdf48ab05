"""The string table, the postings and the text index against plain Python."""

import random
from collections import Counter

import numpy as np
import pyarrow as pa
import pytest

from q2s.rdf.table import Triples
from q2s.semplore.building import text_writer, writer
from q2s.semplore.building.postings_writer import write_postings
from q2s.semplore.execution import operations
from q2s.semplore.postings import PosIdx
from q2s.semplore.strings import BLOCK, StringTable
from q2s.semplore.text import TextIndex
from summarizer.words import split_words, stem


def ids(values):
    return np.array(sorted(values), np.int32)


@pytest.mark.parametrize("size", [0, 1, BLOCK, BLOCK + 1, 700])
@pytest.mark.parametrize(("control", "fences"), [("\0", 1024), ("\1", 4)])
def test_string_table(size, control, fences, monkeypatch):
    monkeypatch.setattr("q2s.semplore.strings._FENCES", fences)
    monkeypatch.setattr("q2s.semplore.strings._SCANNED", 2)
    monkeypatch.setattr(writer, "_BATCH", 2 * BLOCK)
    rng = random.Random(size)
    pool = sorted({"".join(rng.choices(f"ab{control}\né\uffff😀", k=rng.randint(0, 5))) for _ in range(4000)})
    strings = sorted(rng.sample(pool, size), key=str.encode)
    table = StringTable(writer.write_strings("t", pa.array(strings, pa.large_string())), "t")
    assert [table[at] for at in range(len(table))] == strings
    for text in [*pool[::7], *strings, "\ud800"]:
        assert table.find(text) == (strings.index(text) if text in strings else None)
        assert list(table.scan(table.starting_with(text))) == [
            each for each in strings if each.startswith(text)
        ]


@pytest.mark.parametrize("terms", [12, 60, 50_000])
def test_postings_and_their_operations(terms):
    rng = random.Random(terms)
    some = rng.sample(range(terms), min(terms, 40))
    asserted, inferred = (
        [(rng.choice(some), rng.randrange(4), rng.choice(some)) for _ in range(200)] for _ in "ai"
    )
    index = PosIdx(
        write_postings(*(Triples(*np.array(each, np.int32).T.copy()) for each in (asserted, inferred)), terms)
    )
    for predicate in range(5):
        pairs = sorted({(s, o) for s, p, o in asserted + inferred if p == predicate})
        forward, backward = index.of(predicate), index.of(predicate, inverse=True)
        assert list(zip(*forward.pairs(), strict=True)) == pairs
        assert list(zip(*backward.pairs(), strict=True)) == sorted(pair[::-1] for pair in pairs)
        assert index.asserted(predicate).tolist() == [(s, predicate, o) in asserted for s, o in pairs]
        for _ in range(30):
            sources, targets = (rng.sample(some, rng.randint(0, 12)) for _ in "st")
            reached = {o for s, o in pairs if s in sources}
            assert operations.mass_union(ids(sources), forward).tolist() == sorted(reached)
            expanded = operations.relation_expansion(ids(sources), forward, backward, ids(targets))
            assert expanded.tolist() == sorted(reached.intersection(targets))


@pytest.mark.parametrize("seed", range(3))
def test_text_index(seed, monkeypatch):
    monkeypatch.setattr(text_writer, "_BATCH_BYTES", 300)
    rng = random.Random(seed)
    pieces = ["run", "Running", "R.E.M.", "d'Ivoire", "Tromsø", "北京", "a", "7", *" " * 4, *"-.\n\u00a0\0"]
    texts = ["".join(rng.choices(pieces, k=rng.randint(0, 8))) for _ in range(100)]
    index = TextIndex(text_writer.write_text(ids(range(100)), pa.array(texts, pa.large_string()), 100))
    held = [Counter(map(stem, split_words(text))) for text in texts]
    assert index.lengths(ids(range(100))).tolist() == [each.total() for each in held]
    for word in {*split_words(" ".join(texts)), "runs", "absent"}:
        holders = [at for at, each in enumerate(held) if stem(word) in each]
        assert index.holding(word).tolist() == holders
        assert index.shares(ids(holders), [word]).tolist() == [
            held[at][stem(word)] / held[at].total() for at in holders
        ]
