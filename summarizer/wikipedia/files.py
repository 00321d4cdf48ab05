"""A dump or a table into the cache, in bounded memory, from where an earlier attempt stopped."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import sqlite3
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from summarizer.wikipedia.cache import Cache, Entry
from summarizer.wikipedia.dumps import Dump
from summarizer.wikipedia.records import Batch, Progress, WikipediaError
from summarizer.wikipedia.tables import Table

#: Facts held in memory before they are written. More is faster; fewer lose less to an interruption.
BATCH_FACTS = 100_000
#: Pages or lines between two reports of progress.
_REPORTED = 50
#: Part of a file's stamp. Raise it when the same bytes come to give other facts, so that they are read again.
_RULES = 2

_OPENERS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_ARCHIVES = rb"PK\x03\x04|7z\xbc\xaf|\x28\xb5\x2f\xfd"
_XML = re.compile(r"\s*<(?:\?xml|!|[\w.-]+[\s>])")


def _reader(raw: io.BufferedReader, name: str) -> Dump | Table:
    """A file's first bytes say what it is; its extension is ignored."""
    magic = raw.peek(8)
    if re.match(_ARCHIVES, magic):
        raise WikipediaError(
            f"{name} is a zip, 7z or zstd file. Unpack it first; bzip2, gzip and xz need not be."
        )
    stream = next((opener(raw) for mark, opener in _OPENERS.items() if re.match(mark, magic)), raw)
    head = stream.peek(256)[:256]
    encoding = "utf-16" if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    return (
        Dump(stream, name) if _XML.match(head.decode(encoding, "ignore")) else Table(stream, name, encoding)
    )


def _read(cache: Cache, entry: Entry, reader: Any, report: Callable[[], None]) -> Entry:
    batch, position = Batch(), entry.position
    for position, record in enumerate(reader.records(), 1):
        # A compressed stream cannot be entered in the middle, so what the cache has is passed over.
        if position > entry.position:
            reader.add(record, batch)
        if len(batch) >= BATCH_FACTS:
            entry, batch = cache.advance(entry, batch, position, reader.edition), Batch()
        if position % _REPORTED == 0:
            report()
    if not batch and not entry.position:
        return entry
    entry = cache.advance(entry, batch, position, reader.edition)
    return cache.finish(entry, may_be_distinct=isinstance(reader, Table))


def _entry(cache: Cache, name: str, size_and_time: str) -> Entry:
    try:
        return cache.begin(name, f"{size_and_time} {_RULES}")
    except sqlite3.OperationalError:
        # A cache that cannot be written still serves with what other rules made of the same file.
        known = cache.entry(name)
        if known and known.complete and known.stamp.split()[:2] == size_and_time.split():
            return known
        raise


def read_file(cache: Cache, path: Path, progress: Progress) -> Entry:
    """Have all of a file in the cache. One that is there, and has not changed since, is not read again."""
    try:
        with path.open("rb") as raw:
            status = path.stat()
            entry = _entry(cache, cached_name(path), f"{status.st_size} {status.st_mtime_ns}")
            if entry.complete:
                return entry
            stage = f"Reading {path.name}"
            progress(stage, 0, status.st_size)
            reader = _reader(raw, str(path))
            entry = _read(cache, entry, reader, lambda: progress(stage, raw.tell(), status.st_size))
    except (OSError, EOFError, zlib.error, lzma.LZMAError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
        raise WikipediaError(f"Cannot read {path}: {reason}.") from None
    if not entry.complete:
        raise WikipediaError(
            f"{path} has no articles, redirects or link texts. Give a pages-articles dump, a table of "
            "title<TAB>alias, or DBpedia's wikiPageRedirects or wikiPageWikiLinkText file."
        )
    progress(stage, status.st_size, status.st_size)
    return entry


def cached_name(path: Path) -> str:
    """What the cache calls a file."""
    return path.resolve().as_uri()
