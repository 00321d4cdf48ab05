"""An index as N-Triples, from which a build gives the same index."""

import io
import os
import re
import uuid
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from q2s.errors import StorageError
from q2s.index import storage
from q2s.index.carried import Carried, carrying_triple
from q2s.index.lessons import Lessons
from q2s.index.snapshot import Index
from q2s.index.wikipedia.alias_table import AliasTable
from q2s.semplore.building.writer import key_array

_LINES = 1 << 16
_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_IN_TEXT = re.compile(r'[\x00-\x1f"\\]')
#: The keys that N-Triples writes as they are.
_IRI = r'<[^\x00-\x20<>"{}|^`\\]*>'
_PLAIN = rf'^({_IRI}|_:.*|"[^\x00-\x1f"\\]*"(@[^"]*|\^\^{_IRI})?)$'
_SHORT = {"\n": r"\n", "\r": r"\r", "\t": r"\t", '"': r"\"", "\\": r"\\"}


def _coded(found: re.Match[str]) -> str:
    return f"\\u{ord(found[0]):04X}"


def written(key: str) -> str:
    r"""A term as N-Triples writes it.

    >>> print(written('"a "b"\n"^^<urn:c d>'))
    "a \"b\"\n"^^<urn:c\u0020d>
    """
    if key[0] != '"':
        return f"<{_IN_IRI.sub(_coded, key[1:-1])}>" if key[0] == "<" else key
    text, _, suffix = key[1:].rpartition('"')
    text = _IN_TEXT.sub(lambda found: _SHORT.get(found[0]) or _coded(found), text)
    return f'"{text}"' + (f"^^{written(suffix[2:])}" if suffix.startswith("^") else suffix)


def _lines(index: Index, lessons: Lessons, inferred: bool) -> Iterator[bytes]:
    """Runs of whole lines. Memory follows the number of terms and the largest relation."""
    postings, terms = index.core.postings, key_array(index.core.dictionary)
    odd = pc.invert(pc.match_substring_regex(terms, _PLAIN))
    terms = pc.replace_with_mask(
        terms, odd, pa.array(map(written, terms.filter(odd).to_pylist()), terms.type)
    )
    end, space = (pa.scalar(text, terms.type) for text in (".\n", " "))
    if not index.stored.facts["infer"]:
        yield b"# The index was built with --no-infer.\n"
    for predicate in postings.predicates.tolist():
        subjects, objects = postings.of(predicate).pairs()
        rows = np.arange(len(subjects)) if inferred else np.flatnonzero(postings.asserted(predicate))
        for first in range(0, len(rows), _LINES):
            some = rows[first : first + _LINES]
            run = pc.binary_join_element_wise(
                terms.take(subjects[some]), terms[predicate], terms.take(objects[some]), end, space
            )
            yield run.buffers()[2][: pc.sum(pc.binary_length(run)).as_py()].to_pybytes()
    for carried in chain[Carried](AliasTable(index.stored.arrays), lessons):
        yield f"{' '.join(map(written, carrying_triple(carried)))} .\n".encode()


def _write_whole(path: Path, runs: Iterator[bytes]) -> None:
    """N-Triples cut short still parse, so a file appears only once it is complete. A pipe takes them as they come."""
    in_place, target = path.exists() and not path.is_file(), path.resolve()
    if storage.is_index(target.parent):
        raise StorageError(f"{path} is inside an index, whose files it could replace. Choose another place.")
    draft = path if in_place else target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as out:
            out.writelines(runs)
            if not in_place:
                out.flush()
                os.fsync(out.fileno())
        if not in_place:
            draft.replace(target)
    finally:
        if not in_place:
            draft.unlink(missing_ok=True)


def export(index: Index, lessons: Lessons, file: str | os.PathLike[str] | BinaryIO, inferred: bool) -> None:
    storage.verify(index.stored)
    if isinstance(file, io.TextIOBase):
        raise StorageError('An export is UTF-8 bytes. Give a path, or a file opened with "wb".')
    if not isinstance(file, str | os.PathLike):
        file.writelines(_lines(index, lessons, inferred))
        return
    try:
        _write_whole(Path(file), _lines(index, lessons, inferred))
    except OSError as error:
        raise StorageError(f"Cannot write {os.fspath(file)}: {error.strerror or error}.") from None
