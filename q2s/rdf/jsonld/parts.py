"""The JSON values of a file that has several: one a line, one after another, or the scripts of an HTML page."""

import re
from html.parser import HTMLParser
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_ALL_BUT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_ESCAPE = re.compile(rb"\\.")
#: Within one JSON value a comma would stand here.
_SEAM = re.compile(rb"[}\]][ \t\r]*\n\s*[{\[]")
#: A value starts at the margin, or after a seam. So a broken line does not take the next with it.
_BOUNDARY = re.compile(rb"\n(?=[^\s}\]])|(?<=[}\]])[ \t]*\n(?=\s*[{\[])")
#: What pages put around a script to hide it from old browsers and XML parsers.
_WRAPPING = re.compile(
    r"\A\s*(?:(?://|/\*)?\s*(?:<!--|<!\[CDATA\[)(?:\s*\*/)?)?|(?:;|(?:(?://|/\*) *)?(?:-->|\]\]>)(?: *\*/)?)\s*\Z"
)


class Part(NamedTuple):
    line: int
    text: bytes


def depths(text: bytes) -> NDArray[np.int64]:
    """How deeply a JSON text is nested after each of its brackets."""
    marks = np.frombuffer(_ESCAPE.sub(b"", text).translate(None, _ALL_BUT_STRUCTURE), np.uint8)
    quotes = marks == ord('"')
    brackets = marks[~(np.logical_xor.accumulate(quotes) | quotes)]
    return np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1))


def values_in(text: bytes) -> list[Part] | None:
    """The values of a text that has several. None if it is meant as one, even a broken one."""
    if not _SEAM.search(text):
        return None
    nesting = depths(text)
    if len(nesting) and nesting[:-1].all() and not nesting[-1]:
        return None
    parts, line = [], 1
    for piece in _BOUNDARY.split(text):
        if piece.strip():
            parts.append(Part(line, piece))
        line += piece.count(b"\n") + 1
    return parts


class Page(HTMLParser):
    """An HTML page's JSON-LD scripts, and the address that it gives as its base."""

    def __init__(self, text: bytes) -> None:
        super().__init__()
        self.scripts: list[Part] = []
        self.base: str | None = None
        self._script: list[str] | None = None
        self._line = 1
        self.feed(text.decode())
        self.close()
        # A page that is cut short inside a script must not lose it silently.
        if self._script is not None:
            self.scripts.append(Part(self._line, ("".join(self._script) + self.rawdata).encode() or b"{"))

    def parse_marked_section(self, i: int, report: int = 1) -> int:
        # Browsers take `<![...` for a comment, where Python before 3.13 raises an error.
        return self.parse_bogus_comment(i)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "base" and self.base is None:
            self.base = dict(attrs).get("href")
        elif tag == "script" and (dict(attrs).get("type") or "").strip().lower().startswith(
            "application/ld+json"
        ):
            self._script, self._line = [], self.getpos()[0] + (self.get_starttag_text() or "").count("\n")

    def handle_data(self, data: str) -> None:
        if self._script is not None:
            self._script.append(data)

    def handle_endtag(self, tag: str) -> None:
        if self._script is not None:
            text = _WRAPPING.sub(
                lambda wrapping: "\n" * wrapping[0].count("\n"), "".join(self._script)
            ).encode()
            for line, value in values_in(text) or [Part(1, text)]:
                if value.strip():
                    self.scripts.append(Part(self._line + line - 1, value))
            self._script = None
