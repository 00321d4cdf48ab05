"""An endpoint's index finds its view without a request, and a search through it keeps to its allowance."""

import pytest
from films import EX, FILMS, PREFIXES
from stub_store import serving

import q2s
from q2s.endpoint import allowance
from q2s.endpoint.postings import COPIED
from q2s.model import Concept, OneOf, Related
from q2s.view.additions import VIEW

LANDS = (
    "".join(
        f':{name} a :Land ; rdfs:label "{name}" ; :area :area{at} . :area{at} a :Area ; :value {size} .'
        for at, (name, size) in enumerate({"Alba": 30, "Brem": 70, "Corv": 50}.items())
    )
    + ":b1 a :Border ; :land1 :Alba ; :land2 :Brem . :b2 a :Border ; :land1 :Brem ; :land2 :Corv ."
)
#: Towns have a land too, so its counts do not tell which lands are members.
UNIONS = (
    LANDS
    + "".join(f':t{at} a :Town ; rdfs:label "Town {at}" ; :country :Corv .' for at in range(3))
    + ':u a :Union ; rdfs:label "Hansa" . :v a :Union ; rdfs:label "Kalmar" .'
    + "".join(
        f":m{at} a :Membership ; :country :{land} ; :union :{union} ."
        for at, (land, union) in enumerate([("Alba", "u"), ("Brem", "u"), ("Brem", "v")])
    )
)
UNTYPED = "".join(
    f'<{EX}ship/{at}> rdfs:label "Vessel {at}" ; :tonnage {at} ; :port <{EX}harbour/{at % 4}> ;'
    f" :launched <{EX}year/{1990 + at}> ; <http://www.w3.org/2002/07/owl#deprecated> {str(at > 7).lower()} ."
    for at in range(10)
) + "".join(f'<{EX}harbour/{at}> rdfs:label "Quay {at}" ; :depth {at} .' for at in range(4))


def keys(kb):
    return [each["key"] for each in kb.overview()["shortcuts"]]


def test_value_nodes_and_numbered_relations():
    with serving(PREFIXES + LANDS) as stub:
        kb = q2s.build(endpoint=stub.url)
        stub.requests.clear()
        assert keys(kb) == ["land", "area", "border"]
        assert stub.requests == []
        for keywords, expected in {
            "area of corv": ["50"],
            "land with the largest area": ["Brem"],
            "lands bordering brem": ["Alba", "Corv"],
        }.items():
            reading = kb.interpret(keywords)[0]
            assert sorted(each.label for each in reading.answers) == expected
            assert len(list(stub.store.query(reading.sparql))) == len(expected)


@pytest.mark.parametrize(
    ("turtle", "rules"),
    [(UNIONS, {"numbered", "parts", "links"}), (UNTYPED, {"times", "kinds", "deprecated"})],
    ids=["typed", "untyped"],
)
def test_shortcuts_and_kinds_are_the_embedded_engines(kb_of, tmp_path, turtle, rules):
    embedded = kb_of(turtle, infer=False)
    with serving(PREFIXES + turtle) as stub:
        q2s.build(path=tmp_path / "index", endpoint=stub.url)
        stub.requests.clear()
        kb = q2s.open(tmp_path / "index", endpoint=stub.url)
        assert kb.overview() | {"view_file": None} == embedded.overview() and stub.requests == []
        assert {each["rule"] for each in kb.overview()["shortcuts"]} == rules
        view = embedded._index
        queries = [Concept(view.iri(at)) for at in view.draft.kinds]
        for at in view.draft.shortcuts:
            for inverse in (False, True):
                ends = map(view.core.dictionary.term, view.core.postings.of(at, not inverse).sources.tolist())
                queries += [Related(view.iri(at), OneOf([each]), inverse) for each in ends]
                queries.append(Related(view.iri(at), inverse=inverse))
        for query in queries:
            assert list(kb.query(query)) == list(embedded.query(query)) != []


def test_a_build_copies_only_the_triples_that_shortcuts_cross():
    with serving(PREFIXES + UNIONS) as stub:
        stored = q2s.build(endpoint=stub.url)._index.stored
    # Three areas, and both ends of two borders and of three memberships. The towns' lands stay in the store.
    assert len(stored.arrays[f"{COPIED}subjOf.targets"]) == 3 + 2 * (2 + 3)


def test_an_index_without_copies_goes_through_link_rows_and_fetches_values():
    with serving(PREFIXES + UNIONS) as stub:
        stored = q2s.build(endpoint=stub.url)._index.stored
        arrays = {name: each for name, each in stored.arrays.items() if not name.startswith(COPIED)}
        kb = q2s.KnowledgeBase(stored._replace(arrays=arrays), None, endpoint=stub.url)
        assert keys(kb) == ["land", "area"]
        assert [
            each.label for each in kb.query(Related(VIEW + "area", OneOf([EX + "Corv"]), inverse=True))
        ] == ["50"]
        found = [sorted(answer.label for answer in each.answers) for each in kb.interpret("lands in hansa")]
        assert ["Alba", "Brem"] in found


def test_many_values_on_shared_nodes_are_searched_in_the_store(kb_of):
    turtle = "".join(f':c{at} a :Colour ; :value "deep blue {at}" .' for at in range(5)) + "".join(
        f':x{at} a :Car ; rdfs:label "Auto {at}" ; :paint :c{at % 5} .' for at in range(20)
    )
    with serving(PREFIXES + turtle) as stub:
        kb = q2s.build(endpoint=stub.url)
        assert keys(kb) == ["paint"] and f"{COPIED}predicates" not in kb._index.stored.arrays
        assert 20 in [len(each.answers) for each in kb.interpret("cars deep blue")]


@pytest.mark.parametrize(
    "keywords",
    [
        "films with the same director as film number 12",
        "films whose director and actor are the same person",
        "films with more actors than film number 12",
        "persons with more films than average",
        "director with the most films after 1960",
        "year and director of each film",
        "number of films by director",
        "average year of films for each actor",
        "was film number 12 shot in oslo",
        "lands of borders of brem",
    ],
)
def test_no_move_asks_the_store_for_more_than_the_allowance(keywords, mixed, monkeypatch):
    def search(rows):
        for purpose in allowance.ROWS:
            monkeypatch.setitem(allowance.ROWS, purpose, (rows, 1))
        kb = q2s.open(folder, endpoint=stub.url)
        stub.requests.clear()
        assert kb.interpret(keywords)
        return len(stub.requests)

    folder, stub = mixed
    assert search(0) == 0 < search(10_000)


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixed") / "index"
    with serving(PREFIXES + FILMS + LANDS) as stub:
        q2s.build(path=folder, endpoint=stub.url)
        yield folder, stub
