"""Which syntax a document is in, judged by its first bytes and its extension."""

import re

from pyoxigraph import RdfFormat

from q2s.errors import SourceError
from q2s.rdf.files import foreign

_BY_SUFFIX = {
    ".ttl": RdfFormat.TURTLE,
    ".turtle": RdfFormat.TURTLE,
    ".nt": RdfFormat.N_TRIPLES,
    ".ntriples": RdfFormat.N_TRIPLES,
    ".nq": RdfFormat.N_QUADS,
    ".nquads": RdfFormat.N_QUADS,
    ".trig": RdfFormat.TRIG,
    ".n3": RdfFormat.N3,
    ".rdf": RdfFormat.RDF_XML,
    ".jsonld": RdfFormat.JSON_LD,
}
RDF_SUFFIXES = (*_BY_SUFFIX, ".owl", ".rdfs")

_JSON_LINES = (".jsonl", ".ndjson", ".ndjsonld", ".jsonldl")
PAGE_SUFFIXES = (".html", ".htm", ".xhtml")

#: Extensions that RDF shares with other data, and what a file must mention near its start to count as RDF.
SHARED_SUFFIXES = {
    ".xml": rb"/1999/02/22-rdf-syntax-ns#",
    **dict.fromkeys((".json", *_JSON_LINES), rb'"@context"'),
    **dict.fromkeys(PAGE_SUFFIXES, rb"(?i)<script\s[^<>]*application/ld(?:\+|&\S+;)json"),
}

LINE_FORMATS = (RdfFormat.N_TRIPLES, RdfFormat.N_QUADS)

_XML = re.compile(rb"\s*(?:<\?xml\s|<!--|<!DOCTYPE|<[\w:.-]+\s+[\w:.-]+\s*=|<rdf:RDF\b)")
_JSON = re.compile(rb'\s*(?:\{\s*"|\[\s*\{\s*["}]|(?:\{\s*\}|\[\s*\])\s*$)')
_DIRECTIVE = re.compile(rb"^[ \t]*(?:@prefix|@base|prefix\s+\S*:|base\s+<)", re.I | re.M)
_WHOLE_TRIPLE = re.compile(rb'\s*(?:<[^>]*>|_:\S+)\s*<[^>]*>\s*[<_"].*\.\s*$')
#: How a statement of Turtle starts. A row of a table may start with an IRI too, but has no space after it.
_TERM = re.compile(rb"\s*(?:[<\[({@]|_:|[^\s,;\"]*:[^\s,;]*(?: |$|\t.*[.;,]\s*$)|(?i:graph|version)\s)")


def candidates(head: bytes, name: str, suffix: str, strict: bool) -> tuple[RdfFormat, ...]:
    """The syntaxes to try, in order. Content outranks the extension, unless `strict`.

    Raises a SourceError that says what the document is, if it is something well known other than RDF.

    TriG stands in for Turtle and N-Quads for N-Triples, as each contains the other. Turtle that starts with
    one whole triple a line is tried as N-Quads first, which is several times as fast.

    >>> [syntax.name for syntax in candidates(b"@prefix : <x:> .", "a.owl", ".owl", strict=False)]
    ['TriG']
    """
    declared, head = _BY_SUFFIX.get(suffix), head[: foreign.SAMPLE_BYTES]
    if foreign.HTML.match(head):
        # The preview of a file on a web site has JSON-LD too, about the site.
        if suffix in RDF_SUFFIXES:
            raise SourceError(
                f"{name} is an HTML page, not RDF. {foreign.BAD_DOWNLOAD} To read a page's own JSON-LD, "
                "name it .html."
            )
        return (RdfFormat.JSON_LD,)
    lines = [line for line in head.splitlines() if line.strip()[:1] not in (b"", b"#")][:100]
    _refuse_other_text(head, lines, name, suffix)
    if strict and declared:
        return (declared,)
    if suffix in PAGE_SUFFIXES and lines and not _shows_rdf(head, lines):
        return (RdfFormat.JSON_LD,)
    if _XML.match(head):
        return (RdfFormat.RDF_XML,)
    if declared != RdfFormat.N3 and _JSON.match(head):
        return (RdfFormat.JSON_LD,)
    general = RdfFormat.N3 if declared == RdfFormat.N3 else RdfFormat.TRIG
    if _DIRECTIVE.search(head):
        return (general,)
    line_based = 2 * sum(bool(_WHOLE_TRIPLE.match(line)) for line in lines) > len(lines)
    if suffix in _JSON_LINES and lines and not line_based:
        return (RdfFormat.JSON_LD,)
    if declared in LINE_FORMATS and line_based:
        return (RdfFormat.N_QUADS,)
    return (RdfFormat.N_QUADS, general) if declared in LINE_FORMATS or line_based else (general,)


def _shows_rdf(head: bytes, lines: list[bytes]) -> bool:
    return bool(_DIRECTIVE.search(head)) or b"<rdf:RDF" in head or any(map(_WHOLE_TRIPLE.match, lines))


def _refuse_other_text(head: bytes, lines: list[bytes], name: str, suffix: str) -> None:
    foreign.refuse_other_ontology(head, name)
    if _shows_rdf(head, lines):
        return
    foreign.refuse_reply(head, name)
    if not lines or _XML.match(head) or _JSON.match(head) or suffix in _JSON_LINES:
        return
    could_be_turtle = _TERM.match(lines[0]) and suffix not in (".csv", ".tsv")
    if not could_be_turtle and (table := foreign.table_kind(b"\n".join(lines), suffix)):
        raise SourceError(
            f"{name} is {table}, not RDF. Convert it to RDF first, for example with Tarql or csv2rdf."
        )
