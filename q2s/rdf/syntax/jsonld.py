"""JSON-LD, with no remote contexts."""

import json
import re
from collections.abc import Iterator

import numpy as np
from pyoxigraph import RdfFormat

from q2s.errors import SourceError
from q2s.rdf.blocks import Block, block_of
from q2s.rdf.parse_run import ParseRun, excerpt
from q2s.rdf.syntax.huge import Stash
from q2s.rdf.syntax.quads import Fault, TokenTooLong, key_triples, parse, stream_blocks, take

#: The deepest nesting of objects and arrays. The parser recurses, and a stack overflow ends the process.
MAX_DEPTH = 200

_ALL_BUT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_ESCAPE = re.compile(rb"\\.")
_REMOTE = re.compile(rb'"@(?:context|import)"\s*:\s*(?:\[\s*(?:\{[^{}]*\}\s*,\s*)*)?"([^"]*)"')


def json_blocks(chunks: Iterator[bytes], reading: ParseRun) -> list[Block]:
    """The blocks of a document. It is held in memory, because a context may follow what it applies to."""
    text = b"".join(chunks)
    if _depth(text) > MAX_DEPTH:
        raise SourceError(f"{reading.name} nests more than {MAX_DEPTH} levels deep, which is the limit.")
    try:
        try:
            return list(stream_blocks([text], RdfFormat.JSON_LD, reading))
        except TokenTooLong:
            reading.changes.clear()
            stash = Stash(lambda escaped: json.loads(f'"{escaped}"').encode().decode())
            quads = take(parse(stash.hide(text), RdfFormat.JSON_LD, reading.base, reading.strict), reading)
            return [block_of(stash.restore(key_triples(quads, RdfFormat.JSON_LD, reading)))]
    except Fault as fault:
        if "remote context" not in fault.reason:
            raise reading.error(fault.reason, fault.line, fault.column) from None
        remote = _REMOTE.search(text)
        address = f" {excerpt(remote[1].decode())}" if remote else ""
        raise reading.error(
            f"The JSON-LD context{address} is in another document, and q2s fetches nothing. Download it, "
            'and put the value of its "@context" in place of the address',
            text.count(b"\n", 0, remote.start(1)) + 1 if remote else None,
        ) from None


def _depth(text: bytes) -> int:
    marks = np.frombuffer(_ESCAPE.sub(b"", text).translate(None, _ALL_BUT_STRUCTURE), np.uint8)
    quotes = marks == ord('"')
    brackets = marks[~(np.logical_xor.accumulate(quotes) | quotes)]
    return int(np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1)).max(initial=0))
