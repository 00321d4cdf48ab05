"""Everything learnt from any source, in one SQLite file. `wiki_cache/README.md` describes the format."""

import sqlite3
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from summarizer.wikipedia.records import Batch, WikipediaError

FORMAT_VERSION = 1
FILE = "wikipedia.sqlite"
#: "q2sW", by which the file is told from any other database.
_APPLICATION = 0x71327357
#: Seconds to wait for another process's write.
_PATIENCE = 60

_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS sources (
    id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, stamp TEXT NOT NULL, date TEXT NOT NULL,
    edition TEXT NOT NULL DEFAULT '', position INTEGER NOT NULL DEFAULT 0, complete INTEGER NOT NULL DEFAULT 0);
CREATE TABLE IF NOT EXISTS pages (
    title TEXT, source INTEGER, kind TEXT NOT NULL, date TEXT NOT NULL, sampled INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (title, source)) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS redirects (
    title TEXT, target TEXT, source INTEGER, kind TEXT NOT NULL, PRIMARY KEY (title, target, source)) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS redirects_by_target ON redirects (target);
CREATE TABLE IF NOT EXISTS anchors (
    target TEXT, text TEXT, source INTEGER, count INTEGER NOT NULL, PRIMARY KEY (target, text, source)) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS anchors_by_text ON anchors (text);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


class Entry(NamedTuple):
    """A source, as far as it has been read."""

    id: int
    #: A file's size and time and the version of the rules that read it, to notice that one has changed.
    stamp: str
    #: The language code of the Wikipedia that it comes from, where known.
    edition: str
    #: How many of a file's pages or lines are in the cache.
    position: int
    complete: bool


def _today() -> str:
    return datetime.now(UTC).date().isoformat()


def _folded(title: str) -> str:
    return unicodedata.normalize("NFD", title).casefold()


def among(sources: Iterable[int]) -> str:
    """The SQL condition that a row is from one of some sources."""
    return f"source IN ({', '.join(str(int(source)) for source in sources)})"


class Cache:
    """Each method that writes is one transaction, so an interruption loses only the batch in hand."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def rows(self, query: str, *values: object) -> list[Any]:
        return self._database.execute(query, values).fetchall()

    def entry(self, name: str) -> Entry | None:
        rows = self.rows("SELECT id, stamp, edition, position, complete FROM sources WHERE name = ?", name)
        return Entry(*rows[0]) if rows else None

    def begin(self, name: str, stamp: str = "") -> Entry:
        """A source's entry. What was read from another version of the same file is forgotten."""
        known = self.entry(name)
        if known and known.stamp == stamp:
            return known
        with self._database:
            if known:
                for table in ("pages", "redirects", "anchors"):
                    self.rows(f"DELETE FROM {table} WHERE source = ?", known.id)
                self.rows("DELETE FROM sources WHERE id = ?", known.id)
            self.rows(
                "INSERT OR IGNORE INTO sources (name, stamp, date) VALUES (?, ?, ?)", name, stamp, _today()
            )
        return self.begin(name, stamp)

    def _insert(self, source: int, batch: Batch) -> None:
        insert, today = self._database.executemany, _today()
        insert(
            "INSERT INTO pages (title, source, kind, date) VALUES (?, ?, ?, ?) "
            "ON CONFLICT (title, source) DO UPDATE SET kind = excluded.kind, date = excluded.date",
            ((title, source, kind, today) for title, kind in batch.pages.items()),
        )
        insert(
            "INSERT OR REPLACE INTO redirects VALUES (?, ?, ?, ?)",
            ((*pair, source, kind) for pair, kind in batch.redirects.items()),
        )
        insert(
            "INSERT INTO anchors VALUES (?, ?, ?, ?) "
            "ON CONFLICT (target, text, source) DO UPDATE SET count = count + excluded.count",
            ((*pair, source, count) for pair, count in sorted(batch.anchors.items())),
        )

    def add(self, source: int, batch: Batch) -> None:
        """Record a live wiki's reply."""
        with self._database:
            self._insert(source, batch)

    def add_sample(self, source: int, title: str, pages: int, batch: Batch) -> None:
        """Record an article's anchor texts from up to so many pages, in place of any smaller sample."""
        with self._database:
            self.rows("DELETE FROM anchors WHERE target = ? AND source = ?", title, source)
            self.rows("UPDATE pages SET sampled = ? WHERE title = ? AND source = ?", pages, title, source)
            self._insert(source, batch)

    def advance(self, entry: Entry, batch: Batch, position: int, edition: str) -> Entry:
        """Record a file's facts from `entry.position` up to `position`."""
        with self._database:
            moved = self._database.execute(
                "UPDATE sources SET position = ?, edition = ? WHERE id = ? AND position = ?",
                (position, edition, entry.id, entry.position),
            )
            if not moved.rowcount:  # Going on would count its links twice.
                raise WikipediaError("Another process is reading the same file into the cache. Wait for it.")
            self._insert(entry.id, batch)
        return entry._replace(position=position, edition=edition)

    def finish(self, entry: Entry, may_be_distinct: bool) -> Entry:
        """Mark a file as read. If it may list each anchor text once, and does, its counts say nothing."""
        with self._database:
            repeated = "SELECT 1 FROM anchors WHERE source = ? AND count > 1 LIMIT 1"
            if may_be_distinct and not self.rows(repeated, entry.id):
                self.rows("UPDATE anchors SET count = 0 WHERE source = ?", entry.id)
            self.rows("UPDATE sources SET complete = 1, date = ? WHERE id = ?", _today(), entry.id)
        return entry._replace(complete=True)

    def unasked(self, source: int, titles: Sequence[str]) -> list[str]:
        """The titles on which a live wiki has not yet answered."""
        known = (
            "SELECT 1 FROM pages WHERE title = ? AND source = ? "
            "UNION ALL SELECT 1 FROM redirects WHERE title = ? AND source = ?"
        )
        return [title for title in titles if not self.rows(known, title, source, title, source)]

    def sampled(self, source: int, title: str) -> int:
        """How many linking pages an article's anchor texts were sought in."""
        rows = self.rows("SELECT sampled FROM pages WHERE title = ? AND source = ?", title, source)
        # Some caches hold empty samples of Georgian titles, whose links were sought under a capital letter.
        if title[:1].islower() and not self.rows(
            "SELECT 1 FROM anchors WHERE target = ? AND source = ? LIMIT 1", title, source
        ):
            return 0
        return int(rows[0][0]) if rows else 0

    def unmatched_title(self, source: int, matched: Iterable[str]) -> str | None:
        """One of a source's articles, if it has any and none of them is among `matched`."""
        articles = "SELECT title FROM pages WHERE source = ? AND kind = 'article'"
        if any(self.rows(f"{articles} AND title = ?", source, title) for title in matched):
            return None
        return next((title for (title,) in self.rows(f"{articles} LIMIT 1", source)), None)

    def titles_in_any_case(self, sources: Sequence[int]) -> Callable[[str], list[str]]:
        """Finds the sources' titles that differ from a text at most in case."""
        self._database.create_function("folded", 1, _folded, deterministic=True)
        # A temporary table leaves the file as it is, and need not fit in memory.
        table = "titles_" + "_".join(str(int(source)) for source in sources)
        self._database.executescript(
            f"DROP TABLE IF EXISTS temp.{table}; CREATE TEMP TABLE {table} AS "
            f"SELECT DISTINCT folded(title) AS key, title FROM pages WHERE {among(sources)}; "
            f"CREATE INDEX temp.{table}_by_key ON {table} (key);"
        )
        query = f"SELECT title FROM temp.{table} WHERE key = ?"
        return lambda text: [title for (title,) in self.rows(query, _folded(text))]


@contextmanager
def open_cache(folder: Path) -> Iterator[Cache]:
    """The cache in a folder, made if there is none. Its failures while in use become a `WikipediaError`."""
    file = folder / FILE
    advice = "Choose another folder with --wiki-cache"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WikipediaError(
            f"Cannot make the Wikipedia cache {folder}: {error.strerror}. {advice}."
        ) from None
    try:
        with closing(sqlite3.connect(file, timeout=_PATIENCE)) as database:
            cache = Cache(database)
            if not cache.rows("SELECT 1 FROM sqlite_master"):
                database.executescript(_SCHEMA)
            if cache.rows("PRAGMA application_id")[0][0] != _APPLICATION:
                raise WikipediaError(f"{file} is not a Wikipedia cache of q2s. {advice}.")
            if (version := cache.rows("PRAGMA user_version")[0][0]) > FORMAT_VERSION:
                raise WikipediaError(
                    f"{file} has cache format {version}, and this q2s reads up to {FORMAT_VERSION}. Upgrade q2s."
                )
            cache.rows("PRAGMA cache_size = -65536")  # In KiB. A dump's rows land all over the file.
            yield cache
    except sqlite3.Error as error:
        raise WikipediaError(
            f"Cannot use the Wikipedia cache {file}: {error}. {advice}, or delete the file if it is damaged."
        ) from None
