"""The rules that find a view, one module for each way of modelling. Each sees what those before it found."""

from collections.abc import Collection

from q2s.index.snapshot import Index
from q2s.view.draft import Draft
from q2s.view.rules import (
    equals,
    hierarchies,
    kinds,
    links,
    lists,
    parts,
    restrictions,
    standards,
    statements,
    twins,
)

#: By the name with which a user switches one off, in the order in which they run.
RULES = {
    "standard-names": standards.name_terms,
    "metadata": standards.set_aside,
    "statements": statements.find,
    "lists": lists.find,
    "numbered": lists.find_numbered,
    "parts": parts.find,
    "links": links.find,
    "equals": equals.find,
    "texts": twins.find_texts,
    "twins": twins.find,
    "restrictions": restrictions.find,
    "hierarchies": hierarchies.find,
    "kinds": kinds.find,
    "deprecated": standards.mark_deprecated,
}
#: The rules that read no relation's triples, which an endpoint's index would have to fetch.
_FROM_COUNTS = ("standard-names", "metadata", "links")


def derive(index: Index, off: Collection[str] = ()) -> Draft:
    draft = Draft(index, off)
    for name, rule in RULES.items():
        if name not in off and (index.endpoint is None or name in _FROM_COUNTS):
            rule(draft)
    return draft
