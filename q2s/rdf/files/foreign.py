"""Files that people give in place of their data, each refused by name and with the remedy."""

import csv
import re
from collections.abc import Mapping

from q2s.errors import SourceError
from q2s.rdf.files.patterns import any_number_of
from q2s.rdf.parse_run import excerpt

#: How much of a file's start is looked at to tell what it is.
SAMPLE_BYTES = 1 << 16

TAR = re.compile(rb".{257}ustar[ \0]", re.S)
HTML = re.compile(
    any_number_of(rb"\s", rb"<\?xml[^>]*>", rb"<!--.*?-->")
    + rb"(?:<!doctype\s+html|<html[\s>]|<(?:head|body|h1|title|center|pre)>(?:\S|\s+<\w+\s+\w+=)"
    + rb"|<(?:script|meta|link|div|body)\s+[\w-]+\s*=)",
    re.S | re.I,
)
BAD_DOWNLOAD = "A download may have saved an error page or a preview in place of the data."

_CONVERT = "Save it as RDF/XML or Turtle first."
_NOT_TEXT = {
    rb"version https://git-lfs": "a Git LFS pointer, not the data. Run `git lfs pull` to get the file.",
    TAR.pattern + rb"|PK\x03\x04|7z\xbc\xaf|Rar!\x1a": (
        "an archive that q2s cannot open. Unpack it and give the folder."
    ),
    rb"\$HDT": "an HDT file, which q2s does not read. Convert it to N-Triples first.",
    rb"%PDF|\x89PNG|\xff\xd8\xff|PAR1|SQLite format|[^<#\"'\0]{0,512}\0": "a binary file, not text.",
}
_ONTOLOGIES = {
    rb"\s*(?:Prefix|Ontology)\(": f"in OWL's functional syntax, not RDF. {_CONVERT}",
    rb"\s*(?:Prefix:\s+\w*:\s|Ontology:\s+<[^>]*>\s*\n)": f"in OWL's Manchester syntax, not RDF. {_CONVERT}",
    any_number_of(rb"\s", rb"![^\n]*+")
    + rb"(?:format-version:\s*\d|"
    + any_number_of(rb"[\w-]++: [^\n]*+\s*+")
    + rb"\[(?:Term|Typedef|Instance)\]\s+\w+: )": (
        "in the OBO format, not RDF. Use the ontology's .owl release, or convert it, for example with "
        "`robot convert`."
    ),
}

#: Servers' refusals are shorter than this.
_REPLY_BYTES = 1000
_REFUSAL = (
    rb"(?i:not found|forbidden|unauthori[sz]ed|access denied|bad (?:request|gateway)|too many requests"
    rb"|rate limit|server error|service unavailable|gateway time-?out|moved permanently|redirecting to"
    rb"|no such (?:file|key)|invalid (?:username|credentials)|(?:error|HTTP\S*)(?: code)?\W+[345]\d\d\b)"
)
_REPLY = re.compile(
    # Plain words, with none of RDF's brackets or quotes.
    rb'(?:[345]\d\d\b:?(?: [^<"\n,;\t]*)?(?:\n|$)|(?![\w.-]*:\S)[^<"#{,;\t]*' + _REFUSAL + rb")"
    # Or JSON that has no key of JSON-LD, nor a document's id.
    rb'|(?!.*"(?:@\w+|id|\w+:[^"]*)"\s*:)\{.*(?:"errors?"\s*:|' + _REFUSAL + rb")",
    re.S,
)


def refuse_binary(head: bytes, name: str) -> None:
    """Raise a SourceError if these first bytes are of something well known that holds no text."""
    _refuse(head, name, _NOT_TEXT)


def refuse_other_ontology(head: bytes, name: str) -> None:
    """Raise a SourceError if the text is an ontology in a syntax that is not RDF."""
    _refuse(head, name, _ONTOLOGIES)


def refuse_reply(head: bytes, name: str) -> None:
    """Raise a SourceError if the whole text is a server's error message."""
    if len(head) < _REPLY_BYTES and _REPLY.match(head.strip()):
        said = excerpt(" ".join(head.decode(errors="replace").split()))
        raise SourceError(
            f"{name} is an error message ({said}). The download failed, and saved this in place of the data."
        )


def table_kind(head: bytes, suffix: str) -> str | None:
    """What to call a text that is not in the syntax expected, if it is a table.

    >>> table_kind(b'id;name\\n1;"Ann; Lee"\\n', ".txt"), table_kind(b"Dear Ann,\\nhello\\n", ".txt")
    ('a CSV table', None)
    """
    lines = [line for line in head[:SAMPLE_BYTES].decode(errors="replace").splitlines() if line.strip()]
    for delimiter in "\t;,|":
        widths = [len(row) for row in csv.reader(lines[:20], delimiter=delimiter)]
        usual = max(widths, key=widths.count, default=0)
        if usual > 1 and widths.count(usual) >= max(2, 0.7 * len(widths)):
            return "a TSV table" if delimiter == "\t" else "a CSV table"
    return f"a {suffix[1:].upper()} table" if suffix in (".csv", ".tsv") and lines else None


def _refuse(head: bytes, name: str, kinds: Mapping[bytes, str]) -> None:
    for mark, what in kinds.items():
        if re.match(mark, head[:SAMPLE_BYTES], re.S):
            raise SourceError(f"{name} is {what}")
