"""The readers' patterns mean the same on every Python. `make test-system-python` runs this on an early 3.11."""

import random
import re
from pathlib import Path

import pytest

import q2s
from q2s.rdf.syntax import huge, statements


@pytest.mark.parametrize("pattern", [statements._STATEMENT, huge._OPAQUE], ids=["statement", "token"])
def test_a_possessive_repeat_matches_as_an_atomic_group_does(pattern):
    # Each repeat's own opening bracket is found by counting back from its end.
    twin = pattern.pattern
    while (end := twin.find(b"|(?!))*+")) >= 0:
        start, depth = end, 1
        while depth:
            start -= 1
            depth += {ord(")"): 1, ord("("): -1}.get(twin[start], 0)
        twin = twin[:start] + b"(?>" + twin[start:end] + b")*)" + twin[end + len(b"|(?!))*+") :]
    assert twin != pattern.pattern
    twin = re.compile(twin, re.S)
    rng = random.Random(0)
    pieces = [b'"', b'"""', b"'", b"'''", b"\\", b".", b".\n", b"\n", b" ", b"#", b"<", b">", b"}", b"a"]
    for _ in range(5000):
        text = b"".join(rng.choices(pieces, k=rng.randrange(14)))
        assert [each.span() for each in pattern.finditer(text)] == [
            each.span() for each in twin.finditer(text)
        ]


def test_no_possessive_group_is_written_by_hand():
    root = Path(q2s.__file__).parents[1]
    files = [file for package in ("q2s", "summarizer", "ui") for file in (root / package).rglob("*.py")]
    # Not the punctuation that an IRI may hold, `()*+,;=`.
    found = [file.name for file in files if re.search(r"\)[*+?]\+(?!,;=)", file.read_text(encoding="utf-8"))]
    assert found == ["patterns.py"]
