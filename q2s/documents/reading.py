"""Documents from JSON, text and Markdown files, from folders and archives of them, and from Python mappings."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from q2s.documents.records import records
from q2s.errors import SourceError
from q2s.rdf.files import sources
from q2s.rdf.files.compression import plain_name
from q2s.rdf.files.encoding import to_utf8, unix_newlines, whole_lines, whole_text
from q2s.rdf.parse_run import ParseRun, excerpt
from q2s.semplore.model.arguments import SCHEME
from q2s.semplore.vocabulary import NAMESPACE

DocumentSource = str | os.PathLike[str] | Mapping[str, Any]

_LINES = (".jsonl", ".ndjson")
_MARKDOWN = (".md", ".markdown")
_SUFFIXES = (".txt", *_MARKDOWN, *_LINES)
#: In a folder or an archive, a `.json` file counts only if it starts as an array of documents does.
_ARRAY = re.compile(rb'\W*\[\s*\{(?=.*"id"\s*:).*"(?:text|title)"\s*:', re.S)
_FRONT_MATTER = re.compile(r"---\n(.*?\n)---\n", re.DOTALL)
_TITLE_FIELD = re.compile(r"^title: *[\"']?(.+?)[\"']? *$", re.MULTILINE)
_HEADING = re.compile(r"\s*(?:#{1,6} +(.+?)[ #]*|(.+)\n=+ *)(?:\n|$)")
_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True)
class Document:
    iri: str
    title: str
    text: str
    #: The IRIs that it mentions. None for a plain document, which does not say.
    annotations: tuple[str, ...] | None = None


def _iri(name: str) -> str:
    if SCHEME.match(name) and not re.search(r'[\s<>"]', name):
        return name
    return f"{NAMESPACE}document:{quote(name, errors='replace')}"


def _text(value: str) -> str:
    """JSON can spell half of a surrogate pair, as where a text was cut short, but that is no character."""
    return _SURROGATE.sub("\ufffd", value)


def _from_record(record: Any, id_suffices: bool) -> Document:
    """Raises ValueError with the reason."""
    if not isinstance(record, Mapping):
        raise ValueError('A document must be an object with an "id" and a "text"')
    name, title, text, annotations = map(record.get, ("id", "title", "text", "annotations"))
    if not isinstance(name, str | int) or isinstance(name, bool) or not str(name).strip():
        raise ValueError('The document needs an "id" that is a string or a whole number')
    if title is None and text is None and not id_suffices:
        raise ValueError(f'The document has neither "text" nor "title", only {", ".join(map(str, record))}')
    if not isinstance(title, str | None) or not isinstance(text, str | None):
        raise ValueError('"title" and "text" must be strings')
    if annotations is not None:
        if not isinstance(annotations, list | tuple) or not all(
            isinstance(each, str) for each in annotations
        ):
            raise ValueError('"annotations" must be a list of IRIs')
        annotations = tuple(dict.fromkeys(_text(each.strip()) for each in annotations))
    return Document(_iri(_text(str(name).strip())), _text(title or ""), _text(text or ""), annotations)


def _from_text(text: str, name: str, markdown: bool) -> Document:
    title = None
    if markdown:
        if front := _FRONT_MATTER.match(text):
            title, text = _TITLE_FIELD.search(front[1]), text[front.end() :]
        title = title or _HEADING.match(text)
    called = "".join(title.groups("")) if title else Path(plain_name(name)).stem.replace("_", " ")
    return Document(f"{NAMESPACE}document:{quote(name)}", called, text.strip())


class DocumentReader:
    """Reads each source in turn, and keeps what the user should be told."""

    def __init__(self, strict: bool, skip_bad: bool, ids_suffice: bool = False) -> None:
        self._strict, self._skip_bad = strict, skip_bad
        self._from_record = partial(_from_record, id_suffices=ids_suffice)
        self._places: dict[str, str] = {}
        self.files: list[str] = []
        self.readings: list[ParseRun] = []

    def read(self, given: Iterable[DocumentSource]) -> Iterator[Document]:
        for number, source in enumerate(given, 1):
            if isinstance(source, str | os.PathLike):
                yield from self._path(Path(source))
                continue
            try:
                yield self._new(self._from_record(source), f"item {number} of the documents")
            except ValueError as error:
                raise SourceError(f"Item {number} of the documents: {excerpt(str(error), 400)}.") from None

    def _new(self, document: Document, place: str) -> Document:
        if document.iri in self._places:
            raise ValueError(f"The id {document.iri} is already taken by {self._places[document.iri]}")
        self._places[document.iri] = place
        return document

    def _path(self, path: Path) -> Iterator[Document]:
        if not os.path.exists(path):
            raise SourceError(f"There are no documents at {excerpt(str(path))}: it does not exist.")
        home = Path(os.path.abspath(path)).parent

        def name_of(file: Path) -> str:
            return os.fsencode(Path(os.path.abspath(file)).relative_to(home).as_posix()).decode(
                errors="replace"
            )

        self.files.append(str(path))
        with ExitStack() as stack:
            if path.is_dir():
                found = [sources.Document.of(file) for file in sorted(_walk(path))]
                named = [(each, name_of(each.path)) for each in found if _holds_documents(each)]
            else:
                named = [
                    (each, f"{name_of(path)}/{each.member.filename}" if each.member else name_of(path))
                    for each in stack.enter_context(sources.unpacked(path))
                    if not each.member or _holds_documents(each)
                ]
            if not named:
                raise SourceError(
                    f"{path} holds no documents ({', '.join(_SUFFIXES)}, .json, plain or compressed)."
                )
            for file, name in named:
                yield from self._file(file, name)

    def _file(self, file: sources.Document, name: str) -> Iterator[Document]:
        reading = ParseRun(file.name, "", self._strict, self._skip_bad)
        self.readings.append(reading)
        if file.suffix in (".txt", *_MARKDOWN):
            text = whole_text(file.chunks(), reading)
            try:
                yield self._new(_from_text(text, name, file.suffix in _MARKDOWN), file.name)
            except ValueError as error:
                raise reading.error(str(error)) from None
            return
        runs = whole_lines(unix_newlines(to_utf8(file.chunks(), reading)), reading)
        for record in records(runs, file.suffix, reading):
            try:
                yield self._new(self._from_record(record.value), f"{file.name}, line {record.line}")
            except ValueError as error:
                reading.reject(record.text, str(error), record.line)


def _holds_documents(file: sources.Document) -> bool:
    if file.suffix == ".json":
        return bool(_ARRAY.match(file.head().replace(b"\0", b"")))
    return file.suffix in _SUFFIXES


def _walk(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise SourceError(f"{error.filename} cannot be read: {error.strerror}.")

    for place, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if not name.startswith(".")]
        yield from (Path(place, name) for name in files if not name.startswith("."))
