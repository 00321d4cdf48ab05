"""The public face of an index: search it, change it, write it out."""

import copy
from collections.abc import Callable, Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import rdflib

from q2s.errors import QueryError, StorageError
from q2s.index import storage
from q2s.index.cache import is_cached
from q2s.index.carried import lessons_among
from q2s.index.lessons import Lesson, LessonFile, LessonStore
from q2s.index.snapshot import Index
from q2s.index.wikipedia import enrichment
from q2s.index.wikipedia.alias_table import AliasTable, with_aliases
from q2s.interpret.completion import Suggestion
from q2s.rdf.terms import Term
from q2s.results.answers import Answer, Answers
from q2s.results.browsing import entity, schema_search
from q2s.results.browsing.info import Info, info_of
from q2s.results.facets import Facet
from q2s.results.readings import Reading, Readings
from q2s.results.tables.table import Table
from q2s.semplore.execution.scores import Norms
from q2s.semplore.model.arguments import as_count, as_number, as_term, check_type, refusal
from q2s.semplore.model.json_form import from_json
from q2s.semplore.model.select import Question
from q2s.state import InLanguage, Latest, State
from q2s.updates.report import Update
from q2s.view.settings import Settings, settings_of

if TYPE_CHECKING:
    import networkx as nx

Source = str | PathLike[str] | rdflib.Graph
Triple = tuple[str, str, str]
Change = Source | Triple | Iterable[Source | Triple]
Documents = str | PathLike[str] | Mapping[str, Any]

RANKINGS = ("default", "R1", "R2", "R3")
MOST_READINGS = 1000
#: A day, in seconds: the longest time limit for a query.
LONGEST_WAIT = 86_400


def listed_documents(given: Documents | Iterable[Documents]) -> list[Documents]:
    return [given] if isinstance(given, str | PathLike | Mapping) else list(given)


def _is_json(query: str) -> bool:
    return query.lstrip().startswith("{")


def _check_k(k: int) -> None:
    if not isinstance(k, int) or not 1 <= k <= MOST_READINGS:
        raise QueryError(f"k must be a whole number from 1 to {MOST_READINGS:,}, not {k!r}.")


class KnowledgeBase:
    """An open index, from `q2s.build` or `q2s.open`. Any number of threads may use one.

    Each call sees the newest state of the index, and its results keep that state.
    """

    def __init__(
        self,
        stored: storage.Stored,
        path: Path | None,
        lang: str = "en",
        endpoint: str | None = None,
        settings: Settings | None = None,
        lessons: LessonStore | None = None,
    ) -> None:
        self._latest = Latest(stored, path, lang, endpoint, settings or settings_of(path))
        #: The index's folder, or None if it is only in memory.
        self.path = path
        self._is_cached = path is not None and is_cached(path)
        self._lessons = lessons or (LessonFile(path, is_cache=self._is_cached) if path else LessonStore())

    @property
    def _state(self) -> State:
        return self._latest.state()

    @property
    def _index(self) -> Index:
        return self._state.index

    def _refuse_if_remote(self, done: str, advice: str) -> None:
        if self._index.endpoint is not None:
            raise StorageError(f"An index of an endpoint cannot be {done}. {advice}.")

    def interpret(self, keywords: str, k: int = 10, *, ranking: str = "default") -> Readings:
        """The k likeliest readings of some keywords.

        Under the default ranking each has answers, and no two have the same table. "R1", "R2" and "R3" are the
        Q2Semantic paper's, which consult only the summary.
        """
        if ranking not in RANKINGS:
            raise QueryError(f"There is no ranking {ranking!r}. Choose one of: {', '.join(RANKINGS)}.")
        _check_k(k)
        with self._latest.reading() as state:
            found = state.interpreter.interpret(keywords, k, ranking, self.lessons)
            return Readings(state.index, state.labels, found)

    def prefer(self, reading: Reading) -> Lesson:
        """Put a reading first for its keywords from now on, and learn from it what their words mean."""
        check_type(reading, Reading, "prefer takes one of the readings that interpret gave")
        return self._lessons.add(reading._lesson())

    def define(self, words: str, iri: str) -> Lesson:
        """Let some words of your own stand for a class, a property or a thing."""
        from q2s.interpret.lessons.teaching import definition

        with self._latest.reading() as state:
            return self._lessons.add(definition(state.index, words, iri))

    @property
    def lessons(self) -> tuple[Lesson, ...]:
        """What `prefer` and `define` have taught, oldest first."""
        return self._lessons.read()

    def forget(self, lesson: Lesson) -> None:
        """Remove one of `lessons`, with all that was learnt from it."""
        check_type(lesson, Lesson, "forget takes one of kb.lessons")
        self._lessons.change(lambda known: tuple(each for each in known if each != lesson))

    def with_private_lessons(self) -> "KnowledgeBase":
        """The same knowledge base with a copy of its lessons, which changes in memory and is never written."""
        other = copy.copy(self)
        other._lessons = LessonStore(self.lessons)
        return other

    def complete(self, keywords: str, k: int = 10) -> list[Suggestion]:
        """Up to k ways to finish the last word or phrase, those that connect with the other words first."""
        _check_k(k)
        with self._latest.reading() as state:
            return state.interpreter.completer(state.labels).complete(keywords, k)

    def query(
        self,
        query: str | Question | dict[str, Any],
        *,
        t_norm: str = "product",
        t_conorm: str = "probabilistic",
    ) -> Answers:
        """The ranked answers to tree-shaped SPARQL, or to a query of `q2s.model` or its JSON.

        `t_norm` combines the scores of a conjunction: "product", "minimum" or "lukasiewicz". `t_conorm` combines
        those of neighbours and alternatives: "probabilistic", "maximum" or "bounded".
        """
        with self._latest.reading() as state:
            evaluator, variable = state.index.evaluator(Norms.named(t_norm, t_conorm)), ""
            if isinstance(query, dict) or (isinstance(query, str) and _is_json(query)):
                query = from_json(query)
            elif isinstance(query, str):
                # rdflib's grammar is slow to load.
                from q2s.semplore.sparql.written.reader import read_sparql

                query, variable = read_sparql(query, evaluator)
            elif not isinstance(query, Question):
                raise refusal("A query must be SPARQL text or a node of q2s.model", query)
            return Answers(state.index, state.labels, evaluator, query, variable=variable)

    def sparql(
        self, query: str, limit: int | None = 100, offset: int = 0, *, timeout: float = 30
    ) -> Table | bool:
        """A page of the rows of any SELECT, or the answer to any ASK, over asserted and inferred triples.

        `self.query` answers what it can. rdflib answers the rest, and is stopped after `timeout` seconds.
        """
        from q2s.graph.standard import answer, result_of

        check_type(query, str, "A query must be SPARQL text")
        if not 0 < as_number(timeout, "timeout") <= LONGEST_WAIT:
            raise refusal(f"timeout must be more than 0 and at most {LONGEST_WAIT:,} seconds", timeout)
        page = None if limit is None else as_count(limit, "limit"), as_count(offset, "offset")
        try:
            answers = self.query(query)
        except QueryError:
            if _is_json(query):
                raise
        else:
            return result_of(answers, None if _is_json(query) else query, *page)
        with self._latest.reading() as state:
            return answer(state.index, state.labels, self._latest.folder, query, *page, float(timeout))

    def in_language(self, lang: str) -> "KnowledgeBase":
        """The same knowledge base, showing labels in another language where the graph has it."""
        check_type(lang, str, 'A language must be a tag such as "de"')
        other = copy.copy(self)
        other._latest = InLanguage(self._latest, lang)
        return other

    def describe(self, term: str, limit: int = 10) -> entity.Entity:
        """A term's classes, attributes, neighbours and documents, with at most `limit` terms a relation."""
        with self._latest.reading() as state:
            return entity.describe(state.index, state.labels, as_term(term), as_count(limit, "limit"))

    def ancestors(self, term: str) -> tuple[Answer, ...]:
        """One way down a hierarchy of kinds or of parts, from its top to just above a term."""
        with self._latest.reading() as state:
            return entity.ancestors(state.index, state.labels, as_term(term))

    def concepts(
        self, text: str = "", *, below: str | None = None, above: str | None = None
    ) -> tuple[Facet, ...]:
        """The classes with some words in their name or description, and under or over a given class."""
        with self._latest.reading() as state:
            return schema_search.search(state.index, state.labels, True, text, below, above)

    def relations(
        self, text: str = "", *, below: str | None = None, above: str | None = None
    ) -> tuple[Facet, ...]:
        """The properties with some words in their name or description, and under or over a given property."""
        with self._latest.reading() as state:
            return schema_search.search(state.index, state.labels, False, text, below, above)

    def enrich(
        self,
        sources: enrichment.WikiSource | Iterable[enrichment.WikiSource],
        *,
        contact: str | None = None,
        budget: int | None = None,
        anchors: int = 0,
        offline: bool = False,
        cache: str | PathLike[str] | None = None,
        progress: Callable[[str, int, int], None] | None = None,
    ) -> enrichment.Enrichment:
        """Add Wikipedia's names for the individuals, from dumps, tables, language codes or wikis' URLs."""
        self._refuse_if_remote("enriched", "Build it again with --wikipedia (wikipedia= in Python)")
        stored, report = enrichment.enrich(
            self._index.stored,
            sources,
            contact=contact,
            budget=budget,
            anchors=anchors,
            offline=offline,
            cache=cache,
            progress=progress,
        )
        self._latest.change(lambda current: with_aliases(current, AliasTable(stored.arrays)))
        return report

    def add(
        self, source: Change = (), *, documents: Documents | Iterable[Documents] = (), annotate: bool = False
    ) -> Update:
        """Add the triples of files or rdflib graphs, or triples themselves, and add or replace documents."""
        return self.update(add=source, add_documents=documents, annotate=annotate)

    def remove(self, source: Change = (), *, documents: Documents | Iterable[Documents] = ()) -> Update:
        """Remove asserted triples, with what was inferred only from them, and the documents of the same ids."""
        return self.update(remove=source, remove_documents=documents)

    def update(
        self,
        *,
        add: Change = (),
        remove: Change = (),
        add_documents: Documents | Iterable[Documents] = (),
        remove_documents: Documents | Iterable[Documents] = (),
        annotate: bool = False,
        compact: bool = False,
        strict: bool = False,
        skip_bad: bool = False,
        base: str | None = None,
        progress: Callable[[str, int, int], None] | None = None,
    ) -> Update:
        """Remove, then add, as one change that happens whole or not at all.

        `compact` rebuilds the index from its own triples. The other options are those of `q2s.build`.
        """
        from q2s.updates import changes, transaction

        self._refuse_if_remote("updated", "Change the store, then build the index again")
        if self._is_cached:
            raise StorageError(
                "This index is only a cache of its source, so an update to it would be lost. Make one to keep "
                "with q2s index FILE -o INDEX (q2s.build in Python); q2s export writes the demo to a file."
            )
        report = progress or (lambda *_: None)
        options = changes.Options(strict, skip_bad, base, report)
        removing = changes.read_batch(remove, listed_documents(remove_documents), options, removing=True)
        adding = changes.read_batch(add, listed_documents(add_documents), options, removing=False)
        done = transaction.commit(self._latest, adding, removing, annotate, compact, report)
        self._lessons.adopt(lessons_among(adding.carried))
        return done

    def export(self, file: str | PathLike[str] | BinaryIO, *, inferred: bool = False) -> None:
        """Write everything as N-Triples, from which `q2s.build` gives the same index, to a path or a stream."""
        from q2s.updates.export import export

        self._refuse_if_remote("exported", "Take a dump from the store")
        with self._latest.reading() as state:
            export(state.index.plain, self.lessons, file, inferred)

    def check(self) -> None:
        """Read the whole index, and raise StorageError unless it matches its checksums."""
        storage.verify(self._latest.afresh())

    def triples(self, inferred: bool = False) -> Iterator[tuple[Term, Term, Term]]:
        """Every asserted triple, and if `inferred` also those that inference added."""
        with self._latest.reading() as state:
            core = state.index.plain.core
            for predicate in core.postings.predicates.tolist():
                subjects, objects = core.postings.of(predicate).pairs()
                if not inferred:
                    asserted = core.postings.asserted(predicate)
                    subjects, objects = subjects[asserted], objects[asserted]
                term, name = core.dictionary.term, core.dictionary.term(predicate)
                for subject, object_ in zip(map(int, subjects), map(int, objects), strict=True):
                    yield term(subject), name, term(object_)

    @property
    def graph(self) -> rdflib.Graph:
        """The asserted and inferred triples as they are now, read-only. Nothing is copied."""
        from q2s.graph.store import IndexStore

        self._refuse_if_remote("read as a graph", "Use rdflib's SPARQLStore")
        with self._latest.reading() as state:
            return rdflib.Graph(IndexStore(state.index.plain))

    @property
    def summary(self) -> "nx.MultiDiGraph[str | tuple[str, str]]":
        """The clustered RACK graph, frozen.

        A C-Node is its class's IRI, a K-Node a pair of a class's IRI and an attribute's, and an edge's key its
        predicate's IRI. Each has the attributes `kind` (C, K, R or A), `label`, `count` and `cost`. Of more
        than 100,000 R-Edges only the commonest are included; `graph["omitted"]` counts the rest.
        """
        with self._latest.reading() as state:
            return state.index.plain.rack.graph

    @property
    def info(self) -> Info:
        with self._latest.reading() as state:
            return info_of(state.index)

    def overview(self, k: int | None = 10) -> dict[str, Any]:
        """The graph's k largest kinds, the spans of its dates and the shortcuts of its view, as JSON values."""
        from q2s.results.browsing.overview import overview

        with self._latest.reading() as state:
            return overview(state.index, state.labels, None if k is None else as_count(k, "k"))

    @property
    def rejects(self) -> tuple[str, ...]:
        """A line for each statement or document that `skip_bad` left out: its place, the fault and its text."""
        with self._latest.reading() as state:
            text = state.index.stored.arrays["rejects"].tobytes().decode()
            return tuple(text.split("\n")) if text else ()

    def __repr__(self) -> str:
        return f"<KnowledgeBase of {self.info.triples:,} triples {f'at {self.path}' if self.path else 'in memory'}>"
