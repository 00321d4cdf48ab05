"""Prefixes so well known that people forget to declare them."""

import re
from collections.abc import Mapping

from q2s.rdf.parse_run import ParseRun

WELL_KNOWN = {
    "bibo": "http://purl.org/ontology/bibo/",
    "cc": "http://creativecommons.org/ns#",
    "csvw": "http://www.w3.org/ns/csvw#",
    "dbo": "http://dbpedia.org/ontology/",
    "dbp": "http://dbpedia.org/property/",
    "dbr": "http://dbpedia.org/resource/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcam": "http://purl.org/dc/dcam/",
    "dcat": "http://www.w3.org/ns/dcat#",
    "dcmitype": "http://purl.org/dc/dcmitype/",
    "dct": "http://purl.org/dc/terms/",
    "dcterms": "http://purl.org/dc/terms/",
    "dctype": "http://purl.org/dc/dcmitype/",
    "doap": "http://usefulinc.com/ns/doap#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "ldp": "http://www.w3.org/ns/ldp#",
    "obo": "http://purl.obolibrary.org/obo/",
    "oboInOwl": "http://www.geneontology.org/formats/oboInOwl#",
    "odrl": "http://www.w3.org/ns/odrl/2/",
    "org": "http://www.w3.org/ns/org#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "pav": "http://purl.org/pav/",
    "prof": "http://www.w3.org/ns/dx/prof/",
    "prov": "http://www.w3.org/ns/prov#",
    "qb": "http://purl.org/linked-data/cube#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "schema": "http://schema.org/",
    "sh": "http://www.w3.org/ns/shacl#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "skosxl": "http://www.w3.org/2008/05/skos-xl#",
    "sosa": "http://www.w3.org/ns/sosa/",
    "ssn": "http://www.w3.org/ns/ssn/",
    "time": "http://www.w3.org/2006/time#",
    "vann": "http://purl.org/vocab/vann/",
    "vcard": "http://www.w3.org/2006/vcard/ns#",
    "void": "http://rdfs.org/ns/void#",
    "wd": "http://www.wikidata.org/entity/",
    "wdt": "http://www.wikidata.org/prop/direct/",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}

#: How the parsers of Turtle and of RDF/XML complain.
_COMPLAINT = re.compile(r"(?:The|Unknown) prefix (\w+):")


class Undeclared(Exception):
    """A well-known prefix is used and not declared. The document is to be read again, with it assumed."""

    def __init__(self, prefix: str) -> None:
        super().__init__(prefix)
        self.assumption = {prefix: WELL_KNOWN[prefix]}


def can_assume(prefix: str, reading: ParseRun) -> bool:
    return prefix in WELL_KNOWN and prefix not in reading.assumed and not reading.strict


def check_complaint(complaint: str, reading: ParseRun) -> None:
    """Raise Undeclared if that is all that a parser has found wrong."""
    if (found := _COMPLAINT.match(complaint)) and can_assume(found[1], reading):
        raise Undeclared(found[1]) from None


def declarations(prefixes: Mapping[str, str]) -> bytes:
    """Turtle that declares some prefixes, with no line break. Their IRIs are written as they are."""
    return "".join(f"@prefix {name}: <{iri}> . " for name, iri in prefixes.items()).encode()


def restated(prefixes: Mapping[str, str], base: str | None) -> bytes:
    """Turtle that puts a new parser into the state that an earlier one reports, with no line break."""
    declared = declarations({name: _escape(iri) for name, iri in sorted(prefixes.items())})
    # The base is restated too, because the parser would refuse an off-spec one as an argument.
    return declared + f"@base <{_escape(base or '')}> . ".encode()


def _escape(iri: str) -> str:
    return re.sub(r"[\\>\n\r]", lambda char: f"\\u{ord(char[0]):04X}", iri)
