"""The JSON records of a file: one a line, an array of them, or objects that each take several lines."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

from q2s.errors import SourceError
from q2s.rdf.files import foreign
from q2s.rdf.parse_run import ParseRun

_NOT_BY_LINE = re.compile(rb"\s*(?:\[\s*(?:[{\]]|\Z)|\{[ \t]*\n)")
_GAP = re.compile(r"\s*")


class Record(NamedTuple):
    value: Any
    line: int
    text: bytes


def records(runs: Iterator[tuple[int, bytes]], suffix: str, reading: ParseRun) -> Iterator[Record]:
    """The records in some runs of whole lines, each run with the number of its first."""
    first = next(runs, (1, b""))
    head, runs = first[1][: foreign.SAMPLE_BYTES], chain([first], runs)
    foreign.refuse_reply(head, reading.name)
    if _NOT_BY_LINE.match(head):
        return _in_sequence(b"".join(run for _, run in runs).decode(), reading)
    table = None if re.search(rb"(?m)^\s*[{\[]", head) else foreign.table_kind(head, suffix)
    if what := "an HTML page" if foreign.HTML.match(head) else table:
        raise SourceError(
            f'{reading.name} is {what}. Documents are text, Markdown, or JSON objects with an "id" and a "text".'
        )
    return _by_line(runs, reading)


def _by_line(runs: Iterator[tuple[int, bytes]], reading: ParseRun) -> Iterator[Record]:
    for first, run in runs:
        for number, line in enumerate(run.split(b"\n"), first):
            try:
                if line.strip():
                    yield Record(json.loads(line), number, line)
            except json.JSONDecodeError as error:
                reason = f"Not JSON Lines, which has one whole object a line ({error.msg})"
                reading.reject(line, reason, number, error.colno)
            except (ValueError, RecursionError) as error:
                reading.reject(line, str(error), number)


def _in_sequence(text: str, reading: ParseRun) -> Iterator[Record]:
    """The items of each array in a text, and each other value. Nothing shows where a broken one ends."""
    decoder = json.JSONDecoder()
    line, counted = 1, 0

    def past(at: int) -> int:
        gap = _GAP.match(text, at)
        return gap.end() if gap else at

    at, in_array = past(0), False
    try:
        while at < len(text) or in_array:
            if text.startswith("]" if in_array else "[", at):
                at, in_array = past(at + 1), not in_array
                continue
            line, counted = line + text.count("\n", counted, at), at
            value, end = decoder.raw_decode(text, at)
            yield Record(value, line, text[at:end].encode())
            at = past(end)
            if in_array and text.startswith(",", at):
                at = past(at + 1)
    except json.JSONDecodeError as error:
        reason = "it ends too early" if error.pos == len(text) else error.msg.removesuffix(" at")
        raise reading.error(f"The JSON is broken: {reason}", error.lineno, error.colno) from None
    except (ValueError, RecursionError) as error:
        raise reading.error(str(error), line) from None
