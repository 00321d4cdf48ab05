"""Strings too long for the parser's buffer. They are taken out before it runs and put back into the keys."""

import re
import uuid
from collections.abc import Callable

from q2s.rdf.blocks import KeyTriple
from q2s.rdf.files.patterns import any_number_of
from q2s.rdf.syntax import grammar
from q2s.rdf.syntax.quads import Fault

#: Strings from this length on bypass the parser, whose limit is 16 MB.
HUGE_BYTES = 4 << 20

#: The tokens of Turtle inside which a quote or a dot means nothing. A long string may be left open.
OPAQUE = b"|".join(
    [
        b'"""' + any_number_of(rb'[^"\\]++', rb"\\.", b'"(?!"")') + rb'(?:"""|\Z)',
        b"'''" + any_number_of(rb"[^'\\]++", rb"\\.", b"'(?!'')") + rb"(?:'''|\Z)",
        b'"' + any_number_of(rb'[^"\\\n]++', rb"\\.") + b'"',
        b"'" + any_number_of(rb"[^'\\\n]++", rb"\\.") + b"'",
        rb"<[^<>\n]*+>|\#[^\n]*+|\\.",
    ]
)
_OPAQUE = re.compile(OPAQUE, re.S)


class Stash:
    """The huge strings of one text. JSON's strings are found by Turtle's rules too; only escapes differ."""

    def __init__(self, unescape: Callable[[str], str] = grammar.unescape_unchecked) -> None:
        self._unescape = unescape
        self._values: dict[str, str] = {}

    def __bool__(self) -> bool:
        return bool(self._values)

    def hide(self, text: bytes) -> bytes:
        """The text with a short stand-in for each huge string, and as many lines. Raises Fault."""
        return text if len(text) < HUGE_BYTES else _OPAQUE.sub(self._stand_in, text)

    def restore(self, triples: list[KeyTriple]) -> list[KeyTriple]:
        """The triples with each stand-in replaced by its string."""
        if not self:
            return triples
        return [(subject, predicate, self._restore(value)) for subject, predicate, value in triples]

    def _stand_in(self, match: re.Match[bytes]) -> bytes:
        token = match[0]
        quote = token[:3] if token[:3] in (b'"""', b"'''") else token[:1]
        if len(token) < HUGE_BYTES or quote[:1] not in b"\"'" or not token.endswith(quote):
            return token
        name = uuid.uuid4().hex + "\n" * token.count(b"\n")
        try:
            self._values[name] = self._unescape(token[len(quote) : -len(quote)].decode())
        except ValueError:
            line = match.string.count(b"\n", 0, match.start()) + 1
            raise Fault("A very long string holds an invalid escape", line) from None
        return quote + name.encode() + quote

    def _restore(self, key: str) -> str:
        text, _, suffix = key[1:].rpartition('"')
        return f'"{self._values[text]}"{suffix}' if key[0] == '"' and text in self._values else key
