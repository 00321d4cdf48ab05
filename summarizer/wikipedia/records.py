"""What every source yields, and how titles are spelt."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal
from urllib.parse import unquote

#: Called with a stage's name, and how much of it is done out of a total, which is 0 where unknown.
Progress = Callable[[str, int, int], None]
PageKind = Literal["article", "disambiguation", "missing"]
#: A redirect to a whole page, one to a section of it, or the wiki's own spelling of a title that was asked for.
RedirectKind = Literal["page", "section", "spelling"]

_QUALIFIER = re.compile(r"(?<=\S)\s+\([^()]*\)$")
_FORBIDDEN = re.compile(r"[#<>\[\]|{}\x00-\x1f\x7f\ufffd\ud800-\udfff]")
_LONGEST_TITLE = 255
_ADDRESS = re.compile(
    r"https?://(?:(?P<edition>[a-z-]+)\.(?:m\.)?wikipedia\.org/wiki|"
    r"(?:www\.|(?P<chapter>[a-z-]+)\.)?dbpedia\.org/(?:resource|page))/(?P<title>[^#]+)"
)


class WikipediaError(Exception):
    """A source or the cache cannot be used. The message is complete enough to be shown alone."""


@dataclass
class Batch:
    """Facts that enter the cache together or not at all."""

    pages: dict[str, PageKind] = field(default_factory=dict)
    #: By the redirect's title and its target's.
    redirects: dict[tuple[str, str], RedirectKind] = field(default_factory=dict)
    #: How many pages link to a title with a text.
    anchors: Counter[tuple[str, str]] = field(default_factory=Counter)

    def __len__(self) -> int:
        return len(self.pages) + len(self.redirects) + len(self.anchors)


def tidy(title: str) -> str:
    """A title with plain single spaces.

    >>> tidy(" Sri__Lanka ")
    'Sri Lanka'
    """
    return " ".join(title.replace("_", " ").split())


def capitalised(title: str) -> str:
    """A title as Wikipedia stores it: only the first letter has no case of its own.

    Georgian has upper case, but starts no word with it.

    >>> capitalised("iPod"), capitalised("თბილისი")
    ('IPod', 'თბილისი')
    """
    first = title[:1].title() if title[:1].islower() else ""
    return first + title[1:] if len(first) == 1 else title


def unqualified(title: str) -> str:
    """
    >>> unqualified("Queen (band)"), unqualified("Cocos (Keeling) Islands")
    ('Queen', 'Cocos (Keeling) Islands')
    """
    return _QUALIFIER.sub("", title)


def can_be_title(text: str) -> bool:
    return bool(text) and not _FORBIDDEN.search(text) and len(text.encode()) <= _LONGEST_TITLE


def article_at(address: str) -> tuple[str, str] | None:
    """The edition and the title of a Wikipedia page or a DBpedia resource. A section is no article.

    >>> article_at("http://dbpedia.org/resource/C%C3%B4te_d'Ivoire")
    ('en', "Côte d'Ivoire")
    """
    found = _ADDRESS.fullmatch(address)
    return (found["edition"] or found["chapter"] or "en", tidy(unquote(found["title"]))) if found else None
