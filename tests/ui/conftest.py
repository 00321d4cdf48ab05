"""One server for all of the page's tests, over a small graph."""

import json
import sys

import pytest
from serving import serving

import q2s

ODD = "quokka <img src=x> <b>bold</b> **stars** [link](page) :smile: $x$"


@pytest.fixture(scope="session")
def odd():
    """The label of an individual, and but for its first word that of its neighbour."""
    return ODD


@pytest.fixture(scope="session")
def things(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    moons = "".join(
        f':moon{n} a :Moon ; rdfs:label "Rock {n}" ; :orbits :{"saturn" if n < 7 else "jupiter"} ; :radius {n} .\n'
        for n in range(25)
    )
    volcanoes = "".join(
        f':v{n} a :Volcano ; rdfs:label "Mount {name}" ; :height {9000 + 700 * n} ; :latitude {36 + n}.5 ;'
        f':longitude {n}.25 ; :eruption "{1900 + 7 * n}-05-01"^^xsd:date ; '
        f":island :{'corsica' if n < 3 else 'sicily'} ;"
        f':climber :guy, [ rdfs:label "Guide {n}" ] .\n'
        for n, name in enumerate(["Kay", "Bee", "Zed", "Ay", "Em", "Jay", "Dee", "Oh", "Ess"])
    )
    (folder / "things.ttl").write_text(f"""
        @prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
        <javascript:alert(1)> a :Q1 ; rdfs:label {json.dumps(ODD)} ; :P1 [ rdfs:label {json.dumps(ODD[7:])} ] .
        :Q1 rdfs:label "<b>beast</b> *x*" . :P1 rdfs:label "**eats** <img>" .
        :city a :City ; rdfs:label "Mercury" .
        :mercury a :Planet ; rdfs:label "Mercury" .
        :saturn a :Planet ; rdfs:label "Saturn" . :jupiter a :Planet ; rdfs:label "Jupiter" .
        :guy a :Writer ; rdfs:label "Guy de Maupassant", "Ги де Мопассан"@ru .
        :sicily a :Island ; rdfs:label "Sicily"@en, "Sizilien"@de . :malta a :Island ; rdfs:label "Malta" .
        :corsica a :Island ; rdfs:label "<b>Corsica</b> <img src=x>" .
        :stone a :Mineral ; rdfs:label "Stone" ; skos:narrower :lava .
        :lava a :Mineral ; rdfs:label "Lava" ; skos:broader :stone ; skos:narrower :basalt .
        :basalt a :Mineral ; rdfs:label "Basalt" ; skos:broader :lava .
        skos:broader rdfs:subPropertyOf skos:semanticRelation .
        {volcanoes}{moons}""")
    note = {
        "id": "n",
        "title": "Rings",
        "text": "Ice circles Saturn.",
        "annotations": ["http://example.org/saturn"],
    }
    return q2s.build(folder / "things.ttl", folder / "things", documents=[note])


@pytest.fixture(scope="session")
def url(things):
    with serving([sys.executable, "-m", "q2s"], things.path) as address:
        yield address
