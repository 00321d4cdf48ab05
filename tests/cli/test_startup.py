"""The command's first moments, in a real process: what it imports, Ctrl-C meanwhile, and modules that hide ours."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import q2s
from q2s.cli import app

ROOT = str(Path(q2s.__file__).parents[1])
PRESS = "import signal\nsignal.raise_signal(signal.SIGINT)"
CONVERT = (
    "import signal\ntry: signal.raise_signal(signal.SIGINT)\nexcept BaseException: raise ImportError('C')"
)


HEAVY = {"streamlit", "matplotlib", "pandas", "pyarrow", "networkx", "httpx", "ui", "rdflib.plugins.sparql"}
PARSER = {"typer", "pydantic"}


def process(folder, *arguments):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), ROOT])}
    environment.pop("PYTHONUNBUFFERED", None)
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def python(folder, *arguments):
    done = process(folder, *arguments)
    return done.returncode, done.stderr


@pytest.mark.parametrize(
    ("options", "unwanted"),
    [([], HEAVY | PARSER | {"pyoxigraph"}), (["-k", "10"], HEAVY)],
    ids=["plain", "parsed"],
)
def test_a_search_imports_nothing_heavy_and_prints_the_same_with_or_without_the_parser(
    tmp_path, options, unwanted
):
    arguments = ["search", "demo", "physics,", "warsaw"]
    expected = CliRunner().invoke(app, arguments).stdout
    done = process(tmp_path, "-X", "importtime", "-m", "q2s", *arguments, *options)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in imported and not imported & unwanted
    assert (done.returncode, done.stdout) == (0, expected) and "Marie Curie" in expected


def test_a_plain_search_that_fails_says_why(tmp_path):
    status, text = python(tmp_path, "-m", "q2s", "search", "missing.ttl", "film")
    assert status == 1 and text.startswith("Error: There is no file or index at missing.ttl")


def test_a_program_that_imports_the_library_keeps_its_settings(tmp_path):
    settings = "(gc.get_threshold(), dict(os.environ))"
    code = f"import gc, os; before = {settings}; import q2s.cli; assert before == {settings}"
    assert python(tmp_path, "-c", code) == (0, "")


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
