import functools
import http.server
import threading
from pathlib import Path

import pytest
import rdflib
from rdflib import OWL, RDF, RDFS, SKOS, XSD

import q2s

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real data and benchmarks beside the checkout."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the real data in ../shared")
    return SHARED


#: The files of each real graph, under `shared/data`.
GRAPHS = {
    "mondial": ["mondial.nt.gz"],
    "geography": ["geography.owl"],
    "music": ["music.ttl.gz", "music_schema.ttl"],
    "lubm": ["lubm1.nt.gz", "univ-bench.owl"],
    "stw": ["stw-skos.ttl.gz"],
}


@pytest.fixture(scope="session")
def real(shared):
    """A function from a name in GRAPHS to its knowledge base, built once in memory. Do not change it."""
    return functools.cache(lambda name: q2s.build([shared / "data" / file for file in GRAPHS[name]]))


@pytest.fixture(scope="session")
def demo():
    return q2s.open("demo")


@pytest.fixture(scope="session")
def kb_of():
    """A function from Turtle, with the usual prefixes declared, to a knowledge base in memory."""

    def build(turtle, **options):
        prefixes = {"": "http://example.org/", "rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD, "skos": SKOS}
        declared = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in prefixes.items())
        return q2s.build(rdflib.Graph().parse(data=declared + turtle, format="turtle"), **options)

    return build


@pytest.fixture
def watched_server():
    """The address of a server of our own, and the requests that it has had."""
    requests = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def parse_request(self):
            requests.append(self.raw_requestline)
            return super().parse_request()

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"<http://127.0.0.1:{server.server_port}/>", requests
        server.shutdown()
