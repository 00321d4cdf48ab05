"""RDF terms in SPARQL's syntax, whatever they hold."""

import re

from rdflib import DCTERMS, FOAF, OWL, RDF, RDFS, SKOS, XSD

from q2s.errors import QueryError
from q2s.rdf.terms import language_of, text_of
from q2s.semplore.vocabulary import NAMESPACE

#: The usual name of each well-known namespace.
PREFIXES = {
    NAMESPACE: "q2s",
    str(XSD): "xsd",
    str(RDF): "rdf",
    str(RDFS): "rdfs",
    str(OWL): "owl",
    str(SKOS): "skos",
    str(FOAF): "foaf",
    str(DCTERMS): "dcterms",
}
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})
_PLAIN_NAME = re.compile(rf"(.*[/#]|{NAMESPACE})([A-Za-z_][A-Za-z0-9_]*)")


def string(text: str) -> str:
    # SPARQL may undo \u escapes before it parses, even after an escaped backslash; the u is escaped too.
    return '"' + re.sub(r"(?<=\\)[uU]", lambda u: f"\\U{ord(u[0]):08X}", text.translate(_ESCAPES)) + '"'


def is_writable(iri: str) -> bool:
    import pyoxigraph

    try:
        pyoxigraph.NamedNode(iri)
    except ValueError:
        return False
    return True


class TermWriter:
    """Collects the prefixes that its terms need. Unless it may `abbreviate` them, they need none."""

    def __init__(self, abbreviate: bool = True) -> None:
        self._abbreviate = abbreviate
        self.prefixes: dict[str, str] = {}

    def declarations(self) -> list[str]:
        return [f"PREFIX {name}: <{iri}>" for iri, name in self.prefixes.items()]

    def iri(self, iri: str) -> str:
        split = _PLAIN_NAME.fullmatch(iri)
        if not split or not self._abbreviate:
            return f"<{iri}>"
        if split[1] not in self.prefixes:
            own = sum(namespace not in PREFIXES for namespace in self.prefixes)
            self.prefixes[split[1]] = PREFIXES.get(split[1], f"ns{own + 1}" if own else "")
        return f"{self.prefixes[split[1]]}:{split[2]}"

    def constant(self, key: str) -> str | None:
        """A term as SPARQL writes it, or None for one with an off-spec IRI, which no parser would take."""
        if key[0] == "_":
            raise QueryError("SPARQL cannot name a blank node. Select it by its class or a relation.")
        if key[0] == "<":
            return self.iri(key[1:-1]) if is_writable(key[1:-1]) else None
        text, suffix = string(text_of(key)), key[key.rindex('"') + 1 :]
        if not suffix or language_of(key):
            return text + suffix
        datatype = self.constant(suffix[2:])
        return datatype and f"{text}^^{datatype}"

    def same(self, variable: str, key: str) -> str:
        """A test that a variable is a term that has no constant."""
        same = f"STR({variable}) = {string(text_of(key))}"
        if key[0] == "<":
            return f"isIRI({variable}) && {same}"
        return f"{same} && STR(DATATYPE({variable})) = {string(key[key.rindex(chr(34)) + 4 : -1])}"
