"""What users have taught an index, and where that is kept. `docs/steering.md` is the manual.

Lessons have a file of their own that the manifest does not name. So updates and rebuilds leave them alone, and
a new lesson does not make a new state of the index. They name terms by key, which no update changes.
"""

import json
import os
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from q2s.errors import StorageError
from q2s.index import storage


class Choice(NamedTuple):
    """One thing that a reading made of some words: that they were a class, say, and which."""

    words: str
    #: What the choice is about, such as "value" or "role".
    aspect: str
    #: What was chosen: mostly the key of a term, or the keys of several.
    meaning: str


class Vote(NamedTuple):
    """A choice of a preferred reading, and the chance that the search gave to the readings that made it."""

    choice: Choice
    expected: float


class Leaning(NamedTuple):
    """How much more of some trait a preferred reading had than was expected, and the stems that it is due to."""

    words: str
    trait: str
    lean: float


@dataclass(frozen=True)
class Lesson:
    """A reading that a user preferred, or a word that they defined."""

    kind: Literal["preference", "definition"]
    #: The keywords of the search, or the words that were defined.
    words: str
    #: The preferred reading's sentence, or the IRI that the words stand for.
    meaning: str
    #: The preferred reading's query, as JSON.
    _query: str = field(default="", repr=False)
    _votes: tuple[Vote, ...] = field(default=(), repr=False, hash=False)
    _leanings: tuple[Leaning, ...] = field(default=(), repr=False, hash=False)

    @property
    def _subject(self) -> tuple[str, str]:
        """An index has one lesson for each."""
        return self.kind, self.words.casefold()


Lessons = tuple[Lesson, ...]


def lesson_text(lesson: Lesson) -> str:
    """A lesson as one line of JSON, in ASCII."""
    record: dict[str, object] = {"kind": lesson.kind, "words": lesson.words, "meaning": lesson.meaning}
    if lesson.kind == "preference":
        votes = [[*each.choice, each.expected] for each in lesson._votes]
        record |= {"query": lesson._query, "votes": votes, "leanings": lesson._leanings}
    return json.dumps(record)


def _vote(row: object) -> Vote:
    match row:
        case [str(words), str(aspect), str(meaning), float(chance)] if 0 <= chance <= 1:
            return Vote(Choice(words, aspect, meaning), chance)
    raise ValueError(row)


def _leaning(row: object) -> Leaning:
    match row:
        case [str(words), str(trait), float(lean)] if abs(lean) <= 2:
            return Leaning(words, trait, lean)
    raise ValueError(row)


def lesson_from(text: str | bytes) -> Lesson | None:
    """The lesson that `lesson_text` wrote, if this is one."""
    try:
        match json.loads(text):
            case {"kind": "definition", "words": str(words), "meaning": str(iri)}:
                return Lesson("definition", words, iri)
            case {
                "kind": "preference",
                "words": str(words),
                "meaning": str(sentence),
                "query": str(query),
                "votes": list(votes),
                **rest,
            } if isinstance(leanings := rest.get("leanings", []), list):
                learnt = tuple(map(_vote, votes)), tuple(map(_leaning, leanings))
                return Lesson("preference", words, sentence, query, *learnt)
    except (ValueError, RecursionError):
        pass
    return None


def _merged(known: Lessons, new: Iterable[Lesson]) -> Lessons:
    """Oldest first. A lesson replaces a different one of its kind for the same words."""
    kept: dict[tuple[str, str], Lesson] = {}
    for each in (*known, *new):
        same = each._subject
        # A reading that is preferred again was first already, so the earlier lesson has more to teach.
        if same not in kept or (kept[same]._query or kept[same].meaning) != (each._query or each.meaning):
            kept.pop(same, None)
            kept[same] = each
    return tuple(kept.values())


class LessonStore:
    """Lessons in memory. `read` gives the very same tuple until they change."""

    def __init__(self, lessons: Lessons = ()) -> None:
        self._lessons, self._changing = lessons, threading.Lock()

    def read(self) -> Lessons:
        return self._lessons

    def change(self, revise: Callable[[Lessons], Lessons]) -> None:
        with self._changing:
            self._lessons = revise(self._lessons)

    def add(self, lesson: Lesson) -> Lesson:
        """Returns what is now known about the lesson's words."""
        self.change(lambda known: _merged(known, [lesson]))
        return next((each for each in self.read() if each._subject == lesson._subject), lesson)

    def adopt(self, exported: Lessons) -> None:
        """Take in the lessons of an export. They may be old, so they replace none."""
        if exported:
            self.change(lambda known: _merged(exported, known))


class LessonFile(LessonStore):
    """The lessons of an index on disk, one a line, whichever process changed them last.

    Those of an index that is only a cache are written `elsewhere`. Until then it has those that its source held.
    """

    def __init__(self, folder: Path, elsewhere: Path | None = None, is_cache: bool = False) -> None:
        self._folder, self._is_cache = folder.absolute(), is_cache
        own = self._folder / storage.LESSONS
        self._files = (own,) if elsewhere is None else (elsewhere.absolute(), own)
        self._known: tuple[object, Lessons] = None, ()

    def read(self) -> Lessons:
        for file in self._files:
            try:
                status = os.stat(file)
            except OSError:
                continue
            stamp, known = (file, status.st_ino, status.st_mtime_ns, status.st_size), self._known
            if stamp != known[0]:
                known = self._known = stamp, read_lessons(file)
            return known[1]
        return ()

    def change(self, revise: Callable[[Lessons], Lessons]) -> None:
        if self._is_cache:
            raise StorageError(
                f"{self._folder} is only a cache, in which lessons would be lost. Open its RDF file instead."
            )
        file = self._files[0]
        try:
            with storage.lock(self._folder):
                # Two writes within one tick of the clock may leave the same stamp.
                self._known = None, ()
                known = self.read()
                if (revised := revise(known)) != known:
                    storage.replace_file(file, "".join(f"{lesson_text(each)}\n" for each in revised))
                    self._known = None, ()
        except OSError as error:
            raise StorageError(
                f"Cannot write the lessons to {file}: {error.strerror or error}. Nothing was changed. "
                "In Python, kb.with_private_lessons() keeps lessons in memory."
            ) from None


def read_lessons(file: Path) -> Lessons:
    try:
        lines = file.read_bytes().splitlines() if os.path.exists(file) else []
    except FileNotFoundError:
        return ()
    except OSError as error:
        raise StorageError(f"Cannot read the lessons in {file}: {error.strerror or error}.") from None
    lessons = []
    for number, line in enumerate(lines, 1):
        if line.strip():
            if (lesson := lesson_from(line)) is None:
                raise StorageError(
                    f"Line {number} of {file} is not a lesson that this q2s can read. Delete that line, "
                    "or restore a copy."
                )
            lessons.append(lesson)
    return tuple(lessons)
