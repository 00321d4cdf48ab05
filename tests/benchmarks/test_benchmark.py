"""The benchmark notices unequal answers and does its arithmetic rightly. No time is asserted."""

from contextlib import closing

import pyoxigraph as ox
import pytest

import q2s
from benchmarks import analytics, loading, lubm, plot, querying, searching
from benchmarks.building import speed_rows
from benchmarks.contest import Contest, Outcome, challenge
from benchmarks.figures import Row, Target, against_peers, relative, table
from benchmarks.peers import Embedded
from benchmarks.workload import Question

TEN_TIMES, NOT_SLOWER = Target(">=", 10), Target(">=", 1)
STUDENTS = Question("students", "?x a ub:Student")


def students(numbers):
    return "".join(f"<http://example.org/s{n}> {lubm.TYPE} <{lubm.UB}Student> .\n" for n in numbers)


@pytest.fixture(scope="module")
def kb(tmp_path_factory):
    file = tmp_path_factory.mktemp("ours") / "ours.nt"
    file.write_text(students(range(30)))
    return q2s.build(file)


def oxigraph(folder, numbers):
    (folder / "theirs.nt").write_text(students(numbers))
    loading.add_to_oxigraph([folder / "theirs.nt"], folder / "store")
    return closing(Embedded("Oxigraph", [folder / "store"]))


def contest(name, ours, **peers):
    outcomes = {
        peer: each if isinstance(each, Outcome) else Outcome("equal", each) for peer, each in peers.items()
    }
    return Contest(name, "group", "count", {"object": ours, "SPARQL": ours}, outcomes)


@pytest.mark.parametrize(
    ("numbers", "status"),
    [(range(30), "equal"), (range(29), "unequal"), ([*range(29), 99], "unequal")],
    ids=["the same", "one fewer", "as many but one other"],
)
def test_times_are_compared_only_for_equal_answers(kb, tmp_path, numbers, status):
    with oxigraph(tmp_path, numbers) as peer:
        held = list(querying.ask(kb, "Tree queries", STUDENTS, [peer], 30))
    assert [each.peers["Oxigraph"].status for each in held] == [status] * 3
    assert {row.ratio is not None for row in querying.query_rows(held)} == {status == "equal"}


@pytest.mark.parametrize(("moved", "unequal"), [(0, False), (1, True)])
def test_groups_are_compared_before_their_times(tmp_path, moved, unequal):
    def members(shift):
        return students(range(30)) + "".join(
            f"<http://example.org/s{n}> <{lubm.UB}memberOf> <http://example.org/d{(n + shift) % 4}> .\n"
            for n in range(30)
        )

    (tmp_path / "ours.nt").write_text(members(0))
    (tmp_path / "theirs.nt").write_text(members(moved))
    loading.add_to_oxigraph([tmp_path / "theirs.nt"], tmp_path / "store")
    with closing(Embedded("Oxigraph", [tmp_path / "store"])) as peer:
        held = analytics.ask(q2s.build(tmp_path / "ours.nt"), analytics.WORKLOAD[0], [peer], 30)
    assert held.unequal == unequal
    assert (next(analytics.rows([held])).ratio is None) == unequal


def test_answers_too_many_to_list_are_checked_by_count_and_page(kb, tmp_path, monkeypatch):
    monkeypatch.setattr(querying, "MOST_LISTED", 0)
    with oxigraph(tmp_path, range(100, 131)) as peer:
        assert [each.unequal for each in querying.ask(kb, "Tree queries", STUDENTS, [peer], 30)] == [True] * 3


@pytest.mark.parametrize(("count", "unequal"), [(30, False), (29, True)])
def test_readings_are_checked_against_the_peer(kb, tmp_path, count, unequal):
    with oxigraph(tmp_path, range(count)) as peer:
        (held,) = searching.contests(kb, searching.time_searches(kb, ["student"]), [peer], 30)
    assert (held.unequal, held.best is None) == (unequal, unequal)


def test_a_peer_is_stopped_at_the_limit_and_answers_again(tmp_path):
    endless = "SELECT (COUNT(*) AS ?n) {" + " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(9)) + "}"
    with oxigraph(tmp_path, range(30)) as peer:
        assert challenge([peer], [endless], lambda _: "", 0.2) == {"Oxigraph": Outcome("timed out", (0.2,))}
        assert challenge([peer], ["SELEKT"], lambda _: "", 30)["Oxigraph"].status == "refused"
        assert peer.run(["SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"], 30)[1] == [[("30",)]]


def test_the_ratio_is_a_geometric_mean_over_each_questions_faster_peer(tmp_path):
    held = [
        contest("far ahead", [1, 1, 50], A=(800,), B=(9000,)),
        contest("behind", [4], A=Outcome("timed out", (100,)), B=(1, 2, 3)),
        contest("unconfirmed", [1], A=Outcome("timed out", (100,)), B=Outcome("refused")),
    ]
    mean, worst = against_peers("group", held, "object", TEN_TIMES, NOT_SLOWER)
    assert (mean.ours, mean.ratio, mean.margin) == pytest.approx((2000, 20, 2))
    assert mean.met and mean.note == "2 of 3 compared; slower on 1; A timed out on 1"
    assert (worst.ratio, worst.met) == (0.5, False) and worst.note.startswith("behind")
    assert [line.split(" x ")[-1].split()[0] for line in table([mean, worst]).splitlines()[1:]] == [
        "yes",
        "NO",
    ]
    assert plot.draw(tmp_path / "plot.png", "title", [mean, worst], held)


def test_one_contradiction_voids_the_whole_group():
    held = [contest("right", [1], A=(99,), B=(99,)), contest("wrong", [1], A=(99,), B=Outcome("unequal"))]
    (row,) = against_peers("group", held, "object", TEN_TIMES, NOT_SLOWER)
    assert (row.ratio, row.met, row.note) == (None, None, "answers differ")


def test_upper_bounds_and_build_ratios():
    growth = relative("growth", "s", 30, "small", 2, Target("<=", 12))
    assert (growth.ratio, growth.met, growth.margin) == (15, False, 0.8)
    assert Row("memory", "MB", 500, ratio=9999, target=Target("<=", 2000, on_ratio=False)).margin == 4
    seconds = {"q2s": (1, 2, 9), "peer": (5, 6, 7)}
    loads = {engine: [loading.Load(each, 0, 0, 0, 0) for each in runs] for engine, runs in seconds.items()}
    (row,) = speed_rows("Build", loads, {"peer": Target(">=", 3)})
    assert (row.ratio, row.met) == (3, True)


@pytest.mark.parametrize("syntax", [ox.RdfFormat.N_TRIPLES, ox.RdfFormat.TURTLE])
def test_the_pieces_for_virtuosos_loaders_hold_each_triple_once(tmp_path, syntax):
    named = "".join(f'<http://example.org/s{n}> <{lubm.UB}name> "{n}" .\n' for n in range(50))
    triples = sorted(ox.parse(students(range(50)) + named, ox.RdfFormat.N_TRIPLES), key=str)
    file = tmp_path / f"whole.{syntax.file_extension}"
    ox.serialize(triples, file, syntax, prefixes={"ub": lubm.UB})
    with loading.pieces(file, 3, tmp_path) as parts:
        found = [list(ox.parse(path=part)) for part in parts]
    assert all(found) and [triple for part in found for triple in part] == triples
