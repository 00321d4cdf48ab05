"""RDF/XML written out again, without what the RDF parser refuses: off-spec attributes, and text in pieces.

It takes a Python call for each element, so it is tried only once that parser has complained.
"""

import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from rdflib import RDF

from q2s.rdf.parse_run import ParseRun, excerpt, were

#: The parser's complaints that a repair may answer.
COMPLAINT = re.compile(
    r"is not a valid rdf:(?:node)?ID value|XML namespaces are required|Unexpected text event"
)

#: RDF/XML of 1999 wrote these with no prefix.
_UNPREFIXED = ("ID", "about", "resource", "parseType", "type")
_LETTER = (
    "A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f\u2c00-\u2fef"
    "\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_XML_NAME = f"[{_LETTER}][{_LETTER}0-9.\xb7\u0300-\u036f\u203f\u2040-]*"


class _Content(Enum):
    """What an element's children are."""

    NODES = auto()
    PROPERTIES = auto()
    MARKUP = auto()


def repaired(chunks: Iterable[bytes], reading: ParseRun) -> Iterator[bytes]:
    """A well-formed document with the same meaning and the same lines."""
    writer = _Writer()
    for chunk in chunks:
        yield writer.rewrite(chunk)
    yield writer.rewrite(b"", final=True)
    if writer.ids:
        reading.notes.append(
            f"In {reading.name}, {were(len(writer.ids), 'off-spec rdf:ID or rdf:nodeID')} kept, such as "
            f"{excerpt(min(writer.ids))!r}, which is not an XML name."
        )


class _Writer:
    def __init__(self) -> None:
        self.ids: set[str] = set()
        self._written: list[str] = []
        self._line = 1
        self._is_name = re.compile(_XML_NAME).fullmatch
        #: For each open element: its content, and the prefixes that stand for RDF's namespace there.
        self._open: list[tuple[_Content, list[str]]] = [(_Content.NODES, [])]
        self._expat = expat.ParserCreate("utf-8")
        self._expat.StartElementHandler, self._expat.EndElementHandler = self._start, self._end
        self._expat.CharacterDataHandler = lambda text: self._write(escape(text, {"\r": "&#13;"}))

    def rewrite(self, chunk: bytes, final: bool = False) -> bytes:
        self._expat.Parse(chunk, final)
        written, self._written = self._written, []
        return "".join(written).encode()

    def _write(self, text: str) -> None:
        self._written.append(text)
        self._line += text.count("\n")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        among, prefixes = self._open[-1]
        for name, value in attributes.items():
            if name.startswith("xmlns:") and value == str(RDF):
                prefixes = [*prefixes, name.removeprefix("xmlns:")]
        content = _Content.PROPERTIES if among is _Content.NODES else _Content.NODES
        if among is _Content.MARKUP:
            content = among
        elif len(self._open) == 1 and tag.rpartition(":")[2] == "RDF":
            content = _Content.NODES
        else:
            attributes = dict(self._attribute(*each, among, prefixes) for each in attributes.items())
            kinds = [attributes[name] for each in prefixes if (name := f"{each}:parseType") in attributes]
            if kinds and kinds != ["Collection"]:
                content = _Content.PROPERTIES if kinds == ["Resource"] else _Content.MARKUP
        self._open.append((content, prefixes))
        # Line breaks that stood in comments and tags are made up for here, where they mean nothing.
        breaks = "\n" * (self._expat.CurrentLineNumber - self._line)
        listed = "".join(f" {name}={quoteattr(value)}" for name, value in attributes.items())
        self._write(f"<{tag}{breaks}{listed}>")

    def _end(self, tag: str) -> None:
        self._open.pop()
        self._write(f"</{tag}>")

    def _attribute(self, name: str, value: str, among: _Content, prefixes: list[str]) -> tuple[str, str]:
        if name in _UNPREFIXED and prefixes:
            name = f"{prefixes[-1]}:{name}"
        prefix, _, local = name.rpartition(":")
        if prefix not in prefixes or local not in ("ID", "nodeID") or self._is_name(value):
            return name, value
        self.ids.add(value)
        if local == "ID" and among is _Content.NODES:
            return f"{prefix}:about", f"#{value}"
        # It labels a blank node, or a statement, for which RDF/XML has no other way to give an IRI.
        return name, f"_.{value.encode().hex()}"
