"""Which values are worth looking up, and which of an article's names are worth keeping."""

import re
from collections.abc import Iterator
from itertools import islice

from summarizer.wikipedia.articles import Anchor, Articles
from summarizer.wikipedia.records import can_be_title, unqualified
from summarizer.words import split_words

#: An anchor text needs this many linking pages, and this share of all the links to its article.
LEAST_LINKS, LEAST_SHARE = 2, 0.002
#: Of the links with one text, more than this share must go to the article. "Capital" goes everywhere.
LEAST_COMMONNESS = 0.5
#: Where links are not counted, a text may lead to this many titles.
MOST_TARGETS = 2
MOST_ANCHORS = 20
#: Longer values are sentences. Counted between spaces, so that Chinese names pass.
MOST_WORDS = 12

_NO_NAME = re.compile(r"://|^www\.|\S@\S+\.|\d{5}")
_POINTERS = frozenset(
    "a above also an and article below click details full further he her here his homepage it its link list "
    "main more of official other page read same see she site source that the their there these they this "
    "those website".split()
)
_DETERMINERS = frozenset("a an the this that these those his her its their".split())


def is_name_like(text: str) -> bool:
    """Whether a value could be the title of an article about a thing.

    >>> [is_name_like(text) for text in ("Sri Lanka", "U2", "1984", "Student10482", "me@example.org")]
    [True, True, False, False, False]
    """
    return (
        len(text) > 1
        and any(map(str.isalpha, text))
        and len(text.split()) <= MOST_WORDS
        and can_be_title(text)
        and not _NO_NAME.search(text)
    )


def is_generic(text: str, common_noun: bool) -> bool:
    """Whether a link's text points at its target rather than naming it.

    Something with a proper name is not named in lower case, in any language that starts names with a capital.

    >>> is_generic("Here", False), is_generic("the country", False), is_generic("Persia", False)
    (True, True, False)
    >>> is_generic("motor car", True), is_generic("his car", True)
    (False, True)
    """
    words = split_words(text)
    if _POINTERS.issuperset(words) and not (text.isupper() and len(text) > 1):
        return True
    if len(words) > 1 and words[0] in _DETERMINERS and text[1:].islower():
        return True
    return text.islower() and text != text.title() and not common_noun


def _good_anchors(articles: Articles, article: str, anchors: list[Anchor]) -> Iterator[str]:
    name, links = unqualified(article), dict(anchors)
    lower = name[:1].lower() + name[1:]
    common_noun = lower.islower() and links.get(lower, -1) >= links.get(name, 0)
    least = max(LEAST_LINKS, LEAST_SHARE * sum(links.values()))
    for text, count in anchors:
        if 0 < count < least or not is_name_like(text) or is_generic(text, common_noun):
            continue
        everywhere, targets = articles.uses(text)
        if count > LEAST_COMMONNESS * everywhere if count else targets <= MOST_TARGETS:
            yield text


def names_of(articles: Articles, article: str) -> Iterator[tuple[str, bool]]:
    """An article's names, each with whether it is only an anchor text. A title also counts without its qualifier."""
    titles = [article, *articles.redirects(article)]
    # Of spellings that a search cannot tell apart the first is shown, so "Persia" goes before "PERSIA".
    for title in sorted(
        titles, key=lambda each: (each != article, sum(map(str.isupper, each)) > len(each.split()))
    ):
        if not title.endswith("(disambiguation)"):
            forms = dict.fromkeys((unqualified(title), title))
            yield from ((form, False) for form in forms if any(map(str.isalpha, form)))
    good = _good_anchors(articles, article, articles.anchors(titles))
    yield from ((text, True) for text in islice(good, MOST_ANCHORS))
