"""Which syntax a document is in, judged by its first bytes and its extension."""

import re

from pyoxigraph import RdfFormat

from q2s.errors import SourceError
from q2s.rdf.files.patterns import any_number_of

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

#: Extensions that RDF shares with other data, and what a file must mention near its start to count as RDF.
SHARED_SUFFIXES = {".xml": b"/1999/02/22-rdf-syntax-ns#", ".json": b'"@context"'}

LINE_FORMATS = (RdfFormat.N_TRIPLES, RdfFormat.N_QUADS)

_SAMPLE_BYTES = 1 << 16
_PROLOGUE = any_number_of(rb"\s", rb"<\?xml[^>]*>", rb"<!--.*?-->")
_CONVERT = "Save it as RDF/XML or Turtle first."

_FOREIGN = {
    _PROLOGUE + rb"(?i:<!doctype\s+html|<html[\s>]|<(?:head|body|h1)>\S)": (
        "an HTML page, not RDF. A download may have saved an error page or a preview in place of the data."
    ),
    rb"version https://git-lfs": "a Git LFS pointer, not the data. Run `git lfs pull` to get the file.",
    rb".{257}ustar[ \0]": "a tar archive. Unpack it and give the folder.",
    rb"PK\x03\x04|7z\xbc\xaf|Rar!\x1a": "an archive that q2s cannot open. Unpack it and give the folder.",
    rb"\$HDT": "an HDT file, which q2s does not read. Convert it to N-Triples first.",
    rb"\s*(?:Prefix|Ontology)\(": f"in OWL's functional syntax, not RDF. {_CONVERT}",
    rb"\s*(?:Prefix:\s+\w*:\s|Ontology:\s+<[^>]*>\s*\n)": f"in OWL's Manchester syntax, not RDF. {_CONVERT}",
    rb"%PDF|\x89PNG|\xff\xd8\xff|PAR1|SQLite format|[^<#\"'\0]{0,512}\0": "a binary file, not RDF.",
}

_XML = re.compile(rb"\s*(?:<\?xml\s|<!--|<!DOCTYPE|<[\w:.-]+\s+[\w:.-]+\s*=|<rdf:RDF\b)")
_JSON = re.compile(rb'\s*(?:\{\s*"|\[\s*\{\s*["}]|(?:\{\s*\}|\[\s*\])\s*$)')
_DIRECTIVE = re.compile(rb"^[ \t]*(?:@prefix|@base|prefix\s|base\s)", re.I | re.M)
_WHOLE_TRIPLE = re.compile(rb'\s*(?:<[^>]*>|_:\S+)\s*<[^>]*>\s*[<_"].*\.\s*$')


def refuse_foreign(head: bytes, name: str) -> None:
    """Raise a SourceError that says what the document is, if it is something well known other than RDF."""
    for mark, what in _FOREIGN.items():
        if re.match(mark, head[:_SAMPLE_BYTES], re.S):
            raise SourceError(f"{name} is {what}")


def candidates(head: bytes, suffix: str, strict: bool) -> tuple[RdfFormat, ...]:
    """The syntaxes to try, in order. Content outranks the extension, unless `strict`.

    TriG stands in for Turtle and N-Quads for N-Triples, as each contains the other. Turtle that starts with
    one whole triple a line is tried as N-Quads first, which is several times as fast.

    >>> [syntax.name for syntax in candidates(b"@prefix : <x:> .", ".owl", strict=False)]
    ['TriG']
    """
    declared = _BY_SUFFIX.get(suffix)
    if strict and declared:
        return (declared,)
    head = head[:_SAMPLE_BYTES]
    if _XML.match(head):
        return (RdfFormat.RDF_XML,)
    if declared != RdfFormat.N3 and _JSON.match(head):
        return (RdfFormat.JSON_LD,)
    general = RdfFormat.N3 if declared == RdfFormat.N3 else RdfFormat.TRIG
    if _DIRECTIVE.search(head):
        return (general,)
    lines = [line for line in head.splitlines() if line.strip()[:1] not in (b"", b"#")][:100]
    line_based = 2 * sum(bool(_WHOLE_TRIPLE.match(line)) for line in lines) > len(lines)
    if declared in LINE_FORMATS and line_based:
        return (RdfFormat.N_QUADS,)
    return (RdfFormat.N_QUADS, general) if declared in LINE_FORMATS or line_based else (general,)
