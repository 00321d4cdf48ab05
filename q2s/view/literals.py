"""A literal as it is shown. Its term keeps what was written."""

import html
import re
from decimal import Decimal

from q2s.rdf.terms import text_of

#: Numbers are written out up to so many places before or after the point.
_PLACES = 21

#: A number of XML Schema with a plus sign or an exponent, or a value in some unit with a point and an exponent.
_TYPED_NUMBER = re.compile(
    r'"(?=\+|[^"]*[eE])[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,4})?"\^\^<.*#(double|float|decimal)>'
    r'|"[+-]?[0-9]\.[0-9]+[eE][+-]?[0-9]{1,4}"\^\^<.*>'
)
#: How stores that know only moments write a day.
_WHOLE_DAY = re.compile(r'"(-?[0-9]{4,}-[0-9]{2}-[0-9]{2})T00:00:00Z"\^\^<.*#dateTime>')
_TAG = re.compile(r"</?([a-zA-Z][a-zA-Z0-9]*)(?:\s[^<>]*)?/?>")
_INLINE_TAGS = frozenset("a abbr b cite code em font i small span strong sub sup u".split())
_BLOCK_TAGS = frozenset("blockquote br div h1 h2 h3 h4 h5 h6 li ol p table tbody td th tr ul".split())
_ENTITY = re.compile(r"&(?:[a-zA-Z][a-zA-Z0-9]+|#[0-9]{1,6}|#x[0-9a-fA-F]{1,5});")


def readable(key: str) -> str:
    """A literal's text, with a number written out, a day as a day, and without the HTML that only formats it.

    Text with any other tag may be about that tag, and is left as it is.

    >>> readable('"5.23665E1"^^<http://www.w3.org/2001/XMLSchema#double>'), readable('"<i>Ad</i> R&amp;D"')
    ('52.3665', 'Ad R&D')
    """
    text = text_of(key)
    if text.startswith("\n"):
        # It was indented for the sake of the file.
        text = text.strip()
    if key[-1] == ">" and _TYPED_NUMBER.fullmatch(key):
        number = Decimal(text)
        if abs(power := number.adjusted()) < _PLACES or "e" not in text.lower():
            return f"{number:f}"
        return f"{number.scaleb(-power):f} \N{MULTIPLICATION SIGN} 10^{power}"
    if day := _WHOLE_DAY.fullmatch(key):
        return day[1]
    if ("<" not in text and "&" not in text) or {*_TAG.findall(text.lower())} - _INLINE_TAGS - _BLOCK_TAGS:
        return text
    plain = _TAG.sub(lambda tag: " " * (tag[1].lower() in _BLOCK_TAGS), text)
    plain = _ENTITY.sub(lambda entity: html.unescape(entity[0]), plain)
    return text if plain == text else " ".join(plain.split())
