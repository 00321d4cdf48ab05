"""Contexts that a document names by address, put in its text. They come from the files given, or are known."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urljoin

from q2s.rdf.files import archives
from q2s.rdf.files.encoding import whole_text
from q2s.rdf.files.sources import STDIN, Document, unpacked
from q2s.rdf.jsonld.known import known_context
from q2s.rdf.parse_run import ParseRun, excerpt
from q2s.rdf.syntax.quads import Fault

#: How many addresses one context may lead to. Files that each name the next twice would otherwise never end.
MAX_ADDRESSES = 100

_KEY = re.compile(r'"@context"\s*:\s*')
_WORD = re.compile(r'"([\w-]+)[":]')
_JSON_SUFFIXES = (".jsonld", ".json", "")


def _name(address: str) -> str:
    """The name under which a download of an address would be saved, without the extension of JSON."""
    path = re.sub(r"^[^/]*//[^/]*|[?#].*", "", address)
    return re.sub(r"\.json(?:ld)?$", "", unquote(path).rstrip("/").rpartition("/")[2].lower())


class GivenFiles:
    """The files of one read, as the only ones in which a context may be sought."""

    def __init__(self, files: Sequence[Path]) -> None:
        self._files = files
        self._contexts: dict[str, Any] = {}

    @cached_property
    def by_name(self) -> dict[str, list[Document]]:
        """The documents that could hold a context. A pipe is not among them, since it can be read only once."""
        found = defaultdict(list)
        for path in self._files:
            if path == STDIN or not path.is_file():
                continue
            documents = [Document.of(path)]
            if documents[0].suffix in archives.SUFFIXES:
                with unpacked(path) as members:
                    documents = [replace(each, path=path) for each in members]
            for document in documents:
                found[_name(document.iri)].append(document)
        return dict(found)

    def context_in(self, document: Document) -> Any:
        """The value of a document's "@context". Raises ParseError."""
        if document.iri not in self._contexts:
            reading = ParseRun(document.name, "", strict=False)
            try:
                self._contexts[document.iri] = json.loads(whole_text(document.chunks(), reading))["@context"]
            except json.JSONDecodeError as error:
                raise reading.error(
                    f"The context is not JSON ({error.msg})", error.lineno, error.colno
                ) from None
            except (KeyError, TypeError, RecursionError):
                raise reading.error(
                    'It is named as a context, but is not an object with "@context"'
                ) from None
        return self._contexts[document.iri]


class Inliner:
    """Replaces the addresses of contexts in one document's text."""

    def __init__(self, given: GivenFiles, iri: str, reading: ParseRun) -> None:
        self._given, self._iri, self._reading = given, iri, reading
        self._addresses: list[str] = []
        self._missing: list[str] = []
        #: The error for the last text's first context that could not be found.
        self.fault: Fault | None = None

    def inline(self, data: bytes) -> bytes:
        """The same JSON on the same lines. What cannot be found or read is left for the parser to refuse."""
        text, decoder = data.decode(), json.JSONDecoder()
        words = set(_WORD.findall(text))
        replacements: dict[str, str] = {}
        pieces, done, self.fault = [], 0, None
        while key := _KEY.search(text, done):
            try:
                value, end = decoder.raw_decode(text, key.end())
            except ValueError:
                break
            written = text[key.end() : end]
            if written not in replacements:
                self._addresses, self._missing = [], []
                replacements[written] = self._restated(value, words) + "\n" * written.count("\n")
                if self._missing and not self.fault:
                    self.fault = Fault(_not_given(self._missing[0]), text.count("\n", 0, key.end()) + 1)
            pieces += [text[done : key.end()], replacements[written]]
            done = end
        return "".join([*pieces, text[done:]]).encode()

    def _restated(self, value: Any, words: set[str]) -> str:
        """The parser reads a context anew for each node that has one, so a known one loses its unused terms."""
        contexts = list(self._resolve(value, (self._iri,)))
        known = [known_context(address) for address in self._addresses]
        own = [each for each in contexts if not any(each is other for other in known)]
        used = words | set(_WORD.findall(json.dumps(own)))
        return json.dumps(
            [
                {term: meaning for term, meaning in each.items() if term[0] == "@" or term in used}
                if each and any(each is other for other in known)
                else each
                for each in contexts
            ]
        )

    def _resolve(self, value: Any, path: tuple[str, ...]) -> Iterator[Any]:
        """The contexts that a value stands for. `path` holds the documents that led to it, its own last."""
        for each in value if isinstance(value, list) else [value]:
            if isinstance(each, str):
                yield from self._at(each, path)
            elif isinstance(each, dict):
                yield self._with_inner_contexts(each, path)
            else:
                yield each

    def _with_inner_contexts(self, context: dict[str, Any], path: tuple[str, ...]) -> dict[str, Any]:
        resolved: dict[str, Any] = {}
        if isinstance(address := context.get("@import"), str):
            for each in self._at(address, path):
                resolved |= each if isinstance(each, dict) else {"@import": each}
        for term, meaning in context.items():
            if isinstance(meaning, dict) and "@context" in meaning:
                meaning = {**meaning, "@context": list(self._resolve(meaning["@context"], path))}
            # Only a document's own context may set its base.
            if not (term == "@import" and isinstance(meaning, str)) and (term != "@base" or len(path) == 1):
                resolved[term] = meaning
        return resolved

    def _at(self, address: str, path: tuple[str, ...]) -> Iterator[Any]:
        self._addresses.append(address)
        if len(self._addresses) > MAX_ADDRESSES:
            raise Fault(f"A JSON-LD context leads to more than {MAX_ADDRESSES} others, or back to itself")
        if document := self._find(address, path):
            yield from self._resolve(self._given.context_in(document), (*path, document.iri))
        elif context := known_context(address):
            yield context
        else:
            self._missing.append(address)
            yield address

    def _find(self, address: str, path: tuple[str, ...]) -> Document | None:
        """The given file at an address, or failing that the only one of its name."""
        named = self._given.by_name.get(_name(address), [])
        try:
            place = unquote(urljoin(path[-1], address).partition("#")[0])
        except ValueError:
            return None
        for document in named:
            if unquote(document.iri) == place:
                return document
        named = [each for each in named if each.iri not in path and each.suffix in _JSON_SUFFIXES]
        if len(named) != 1:
            return None
        note = f"The JSON-LD context {excerpt(address)} was taken from {named[0].name}, which has its name."
        if note not in self._reading.notes:
            self._reading.notes.append(note)
        return named[0]


def _not_given(address: str) -> str:
    problem = f"The JSON-LD context {excerpt(address)} is in another document, and q2s"
    both = "both files, as in `q2s index FILE CONTEXT -o INDEX`, or"
    by_hand = 'put the value of its "@context" in place of the address'
    if "://" not in address:
        return f"{problem} opens only what it is given. Give {both} {by_hand}"
    if name := _name(address):
        return (
            f"{problem} fetches nothing. Download it as {excerpt(name, 40)}.jsonld and give {both} {by_hand}"
        )
    return f"{problem} fetches nothing. Download it, and {by_hand}"
