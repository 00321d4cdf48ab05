"""SPARQL text to rdflib's parse tree, with every name resolved. `parsing` says what the tree means."""

import re
import threading
from collections.abc import Iterator
from typing import Any
from urllib.parse import urljoin

from rdflib import XSD, BNode, Literal, URIRef, Variable
from rdflib.plugins.sparql import parser
from rdflib.plugins.sparql.parserutils import CompValue

from q2s.errors import QueryError
from q2s.rdf.parse_run import excerpt
from q2s.semplore.model.arguments import SCHEME, check_length
from q2s.semplore.sparql.terms import PREFIXES

#: rdflib's grammar is one shared object, which learns its actions' signatures during its first parses.
_PARSING = threading.Lock()
#: Left to itself, pyparsing turns a tab into spaces, even inside a string.
_GRAMMAR = parser.Query.copy().parse_with_tabs()
_UPDATE = re.compile(r"(?:^|>)\s*(INSERT|DELETE|LOAD|CLEAR|DROP|CREATE)\b", re.IGNORECASE | re.MULTILINE)


class Node(dict[str, Any]):
    """A production of the grammar, and its parts by name."""

    def __init__(self, kind: str, parts: dict[str, Any]) -> None:
        super().__init__(parts)
        self.kind = kind


def unsupported(construct: str, advice: str = "") -> QueryError:
    general = "q2s answers tree-shaped SELECT queries with one answer variable."
    return QueryError(f"{construct} is not supported. {advice or general}")


def parse(text: str) -> Node:
    """The query's tree. Lists are lists, names are IRIs, and a blank node is a variable whose name has a colon."""
    query, names = parse_unresolved(text)
    tree: Node = names.resolved(query)
    return tree


def parse_unresolved(text: str) -> tuple[CompValue, "_Names"]:
    """rdflib's own tree, and what the query's prefixes and base make of a name."""
    check_length(text)
    if not text.strip():
        raise QueryError("The query is empty.")
    try:
        with _PARSING:
            prologue, query = _GRAMMAR.parse_string(parser.expandUnicodeEscapes(text), parse_all=True)
    except RecursionError:
        raise QueryError("The query is too long or too deeply nested for the SPARQL parser.") from None
    except Exception as error:  # rdflib raises bare Exceptions and ValueErrors as well as pyparsing's own.
        raise _syntax_error(text, error) from None
    names = _Names()
    for declaration in prologue:
        if declaration.name == "Base":
            names.base = str(declaration.iri)
        else:
            names.prefixes[declaration.prefix or ""] = names.absolute(declaration.iri)
    return query, names


def _syntax_error(text: str, error: Any) -> QueryError:
    if update := _UPDATE.search(text):
        return unsupported(f"SPARQL Update ({update[1].upper()})", "Use q2s update.")
    if not hasattr(error, "lineno"):
        return QueryError(f"This is not valid SPARQL: {excerpt(str(error))}.")
    near = excerpt(error.line[error.col - 1 :][:40])
    place = f"at or after line {error.lineno}, column {error.col}" + (
        f": {near}" if near else ", where it ends."
    )
    return QueryError(f"The SPARQL has a syntax error {place}")


class _Names:
    def __init__(self) -> None:
        self.base = ""
        self.prefixes = {name: iri for iri, name in PREFIXES.items()}

    def absolute(self, iri: str) -> str:
        iri = str(iri)
        if SCHEME.match(iri):
            return iri
        if not self.base:
            raise QueryError(f"<{excerpt(iri)}> is a relative IRI. Write it in full, or declare a BASE.")
        try:
            return urljoin(self.base, iri) + "#" * iri.endswith("#")
        except ValueError:
            raise QueryError(f"<{excerpt(iri)}> cannot be resolved against the BASE.") from None

    def resolved(self, value: Any) -> Any:
        if isinstance(value, BNode):
            return Variable(f"_:{value}")
        if isinstance(value, URIRef):
            return str.__new__(URIRef, self.absolute(value))
        if isinstance(value, str):
            return value
        if not isinstance(value, CompValue):
            return [self.resolved(each) for each in value]
        node = Node(value.name, {name: self.resolved(part) for name, part in dict.items(value)})
        if node.kind == "pname":
            prefix = node.get("prefix", "")
            if prefix not in self.prefixes:
                raise QueryError(
                    f"The prefix {prefix}: is not declared. Add PREFIX {prefix}: <...> in front."
                )
            return str.__new__(URIRef, self.prefixes[prefix] + node.get("localname", "").replace("\\", ""))
        if node.kind == "literal":
            datatype = None if node.get("datatype") == XSD.string else node.get("datatype")
            return Literal(str(node["string"]), node.get("lang"), datatype, normalize=False)
        # The grammar wraps every expression and path in a level for each operator that it might have had.
        if (
            node.kind.endswith("Expression")
            and not node.get("other")
            and not node.get("op")
            and not node.kind.startswith("Unary")
        ):
            return node["expr"]
        if node.kind in ("PathAlternative", "PathSequence") and len(node["part"]) == 1:
            return node["part"][0]
        return node["part"] if node.kind == "PathElt" and "mod" not in node else node


def variables(tree: Any) -> Iterator[Variable]:
    """Every variable in a part of the tree, as often as it occurs."""
    if isinstance(tree, Variable):
        yield tree
    elif isinstance(tree, dict | list):
        for part in tree.values() if isinstance(tree, dict) else tree:
            yield from variables(part)


def shown(variable: Variable) -> str:
    return "a blank node" if ":" in variable else f"?{variable}"
