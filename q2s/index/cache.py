"""Which index a SOURCE means. The index of an RDF file, or of a folder of them, is kept in the user's cache folder."""

import hashlib
import os
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path

from q2s.errors import SourceError, StorageError
from q2s.index import storage
from q2s.index.lessons import Lessons, read_lessons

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


def _rdf_files(folder: Path) -> list[Path]:
    """There are none for an index, nor for a folder that may be one but cannot be looked into."""
    if os.path.lexists(folder / storage.MANIFEST) or not os.access(folder, os.X_OK):
        return []
    from q2s.rdf.files.sources import list_files

    try:
        return list_files([folder])
    except SourceError as error:
        raise StorageError(
            f"{folder} is not a q2s index: it has no {storage.MANIFEST}. And {error}"
        ) from None


def _path_of(source: str | PathLike[str]) -> Path:
    return DEMO / "nobel.ttl.gz" if source == "demo" and not storage.is_index(Path("demo")) else Path(source)


def lessons_beside(source: str | PathLike[str]) -> Path:
    """Where the lessons of an RDF file or folder are kept. They are the user's data, which a cache is no place for."""
    path = _path_of(source).resolve()
    return cache_folder() / "demo.lessons" if path.parent == DEMO.resolve() else Path(f"{path}.lessons")


def lessons_of_sources(sources: Sequence[str | PathLike[str]]) -> Lessons:
    """What was taught while these RDF files or folders, or the files in them, were opened without an index."""
    from q2s.rdf.files.sources import list_files

    paths = [Path(each) for each in sources if os.path.exists(each)]
    with suppress(SourceError):  # The build will say what is wrong.
        paths = [*list_files(sources), *paths]
    return tuple(each for path in dict.fromkeys(paths) for each in read_lessons(lessons_beside(path)))


def index_of(source: str | PathLike[str], build: Callable[[Path, Path], object]) -> Path:
    """The folder of a source's index. `build` makes it, from the source into a folder, if it is not up to date."""
    path = _path_of(source)
    try:
        if not (files := _rdf_files(path) if path.is_dir() else [path]):
            return path
        if not path.exists():
            raise SourceError(
                f"There is no file or index at {path}. Give an RDF file or folder, an index, or the word demo."
            )
        statuses = [(str(file.relative_to(path)), file.stat()) for file in files]
    except OSError as error:
        raise SourceError(f"Cannot read {path}: {error.strerror}.") from None
    if not path.is_file() and not path.is_dir():
        raise SourceError(f"{path} is not a regular file. Index it first with: q2s index {path} -o INDEX")
    versions = cache_folder() / "indexes" / _digest(str(path.resolve()))
    stamps = ((name, status.st_size, status.st_mtime_ns, status.st_ctime_ns) for name, status in statuses)
    folder = versions / _digest(*stamps, storage.FORMAT_VERSION)
    try:
        storage.load(folder)
    except StorageError:
        build(path, folder)
        for outdated in versions.iterdir():
            if outdated != folder:
                shutil.rmtree(outdated, ignore_errors=True)
    return folder
