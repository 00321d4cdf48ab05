"""What a word is. The text postings, the phrase index and the keywords all use this one definition."""

import re
import string
import threading
import unicodedata
from functools import lru_cache
from urllib.parse import unquote

import Stemmer
from anyascii import anyascii

#: ASCII characters that always end a word. Full stops and apostrophes depend on their neighbours.
SEPARATORS = "".join(sorted(set(string.punctuation + string.whitespace) - set(".'")))

#: The telling part of an IRI: its last segment, or the host where there is no path. RE2 reads it too.
LOCAL_NAME = r"(?P<name>[^/#:]+)[/#]*$"

_UNSPACED_SCRIPTS = ("CJK", "HIRAGANA", "KATAKANA", "THAI", "LAO", "KHMER", "MYANMAR")
_ACCENTS = ("COMBINING", "HEBREW", "ARABIC")
_INITIALS = re.compile(r"(?<![^\s.])[a-z](?:\.[a-z](?![^\s.]))+")
_WORD = re.compile(r"[0-9]+|[^0-9\s.]+")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[a-z]{2})(?=[0-9])")
_HOST = re.compile(r"^www\.(.+)\.[a-z]+$")
_local = threading.local()


class _Folding(dict[int, str]):
    """A `str.translate` table that fills itself, since few of Unicode's characters ever occur."""

    def __missing__(self, code: int) -> str:
        char = chr(code)
        name, category = unicodedata.name(char, ""), unicodedata.category(char)
        if char in "'’ʼʻ" or category == "Cf" or (category == "Mn" and name.startswith(_ACCENTS)):
            folded = ""
        elif category[0] not in "LMN":
            folded = "." if char == "." else " "
        elif name.startswith("LATIN") or category == "Nd":
            folded = "".join(filter(str.isalnum, anyascii(char).lower()))
        elif name.startswith(_UNSPACED_SCRIPTS):
            folded = f" {char} "
        else:
            folded = char
        self[code] = folded
        return folded


_FOLDING = _Folding()


def split_words(text: str) -> list[str]:
    """The words of a text, without case or accents. Digits part from letters, and initials join.

    Scripts written without spaces give one word a character.

    >>> split_words("Déjà-vu in Tromsø, Room7")
    ['deja', 'vu', 'in', 'tromso', 'room', '7']
    >>> split_words("R.E.M. Côte d'Ivoire 北京")
    ['rem', 'cote', 'divoire', '北', '京']
    """
    folded = unicodedata.normalize("NFKD", text).casefold().translate(_FOLDING)
    if "." in folded:
        folded = _INITIALS.sub(lambda initials: initials[0].replace(".", ""), folded)
    return _WORD.findall(folded)


@lru_cache(1 << 14)
def stem(word: str) -> str:
    """The English Snowball stem, which leaves words of other scripts alone."""
    if not hasattr(_local, "stemmer"):
        _local.stemmer = Stemmer.Stemmer("english")
    return str(_local.stemmer.stemWord(word))


def stems_of(words: list[str]) -> list[str]:
    """`stem` for many distinct words, which the stemmer's cache would only slow."""
    return list(Stemmer.Stemmer("english", 0).stemWords(words))


def spell_out(name: str) -> str:
    """An identifier as words.

    >>> spell_out("takesCourse"), spell_out("ethnic_group"), spell_out("Caf%C3%A9")
    ('takes Course', 'ethnic group', 'Café')
    """
    return _HUMP.sub(" ", _HOST.sub(r"\1", unquote(name)).replace("_", " ")).strip()


def iri_name(iri: str) -> str:
    """What an IRI calls its resource, as words.

    >>> iri_name("http://example.org/wine#RedWine")
    'Red Wine'
    """
    found = re.search(LOCAL_NAME, iri)
    return (spell_out(found["name"]) if found else "") or iri
