"""The short cuts for graphs with very many relations, against the plain ways."""

import random

import numpy as np
import pytest

from q2s.semplore.execution.operations import mass_union
from q2s.view.routes import Routes


@pytest.fixture(scope="module")
def turtle():
    rng = random.Random(3)
    things = "".join(f':i{at} a :Thing; :name "thing {at}" .' for at in range(60))
    links = (
        f":i{rng.randrange(60)} :p{int(rng.triangular(0, 90, 0))}x :i{rng.randrange(60)} ."
        for _ in range(500)
    )
    return things + "".join(links)


@pytest.mark.parametrize("inverse", [False, True])
def test_searching_all_lists_at_once(kb_of, turtle, inverse):
    core = kb_of(turtle)._index.core
    rng, predicates = np.random.default_rng(0), core.postings.predicates[::2]
    for size in [1, 2, 5] * 20:
        ids = np.sort(rng.choice(len(core.dictionary), size, replace=False)).astype(np.int32)
        expected = [
            np.isin(ids, core.postings.of(each, inverse).sources).any() for each in predicates.tolist()
        ]
        assert core.postings.listing(ids, predicates, inverse).tolist() == expected


def test_a_few_individuals_get_just_the_ports_that_lead_somewhere(kb_of, turtle):
    index = kb_of(turtle)._index
    routes, things = Routes(index), np.flatnonzero(index.rack.kinds >= 0).astype(np.int32)
    for first in range(0, 50, 5):
        ids = things[first : first + 1 + first % 3]
        place = routes.place(ids)
        every = place.asserted.nonzero()[0].tolist()
        leading = [
            port for port in every if len(mass_union(ids, index.core.relation(*routes.steps(port)[0])))
        ]
        assert routes.exits(ids, place).tolist() == leading != every


@pytest.mark.parametrize("size", [1, 20, 300])
def test_a_place_has_the_c_nodes_and_ports_of_its_individuals(kb_of, size):
    rng = random.Random(size)
    things = (
        f":i{at} a :C{rng.randrange(20)}, :C{rng.randrange(20)} ; :p{at % 37}x :i{at // 2} ."
        for at in range(400)
    )
    index = kb_of("".join(things))._index
    rack, routes = index.rack, Routes(index)
    ids = np.array(sorted(rng.sample(np.flatnonzero(rack.kinds >= 0).tolist(), size)), np.int32)
    place = routes.place(ids)
    assert place.nodes.tolist() == sorted(
        {node for each in ids for node in rack.kind_nodes.row(rack.kinds[each])}
    )
    rows = rack.ports[np.isin(rack.ports["node"], place.nodes)]
    had = {(routes.relations[port >> 1][0], bool(port & 1)) for port in place.ports.nonzero()[0].tolist()}
    assert had == set(rows[["predicate", "inverse"]].tolist())


@pytest.mark.parametrize("seed", range(3))
def test_a_large_class_stands_where_its_members_do(kb_of, monkeypatch, seed):
    rng = random.Random(seed)
    above = (f":C{at} rdfs:subClassOf :C{rng.randrange(at)} ." for at in range(1, 6))
    things = (f":i{at} a :C{rng.randrange(6)}, :C{rng.randrange(6)} ; :p :i{at // 2} ." for at in range(900))
    index = kb_of("".join([*above, *things]))._index
    expected = {each: Routes(index).of_class(each).bits for each in index.rack.schema.classes}
    monkeypatch.setattr("q2s.view.routes._MANY_MEMBERS", -(10**6))
    assert {each: Routes(index).of_class(each).bits for each in expected} == expected and any(
        expected.values()
    )
