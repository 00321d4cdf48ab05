"""RDF/XML. Expat checks each chunk before the RDF parser sees it.

That parser gives no line numbers, accepts a file that is cut short, and expands entities without a bound.
Expat does none of these, and opens no other file unless it is given a handler to do so.
"""

import re
from collections.abc import Callable, Iterator
from xml.parsers import expat

from pyoxigraph import RdfFormat

from q2s.errors import SourceError
from q2s.rdf.blocks import Block
from q2s.rdf.parse_run import ParseRun, excerpt
from q2s.rdf.syntax.quads import Fault, Feed, key_triples, parse, stream_blocks, take

#: The longest text of one entity once it is expanded. Real ones abbreviate a namespace.
MAX_ENTITY_CHARS = 1 << 20

_DECLARATION = re.compile(rb"\A\s*<\?xml\s[^>]*\?>")
_ESCAPES = {ord(char): f"&#{ord(char)};" for char in '"<>\n'}
_REFERENCE = re.compile(r"&([^;&\s]+);")


def xml_blocks(text: Callable[[], Iterator[bytes]], reading: ParseRun) -> Iterator[Block]:
    """The blocks of a document. `text` gives its chunks, and is called again to find the line of a fault."""
    try:
        yield from stream_blocks(_checked(text(), reading), RdfFormat.RDF_XML, reading)
    except Fault as fault:
        raise reading.error(fault.reason, _line_of_fault(_checked(text(), reading), reading)) from None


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
    checker.check(head)
    while not checker.saw_root and (chunk := next(chunks, None)) is not None:
        checker.check(chunk)
        head += chunk
    yield checker.with_plain_doctype(head)
    for chunk in chunks:
        checker.check(chunk)
        yield chunk
    checker.check(b"", final=True)


class _Checker:
    """Expat, watching only the entities and the root element, so that the rest runs at the speed of C."""

    def __init__(self, reading: ParseRun) -> None:
        self._reading = reading
        self._entities: dict[str, str] = {}
        self._lengths: dict[str, int] = {}
        self._doctype: list[int] = []
        self.saw_root = False
        self._expat = expat.ParserCreate("utf-8")
        self._expat.StartDoctypeDeclHandler = self._expat.EndDoctypeDeclHandler = self._mark_doctype
        self._expat.EntityDeclHandler = self._check_entity
        self._expat.StartElementHandler = self._check_root

    def check(self, chunk: bytes, final: bool = False) -> None:
        try:
            self._expat.Parse(chunk, final)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code).replace("no element found", "it ends too early")
            reason = f"The XML is broken: {reason}"
            raise self._reading.error(reason, error.lineno, error.offset + 1) from None

    def with_plain_doctype(self, head: bytes) -> bytes:
        """The RDF parser knows neither single quotes nor comments there, so we restate the entities."""
        if len(self._doctype) < 2 or self._doctype[0] == self._doctype[1]:
            return head
        start, end = self._doctype
        entities = "".join(
            f'<!ENTITY {name} "{value.translate(_ESCAPES)}">' for name, value in self._entities.items()
        )
        return head[:start] + f"[{entities}]".encode() + b"\n" * head.count(b"\n", start, end) + head[end:]

    def _mark_doctype(self, *_: object) -> None:
        self._doctype.append(self._expat.CurrentByteIndex)

    def _check_entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value is None:
            raise self._reading.error(
                f"The entity {name} refers to another file, and q2s opens only the files that it is given. "
                "Put the text in its place",
                self._expat.CurrentLineNumber,
            )
        if is_parameter:
            return
        self._entities[name] = value
        self._lengths[name] = len(value) + sum(self._lengths.get(ref, 0) for ref in _REFERENCE.findall(value))
        if self._lengths[name] > MAX_ENTITY_CHARS:
            reason = f"The entity {name} expands to more than {MAX_ENTITY_CHARS:,} characters, the limit"
            raise self._reading.error(reason, self._expat.CurrentLineNumber)

    def _check_root(self, tag: str, attributes: dict[str, str]) -> None:
        self._expat.StartElementHandler = None
        self.saw_root = True
        name = self._reading.name
        if tag == "Ontology" and not any(attribute.startswith("rdf:") for attribute in attributes):
            raise SourceError(f"{name} is OWL/XML, not RDF. Save it as RDF/XML or Turtle first.")
        # Almost any XML parses as RDF/XML, into nonsense. RDF's namespace ends with a hash, as few others do.
        if not self._reading.strict and not any(value.endswith("#") for value in attributes.values()):
            raise SourceError(
                f"{name} is XML, but not RDF/XML: its root <{excerpt(tag)}> declares no RDF namespace."
            )
