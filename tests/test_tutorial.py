"""The tutorial works when followed from top to bottom."""

import doctest
import re
import shlex
from pathlib import Path

from typer.testing import CliRunner

from q2s.cli import app

PAGE = Path(__file__).resolve().parents[1] / "docs" / "tutorial.md"
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = PAGE.read_text(encoding="utf-8")
    for name, turtle in re.findall(r"as `([\w.]+)`:\n\n```turtle\n(.*?)```", text, re.S):
        Path(name).write_text(turtle, encoding="utf-8")
    commands = re.findall(r"^\$ q2s ([^\n]*)\n(.*?)(?=^\$ |^```)", text, re.S | re.M)
    assert len(commands) == text.count("\n$ ") > 0
    for command, expected in commands:
        result = CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)
        assert result.exit_code == 0, result.output
        assert doctest.OutputChecker().check_output(expected, result.stdout, FLAGS), result.stdout
    outcome = doctest.testfile(str(PAGE), module_relative=False, optionflags=FLAGS, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed
