"""An index on disk: immutable files of arrays, and a manifest that names them and the format version.

A write adds new files, syncs them, and swaps the manifest in one rename, so a reader sees the old state or
the new. `docs/storage.md` describes the format.
"""

import hashlib
import json
import os
import re
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from q2s.errors import StorageError
from q2s.index.array_file import ArrayFile, map_arrays, write_arrays
from summarizer.arrays import Arrays

T = TypeVar("T")

FORMAT_VERSION = 1
MANIFEST = "q2s-manifest.json"
#: A file up to this size is verified whenever it is mapped, which takes a few milliseconds.
VERIFIED_BYTES = 16 << 20
#: What users have taught the index. The manifest does not name it, so it outlasts every state.
LESSONS = "q2s-lessons.jsonl"
_LOCK = "q2s.lock"
_OWN_FILE = re.compile(r"q2s-[0-9a-f]{16}\.(arrays|tmp)")
#: A build's scratch files have names for as long as they are mapped on Windows, on NFS and under FUSE.
_SCRATCH_FILE = re.compile(r"q2s-scratch-\w+|\.(nfs|fuse_hidden)\w+")
#: Arrays with these prefixes change apart from the rest, so each group has a file of its own.
_APART = ("delta.", "aliases.")
#: The manifest's own checksum lies within so many bytes of its start, so they tell one state from another.
_STAMP_BYTES = 128
#: How often the manifest is tried while it is in use, and the seconds between. A true denial waits as long.
_ATTEMPTS, _PAUSE = 150, 0.02
_FACTS = {"triples": int, "inferred": int, "individuals": int, "infer": bool, "files": list, "warnings": list}


class Stored(NamedTuple):
    arrays: Arrays
    #: What the build recorded, as JSON values.
    facts: dict[str, Any]
    #: The files that it was loaded from, and their manifest's `stamp`.
    files: tuple[ArrayFile, ...] = ()
    stamp: bytes = b""


def is_index(path: Path) -> bool:
    return (path / MANIFEST).is_file()


def _reason(error: OSError) -> str:
    return error.strerror or str(error)


def _when_free(use: Callable[[], T]) -> T:
    """Windows denies replacing a file that a reader has open, and opening one that is being replaced."""
    for _ in range(_ATTEMPTS - 1):
        with suppress(PermissionError):
            return use()
        time.sleep(_PAUSE)
    return use()


def damaged(path: Path | None, reason: object) -> StorageError:
    return StorageError(
        f"The index {path or 'in memory'} is damaged ({reason}). Restore a copy, or build it again."
    )


def _digest(manifest: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps([manifest["facts"], manifest["files"]]).encode()).hexdigest()


def _manifest(path: Path, text: bytes) -> dict[str, Any]:
    try:
        manifest: dict[str, Any] = json.loads(text)
        if manifest["format"] > FORMAT_VERSION:
            raise StorageError(
                f"{path} has index format {manifest['format']}, and this q2s reads up to {FORMAT_VERSION}. "
                "Upgrade q2s."
            )
        sound = (
            manifest["format"] >= 1
            and manifest["sha256"] == _digest(manifest)
            and all(isinstance(manifest["facts"][name], kind) for name, kind in _FACTS.items())
            and all(_OWN_FILE.fullmatch(entry["name"]) for entry in manifest["files"])
        )
    except (ValueError, KeyError, TypeError, RecursionError):
        sound = False
    if not sound:
        raise damaged(path, f"{MANIFEST} is not as q2s wrote it")
    return manifest


def check_target(path: Path, discard_updates: bool = False) -> None:
    """Refuse a place where a new index would overwrite or litter something else, or lose updates."""
    try:
        if is_index(path):
            if not discard_updates:
                _check_no_updates(path)
        elif path.is_dir():
            names = {each.name for each in path.iterdir()} - {_LOCK, LESSONS}
            if not all(_OWN_FILE.fullmatch(name) or _SCRATCH_FILE.fullmatch(name) for name in names):
                raise StorageError(
                    f"{path} holds other files and is not a q2s index. Choose a new or empty folder."
                )
        elif path.exists():
            raise StorageError(f"{path} is a file. An index is a folder: choose another name.")
    except OSError as error:
        raise StorageError(f"Cannot write the index {path}: {_reason(error)}.") from None


def _check_no_updates(path: Path) -> None:
    advice = "use --discard-updates (discard_updates=True in Python)."
    try:
        facts = _manifest(path, _when_free((path / MANIFEST).read_bytes))["facts"]
    except StorageError:
        raise StorageError(
            f"{path} is damaged or from a newer q2s, and may hold updates. To replace it, {advice}"
        ) from None
    if facts.get("updates"):
        raise StorageError(
            f"{path} holds updates, which a new build would lose. Save them with q2s export, then {advice}"
        )


@contextmanager
def lock(path: Path) -> Iterator[None]:
    """Be the folder's only writer, waiting for any other. The system frees the lock if a writer dies."""
    from filelock import FileLock

    with FileLock(path / _LOCK):
        yield


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        path.mkdir(parents=True, exist_ok=True)
        with lock(path):
            yield
    except OSError as error:
        raise StorageError(f"Cannot write the index {path}: {_reason(error)}.") from None


def _sync_folder(path: Path) -> None:
    if os.name == "posix":
        folder = os.open(path, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def replace_file(file: Path, text: str) -> None:
    """Give a small file a new text, whole or not at all, once what its folder holds is on the disk."""
    draft = file.with_name(f"q2s-{uuid.uuid4().hex[:16]}.tmp")
    try:
        with draft.open("w", encoding="utf-8") as out:
            out.write(text)
            out.flush()
            os.fsync(out.fileno())
        _sync_folder(file.parent)
        _when_free(lambda: os.replace(draft, file))
        _sync_folder(file.parent)
    finally:
        with suppress(OSError):
            draft.unlink()


def _sweep(path: Path) -> None:
    """Remove our files that the manifest does not name: those of older states, and of writes that failed."""
    # Windows keeps a file that a reader has mapped; the next write gets it.
    with suppress(OSError, StorageError):
        entries = _manifest(path, (path / MANIFEST).read_bytes())["files"] if is_index(path) else []
        for name in {each.name for each in path.iterdir()} - {entry["name"] for entry in entries}:
            if _OWN_FILE.fullmatch(name):
                with suppress(OSError):
                    (path / name).unlink()


def _groups(arrays: Arrays) -> list[Arrays]:
    groups: dict[str, dict[str, Any]] = {prefix: {} for prefix in ("", *_APART)}
    for name, array in arrays.items():
        groups[next((prefix for prefix in _APART if name.startswith(prefix)), "")][name] = array
    return [group for group in groups.values() if group]


def _commit(path: Path, stored: Stored) -> None:
    def entry(group: Arrays) -> dict[str, Any]:
        for file in stored.files:
            if file.holds(group) and (path / file.path.name).exists():
                return file.entry
        return write_arrays(path / f"q2s-{uuid.uuid4().hex[:16]}.arrays", group)

    # What a killed writer left may be the very space that this write needs.
    _sweep(path)
    try:
        body = {"facts": stored.facts, "files": [entry(group) for group in _groups(stored.arrays)]}
        replace_file(path / MANIFEST, json.dumps({"format": FORMAT_VERSION, "sha256": _digest(body), **body}))
    finally:
        _sweep(path)


def save(path: Path, stored: Stored, discard_updates: bool = False) -> None:
    """Make the folder hold this index. If anything fails, it holds what it held before."""
    check_target(path, discard_updates)
    with _writing(path):
        # Another writer may have updated it while this one waited.
        check_target(path, discard_updates)
        _commit(path, stored)


def change(path: Path, revise: Callable[[Stored], Stored], known: Stored | None = None) -> Stored:
    """Read, revise and write the folder's index as its only writer, and return the new state.

    Files whose arrays `revise` leaves alone stay as they are. If it returns its argument, nothing is written.
    """
    _check_exists(path)
    with _writing(path):
        current = load(path, known)
        revised = revise(current)
        if revised is current:
            return current
        _commit(path, revised)
        return load(path, current)


def stamp(path: Path) -> bytes | None:
    """A few bytes that differ between any two states of a folder's index; None if there is none to read."""
    try:
        # Every query asks, and a file object would cost as much again as the reading.
        manifest = os.open(f"{path}{os.sep}{MANIFEST}", os.O_RDONLY | getattr(os, "O_BINARY", 0))
        try:
            return os.read(manifest, _STAMP_BYTES)
        finally:
            os.close(manifest)
    except OSError:
        return None


def _load(path: Path, text: bytes, known: Stored | None) -> Stored:
    manifest, files = _manifest(path, text), []
    for entry in manifest["files"]:
        file = next((each for each in (known.files if known else ()) if each.entry == entry), None)
        if file is None:
            file = map_arrays(path / entry["name"], entry)
            if len(file.data) <= VERIFIED_BYTES:
                file.verify()
        files.append(file)
    arrays = {name: array for file in files for name, array in file.arrays.items()}
    if "terms.size" not in arrays:
        raise ValueError(f"{MANIFEST} names no terms")
    return Stored(arrays, manifest["facts"], tuple(files), text[:_STAMP_BYTES])


def _check_exists(path: Path) -> None:
    if not os.path.exists(path):
        raise StorageError(f"There is no index at {path}. Make one with: q2s index FILE -o {path}")
    if not os.path.lexists(path / MANIFEST) and os.access(path, os.X_OK if path.is_dir() else os.F_OK):
        raise StorageError(
            f"{path} is not a q2s index: it has no {MANIFEST}. Make one with: q2s index FILE -o INDEX"
        )


def load(path: Path, known: Stored | None = None) -> Stored:
    """Map the folder's index. Files that an earlier state `known` has mapped are not mapped again."""
    _check_exists(path)
    try:
        while True:
            text = _when_free((path / MANIFEST).read_bytes)
            try:
                return _load(path, text, known)
            except FileNotFoundError as error:
                # A writer may have replaced the index since its manifest was read.
                if _when_free((path / MANIFEST).read_bytes) == text:
                    raise ValueError(f"{Path(error.filename).name} is missing") from None
    except OSError as error:
        raise StorageError(f"Cannot read the index {path}: {_reason(error)}.") from None
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, SyntaxError) as error:
        raise damaged(path, error) from None


def verify(stored: Stored) -> None:
    """Compare every byte of a state with its checksums."""
    for file in stored.files:
        try:
            file.verify()
        except (ValueError, KeyError) as error:
            raise damaged(file.path.parent, error) from None
