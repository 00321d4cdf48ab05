"""Which index a SOURCE means. An RDF file's index is kept in the user's cache folder."""

import hashlib
import os
import shutil
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from q2s.errors import SourceError, StorageError
from q2s.index import storage

DEMO = Path(__file__).parents[1] / "demo"


def cache_folder() -> Path:
    """`Q2S_CACHE` if it is set, else the platform's usual place."""
    from platformdirs import user_cache_path

    return Path(os.environ.get("Q2S_CACHE") or user_cache_path("q2s"))


def is_cached(folder: Path) -> bool:
    """Whether an index is one that q2s replaces by itself when its source changes."""
    return folder.resolve().is_relative_to((cache_folder() / "indexes").resolve())


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode(errors="backslashreplace")).hexdigest()[:16]


def index_of(source: str | PathLike[str], build: Callable[[Path, Path], object]) -> Path:
    """The folder of a source's index. `build` makes it, from a file into a folder, if it is not up to date."""
    path = DEMO / "nobel.ttl.gz" if source == "demo" and not storage.is_index(Path("demo")) else Path(source)
    try:
        if path.is_dir():
            return path
        if not path.exists():
            raise SourceError(
                f"There is no file or index at {path}. Give an RDF file, an index, or the word demo."
            )
        status = path.stat()
    except OSError as error:
        raise SourceError(f"Cannot read {path}: {error.strerror}.") from None
    if not path.is_file():
        raise SourceError(f"{path} is not a regular file. Index it first with: q2s index {path} -o INDEX")
    versions = cache_folder() / "indexes" / _digest(str(path.resolve()))
    folder = versions / _digest(
        status.st_size, status.st_mtime_ns, status.st_ctime_ns, storage.FORMAT_VERSION
    )
    try:
        storage.load(folder)
    except StorageError:
        build(path, folder)
        for outdated in versions.iterdir():
            if outdated != folder:
                shutil.rmtree(outdated, ignore_errors=True)
    return folder
