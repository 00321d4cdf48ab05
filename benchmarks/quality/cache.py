"""Built indexes, kept under a hash of their data and of the code that built them, so checkouts can share them."""

import hashlib
import os
import re
import shutil
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from filelock import FileLock

import q2s
from q2s.index import storage

ROOT = Path(q2s.__file__).parents[1]
#: Versions of the code whose indexes are kept. More would spare builds after a change of branch, and take disk.
_KEPT_VERSIONS = 12
_IMPORT = re.compile(r"^\s*(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.M)


def default_folder() -> Path:
    return Path(os.environ.get("Q2S_QUALITY_CACHE") or ROOT / ".quality_cache")


def digest(files: Iterable[Path]) -> str:
    hashes = [(file.name, hashlib.sha256(file.read_bytes()).hexdigest()) for file in files]
    return hashlib.sha256(repr(hashes).encode()).hexdigest()[:16]


def building_code(root: Path = ROOT) -> list[Path]:
    """The modules that a build imports, at any depth, and the data files beside them."""
    found: set[Path] = set()
    waiting = ["q2s.index.sources"]
    while waiting:
        file = root.joinpath(*waiting.pop().split(".")).with_suffix(".py")
        if file not in found and file.is_file():
            found.add(file)
            for package, names, module in _IMPORT.findall(file.read_text(encoding="utf-8")):
                waiting += [package or module, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
    beside = (each for folder in {file.parent for file in found} for each in folder.iterdir())
    data = {each for each in beside if each.is_file() and each.suffix != ".py"}
    return sorted(found | data | {root / "q2s" / "opening.py"})


@cache
def version_folder(folder: Path) -> Path:
    """Where this checkout's indexes are. The versions that have gone unused for longest are deleted."""
    version = folder / "indexes" / digest(building_code())
    version.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / "indexes.lock"):
        version.touch()
        for old in sorted(version.parent.iterdir(), key=lambda each: -each.stat().st_mtime)[_KEPT_VERSIONS:]:
            shutil.rmtree(old, ignore_errors=True)
    return version


def open_cached(files: Sequence[Path], folder: Path) -> q2s.KnowledgeBase:
    index = version_folder(folder) / digest(files)
    with FileLock(index.with_suffix(".lock")):
        if not storage.is_index(index):
            q2s.build(files, index)
    return q2s.open(index)
