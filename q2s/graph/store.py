"""A read-only rdflib store over an index's asserted and inferred triples."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NoReturn

from rdflib import BNode, Graph, Literal, URIRef
from rdflib.plugins.stores.memory import SimpleMemory

from q2s.errors import StorageError
from q2s.index.snapshot import Index
from q2s.semplore.postings import PostingList
from summarizer.arrays import position

#: Terms kept as rdflib objects, which are slow to make. More would take memory.
_KEPT_TERMS = 1 << 16


def _matching(
    forward: PostingList, backward: PostingList, subject: int | None, object_: int | None
) -> Iterator[tuple[int, int]]:
    if subject is None and object_ is None:
        subjects, objects = forward.pairs()
        return zip(map(int, subjects), map(int, objects), strict=True)
    if subject is None:
        assert object_ is not None
        return ((int(each), object_) for each in backward.targets_of(object_))
    if object_ is None:
        return ((subject, int(each)) for each in forward.targets_of(subject))
    return iter([] if position(object_, forward.targets_of(subject)) is None else [(subject, object_)])


class IndexStore(SimpleMemory):
    """Of the store in memory it keeps only the table of prefixes."""

    def __init__(self, index: Index) -> None:
        super().__init__()
        self._index, self._core = index, index.core
        self._term = lru_cache(_KEPT_TERMS)(index.core.dictionary.term)

    def triples(self, triple_pattern: Any, context: Graph | None = None) -> Iterator[Any]:
        ids: list[int | None] = []
        for term in triple_pattern:
            found = self._core.dictionary.find(term) if isinstance(term, URIRef | BNode | Literal) else None
            if found is None and term is not None:
                return
            ids.append(found)
        (subject, predicate, object_), postings, term = ids, self._core.postings, self._term
        for each in postings.predicates.tolist() if predicate is None else [predicate]:
            for source, target in _matching(postings.of(each), postings.of(each, True), subject, object_):
                yield (term(source), term(each), term(target)), iter(())

    def __len__(self, context: Graph | None = None) -> int:
        postings = self._core.postings
        return sum(postings.of(each).size for each in postings.predicates.tolist())

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise StorageError("kb.graph is read-only. Change the index with kb.add and kb.remove.")

    add = remove = _refuse
