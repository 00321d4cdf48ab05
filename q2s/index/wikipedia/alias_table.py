"""The names that Wikipedia gave to an index's values: one sorted table of strings, which may be absent.

A row names its target by term key and not by id, so the table stays true when an update renumbers the terms.
"""

import json
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from q2s.index.storage import Stored
from q2s.rdf.terms import text_of
from q2s.semplore.strings import StringTable
from q2s.semplore.vocabulary import NAMESPACE
from summarizer.arrays import Arrays
from summarizer.words import split_words

ALIAS_KEY = f"<{NAMESPACE}alias>"
_NAME = "aliases"
#: Parts a row's fields. Only the last, a term key, may hold it.
_FIELD = "\0"


class Alias(NamedTuple):
    text: str
    #: Whether it is only the text of links to the article, which is less sure than a title or a redirect.
    is_anchor: bool
    #: What the data calls the target.
    label: str
    #: The key of the label's attribute, and the label's; or nothing, and an individual's key.
    attribute: str
    target: str


def _row(alias: Alias) -> str:
    # Rows sort by their letters without spaces, so that "Cote d Ivoire" finds "Côte d'Ivoire".
    fields = (
        "".join(split_words(alias.text)),
        "ra"[alias.is_anchor],
        alias.text,
        alias.label,
        alias.attribute,
    )
    return _FIELD.join([*(field.replace(_FIELD, " ") for field in fields), alias.target])


def _alias(row: str) -> Alias:
    _, kind, text, label, attribute, target = row.split(_FIELD, 5)
    return Alias(text, kind == "a", label, attribute, target)


def alias_triple(alias: Alias) -> tuple[str, str, str]:
    """The keys of the triple that carries an alias through an export."""
    return ALIAS_KEY, ALIAS_KEY, f'"{json.dumps(alias, ensure_ascii=False)}"'


def alias_from(key: str) -> Alias | None:
    """The alias in the object of such a triple, if it holds one."""
    try:
        alias = Alias(*json.loads(text_of(key)))
        _row(alias).encode()
    except (ValueError, TypeError, AttributeError, IndexError, RecursionError):
        return None
    return alias


class AliasTable:
    def __init__(self, arrays: Arrays) -> None:
        self._rows = StringTable(arrays, _NAME) if f"{_NAME}.size" in arrays else None

    def __len__(self) -> int:
        return 0 if self._rows is None else len(self._rows)

    def __iter__(self) -> Iterator[Alias]:
        return self.starting_with("")

    def starting_with(self, letters: str) -> Iterator[Alias]:
        """The aliases whose words, joined without spaces, begin so."""
        if self._rows is not None:
            yield from (_alias(self._rows[at]) for at in self._rows.starting_with(letters))

    def spelt(self, letters: str) -> Iterator[Alias]:
        """The aliases whose words, joined without spaces, are just these letters."""
        return self.starting_with(letters + _FIELD)


def with_aliases(stored: Stored, aliases: Iterable[Alias]) -> Stored:
    """An index with further aliases. Of those that differ only in spelling the surest, then the first, stays.

    If none is new, the result is `stored` itself.
    """
    import pyarrow as pa

    from q2s.semplore.building.writer import write_strings

    best: dict[tuple[str, str, str], Alias] = {}
    known = list(AliasTable(stored.arrays))
    for alias in (*known, *aliases):
        same = (" ".join(split_words(alias.text)), alias.attribute, alias.target)
        if same not in best or best[same].is_anchor > alias.is_anchor:
            best[same] = alias
    if set(best.values()) == set(known):
        return stored
    rows = pa.array(sorted(map(_row, best.values())), pa.large_string())
    return stored._replace(arrays={**stored.arrays, **write_strings(_NAME, rows)})
