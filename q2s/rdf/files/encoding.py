"""Bytes in any ordinary encoding to valid UTF-8, in chunks."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from q2s.errors import SourceError
from q2s.rdf.files.code_pages import STRAYS, objection
from q2s.rdf.files.foreign import HTML, SAMPLE_BYTES, refuse_binary
from q2s.rdf.parse_run import ParseRun, excerpt

#: The longest line or statement, and so the longest literal. One is held in memory several times over.
MAX_STATEMENT_BYTES = 256 << 20

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_WIDE = {
    rb"\xff\xfe\0\0|[^\0]\0\0\0[^\0]\0\0\0": "utf-32-le",
    rb"\0\0\xfe\xff|\0\0\0[^\0]\0\0\0[^\0]": "utf-32-be",
    rb"\xff\xfe|[^\0]\0[^\0]\0": "utf-16-le",
    rb"\xfe\xff|\0[^\0]\0[^\0]": "utf-16-be",
}
_DECLARATION = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([\w.:-]+)")
_META = re.compile(rb"<meta\s[^>]*?charset\s*=\s*[\"']?([\w.:-]+)", re.I)
#: Browsers read a page that declares one of these in its Windows superset, and so pages are written in that.
_AS_BROWSERS_DO = {"iso8859-1": "cp1252", "shift_jis": "cp932", "gb2312": "gbk", "euc_kr": "cp949"}

_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
#: So many bytes are compared at a time, so that the result stays in the processor's cache.
_IN_CACHE = 1 << 19


def to_utf8(chunks: Iterator[bytes], reading: ParseRun) -> Iterator[bytes]:
    """Chunks of whole characters, with no byte-order mark.

    A mark, or a declaration in XML or HTML, decides the encoding. Otherwise it is UTF-8, and any byte that cannot be is
    read as Windows-1252 and reported, which also serves files that mix the two.
    """
    head = next(chunks, b"")
    codec = _codec(head, reading)
    text = head if codec == "utf-8" else head[:4096].decode(codec, "replace").encode(errors="replace")
    text = text.removeprefix(codecs.BOM_UTF8)
    refuse_binary(text, reading.name)
    if (
        reading.strict
        and codec != "utf-8"
        and not re.match(rb"<\?xml|<rdf:RDF", text)
        and not HTML.match(text)
    ):
        raise reading.error(f"The file is in {codec.upper()}, and --strict requires UTF-8", 1)
    decoded = _decode(chain([head], chunks), codec, reading)
    yield next(decoded, b"").removeprefix(codecs.BOM_UTF8)
    yield from decoded


def whole_text(chunks: Iterator[bytes], reading: ParseRun) -> str:
    """All of a file that fits in memory, with lines that end in LF."""
    return b"".join(unix_newlines(to_utf8(chunks, reading))).decode()


def unix_newlines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The same text with CRLF and CR as LF."""
    after_return = False
    for chunk in chunks:
        if after_return:
            chunk = chunk.removeprefix(b"\n")
        after_return = chunk.endswith(b"\r")
        yield chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in chunk else chunk


def whole_lines(chunks: Iterator[bytes], reading: ParseRun) -> Iterator[tuple[int, bytes]]:
    """The same text in chunks that end with a newline, each with the number of its first line."""
    line = 1
    pending: list[bytes] = []
    for chunk in chunks:
        end = chunk.rfind(b"\n") + 1
        if end:
            yield line, b"".join([*pending, memoryview(chunk)[:end]])
            line += count_newlines(chunk)
            pending = []
        pending.append(chunk[end:])
        check_length(sum(map(len, pending)), line, reading)
    if any(pending):
        yield line, b"".join([*pending, b"\n"])


def check_length(length: int, line: int, reading: ParseRun) -> None:
    """Refuse a statement beyond the limit."""
    if length > MAX_STATEMENT_BYTES:
        raise SourceError(
            f"{reading.name}, line {line}: A statement is longer than {MAX_STATEMENT_BYTES >> 20} MB, "
            "which is the limit."
        )


def count_newlines(chunk: bytes) -> int:
    # Several times as fast as bytes.count, and other threads run meanwhile.
    data = np.frombuffer(chunk, np.uint8)
    return sum(
        int(np.count_nonzero(data[at : at + _IN_CACHE] == ord("\n"))) for at in range(0, len(data), _IN_CACHE)
    )


def _codec(head: bytes, reading: ParseRun) -> str:
    for mark, codec in _WIDE.items():
        if re.match(mark, head):
            return codec
    is_page = HTML.match(head[:SAMPLE_BYTES])
    declaration = _DECLARATION.match(head) or (is_page and _META.search(head[:SAMPLE_BYTES]))
    if not declaration:
        return "utf-8"
    declared = declaration[1].decode()
    try:
        codec = codecs.lookup(declared).name
        readable = b"<?xml".decode(codec, "replace") == "<?xml"
    except (LookupError, UnicodeError):
        if is_page:
            return "utf-8"
        raise reading.error(f"The encoding {declared} is unknown. Convert the file to UTF-8", 1) from None
    # Editors save a file in a new encoding and leave the old declaration.
    if not readable or codec == "ascii" or (not reading.strict and _is_evidently_utf8(head)):
        return "utf-8"
    return _AS_BROWSERS_DO.get(codec, codec) if is_page else codec


def _is_evidently_utf8(head: bytes) -> bool:
    try:
        return not codecs.utf_8_decode(head, "strict", False)[0].isascii()
    except UnicodeDecodeError:
        return False


def _decode(chunks: Iterator[bytes], codec: str, reading: ParseRun) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(codec)("surrogateescape" if codec == "utf-8" else "strict")
    line = 1
    for chunk in chain(chunks, [b""]):
        if codec != "utf-8" or decoder.getstate()[0] or not chunk.isascii():
            try:
                text = decoder.decode(chunk, final=not chunk)
            except UnicodeDecodeError as error:
                line += error.object[: error.start].decode(codec, "replace").count("\n")
                raise reading.error(f"The text is not valid {codec.upper()}", line) from None
            try:
                chunk = text.encode()
            except UnicodeEncodeError as error:
                chunk = _guess(text, error.start, line, reading).encode(errors="replace")
        line += count_newlines(chunk)
        if chunk:
            yield chunk


def _guess(text: str, first_stray: int, line: int, reading: ParseRun) -> str:
    line += text.count("\n", 0, first_stray)
    if reading.strict:
        raise reading.error("The text is not valid UTF-8, which --strict requires", line)
    if reason := objection(text, first_stray):
        raise SourceError(f"{reading.name}, line {line}: {reason}")
    text = STRAYS.sub(lambda run: run[0].translate(_WINDOWS_1252), text)
    if not reading.notes:
        start = max(first_stray - 20, text.rfind("\n", 0, first_stray) + 1)
        sample = excerpt(text[start : first_stray + 20].partition("\n")[0].strip())
        reading.notes.append(
            f"{reading.name} is not valid UTF-8, so its other bytes were read as Windows-1252, first on "
            f"line {line} ({sample}). If that looks wrong, convert the file to UTF-8."
        )
    return text
