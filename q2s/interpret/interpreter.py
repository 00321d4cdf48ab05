"""Keywords to candidate readings, under any ranking."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from q2s.index.snapshot import Index
from q2s.interpret import english
from q2s.interpret.completion import Completer
from q2s.interpret.english.modifiers import find_modifiers
from q2s.interpret.english.sentence import Sentence
from q2s.interpret.keywords import Word, positions
from q2s.interpret.mapping.aliases import AliasMatcher
from q2s.interpret.mapping.schema_names import NameMatcher
from q2s.interpret.mapping.values import ValueMatcher
from q2s.interpret.mentions import Mention
from q2s.interpret.ranking.features import Features
from q2s.interpret.search.best_first import WORK_BUDGET, Found, Growth
from q2s.interpret.search.context import Context
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.query import Words
from q2s.view.labels import Labels
from q2s.view.routes import Routes

if TYPE_CHECKING:
    from q2s.interpret.paper.search import PaperSearch


class Interpretation(NamedTuple):
    words: Sequence[Word]
    found: Found
    #: It knows the answers to many parts of the readings' queries.
    evaluator: Evaluator
    #: The words that match nothing in the graph, as typed.
    unmatched: tuple[str, ...]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A search's many moves all die with it, and looking them over for cycles would take a fifth of its time."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


class Interpreter:
    """What can be prepared once for an index. Each search keeps its own state, so threads may share one."""

    def __init__(self, index: Index, features: Features | None = None, budget: float = WORK_BUDGET) -> None:
        self._index, self._features, self._budget = index, features or Features(), budget
        self._routes = Routes(index)
        self._values = ValueMatcher(index, self._routes, self._features)
        self._aliases = AliasMatcher(index, self._routes, self._features)
        self._names = NameMatcher(index, self._routes, self._features)

    @cached_property
    def _paper(self) -> "PaperSearch":
        from q2s.interpret.paper.search import PaperSearch

        plain = self._index.plain
        return PaperSearch(plain, ValueMatcher(plain, Routes(plain), self._features))

    def completer(self, labels: Labels) -> Completer:
        return Completer(self._index, self._routes, self._values, self._aliases, labels)

    def interpret(self, keywords: str, k: int, ranking: str) -> Interpretation:
        words = self._values.languages.marked(english.read_keywords(keywords))
        if ranking != "default":
            found, dropped = self._paper.run(words, ranking, k)
            unmatched = tuple(words[at].typed for at in positions(dropped))
            return Interpretation(words, found, self._index.evaluator(), unmatched)
        named = self._names.mentions(words)
        # "Beatles song" asks for songs, not for whatever has both words in its name.
        classes = sum(
            {
                each.mask
                for each in named
                if each.is_class
                and [part[0] for part in each.parts] == ["name"]
                and each.mask.bit_count() == 1
            }
        )
        values = self._values.mentions(words)
        mentions: list[Mention] = [
            *(
                each
                for each in values
                if not (each.is_name and isinstance(each.values, Words) and each.mask & classes)
            ),
            *self._aliases.mentions(words),
            *named,
            *self._values.elements(words),
            *self._values.truths(named),
            *find_modifiers(words),
        ]
        sentence = Sentence(words, mentions, self._features)
        context = Context(self._index, self._routes, self._names, self._features, sentence, mentions)
        with _collector_paused():
            found = Growth(context, k, self._budget).run()
        context.reached.forget()
        unmatched = tuple(words[at].typed for at in positions(sentence.unmatched))
        return Interpretation(words, found, context.evaluator, unmatched)
