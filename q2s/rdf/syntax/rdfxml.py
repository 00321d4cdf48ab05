"""RDF/XML. Expat checks each chunk before the RDF parser sees it.

That parser gives no line numbers, accepts a file that is cut short, and expands entities without a bound.
Expat does none of these, and opens no other file unless it is given a handler to do so.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar
from xml.parsers import expat

from pyoxigraph import RdfFormat

from q2s.errors import SourceError
from q2s.rdf.blocks import Block
from q2s.rdf.files.compression import Feed
from q2s.rdf.files.foreign import BAD_DOWNLOAD
from q2s.rdf.parse_run import ParseRun, excerpt
from q2s.rdf.syntax import xml_doctype, xml_repair
from q2s.rdf.syntax.prefixes import Undeclared, can_assume
from q2s.rdf.syntax.quads import Fault, key_triples, parse, stream_blocks, take

T = TypeVar("T")

_DECLARATION = re.compile(rb"\A\s*<\?xml\s[^>]*\?>")
_UNDEFINED_ENTITY = expat.errors.codes[expat.errors.XML_ERROR_UNDEFINED_ENTITY]


def xml_blocks(
    text: Callable[[], Iterator[bytes]], reading: ParseRun, keep: Callable[[Iterable[Block]], list[T]]
) -> list[T]:
    """What `keep` makes of the blocks of a document. `text` gives its chunks, and is called again after a fault."""

    def chunks() -> Iterator[bytes]:
        checked = _checked(text(), reading)
        return xml_repair.repaired(checked, reading) if is_repaired else checked

    is_repaired = False
    while True:
        try:
            return keep(stream_blocks(chunks(), RdfFormat.RDF_XML, reading))
        except Fault as fault:
            if is_repaired or reading.strict or not xml_repair.COMPLAINT.search(fault.reason):
                raise reading.error(fault.reason, _line_of_fault(chunks(), reading)) from None
            is_repaired = True
            reading.changes.clear()


def _line_of_fault(chunks: Iterator[bytes], reading: ParseRun) -> int:
    """Feed the parser a line at a time: it fails on the line that it was last given."""
    line = 1

    def lines() -> Iterator[bytes]:
        nonlocal line
        for chunk in chunks:
            for text in chunk.splitlines(keepends=True):
                yield text
                line += text.endswith(b"\n")

    parser = parse(Feed(lines()), RdfFormat.RDF_XML, reading.base, reading.strict)
    try:
        while quads := take(parser, reading, 1):
            key_triples(quads, RdfFormat.RDF_XML, reading)
    except Fault:
        return line
    return 1


def _checked(chunks: Iterator[bytes], reading: ParseRun) -> Iterator[bytes]:
    """The chunks of a well-formed document, in the forms that the RDF parser knows."""
    checker = _Checker(reading)
    # The text is UTF-8 by now, whatever the declaration says. Its line breaks stay, for the numbering.
    head = _DECLARATION.sub(lambda declaration: b"\n" * declaration[0].count(b"\n"), next(chunks, b""))
    head = xml_doctype.with_entities(head, reading.assumed)
    checker.check(head)
    while not checker.saw_root and (chunk := next(chunks, None)) is not None:
        checker.check(chunk)
        head += chunk
    yield checker.restated(head)
    for chunk in chunks:
        checker.check(chunk)
        yield chunk
    checker.check(b"", final=True)


class _Checker:
    """Expat, watching only the entities and the root element, so that the rest runs at the speed of C."""

    def __init__(self, reading: ParseRun) -> None:
        self._reading = reading
        self._entities: dict[str, str] = {}
        self._checked = 0
        #: Where the root's name ends, and the declarations of prefixes that it lacks.
        self._root_end, self._namespaces = 0, b""
        self._doctype: list[int] = []
        self.saw_root = False
        self._expat = expat.ParserCreate("utf-8")
        self._expat.StartDoctypeDeclHandler = self._expat.EndDoctypeDeclHandler = self._mark_doctype
        self._expat.EntityDeclHandler = self._check_entity
        self._expat.StartElementHandler = self._check_root

    def check(self, chunk: bytes, final: bool = False) -> None:
        try:
            self._expat.Parse(chunk, final)
            self._checked += len(chunk)
        except expat.ExpatError as error:
            if error.code == _UNDEFINED_ENTITY:
                self._assume_entity(chunk[max(self._expat.ErrorByteIndex - self._checked, 0) :])
            reason = expat.ErrorString(error.code).replace("no element found", "it ends too early")
            reason = f"The XML is broken: {reason}"
            raise self._reading.error(reason, error.lineno, error.offset + 1) from None

    def restated(self, head: bytes) -> bytes:
        """The start of the document, with the assumed prefixes and with plain declarations of its entities."""
        head = head[: self._root_end] + self._namespaces + head[self._root_end :]
        if len(self._doctype) < 2 or self._doctype[0] == self._doctype[1]:
            return head
        start, end = self._doctype
        try:
            entities = xml_doctype.restated(self._entities)
        except ValueError as error:
            raise self._reading.error(str(error), head.count(b"\n", 0, start) + 1) from None
        return head[:start] + b"[%b]" % entities + b"\n" * head.count(b"\n", start, end) + head[end:]

    def _assume_entity(self, rest: bytes) -> None:
        """Entities are commonly named after prefixes, as in `&xsd;integer`, and as commonly not declared."""
        for name in xml_doctype.REFERENCE.findall(rest.partition(b">")[0].decode(errors="replace")):
            if name not in self._entities and can_assume(name, self._reading):
                raise Undeclared(name)

    def _mark_doctype(self, *_: object) -> None:
        self._doctype.append(self._expat.CurrentByteIndex)

    def _check_entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value is None:
            raise self._reading.error(
                f"The entity {name} refers to another file, and q2s opens only the files that it is given. "
                "Put the text in its place",
                self._expat.CurrentLineNumber,
            )
        if not is_parameter:
            self._entities[name] = value

    def _check_root(self, tag: str, attributes: dict[str, str]) -> None:
        self._expat.StartElementHandler = None
        self.saw_root = True
        self._root_end = self._expat.CurrentByteIndex + len(f"<{tag}".encode())
        assumed = {f"xmlns:{prefix}": iri for prefix, iri in self._reading.assumed.items()}
        lacking = (f' {key}="{iri}"' for key, iri in assumed.items() if key not in attributes)
        self._namespaces = "".join(lacking).encode()
        name = self._reading.name
        if tag == "Ontology" and not any(attribute.startswith("rdf:") for attribute in attributes):
            raise SourceError(f"{name} is OWL/XML, not RDF. Save it as RDF/XML or Turtle first.")
        # Almost any XML parses as RDF/XML, into nonsense. RDF's namespace ends with a hash, as few others do.
        is_rdf = tag == "rdf:RDF" or any(value.endswith("#") for value in attributes.values())
        if not self._reading.strict and not is_rdf:
            cause = f" {BAD_DOWNLOAD}" if "error" in tag.lower() else ""
            raise SourceError(
                f"{name} is XML, but not RDF/XML: its root <{excerpt(tag)}> declares no RDF namespace.{cause}"
            )
