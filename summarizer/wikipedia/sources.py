"""What a user means by a source: a file, an edition's language code, or a wiki's URL."""

import re
from collections.abc import Iterable
from os import PathLike
from os.path import exists
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from summarizer.wikipedia.cache import Cache
from summarizer.wikipedia.files import cached_name, read_file
from summarizer.wikipedia.records import Progress, WikipediaError

_EDITION = re.compile(r"[a-z]{2,3}(?:-[a-z]+){0,2}|simple")
_WIKIPEDIA = re.compile(r"([a-z-]+)\.(?:m\.)?wikipedia\.org")


class Site(NamedTuple):
    """A running wiki."""

    url: str
    #: Its language code, if it is a Wikipedia.
    edition: str


def site_of(source: str | PathLike[str]) -> Site | None:
    """The wiki that a source names, or None if it names a file.

    >>> site_of("de") == site_of("https://de.m.wikipedia.org/wiki/Iran")
    True
    >>> site_of("https://wiki.example.org/w/").url
    'https://wiki.example.org/w/api.php'
    """
    if not isinstance(source, str):
        return None
    if _EDITION.fullmatch(source) and not Path(source).is_file():
        return Site(f"https://{source}.wikipedia.org/w/api.php", source)
    if not source.lower().startswith(("http://", "https://")):
        return None
    try:
        parts = urlsplit(source)
        usable = parts.hostname and parts.hostname.encode("idna") and parts.port != 0 and source.isprintable()
    except ValueError:
        usable = False
    if not usable or parts.username:
        raise WikipediaError(
            "A wiki's URL needs a host and no password, as in https://wiki.example.org/w/api.php"
        )
    if parts.path.endswith((".bz2", ".gz", ".xz", ".xml", ".tsv", ".ttl", ".nt")):
        raise WikipediaError(f"{source} is a file, not a wiki. Download it, and give its path.")
    if wikipedia := _WIKIPEDIA.fullmatch(parts.hostname or ""):
        return Site(f"https://{wikipedia[1]}.wikipedia.org/w/api.php", wikipedia[1])
    folder = re.sub(r"/(?:(?:api|index)\.php.*)?$", "", parts.path)
    return Site(f"{parts.scheme}://{parts.netloc}{folder}/api.php", "")


def check_file(cache: Cache, path: Path, offline: bool) -> None:
    """Refuse a file that is not there, unless the cache is to stand in for it and can."""
    if not exists(path):
        entry = cache.entry(cached_name(path))
        if not (entry and entry.complete):
            raise WikipediaError(
                f"There is no file at {path}. Give a dump, a table, a language code such as en, or a wiki's URL."
            )
        if not offline:
            raise WikipediaError(
                f"There is no file at {path}. Add --offline to use what the cache has of it."
            )
    elif not path.is_file():
        raise WikipediaError(f"{path} is not a regular file. Name each dump or table itself.")


def read_files(cache: Cache, paths: Iterable[Path], progress: Progress) -> dict[str, dict[int, Path]]:
    """For each edition its files, by their ids in the cache. Tables, which have none, count as one more."""
    editions: dict[str, dict[int, Path]] = {}
    for path in paths:
        entry = read_file(cache, path, progress) if exists(path) else cache.entry(cached_name(path))
        if entry is not None:
            editions.setdefault(entry.edition, {})[entry.id] = path
    return editions
