"""The two versions of q2s that are compared, and how a process is made to run one of them."""

import os
import subprocess
import sys
import tarfile
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from benchmarks.quality.cache import ROOT

RELEASE = "00fe76f"


class Unavailable(Exception):
    """A version of q2s cannot be had, or did not do what it was asked."""


class Version(NamedTuple):
    name: str
    #: The folder that holds its packages.
    root: Path
    #: For its indexes and its cache.
    folder: Path

    def start(self, *arguments: object, stdout: int = subprocess.PIPE) -> "subprocess.Popen[str]":
        """Python with this version on its path. Bytecode is kept, as it is for an installed package."""
        self.folder.mkdir(parents=True, exist_ok=True)
        environment = os.environ | {
            "PYTHONPATH": str(self.root),
            "PYTHONDONTWRITEBYTECODE": "",
            "Q2S_CACHE": str(self.folder / "cache"),
        }
        # -P keeps the working directory, and a script's own, off the path.
        command = [sys.executable, "-P", *map(str, arguments)]
        return subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=stdout, text=True)

    def run(self, *arguments: object) -> None:
        with self.start(*arguments, stdout=subprocess.DEVNULL) as process:
            if process.wait():
                raise Unavailable(f"{self.name} failed on: {' '.join(map(str, arguments))}")


def ours(work: Path) -> Version:
    return Version("q2s", ROOT, work / "versions" / "ours")


def released(work: Path, commit: str = RELEASE) -> Version:
    """A commit of this repository, exported into the work folder."""
    folder = work / "versions" / commit
    if not (root := folder / "source").exists():
        command = ["git", "-C", str(ROOT), "archive", commit, "q2s", "summarizer", "ui"]
        try:
            archive = subprocess.run(command, capture_output=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            raise Unavailable(
                f"Comparing with release {commit} needs git, and a clone with its history."
            ) from None
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            # Early Python 3.11 has no filters, and from 3.12 on it warns if none is chosen.
            files.extraction_filter = getattr(tarfile, "data_filter", None)
            files.extractall(folder / "partial")
        (folder / "partial").rename(root)
    return Version(f"release {commit}", root, folder)
