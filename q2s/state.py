"""The state of an index that a knowledge base answers from, and how it moves to the next."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from pathlib import Path

from q2s.errors import Q2SError
from q2s.index import storage
from q2s.index.snapshot import Index
from q2s.index.storage import Stored
from q2s.interpret.interpreter import Interpreter
from q2s.lazy import lazy
from q2s.view.labels import Labels
from q2s.view.settings import Settings
from q2s.view.view import View
from summarizer.arrays import Unreadable

#: Languages whose labels are kept at once. Each takes memory.
_KEPT_LANGUAGES = 8


class State:
    """One state of the index with what is prepared for it. A change swaps it whole, so a call sees only one."""

    def __init__(self, stored: Stored, lang: str, endpoint: str | None, settings: Settings) -> None:
        #: The graph as a person would describe it. Its `plain` is the graph as stored.
        self.index, self._lang = View(Index(stored, endpoint), settings), lang

    @lazy
    def labels(self) -> Labels:
        return Labels(self.index, self._lang)

    @cached_property
    def interpreter(self) -> Interpreter:
        return Interpreter(self.index)

    @lazy
    def in_language(self) -> Callable[[str], "State"]:
        return lru_cache(_KEPT_LANGUAGES)(
            lambda lang: self if lang == self._lang else _Relabelled(self, lang)
        )


class _Relabelled(State):
    """Another state's index and interpreter, with labels in another language."""

    def __init__(self, state: State, lang: str) -> None:
        self.index, self._lang, self._original = state.index, lang, state

    @cached_property
    def interpreter(self) -> Interpreter:
        return self._original.interpreter


class Latest:
    """The newest state of an index in a folder or in memory, whichever process or thread changed it."""

    def __init__(
        self, stored: Stored, path: Path | None, lang: str, endpoint: str | None, settings: Settings
    ) -> None:
        self._state, self._lang, self._endpoint = State(stored, lang, endpoint, settings), lang, endpoint
        # The process may change its working directory.
        self.folder = path and path.absolute()
        self._swapping, self._changing = threading.Lock(), threading.Lock()

    def state(self) -> State:
        # While a folder is gone, as between two renames, its mapped files still answer.
        if self.folder and storage.stamp(self.folder) not in (None, self._state.index.stored.stamp):
            with self._swapping:
                self._adopt(storage.load(self.folder, self._state.index.stored))
        return self._state

    def afresh(self) -> Stored:
        """What the folder holds now, without trusting any file that is already mapped."""
        return storage.load(self.folder) if self.folder else self._state.index.stored

    def _adopt(self, stored: Stored) -> None:
        known = self._state.index.stored
        if (stored.stamp != known.stamp) if self.folder else (stored is not known):
            self._state = State(stored, self._lang, self._endpoint, self._state.index.settings)

    @contextmanager
    def reading(self) -> Iterator[State]:
        """The state. A large file is not verified when it is opened, so a failure has it verified now."""
        state = self.state()
        try:
            yield state
        except Q2SError:
            raise
        except Unreadable as error:
            raise storage.damaged(self.folder, error) from None
        except Exception:
            storage.verify(state.index.stored)
            raise

    def change(self, revise: Callable[[Stored], Stored]) -> None:
        """Revise the newest state, with every other writer kept waiting."""
        with self._changing, self.reading() as state:
            known = state.index.stored
            revised = storage.change(self.folder, revise, known) if self.folder else revise(known)
            with self._swapping:
                self._adopt(revised)


class InLanguage(Latest):
    """Another `Latest`, with labels in another language."""

    def __init__(self, latest: Latest, lang: str) -> None:
        self._original: Latest = latest._original if isinstance(latest, InLanguage) else latest
        self._lang, self.folder = lang, latest.folder

    def state(self) -> State:
        return self._original.state().in_language(self._lang)

    def afresh(self) -> Stored:
        return self._original.afresh()

    def change(self, revise: Callable[[Stored], Stored]) -> None:
        self._original.change(revise)
