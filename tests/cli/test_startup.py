"""The command's first moments, in a real process: Ctrl-C among the imports, and modules that hide ours."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import q2s

ROOT = str(Path(q2s.__file__).parents[1])
PRESS = "import signal\nsignal.raise_signal(signal.SIGINT)"
CONVERT = (
    "import signal\ntry: signal.raise_signal(signal.SIGINT)\nexcept BaseException: raise ImportError('C')"
)


def python(folder, *arguments):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), ROOT])}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True
    )
    return done.returncode, done.stderr


@pytest.mark.parametrize("library", [PRESS, CONVERT], ids=["raised", "converted"])
def test_ctrl_c_during_imports(tmp_path, library):
    for name in ("numpy", "rdflib"):
        (tmp_path / f"{name}.py").write_text(library)
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/q2s").write_text("from q2s.cli import main\nmain()")
    for command in (["-m", "q2s"], ["bin/q2s"]):
        assert python(tmp_path, *command, "info", "demo") == (130, "Interrupted.\n")
    # A program that uses the library keeps its own handling.
    assert "KeyboardInterrupt" in python(tmp_path, "-c", "import q2s")[1]


def test_a_module_that_hides_the_summarizer_is_named_and_not_run(tmp_path):
    (tmp_path / "summarizer.py").write_text("raise SystemExit('mine')")
    said = f"{tmp_path / 'summarizer.py'} hides the package `summarizer`"
    status, text = python(tmp_path, "-m", "q2s", "info", "demo")
    assert status == 1 and text.startswith(f"Error: {said}") and text.count("\n") == 1
    assert f"ImportError: {said}" in python(tmp_path, "-c", "import q2s")[1]


def test_a_module_that_hides_the_page_is_named_by_serve(tmp_path):
    (tmp_path / "ui.py").write_text("raise SystemExit('mine')")
    status, text = python(tmp_path, "-m", "q2s", "serve", "--no-browser", "missing.ttl")
    assert status == 1 and text.startswith(f"Error: {tmp_path / 'ui.py'} hides the package `ui`")
