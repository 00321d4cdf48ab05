"""Which article a title leads to, and what else that article is called, by some sources in the cache."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

from summarizer.wikipedia.cache import Cache, among
from summarizer.wikipedia.records import capitalised

#: Wikipedia repairs double redirects, but a dump may catch one; the bound also ends a loop.
_MOST_HOPS = 4


class Anchor(NamedTuple):
    text: str
    #: The pages that link to the article with this text; 0 where the source does not count them.
    links: int


class Articles:
    """Several sources as one wiki, since a dump's redirect and its target may lie in different files."""

    def __init__(self, cache: Cache, sources: Iterable[int], any_case: bool = False) -> None:
        """`any_case` is for titles that people have typed. In Wikipedia, case tells articles apart."""
        self._cache, self._sources, self._any_case = cache, list(sources), any_case
        self._among = among(self._sources)

    def _rows(self, query: str, value: str, rest: str = "") -> list[Any]:
        return self._cache.rows(f"{query} = ? AND {self._among} {rest}", value)

    def find(self, title: str) -> str | None:
        """The article's own title. None for a missing page, a disambiguation page or a section."""
        for _ in range(_MOST_HOPS):
            if kinds := {kind for (kind,) in self._rows("SELECT kind FROM pages WHERE title", title)}:
                return title if kinds == {"article"} else None
            if leads := self._rows("SELECT DISTINCT target, kind FROM redirects WHERE title", title):
                if len(leads) > 1 or leads[0][1] == "section":
                    return None
                title = leads[0][0]
            elif title != capitalised(title):
                title = capitalised(title)
            else:
                # In a part of a dump, or a file of link texts, only what points at an article shows it.
                tables = ("redirects", "anchors")
                named = (
                    self._rows(f"SELECT 1 FROM {table} WHERE target", title, "LIMIT 1") for table in tables
                )
                return title if any(named) else None
        return None

    @cached_property
    def _in_any_case(self) -> Callable[[str], list[str]]:
        return self._cache.titles_in_any_case(self._sources)

    def find_in_other_case(self, title: str) -> str | None:
        """The article under the one title that differs only in case, where that is allowed."""
        titles = self._in_any_case(title) if self._any_case else []
        return self.find(titles[0]) if len(titles) == 1 else None

    def redirects(self, article: str) -> list[str]:
        """The titles that lead to the whole article."""
        query = "SELECT DISTINCT title FROM redirects WHERE target"
        return [title for (title,) in self._rows(query, article, "AND kind = 'page' ORDER BY title")]

    def anchors(self, titles: Iterable[str]) -> list[Anchor]:
        """The texts of links to any of an article's titles, the commonest first."""
        counts: Counter[str] = Counter()
        for title in titles:
            for text, count in self._rows("SELECT text, count FROM anchors WHERE target", title):
                counts[text] += count
        return [Anchor(*each) for each in counts.most_common()]

    def uses(self, text: str) -> tuple[int, int]:
        """How many links have a text, and to how many titles."""
        query = "SELECT total(count), count(DISTINCT target) FROM anchors WHERE text"
        links, targets = self._rows(query, text)[0]
        return int(links), targets
