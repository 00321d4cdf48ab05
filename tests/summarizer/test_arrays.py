"""The bit-vector paths against plain NumPy, on both sides of their thresholds."""

import weakref

import numpy as np
import pytest

from q2s.semplore.execution.scores import first_by
from summarizer.arrays import Ragged, contains, distinct, intersect, locate, overlap, places, tally
from summarizer.directory import directory_of, keep


@pytest.mark.parametrize("seed", range(60))
def test_set_operations(seed):
    rng = np.random.default_rng(seed)

    def draw():
        low, span = rng.choice([0, 7, 10**6]), rng.choice([5, 3000, 10**5, 10**9])
        return rng.integers(low, low + span, rng.choice([0, 3, 600, 5000])).astype(np.int32)

    needles, other = draw(), np.unique(draw())
    mine = np.unique(needles)
    assert distinct(needles).tolist() == mine.tolist() and distinct(needles).dtype == np.int32
    assert distinct(np.sort(needles)).tolist() == mine.tolist()
    assert np.array_equal(tally(needles), np.unique(needles, return_counts=True))
    assert contains(other, needles).tolist() == np.isin(needles, other).tolist()
    both, left, right = np.intersect1d(mine, other, return_indices=True)
    assert intersect(mine, other).tolist() == both.tolist()
    assert [each.tolist() for each in overlap(mine, other)] == [left.tolist(), right.tolist()]
    assert mine[places(needles, mine)].tolist() == needles.tolist()


@pytest.mark.parametrize("seed", range(20))
def test_a_directory_finds_what_a_binary_search_does(seed):
    rng = np.random.default_rng(seed)
    low, span = rng.choice([0, 31, 10**6]), rng.choice([2000, 10**5])
    ordered = keep(np.unique(rng.integers(low, low + span, 3000)).astype(np.int32))
    needles = rng.integers(max(low - 200, -1), low + span + 200, 4000).astype(rng.choice(["i4", "i8"]))
    at, found = locate(needles, ordered)
    assert directory_of(ordered, 0)
    assert at.tolist() == ordered.searchsorted(needles).tolist()
    assert found.tolist() == contains(ordered, needles).tolist() == np.isin(needles, ordered).tolist()


def test_a_directory_waits_until_it_pays_and_goes_with_its_array():
    ordered = keep(np.arange(10_000, dtype=np.int32))
    assert not directory_of(ordered, 600) and not directory_of(ordered.copy(), 10**6)
    directory = weakref.ref(directory_of(ordered, 600))
    assert directory()
    del ordered
    assert directory() is None


@pytest.mark.parametrize(("shortest", "longest"), [(1, 1), (0, 3), (100, 200)])
@pytest.mark.parametrize("count", [0, 5, 700])
@pytest.mark.parametrize("neighbouring", [False, True])
def test_gathering_rows(shortest, longest, count, neighbouring):
    rng = np.random.default_rng(longest)
    rows = [rng.integers(0, 99, rng.integers(shortest, longest + 1)).tolist() for _ in range(900)]
    wanted = np.sort(rng.choice(900, count, replace=False)) if neighbouring else rng.integers(0, 900, count)
    values, lengths = Ragged.from_lists(rows).gather(wanted)
    assert values.tolist() == [each for at in wanted for each in rows[at]]
    assert lengths.tolist() == [len(rows[at]) for at in wanted]


@pytest.mark.parametrize("seed", range(40))
def test_the_first_few_are_those_of_a_full_sort(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(0, rng.choice([60, 3000])))
    keys = [rng.integers(0, rng.choice([1, 2, 5, 500]), size).astype(float) for _ in range(3)]
    expected = sorted(range(size), key=lambda at: [key[at] for key in keys])
    for count in (1, 7, 100):
        assert first_by(keys, size, count).tolist() == expected[:count]
