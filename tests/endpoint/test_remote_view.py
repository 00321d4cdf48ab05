"""An endpoint's index has the shortcuts that its counts allow, and finds them without a request."""

from films import PREFIXES
from stub_store import serving

import q2s

LANDS = (
    "".join(
        f':{name} a :Land ; rdfs:label "{name}" ; :area :area{at} . :area{at} a :Area ; :value {size} .'
        for at, (name, size) in enumerate({"Alba": 30, "Brem": 70, "Corv": 50}.items())
    )
    + ":b1 a :Border ; :land1 :Alba ; :land2 :Brem . :b2 a :Border ; :land1 :Brem ; :land2 :Corv ."
)


def test_value_nodes_and_numbered_relations():
    with serving(PREFIXES + LANDS) as stub:
        kb = q2s.build(endpoint=stub.url)
        stub.requests.clear()
        assert [each["key"] for each in kb.overview()["shortcuts"]] == ["land", "area"]
        assert stub.requests == []
        for keywords, expected in {
            "area of corv": ["50"],
            "land with the largest area": ["Brem"],
            "lands bordering brem": ["Alba", "Corv"],
        }.items():
            reading = kb.interpret(keywords)[0]
            assert sorted(each.label for each in reading.answers) == expected
            assert len(list(stub.store.query(reading.sparql))) == len(expected)
