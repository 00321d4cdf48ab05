"""The phrase index: which K-Nodes hold a word, and which classes and properties are called by it.

It has a document for each K-Node, holding its distinct stems, and one for each element of the schema. Which
of a K-Node's values matched is for the core's text postings to say.
"""

from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from summarizer.arrays import Arrays, Flags
from summarizer.rack import Rack
from summarizer.schema import Element
from summarizer.whoosh_index import WhooshIndex, write_index
from summarizer.words import split_words, stem

#: Whoosh indexes some 50,000 terms a second. K-Nodes beyond this many terms in all stay *open*: they are
#: candidates for every word, which costs a search one intersection an attribute and changes no result.
TERM_BUDGET = 30_000
#: A K-Node of more words than this, repeats included, stays open without its stems being gathered.
LARGEST_LISTED = 100_000


def _elements(rack: Rack) -> list[Element]:
    return [*rack.schema.classes.values(), *rack.schema.properties.values()]


def write_phrases(rack: Rack, stems_of: Callable[[int], list[str]]) -> dict[str, NDArray[Any]]:
    """The arrays of a `PhraseIndex`. `stems_of` gives a K-Node's distinct stems; numbers are left out."""
    listed: dict[int, list[str]] = {}
    spent = 0
    for k_node in np.argsort(rack.a_edges["words"], kind="stable").tolist():
        if spent > TERM_BUDGET or rack.a_edges["words"][k_node] > LARGEST_LISTED:
            break
        listed[k_node] = [each for each in stems_of(k_node) if not each.isdigit()]
        spent += len(listed[k_node]) + 1
    documents = [{"value": stems} for stems in listed.values()]
    for element in _elements(rack):
        names = {word for name in element.names for word in split_words(name)}
        documents.append({"name": sorted(names), "note": sorted(set(map(stem, split_words(element.note))))})
    return {
        "phrases.k_nodes": np.array(list(listed), np.int32),
        **write_index("whoosh", ("value", "name", "note"), documents),
    }


class PhraseIndex:
    def __init__(self, arrays: Arrays, rack: Rack) -> None:
        self._listed = arrays["phrases.k_nodes"]
        self.elements = _elements(rack)
        self._classes = len(rack.schema.classes)
        # The last place takes the documents that an update has outdated, which are listed under -1.
        self._open = np.ones(len(rack.a_edges) + 1, bool)
        self._open[self._listed] = False
        self._index = WhooshIndex(arrays, "whoosh")
        self._documents = lru_cache(1 << 12)(self._index.documents)

    def k_nodes(self, stems: Iterable[str]) -> Flags:
        """The K-Nodes that may have a value with all the stems. Every one that has is among them."""
        found = [self._documents("value", each) for each in stems if not each.isdigit()]
        candidates = self._open.copy()
        candidates[self._listed[list(frozenset.intersection(*found))] if found else self._listed] = True
        return candidates[:-1]

    @cached_property
    def name_words(self) -> list[str]:
        """Every word in the name of a class or property, ascending."""
        return self._index.terms("name")

    def _found(self, field: str, term: str) -> list[tuple[Element, bool]]:
        places = sorted(number - len(self._listed) for number in self._documents(field, term))
        return [(self.elements[at], at < self._classes) for at in places]

    def named(self, word: str) -> list[tuple[Element, bool]]:
        """The elements with one of `name_words` in a name, each with whether it is a class."""
        return self._found("name", word)

    def noted(self, word: str) -> list[tuple[Element, bool]]:
        """The same for any form of a word in an element's comment."""
        return self._found("note", stem(word))
