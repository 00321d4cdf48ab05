"""Whoosh, confined: an index held in arrays, one reader a thread, and no code run by unpickling."""

import io
import pickle
import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from summarizer.arrays import Arrays, Unreadable

with warnings.catch_warnings():
    warnings.simplefilter("ignore", SyntaxWarning)
    warnings.simplefilter("ignore", DeprecationWarning)
    from whoosh import analysis, columns, fields, formats, index, reading
    from whoosh.codec import whoosh3
    from whoosh.filedb import filestore, structfile

#: Everything that Whoosh pickles into an index with our fields.
_ALLOWED = {
    ("builtins", "int"),
    ("collections", "defaultdict"),
    ("whoosh.analysis.tokenizers", "IDTokenizer"),
    ("whoosh.codec.whoosh3", "W3Codec"),
    ("whoosh.codec.whoosh3", "W3Segment"),
    ("whoosh.fields", "FieldType"),
    ("whoosh.fields", "Schema"),
    ("whoosh.formats", "Existence"),
}
_reading = threading.local()


class _Unpickler(pickle.Unpickler):
    """Restricted while this thread reads our index; other users of Whoosh in the process are unaffected."""

    def find_class(self, module: str, name: str) -> Any:
        if getattr(_reading, "ours", False) and (module, name) not in _ALLOWED:
            raise pickle.UnpicklingError(f"the phrase index asks for {module}.{name}")
        return super().find_class(module, name)


class _Pickle:
    """Stands in for the `pickle` module inside Whoosh."""

    dumps, PicklingError = staticmethod(pickle.dumps), pickle.PicklingError

    @staticmethod
    def load(file: BinaryIO) -> Any:
        return _Unpickler(file).load()

    @staticmethod
    def loads(data: bytes) -> Any:
        return _Unpickler(io.BytesIO(data)).load()


class _OldFormats(dict[int, Any]):
    """Whoosh's readers for its older formats, which unpickle freely and which our index never needs."""

    def __contains__(self, version: object) -> bool:
        return not getattr(_reading, "ours", False) and super().__contains__(version)


index.toc_loaders = _OldFormats(index.toc_loaders)
index.pickle = _Pickle
structfile.load_pickle = _Pickle.load
whoosh3.loads = columns.loads = _Pickle.loads


@contextmanager
def _restricted() -> Iterator[None]:
    _reading.ours = True
    try:
        yield
    except Exception as error:
        # Whoosh trusts its files, so a bad one can fail in any way.
        raise Unreadable(f"the phrase index cannot be read: {error!r}") from error
    finally:
        _reading.ours = False


class _Storage(filestore.RamStorage):  # type: ignore[misc]
    def temp_storage(self, name: str | None = None) -> "_Storage":
        # Whoosh's own is one fixed folder under /tmp, which concurrent builds would share.
        return _Storage()


def write_index(
    name: str, names: Sequence[str], documents: Iterable[Mapping[str, list[str]]]
) -> dict[str, NDArray[Any]]:
    """Index documents, each a list of ready-made terms by field. A document's number is its position."""
    schema = fields.Schema(
        **{each: fields.FieldType(formats.Existence(), analysis.IDTokenizer()) for each in names}
    )
    storage = _Storage()
    writer = storage.create_index(schema).writer(procs=1, limitmb=1024, compound=False)
    for document in documents:
        writer.add_document(**{field: terms for field, terms in document.items() if terms})
    writer.commit()
    # Whoosh names its segment at random, in the files' names and in its table of contents.
    chosen = writer.get_segment().segid
    fixed = "0" * len(chosen)
    return {
        f"{name}.{file.replace(chosen, fixed)}": np.frombuffer(
            data.replace(chosen.encode(), fixed.encode()) if file.endswith(".toc") else data, np.uint8
        )
        for file, data in storage.files.items()
    }


class WhooshIndex:
    def __init__(self, arrays: Arrays, name: str) -> None:
        self._storage = _Storage()
        prefix = f"{name}."
        self._storage.files = {
            key[len(prefix) :]: arrays[key].data for key in arrays if key.startswith(prefix)
        }
        self._local = threading.local()

    def _reader(self) -> Any:
        # A searcher would add nothing to one term's postings but the import of Whoosh's queries and scoring.
        if not hasattr(self._local, "reader"):
            self._local.reader = self._storage.open_index().reader()
        return self._local.reader

    def documents(self, field: str, term: str) -> frozenset[int]:
        """The numbers of the documents that hold a term."""
        with _restricted():
            try:
                return frozenset(self._reader().postings(field, term).all_ids())
            except reading.TermNotFound:
                return frozenset()

    def terms(self, field: str) -> list[str]:
        with _restricted():
            return [term.decode() for term in self._reader().lexicon(field)]
