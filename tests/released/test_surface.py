"""A program written against a release keeps working: what it could rely on may grow, and never shrink."""

import json
from pathlib import Path

from surface import surface


def broken(released, current):
    """The facts that are gone, and the new requirements of what was released. A requirement may be dropped."""
    known = {fact.partition(": ")[0] for fact in released} | {f"{fact}()" for fact in released}
    gone = [fact for fact in released if fact not in current and ": requires " not in fact]
    return gone + [
        fact
        for fact in current
        if fact not in released and ": requires " in fact and fact.partition(": ")[0] in known
    ]


def test_nothing_that_was_released_is_gone():
    records, current = sorted(Path(__file__).parent.glob("surface-*.json")), set(surface())
    assert records
    for record in records:
        assert broken(set(json.loads(record.read_text(encoding="utf-8"))), current) == [], record.name


def test_additions_pass_but_losses_and_new_requirements_do_not():
    released = {"f", "g", "f(): requires a", "f(): k defaults to 1"}
    assert broken(released, released - {"f(): requires a"} | {"h", "h(): requires a"}) == []
    assert broken(released, {"f", "g", "f(): k defaults to 2"}) == ["f(): k defaults to 1"]
    assert broken(released, released | {"g(): requires b"}) == ["g(): requires b"]


def test_the_table_of_commands_is_where_it_was():
    from q2s.cli import COMMANDS, app

    assert list(COMMANDS) == [each.name for each in app.registered_commands]
