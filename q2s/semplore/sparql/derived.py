"""The pattern of a derived relation in SPARQL: property paths where they suffice, and else triples and filters."""

from itertools import groupby
from typing import TYPE_CHECKING

from q2s.errors import QueryError
from q2s.rdf.terms import to_key
from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import (
    Apart,
    Chain,
    Either,
    Namesake,
    Only,
    Pairs,
    Pattern,
    Repeat,
    Where,
    Without,
    members_of,
    pattern_of,
)
from q2s.semplore.model.query import Concept, Related
from q2s.semplore.sparql.measures import subquery
from q2s.semplore.sparql.terms import TermWriter

if TYPE_CHECKING:
    from q2s.semplore.sparql.writing import PatternWriter

_ONLY = {"iri": "isIRI({})", "literal": "isLiteral({})", "named": "!isBlank({})"}


def _path(terms: TermWriter, part: Pattern | Where | Only, nested: bool = False) -> str | None:
    """The property path, if there is one."""
    match part:
        case Step(relation, inverse):
            if inner := pattern_of(part):
                return _path(terms, inner, nested)
            name = terms.constant(to_key(relation))
            return name and "^" * inverse + name
        case Repeat(way, optional):
            text = _path(terms, way)
            return text and (text if text.replace(":", "").isalnum() else f"({text})") + "+*"[optional]
        case Chain(parts) | Either(parts):
            texts = [_path(terms, each, True) for each in parts]
            joined = ("/" if isinstance(part, Chain) else "|").join(filter(None, texts))
            return (f"({joined})" if nested else joined) if all(texts) else None
    return None


def pattern_lines(writer: "PatternWriter", source: str, pattern: Pattern, target: str) -> list[str]:
    """Graph patterns that bind both ends, each a variable or a constant."""
    if path := _path(writer.terms, pattern):
        return [f"{source} {path} {target} ."]
    match pattern:
        case Either(ways):
            lines: list[str] = []
            for way in ways:
                inner = pattern_lines(writer, source, way, target)
                lines += ["UNION {" if lines else "{", *(f"  {line}" for line in inner), "}"]
            return lines
        case Without(way, excluded):
            others = " ".join(map(str.strip, pattern_lines(writer, source, excluded, target)))
            return [*pattern_lines(writer, source, way, target), f"FILTER NOT EXISTS {{ {others} }}"]
        case Chain(parts):
            return _chain_lines(writer, source, parts, target)
        case Apart(way):
            return [*pattern_lines(writer, source, way, target), f"FILTER(!sameTerm({source}, {target}))"]
        case Namesake():
            return _namesake_lines(writer, pattern, *(source, target)[:: -1 if pattern.inverse else 1])
        case Pairs(terms):
            names = [writer.terms.constant(to_key(each)) for each in terms]
            if None in names:
                raise QueryError("SPARQL cannot list a pair with an IRI that is not valid.")
            rows = " ".join(f"({one} {other})" for one, other in zip(names[::2], names[1::2], strict=True))
            return [f"VALUES ({source} {target}) {{ {rows} }}"]
        case Repeat():
            raise QueryError("SPARQL cannot repeat a relation whose IRI is not valid.")
    return writer.edge(source, *pattern, target)


def _namesake_lines(writer: "PatternWriter", pattern: Namesake, node: str, first: str) -> list[str]:
    """The subquery shares no variable with what is around it, since engines disagree on those under EXISTS."""
    values, each, least = (
        [writer.fresh("name") for _ in pattern.keys],
        writer.fresh("each"),
        writer.fresh("first"),
    )

    def named(variable: str) -> list[str]:
        keys = zip(pattern.keys, values, strict=True)
        return [line for key, value in keys for line in writer.edge(variable, *key, value)]

    def counted(variable: str) -> list[str]:
        return [*named(variable), *writer.patterns(pattern.of, variable), f"FILTER(isBlank({variable}))"]

    by = " ".join(values)
    firsts = subquery(f"{by} (MIN({each}) AS {least})", counted(each), f"GROUP BY {by}")
    return [*firsts, *named(first), f"FILTER(sameTerm({first}, {least}))", *counted(node)]


def _chain_lines(
    writer: "PatternWriter", node: str, parts: tuple[Pattern | Where | Only, ...], target: str
) -> list[str]:
    lines, tests = [], []
    left = sum(not isinstance(part, Where | Only) for part in parts)
    for is_path, group in groupby(parts, lambda part: _path(writer.terms, part) is not None):
        run = list(group)
        for stretch in [run] if is_path else [[part] for part in run]:
            first = stretch[0]
            if isinstance(first, Only):
                tests.append(f"FILTER({_ONLY[first.terms].format(node)})")
            elif isinstance(first, Where):
                if isinstance(first.query, Related) or (
                    isinstance(first.query, Concept) and not members_of(first.query.iri)
                ):
                    lines += writer.patterns(first.query, node)
                else:
                    tests.append(f"FILTER({writer._test(first.query, node)})")
            else:
                left -= len(stretch)
                source, node = node, writer.fresh("via") if left else target
                if is_path:
                    path = "/".join(str(_path(writer.terms, each, len(stretch) > 1)) for each in stretch)
                    lines.append(f"{source} {path} {node} .")
                else:
                    lines += pattern_lines(writer, source, first, node)
    return lines + tests
