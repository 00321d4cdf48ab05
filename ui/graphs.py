"""The graphs that this server holds: the one that it was started with, and the latest uploads."""

import functools
import secrets
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar
from urllib.parse import urlsplit
from weakref import WeakKeyDictionary

import q2s

#: Uploads are indexed in memory, so only the latest are kept.
KEPT_UPLOADS = 4

T = TypeVar("T")


class Arguments(NamedTuple):
    """What `q2s serve` passes on, in this order."""

    source: str = "demo"
    endpoint: str = ""
    lang: str = "en"
    #: Where a reverse proxy offers the page.
    public_url: str = ""

    @property
    def prefix(self) -> str:
        """The path that the page is under, without a last slash."""
        return urlsplit(self.public_url).path.rstrip("/")


def arguments() -> Arguments:
    return Arguments(*sys.argv[1:5])


class Graph(NamedTuple):
    name: str
    kb: q2s.KnowledgeBase


_uploads: dict[str, Graph] = {}
_lock = threading.Lock()


@functools.cache
def _opened(given: Arguments) -> Graph:
    return Graph(
        "Nobel Prizes, 1901–2010" if given.source == "demo" else Path(given.source).resolve().name,
        q2s.open(given.source, lang=given.lang, endpoint=given.endpoint or None),
    )


def find_graph(key: str = "") -> Graph:
    """An uploaded graph, or without a key the SOURCE."""
    with _lock:
        if not key:
            return _opened(arguments())
        if key not in _uploads:
            raise q2s.QueryError("This link is to an uploaded file that is no longer open. Upload it again.")
        return _uploads[key]


def keep_upload(graph: Graph) -> str:
    """Hold a graph, and give its key."""
    key = secrets.token_hex(8)
    with _lock:
        _uploads[key] = graph
        for old in list(_uploads)[:-KEPT_UPLOADS]:
            del _uploads[old]
    return key


def remembered(find: Callable[[q2s.KnowledgeBase], T]) -> Callable[[q2s.KnowledgeBase], T]:
    """Keep what a function finds in each graph, until its index changes."""
    found: WeakKeyDictionary[q2s.KnowledgeBase, tuple[q2s.Info, T]] = WeakKeyDictionary()
    lock = threading.Lock()

    @functools.wraps(find)
    def recall(kb: q2s.KnowledgeBase) -> T:
        with lock:
            info = kb.info
            if kb not in found or found[kb][0] != info:
                found[kb] = info, find(kb)
            return found[kb][1]

    return recall
