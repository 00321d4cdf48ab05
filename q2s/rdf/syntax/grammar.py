"""N-Triples terms as regular expressions, for Arrow's engine (RE2).

Each pattern accepts only what the real parser accepts and reads the same way. It may accept less: what it
leaves goes to that parser, which has the last word.
"""

import re

_HEX = "[0-9A-Fa-f]"
_NOT_SURROGATE = f"(?:[0-9A-Ca-cEFef]{_HEX}|[Dd][0-7]){_HEX}{{2}}"
_CODE_POINT = rf"\\u{_NOT_SURROGATE}|\\U0000{_NOT_SURROGATE}|\\U00(?:0[1-9A-Fa-f]|10){_HEX}{{4}}"

SCHEME = "[A-Za-z][A-Za-z0-9+.-]*:"

# RFC 3987, less user names, bracketed addresses and the rarer planes.
_PLAIN = r"A-Za-z0-9._~!$&'()*+,;=\x{A0}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFEF}\x{10000}-\x{1FFFD}\-"
_SEGMENT = f"(?:[{_PLAIN}:@]|%{_HEX}{{2}})"
_REST = f"(?:[{_PLAIN}:@/?]|%{_HEX}{{2}})*"
VALID_IRI = f"<{SCHEME}(?://[{_PLAIN}]*(?::[0-9]*)?(?:[/?]{_REST})?|/?{_SEGMENT}{_REST})(?:#{_REST})?>"

BLANK_NODE = "_:[A-Za-z0-9_](?:[A-Za-z0-9_-]|[.][A-Za-z0-9_-])*"
LANGUAGE = "[A-Za-z]+(?:-[A-Za-z0-9]+)*"
_COMMON_LANGUAGE = "[A-Za-z]{2,3}(?:-[A-Za-z]{4})?(?:-[A-Za-z]{2}|-[0-9]{3})?"
STRING = rf'"(?:[^"\\\n\r]|\\[tbnrf"\'\\]|{_CODE_POINT})*"'

# Escapes below U+0080 may spell a bracket or a line break, so they are left to the parser.
_NOT_ASCII = rf"\\u(?:00[89A-Fa-f]{_HEX}|0[1-9A-Fa-f]{_HEX}{{2}}|[1-9A-Ca-cEFef]{_HEX}{{3}})"
_ANY_IRI = rf'<{SCHEME}(?:[^<>"\\\x00-\x20]|{_NOT_ASCII})*>'

_ESCAPE = re.compile(r"\\(.?)", re.S)


def iri(strict: bool) -> str:
    """An absolute IRI in its brackets."""
    return VALID_IRI if strict else _ANY_IRI


def literal(strict: bool) -> str:
    """A literal with its language tag or datatype."""
    return rf"{STRING}(?:@{_COMMON_LANGUAGE if strict else LANGUAGE}|\^\^{iri(strict)})?"


def unescape(text: str) -> str:
    r"""Text whose escapes are all valid, without them. Python's own escapes include those of N-Triples.

    >>> unescape(r'\"caf\u00E9\" in 北京')
    '"café" in 北京'
    """
    return text.encode("latin-1", "backslashreplace").decode("unicode_escape")


def unescape_unchecked(text: str) -> str:
    """Text without its escapes. Raises ValueError if one is invalid."""
    if any(escape not in list("tbnrf\"'\\uU") for escape in _ESCAPE.findall(text)):
        raise ValueError("unknown escape")
    return unescape(text).encode("utf-16", "surrogatepass").decode("utf-16")
