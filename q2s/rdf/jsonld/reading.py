"""JSON-LD to blocks. The parser sees the text as it is first, and a changed one only where it complains."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from urllib.parse import urljoin

from pyoxigraph import RdfFormat

from q2s.errors import SourceError
from q2s.rdf.audit import is_valid_iri
from q2s.rdf.blocks import Block, block_of, gather
from q2s.rdf.files.compression import plain_name
from q2s.rdf.files.foreign import BAD_DOWNLOAD
from q2s.rdf.jsonld.contexts import Inliner
from q2s.rdf.jsonld.parts import Page, Part, depths, values_in
from q2s.rdf.parse_run import ParseRun
from q2s.rdf.syntax.huge import Stash
from q2s.rdf.syntax.prefixes import WELL_KNOWN
from q2s.rdf.syntax.quads import Fault, TokenTooLong, key_triples, parse, stream_blocks, take

#: The deepest nesting of objects and arrays. The parser recurses, and a stack overflow ends the process.
MAX_DEPTH = 200

#: Values parsed in one call. A group that fails is cut in eight, and so on down to the broken value.
GROUP_VALUES = 4096

#: The parser's complaints about what the web's templates commonly write.
_REPAIRABLE = re.compile(
    r"is not allowed in JSON strings|@(?:id|type) value must be a string|@id is defined twice"
)


def json_blocks(chunks: Iterator[bytes], reading: ParseRun, inliner: Inliner) -> list[Block]:
    """The blocks of a document. It is held in memory, because a context may follow what it applies to."""
    text = b"".join(chunks)
    if re.match(rb"[^<{\[]*<", text):
        parts: list[Part] | None = _scripts(text, reading)
    else:
        must_be_one = reading.strict and plain_name(reading.name).lower().endswith(".jsonld")
        parts = None if must_be_one else values_in(text)
    if parts:
        return gather(_salvage(parts, GROUP_VALUES, reading, inliner))
    try:
        blocks = _blocks(text, reading, inliner)
    except Fault as fault:
        raise reading.error(fault.reason, fault.line, fault.column) from None
    if not any(len(block.cells) for block in blocks):
        with suppress(ValueError, TypeError):
            reading.is_context = list(json.loads(text)) == ["@context"]
    return blocks


def _scripts(text: bytes, reading: ParseRun) -> list[Part]:
    page = Page(text)
    if not page.scripts:
        raise SourceError(f"{reading.name} is an HTML page with no JSON-LD in it. {BAD_DOWNLOAD}")
    with suppress(ValueError):
        if page.base and is_valid_iri(base := urljoin(reading.base, page.base.strip())):
            reading.base = base
    return page.scripts


def _salvage(parts: list[Part], size: int, reading: ParseRun, inliner: Inliner) -> Iterator[Block]:
    """The blocks of some values, `size` at a time, without the broken ones if `reading` may skip them."""
    for start in range(0, len(parts), size):
        group = parts[start : start + size]
        line, text = group[0]
        try:
            # The parser would pass over a bare string or number.
            if any(each.text.lstrip()[0] not in b"{[" for each in group):
                raise Fault("This is not a JSON object")
            joined = b"[%b]" % b",".join(each.text for each in group) if len(group) > 1 else text
            yield from _blocks(joined, reading, inliner)
        except Fault as fault:
            if len(group) > 1:
                yield from _salvage(group, len(group) // 8 or 1, reading, inliner)
            else:
                offset = fault.line - 1 if fault.line else text[: -len(text.lstrip())].count(b"\n")
                reading.reject(text, fault.reason, line + min(offset, text.count(b"\n")), fault.column)


def _blocks(text: bytes, reading: ParseRun, inliner: Inliner) -> list[Block]:
    """The blocks of one JSON value. Raises Fault, and then has counted no changes."""
    written, is_inlined, repair = text, False, ""
    while True:
        changes = reading.changes.copy()
        try:
            blocks = _parse(text, reading)
        except Fault as fault:
            reading.changes = changes
            if "remote context" in fault.reason and not is_inlined:
                text, is_inlined = inliner.inline(text), True
            elif _REPAIRABLE.search(fault.reason) and not reading.strict and not repair:
                _check_syntax(written, strict=False)
                text, repair = _repaired(inliner.inline(text)), fault.reason
                is_inlined = True
            elif is_inlined:
                # The parser's positions are not those of the user's text.
                _check_syntax(written, strict=not repair)
                is_missing = "remote context" in fault.reason
                raise (is_missing and inliner.fault) or Fault(fault.reason) from None
            else:
                raise
        else:
            note = (
                f"In {reading.name}, off-spec JSON-LD was repaired: a raw line break in a string, or an id or type "
                "that is not one string."
            )
            if repair and note not in reading.notes:
                reading.notes.append(note)
            return blocks


def _parse(text: bytes, reading: ParseRun) -> list[Block]:
    if depths(text).max(initial=0) > MAX_DEPTH:
        raise Fault(f"The JSON nests more than {MAX_DEPTH} levels deep, which is the limit")
    changes = reading.changes.copy()
    try:
        return list(stream_blocks([text], RdfFormat.JSON_LD, reading))
    except TokenTooLong:
        reading.changes = changes
        stash = Stash(lambda escaped: json.loads(f'"{escaped}"').encode().decode())
        quads = take(parse(stash.hide(text), RdfFormat.JSON_LD, reading.base, reading.strict), reading)
        return [block_of(stash.restore(key_triples(quads, RdfFormat.JSON_LD, reading)))]


def _check_syntax(text: bytes, strict: bool) -> None:
    try:
        json.loads(text, strict=strict, parse_int=str)
    except json.JSONDecodeError as error:
        raise Fault(
            f"The JSON is broken: {error.msg.removesuffix(' at')}", error.lineno, error.colno
        ) from None


def _repaired(text: bytes) -> bytes:
    """The same JSON with its strings escaped, no null id or type, and no `id` that cannot name its node."""
    aliases = {name for name in ("id", "type") if re.search(f'"{name}"\\s*:\\s*"@{name}"'.encode(), text)}

    def repair(members: list[tuple[str, Any]]) -> dict[str, Any]:
        repaired: dict[str, Any] = {}
        for key, value in members:
            if value is None and key in ("@id", "@type", *aliases):
                continue
            # A database's row numbers repeat between its tables, so as IRIs they would merge different things.
            is_number = type(value) is int
            is_second = key == "id" and any(other == "@id" for other, _ in members)
            if key in ("@id", *aliases - {"type"}) and (is_number or is_second):
                key = f"{WELL_KNOWN['schema']}identifier"
            repaired[key] = [repaired[key], value] if key in repaired and key[:1] != "@" else value
        return repaired

    try:
        return json.dumps(json.loads(text, strict=False, object_pairs_hook=repair)).encode()
    except ValueError as error:
        raise Fault(f"The JSON is broken: {error}") from None
