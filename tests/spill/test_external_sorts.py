"""The external sorts against Python's own, and the budget."""

import random
from collections import defaultdict

import numpy as np
import pyarrow as pa
import pytest

from q2s.errors import Q2SError
from q2s.spill import budget, strings
from q2s.spill.arrays import ScratchArrays
from q2s.spill.budget import FIXED_BYTES, budget_of
from q2s.spill.integers import KeySorter
from q2s.spill.scratch import Scratch
from q2s.spill.strings import number_strings

SPARE = [0, 12_000, 40_000, 10**9]


@pytest.mark.parametrize("spare", SPARE)
def test_strings_are_numbered_in_order(spare, tmp_path, monkeypatch):
    monkeypatch.setattr(strings, "PARALLEL_SORT_KEYS", 100)
    rng = random.Random(spare)
    starts = ["", "<http://example.org/", "<http://example.org/a/very/long/path/that/many/share/"]
    pool = [
        rng.choice(starts) + "".join(rng.choices("ab\0é\uffff😀", k=rng.randint(0, 12))) for _ in range(300)
    ]
    given = [rng.choices(pool, k=rng.choice([0, 1, 30, 200])) for _ in range(12)]
    expected = sorted({each for some in given for each in some}, key=str.encode)
    with Scratch(FIXED_BYTES + spare, tmp_path) as scratch:
        found, ids = number_strings(
            (pa.array(["cut", *each], pa.large_string())[1:] for each in given), scratch
        )
        assert [[expected[at] for at in each] for each in ids] == given
        assert [found.key(at) for at in range(len(found))] == expected
        for key in [*pool[:40], "\U0010ffff"]:
            assert found.rank(key) == sum(each.encode() < key.encode() for each in expected)
            assert found.find_key(key) == (expected.index(key) if key in expected else None)
        batches = list(found.batches(500, 8, range(5, 150)))
        assert [key for _, batch in batches for key in batch.to_pylist()] == expected[5:150]
        assert len(batches) > 2 and all(
            first % 8 == 5 and expected[first] == it[0].as_py() for first, it in batches
        )


@pytest.mark.parametrize("spare", SPARE)
def test_keys_come_in_order_and_twins_together(spare, tmp_path):
    rng, expected = random.Random(spare), defaultdict(list)
    with Scratch(FIXED_BYTES + spare, tmp_path) as scratch:
        sorter = KeySorter(scratch)
        for _ in range(40):
            group, keys = rng.choice([0, 1, 1, 1, 7, 900]), rng.choices(range(300), k=rng.choice([0, 1, 60]))
            expected[group] += keys
            sorter.add([(group, np.array(keys, np.int64))])

        def rows(some):
            some.sort()
            spans = zip(some.groups, some.spans(), strict=True)
            return [(group, key) for group, (start, stop) in spans for key in some.keys[start:stop].tolist()]

        ranges = list(sorter.ranges(rows))
    assert [row for each in ranges for row in each] == sorted((g, k) for g in expected for k in expected[g])
    twins = [{(group, key >> 1) for group, key in each} for each in ranges]
    assert sum(map(len, twins)) == len(set().union(*twins))
    assert max(map(len, ranges)) <= max(scratch.rows(64), 20)
    assert (len(ranges) == 1) == (spare == SPARE[-1])


@pytest.mark.parametrize("spare", [0, 30, 10**9])
def test_an_array_moves_to_a_file_and_widens(spare, tmp_path):
    parts = [
        np.array([0, 7], np.int32),
        np.array([5, 6], np.int32),
        np.array([1 << 40]),
        np.array([9], np.int32),
    ]
    arrays = ScratchArrays(Scratch(FIXED_BYTES + spare, tmp_path))
    for at, part in enumerate(parts, 1):
        arrays.append({"starts": part})
        arrays.let_go()
        np.testing.assert_array_equal(arrays["starts"], np.concatenate(parts[:at]), strict=True)


@pytest.mark.parametrize(
    ("memory", "cause"),
    [
        ("lots", "not a size"),
        ("-1G", "not a size"),
        (True, "not a size"),
        ("6", "counts bytes"),
        ("10M", "500M"),
    ],
)
def test_a_bad_budget(memory, cause):
    with pytest.raises(Q2SError, match=cause):
        budget_of(memory)


@pytest.mark.parametrize(
    ("groups", "files", "limits"),
    [
        (
            "0::/a/b\n",
            {"a/b/memory.max": "max\n", "a/memory.max": "2000\n", "a/b/memory.high": "900"},
            [900, 2000],
        ),
        ("5:cpu:/x\n4:memory:/host/path\n", {"memory/memory.limit_in_bytes": "3000\n"}, [3000]),
        ("0::/\n", {}, []),
    ],
)
def test_the_limits_of_a_container(groups, files, limits, tmp_path):
    for name, text in {
        "proc/self/cgroup": groups,
        **{f"sys/fs/cgroup/{at}": files[at] for at in files},
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert sorted(budget.container_limits(tmp_path)) == limits


@pytest.mark.parametrize(
    ("limit", "expected"), [(4 * 10**9, 2 * 10**9), (2**63, 8 * 10**9), (10**8, 5 * 10**8)]
)
def test_the_default_is_half_of_the_smaller_limit(limit, expected, monkeypatch):
    monkeypatch.setattr(budget, "container_limits", lambda: [limit])
    monkeypatch.setattr(budget, "_installed", lambda: 16 * 10**9)
    assert budget_of(None) == expected
