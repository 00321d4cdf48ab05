"""One pass over one document: its options, and what it has to tell the user."""

import re
from collections import Counter
from dataclasses import dataclass, field
from enum import Enum

from q2s.errors import ParseError

#: A rejected statement is recorded up to this length, so that one broken geometry does not fill the report.
MAX_REJECT_CHARS = 10_000


class Change(Enum):
    """Ways in which what we store differs from the input. Each value ends a sentence about some triples."""

    TRIPLE_TERM = "left out, because q2s does not store RDF-star triple terms"
    NOT_RDF = "left out, because RDF has no N3 formulas, variables or literal subjects"
    UNMAPPED_KEY = "left out, because the JSON-LD context gives no IRI for the key"
    LANGUAGE = "kept with a malformed language tag repaired or removed"
    DIRECTION = "kept without the direction of the text, which q2s does not store"


@dataclass
class ParseRun:
    """A pass that fails is dropped whole, with its notes, so a retry reports nothing twice."""

    name: str
    base: str
    strict: bool
    skip_bad: bool = False
    notes: list[str] = field(default_factory=list)
    rejects: list[str] = field(default_factory=list)
    changes: Counter[Change] = field(default_factory=Counter)
    #: The IRI of each well-known prefix that the document uses and does not declare.
    assumed: dict[str, str] = field(default_factory=dict)
    #: The IRIs of the ontologies that it declares, and of those that it imports.
    ontologies: set[str] = field(default_factory=set)
    imports: set[str] = field(default_factory=set)
    #: Whether it is a JSON-LD context and no more, and so is not expected to hold triples.
    is_context: bool = False

    def absorb(self, later: "ParseRun") -> None:
        """Take in the pass over a later piece of the same document."""
        self.rejects += later.rejects
        self.changes += later.changes
        self.assumed |= later.assumed
        self.ontologies |= later.ontologies
        self.imports |= later.imports

    def note_empty(self) -> None:
        if not self.is_context:
            self.notes.append(f"{self.name} holds no triples.")

    def error(self, reason: str, line: int | None = None, column: int | None = None) -> ParseError:
        """The error for a fault at this place."""
        return ParseError(self._describe(reason, line, column), self.name, line, column)

    def reject(self, text: bytes, reason: str, line: int, column: int | None = None) -> None:
        """Record a broken statement if we may skip it, and raise otherwise."""
        if not self.skip_bad:
            advice = "Fix it, or use --skip-bad to skip broken statements."
            raise ParseError(f"{self._describe(reason, line, column)} {advice}", self.name, line, column)
        shown = text.strip()[:MAX_REJECT_CHARS].decode(errors="replace")
        shown = re.sub(r"\s+", lambda gap: gap[0] if gap[0].isprintable() else " ", shown)
        self.rejects.append(f"{self._describe(reason, line, column)} Skipped: {shown}")

    def warnings(self) -> list[str]:
        """Complete sentences about this document."""
        found = [f"In {self.name}, {were(n, 'triple')} {change.value}." for change, n in self.changes.items()]
        found += [
            f"In {self.name}, the prefix {name}: is not declared, and was taken to be <{iri}>."
            for name, iri in sorted(self.assumed.items())
        ]
        if self.rejects:
            found.append(f"In {self.name}, {were(len(self.rejects), 'broken statement')} skipped.")
        return self.notes + found

    def _describe(self, reason: str, line: int | None, column: int | None) -> str:
        place = self.name + (f", line {line}" if line else "") + (f", column {column}" if column else "")
        return f"{place}: {excerpt(reason, 400).removesuffix('.')}."


def were(count: int, noun: str) -> str:
    """A count as the subject of a sentence.

    >>> were(1, "triple"), were(1200, "triple")
    ('1 triple was', '1,200 triples were')
    """
    return f"1 {noun} was" if count == 1 else f"{count:,} {noun}s were"


def excerpt(text: str, length: int = 100) -> str:
    """Input made fit for a message: short, on one line, and with nothing that a terminal would act on."""
    if len(text) > length:
        text = f"{text[: length // 2]}…{text[-(length // 2) :]}"
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)
