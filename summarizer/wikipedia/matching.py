"""Which article is about which individual."""

from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import NamedTuple

from summarizer.wikipedia.articles import Articles
from summarizer.wikipedia.records import can_be_title, unqualified
from summarizer.words import split_words


class Thing(NamedTuple):
    """An individual, and what the data offers to find its article by."""

    id: int
    #: Name-like labels, the most trusted first.
    names: tuple[str, ...]
    #: Its classes' names, which Wikipedia may have put in brackets after a name.
    qualifiers: tuple[str, ...]
    #: The title that the data itself links it to, if any.
    link: str | None


class Evidence(IntEnum):
    """Why an article is taken to be about a thing, the surest first."""

    LINK = 0
    QUALIFIED_TITLE = 1
    TITLE = 2
    OTHER_CASE = 3
    REDIRECT = 4


def titles_for(thing: Thing) -> Iterator[tuple[str, Evidence]]:
    """The titles to try, in order. A link is trusted so far that no name is tried beside it.

    >>> [title for title, _ in titles_for(Thing(0, ("deep purple",), ("band",), None))]
    ['deep purple (band)', 'Deep Purple (band)', 'deep purple', 'Deep Purple']
    """
    if thing.link:
        yield thing.link, Evidence.LINK
        return
    for name in thing.names:
        recased = name.islower() or name.isupper()
        forms = list(dict.fromkeys([name, *([_title_case(name)] if recased else [])]))
        for qualifier in thing.qualifiers if name == unqualified(name) else ():
            qualified = (f"{form} ({qualifier})" for form in forms)
            yield from ((title, Evidence.QUALIFIED_TITLE) for title in qualified if can_be_title(title))
        yield from ((form, Evidence.TITLE) for form in forms)


def _title_case(name: str) -> str:
    words = name.lower().split()
    return " ".join(
        word if at and word in ("of", "the", "and") else word.capitalize() for at, word in enumerate(words)
    )


def _claim(articles: Articles, thing: Thing) -> tuple[str, Evidence, str] | None:
    """A thing's article, the evidence, and the title that led there."""
    claims = []
    for title, evidence in titles_for(thing):
        if article := articles.find(title):
            if split_words(unqualified(article)) == split_words(unqualified(title)):
                return article, evidence, title
            claims.append((article, Evidence.REDIRECT, title))
            # "Luxembourg (city)" leads to another article than "Luxembourg", and is the better guide.
            if evidence != Evidence.TITLE:
                break
    if claims:
        return claims[0]
    for title, _ in titles_for(thing):
        if article := articles.find_in_other_case(title):
            return article, Evidence.OTHER_CASE, title
    return None


def match(articles: Articles, things: Iterable[Thing]) -> dict[str, list[Thing]]:
    """Each article with the things that it is about: of those that lead to it, the ones with the best evidence.

    A redirect often leads from a part to its whole, as from a song to its album. So it counts only where
    nothing has the article's own title, and no thing of another name is redirected there too.
    """
    claims: dict[str, list[tuple[Evidence, str, Thing]]] = {}
    for thing in things:
        if claim := _claim(articles, thing):
            claims.setdefault(claim[0], []).append((claim[1], claim[2], thing))
    matched = {}
    for article, rivals in claims.items():
        surest = min(evidence for evidence, _, _ in rivals)
        best = [(title, thing) for evidence, title, thing in rivals if evidence == surest]
        if surest < Evidence.REDIRECT or len({tuple(split_words(title)) for title, _ in best}) == 1:
            matched[article] = [thing for _, thing in best]
    return matched
