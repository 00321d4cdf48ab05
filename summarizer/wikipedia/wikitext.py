"""What a page's source says: where it links and with which words, and what kind of page it is."""

import html
import re
from collections.abc import Container
from functools import cache

import mwparserfromhell

from summarizer.wikipedia.records import can_be_title, capitalised, tidy

_HIDDEN = re.compile(
    r"<!--.*?(?:-->|\Z)|<(nowiki|pre|includeonly|math|syntaxhighlight|source)\b[^<>/]*>.*?</\1>", re.DOTALL
)
#: The innermost links, so that one in a picture's caption is found. Letters after a link join its text.
_LINK = re.compile(r"\[\[([^\[\]|{}<>\n]+)(?:\|([^\[\]]*))?\]\]([a-z]*)")
_MARKUP = re.compile(r"''|[{<&]")
_OTHER_WIKI = re.compile(r"[a-z-]+:\S")

# A dump does not say which pages disambiguate, but their templates do. Only whole names count, since templates of
# articles end in the same words: notes that point to such a page ("Year dab"), and others by chance ("Cite DAB").
#: Each of these has a template "... disambiguation".
_SUBJECTS = (
    "airport|biology|call sign|caselaw|chinese title|church|genus|hospital|human name|letter[-–]number combination|"
    "math|mathematical|mathematics|military unit|molecular formula|music|number|opus number|phonetics|place name|"
    "road|school|species latin name|species latin name abbreviation|station|synagogue|taxonomic authority|taxonomy|"
    "woo number"
)
#: Most other editions know these too.
_ENGLISH = (
    f"(?:(?:{_SUBJECTS}) )?disambig(?:uation)?(?:[ -]cleanup)?|disamb|dab|mathdab|letter-numbercombdisambig|"
    "(?:callsign|geo|hn|hospital|number|road|school)dis(?:-cleanup)?"
)
#: By edition, since one edition's name may be another's template for something else.
_OWN = {
    "en": _ENGLISH,
    "ar": "توضيح",
    "bg": "пояснение",
    "de": "begriffsklärung",
    "es": "desambiguación",
    "fr": "homonymie",
    "it": "disambigua",
    "ja": "aimai|曖昧さ回避",
    "ko": "동음이의",
    "nl": "dp",
    "pl": "ujednoznacznienie",
    "pt": "desambiguação",
    "ru": "неоднозначность|многозначность",
    "sv": "förgrening",
    "zh": "消歧义|消歧義",
}


def _visible(source: str) -> str:
    """Without comments, and without the parts in which a link or a template has no effect."""
    return _HIDDEN.sub("", source)


def links_in(source: str, namespaces: Container[str] = ()) -> set[tuple[str, str]]:
    """A page's distinct links to whole articles, as title and text. `namespaces` are in lower case.

    Only a text with markup goes through the parser: whole pages would take it many times as long.

    >>> sorted(links_in("[[iran|''Persia'']], [[Iran#Name|name]], [[cat]]s <!-- [[Dog]] -->"))
    [('Cat', 'cats'), ('Iran', 'Persia')]
    """
    links = set()
    for target, shown, trail in _LINK.findall(_visible(source)):
        title, text = tidy(html.unescape(target)), shown or target
        if ":" in title and (
            title[0] == ":"
            or title.partition(":")[0].strip().lower() in namespaces
            or _OTHER_WIKI.match(title)
        ):
            continue
        if _MARKUP.search(text):
            text = mwparserfromhell.parse(text).strip_code()
        if can_be_title(title) and can_be_title(text := tidy(text + trail)):
            links.add((capitalised(title), text))
    return links


def redirects_to_section(source: str) -> bool:
    link = _LINK.search(_visible(source))
    return bool(link and link[1].partition("#")[2].strip())


@cache
def _marks(edition: str) -> re.Pattern[str]:
    """A wiki that is not listed may have taken its templates from any that is."""
    names = "|".join((_ENGLISH, _OWN[edition]) if edition in _OWN else _OWN.values()).replace(" ", "(?:_| )+")
    return re.compile(rf"__DISAMBIG__|\{{\{{\s*(?i:(?:template:\s*)?(?:{names}))\s*[|}}]")


def disambiguates(source: str, edition: str) -> bool:
    """
    >>> disambiguates("{{Place name disambiguation}}", "en"), disambiguates("{{Italic disambiguation}}", "en")
    (True, False)
    """
    return bool(_marks(edition).search(_visible(source)))
