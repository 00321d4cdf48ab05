"""Term keys: the one string by which an RDF term is sorted, stored and looked up.

A key is the term as N-Triples writes it, but with no escapes: `<iri>`, `_:label`, `"text"`, `"text"@lang`
or `"text"^^<datatype>`. A language tag is in lower case and `xsd:string` is left out, so equal terms have
equal keys. A datatype holds no quote, so the last quote always ends the text.
"""

import logging
import threading

from rdflib import XSD, BNode, Literal, URIRef

Term = URIRef | BNode | Literal

# rdflib logs a traceback for each value that Python cannot hold, such as an ill-typed number or a date BCE. The
# build has reported the ill-typed ones once, so that is kept from the user. Their own literals are logged as ever.
_making = threading.local()
logging.getLogger("rdflib.term").addFilter(lambda _: not getattr(_making, "is_stored", False))


def to_key(term: Term) -> str:
    """The key of an rdflib term.

    >>> to_key(Literal("chat", lang="FR"))
    '"chat"@fr'
    """
    # rdflib's terms have an abstract base, which makes `isinstance` slow to say no.
    if type(term) is URIRef:
        return f"<{term}>"
    if isinstance(term, BNode):
        return f"_:{term}"
    if not isinstance(term, Literal):
        return f"<{term}>"
    if term.language:
        return f'"{term}"@{term.language.lower()}'
    if term.datatype is None or term.datatype == XSD.string:
        return f'"{term}"'
    datatype = str(term.datatype).replace('"', "%22")
    return f'"{term}"^^<{datatype}>'


def from_key(key: str) -> Term:
    """The rdflib term of a key, with its lexical form untouched."""
    if key[0] == "<":
        # URIRef() would log a warning for each off-spec IRI; the build has reported those once.
        return str.__new__(URIRef, key[1:-1])
    if key[0] == "_":
        return BNode(key[2:])
    text, _, suffix = key[1:].rpartition('"')
    if suffix.startswith("@"):
        return Literal(text, lang=suffix[1:])
    if not suffix:
        return Literal(text)
    _making.is_stored = True
    try:
        literal = Literal(text, datatype=URIRef(suffix[3:-1]), normalize=False)
    finally:
        _making.is_stored = False
    if str.__eq__(literal, text):
        return literal
    # rdflib rewrites the whitespace of xsd:token and xsd:normalizedString even when told not to normalize.
    exact = str.__new__(Literal, text)
    for slot in Literal.__slots__:
        setattr(exact, slot, getattr(literal, slot))
    return exact


def text_of(key: str) -> str:
    """A literal's lexical form, an IRI, or a blank node's label."""
    if key[0] == '"':
        return key[1 : key.rindex('"')]
    return key[1:-1] if key[0] == "<" else key[2:]


def language_of(key: str) -> str:
    """A literal's language tag, or the empty string."""
    suffix = key[key.rfind('"') + 1 :]
    return suffix[1:] if key[0] == '"' and suffix.startswith("@") else ""


def to_json(term: Term) -> dict[str, str]:
    """A term as the SPARQL 1.1 JSON results format writes it."""
    if not isinstance(term, Literal):
        return {"type": "bnode" if isinstance(term, BNode) else "uri", "value": str(term)}
    extra = {"xml:lang": term.language, "datatype": term.datatype}
    return {
        "type": "literal",
        "value": str(term),
        **{name: str(each) for name, each in extra.items() if each},
    }
