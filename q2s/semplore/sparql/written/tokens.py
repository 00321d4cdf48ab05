"""SPARQL as a list of tokens with full IRIs, and the patterns of one group."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from q2s.semplore.sparql.terms import PREFIXES

Tokens = tuple[str, ...]

_TOKEN = re.compile(
    r"""\#[^\n]*|<[^<>"\s]*>|"(?:[^"\\\n]|\\.)*"(?:@[\w-]+)?|\?\w+|[\w-]*:\w*"""
    r"|-?[0-9]+(?:\.[0-9]+)?(?:e[+-]?[0-9]+)?|\w+|\^\^|[<>!]=|&&|\|\||\S"
)
_PREFIXED = re.compile(r"[\w-]*:\w*")
_ESCAPE = re.compile(r"\\(U[0-9A-F]{8}|[\\\"nrt])")


class NotOurs(Exception):
    """The text is not in a shape that q2s writes."""


def tokens_of(text: str) -> Tokens:
    """Without the comments and the prefixes' declarations."""
    tokens = [each for each in _TOKEN.findall(text) if each[0] != "#"]
    if {"'", '"'} & set(tokens):
        # A string of another kind would change once its tokens were joined again.
        raise NotOurs
    prefixes, first = {name: iri for iri, name in PREFIXES.items()}, 0
    while tokens[first : first + 1] == ["PREFIX"]:
        prefixes[tokens[first + 1][:-1]], first = tokens[first + 2][1:-1], first + 3

    def full(token: str) -> str:
        prefix, _, name = token.partition(":")
        return f"<{prefixes[prefix]}{name}>" if _PREFIXED.fullmatch(token) else token

    return tuple(map(full, tokens[first:]))


def text_of(tokens: Sequence[str]) -> str:
    joined = [
        "^^" if each == "^^" else each + " " * (after != "^^")
        for each, after in zip(tokens, [*tokens[1:], ""], strict=True)
    ]
    return "".join(joined)


def string_in(token: str) -> str:
    """What `terms.string` wrote."""
    plain = {"n": "\n", "r": "\r", "t": "\t"}
    return _ESCAPE.sub(
        lambda each: chr(int(each[1][1:], 16)) if each[1][1:] else plain.get(each[1], each[1]), token[1:-1]
    )


def is_variable(token: str) -> bool:
    return token[0] == "?" and len(token) > 1


def variables_in(tokens: Sequence[str]) -> list[str]:
    """Each once, in order."""
    return list(dict.fromkeys(filter(is_variable, tokens)))


def closing(tokens: Sequence[str], opening: int) -> int:
    """The position of the bracket that closes one."""
    depth = 0
    for at in range(opening, len(tokens)):
        depth += (tokens[at] in ("{", "(")) - (tokens[at] in ("}", ")"))
        if not depth:
            return at
    raise NotOurs


class Part(NamedTuple):
    """One pattern of a group. Its kind is "group", "SELECT", "OPTIONAL", "FILTER", "BIND" or "edge"."""

    kind: str
    #: What is in its brackets; an edge's three terms.
    body: Tokens
    #: What a SELECT has before and after its braces.
    head: Tokens = ()
    tail: Tokens = ()


def select_in(tokens: Tokens) -> Part:
    opening = tokens.index("WHERE") + 1
    end = closing(tokens, opening)
    return Part("SELECT", tokens[opening + 1 : end], tokens[1 : opening - 1], tokens[end + 1 :])


def parts_of(tokens: Tokens) -> list[Part]:
    """The patterns of a group in one of our shapes. Of a UNION they are its branches."""
    parts, at = [], 0
    while at < len(tokens):
        kind = tokens[at]
        if kind in ("{", "OPTIONAL", "FILTER", "BIND"):
            at += kind != "{"
            end = closing(tokens, at)
            body, at = tokens[at + 1 : end], end + 1
            parts.append(
                select_in(body) if body[:1] == ("SELECT",) else Part(kind.replace("{", "group"), body)
            )
        elif kind == "UNION":
            at += 1
        elif tokens[at + 3] == ".":
            parts.append(Part("edge", tokens[at : at + 3]))
            at += 4
        else:
            raise NotOurs
    return parts


def within(parts: Sequence[Part]) -> Iterator[Part]:
    """Some patterns and all that they hold, but not what is in a group that stands for a set of terms."""
    for part in parts:
        if part.kind != "group" or part.body[:2] == ("{", "SELECT"):
            if part.kind != "group":
                yield part
            if part.kind in ("group", "SELECT", "OPTIONAL"):
                yield from within(parts_of(part.body))
        else:
            yield part
