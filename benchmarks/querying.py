"""Tree queries, hybrid queries and facets against the peers.

Every run of ours makes a new evaluator, so no result is kept. Warm on all sides are the data's pages and the
look-ups of terms; Virtuoso also keeps its plans. Our first page is always the best ten, with their labels. The
peers are timed on the ten with the most matches, which is that ranking less its text scores and tie-breaks, and
also on any ten, where they may stop early.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import q2s
from benchmarks import workload
from benchmarks.contest import GRACE_SECONDS, Contest, Outcome, challenge, difference, repeat, timed
from benchmarks.figures import Row, Target, against_peers
from benchmarks.lubm import UB
from benchmarks.peers import Peer, Refused, Rows
from benchmarks.workload import PREFIXES, Question
from q2s.model import OneOf, Query

PAGE = 10
ANY_TEN = "our best ten against any ten"
FORMS = ("object", "SPARQL")
#: Up to this many answers are compared one by one. Of more, the count and the peer's first page are.
MOST_LISTED = 10_000
#: q2s offers neither as a facet, so the peers need not count them.
_NO_FACETS = "rdf:type, ub:name"


class Task(NamedTuple):
    """One thing to deliver: how we do it, the queries with which a peer does, and the check of its rows."""

    delivery: str
    deliver: Callable[[q2s.Answers], object]
    queries: list[str]
    fault: Callable[[list[Rows]], str]


def _count(question: Question, answers: q2s.Answers) -> Task:
    # A lone class has no duplicates to remove, and not every engine sees that.
    counted = (
        "*"
        if question.pattern.split()[:2] == ["?x", "a"] and len(question.pattern.split()) == 3
        else "DISTINCT ?x"
    )
    query = f"{PREFIXES}SELECT (COUNT({counted}) AS ?n) WHERE {{ {question.for_peers} }}"
    return Task("count", len, [query], lambda results: difference(len(answers), int(results[0][0][0])))


def _listing(question: Question) -> str:
    return f"{PREFIXES}SELECT DISTINCT ?x WHERE {{ {question.for_peers} }}"


def _pages(kb: q2s.KnowledgeBase, question: Question, answers: q2s.Answers) -> Iterator[Task]:
    def fault(results: list[Rows]) -> str:
        page = [row[0] for row in results[0]]
        assert isinstance(answers.query, Query)
        among_ours = len(kb.query(answers.query & OneOf(page)))
        return difference([min(PAGE, len(answers))] * 2, [len(page), among_ours])

    counts = f"{PREFIXES}SELECT ?x (COUNT(*) AS ?matches) WHERE {{ {question.for_peers} }} GROUP BY ?x"
    for delivery, query in (("best ten", f"{counts} ORDER BY DESC(?matches)"), (ANY_TEN, _listing(question))):
        yield Task(delivery, lambda found: found[:PAGE], [f"{query} LIMIT {PAGE}"], fault)


def _grouped(question: Question, edge: str, count: str) -> str:
    members = f"{{ SELECT DISTINCT ?x WHERE {{ {question.pattern} }} }}"
    return f"{PREFIXES}SELECT ?f (COUNT({count}) AS ?n) WHERE {{ {members} {edge} }} GROUP BY ?f"


def _facets(question: Question, answers: q2s.Answers) -> Task:
    def fault(results: list[Rows]) -> str:
        ours = {
            (at, str(each.iri), each.count) for at, kind in enumerate(answers.facets(None)) for each in kind
        }
        theirs = {(at, iri, int(count)) for at, rows in enumerate(results) for iri, count in rows}
        return difference(ours - theirs, theirs - ours)

    queries = [
        _grouped(question, "?x a ?f", "*"),
        _grouped(question, f"?x ?f ?o FILTER(?f NOT IN ({_NO_FACETS}))", "DISTINCT ?x"),
        _grouped(question, "?s ?f ?x", "DISTINCT ?x"),
    ]
    return Task("counts", lambda found: found.facets(None), queries, fault)


def _values(question: Question, relation: str, answers: q2s.Answers) -> Task:
    facet = q2s.Facet("outgoing", UB + relation)

    def fault(results: list[Rows]) -> str:
        # Engines break ties differently, so each of the peer's values is looked up among all of ours.
        ours = {str(each.value): each.count for each in answers.values(facet, None)}
        counts = [int(count) for _, count in results[0]]
        same_top = difference(list(ours.values())[:PAGE], counts)
        return same_top or difference([ours.get(value) for value, _ in results[0]], counts)

    query = f"{_grouped(question, f'?x ub:{relation} ?f', '*')} ORDER BY DESC(?n) LIMIT {PAGE}"
    return Task("counts", lambda found: found.values(facet, PAGE), [query], fault)


def _contradictions(
    question: Question, answers: q2s.Answers, peers: Sequence[Peer], limit: float
) -> dict[str, Outcome]:
    """The peers whose whole set of answers is not ours. Only the first is given the full limit."""
    if len(answers) > MOST_LISTED:
        return {}
    ours, found = {str(answer.term) for answer in answers}, {}
    for at, peer in enumerate(peers):
        try:
            theirs = {
                term
                for (term,) in peer.run([_listing(question)], min(limit, GRACE_SECONDS) if at else limit)[1][
                    0
                ]
            }
        except TimeoutError:
            continue
        except Refused as error:
            found[peer.name] = Outcome("refused", detail=str(error))
            continue
        if fault := difference(ours - theirs, theirs - ours):
            found[peer.name] = Outcome("unequal", detail=fault)
    return found


def _ours(kb: q2s.KnowledgeBase, question: Question, task: Task) -> dict[str, list[float]]:
    def run(query: object) -> float:
        assert isinstance(query, str | Query)
        return timed(lambda: task.deliver(kb.query(query)))

    forms = dict(zip(FORMS, (kb.query(question.sparql).query, question.sparql), strict=True))
    run(question.sparql)
    return {form: repeat(partial(run, query)) for form, query in forms.items()}


def ask(
    kb: q2s.KnowledgeBase, group: str, question: Question, peers: Sequence[Peer], limit: float
) -> Iterator[Contest]:
    """The contests for a query's count and for its first page."""
    answers = kb.query(question.sparql)
    if not answers:
        raise ValueError(f"{question.name} has no answers on this graph, so agreement would prove nothing.")
    wrong = _contradictions(question, answers, peers, limit)
    rest = [peer for peer in peers if peer.name not in wrong]
    for task in (_count(question, answers), *_pages(kb, question, answers)):
        outcomes = challenge(rest, task.queries, task.fault, limit) | wrong
        yield Contest(question.name, group, task.delivery, _ours(kb, question, task), outcomes)


def contests(kb: q2s.KnowledgeBase, peers: Sequence[Peer], limit: float) -> Iterator[Contest]:
    for question in (*workload.LUBM, *workload.SHAPES):
        yield from ask(kb, "Tree queries", question, peers, limit)
    with_text_index = [peer for peer in peers if peer.name == "Virtuoso"]
    for question in workload.HYBRID:
        yield from ask(kb, "Hybrid queries", question, with_text_index, limit)
    for question, relation in workload.FACETED:
        answers = kb.query(question.sparql)
        tasks = {"facets": _facets(question, answers), "values": _values(question, relation, answers)}
        for kind, task in tasks.items():
            outcomes = challenge(peers, task.queries, task.fault, limit)
            yield Contest(
                f"{kind}, {question.name}", "Facets", task.delivery, _ours(kb, question, task), outcomes
            )


def query_rows(held: Sequence[Contest]) -> Iterator[Row]:
    for group, delivery in dict.fromkeys((each.group, each.delivery) for each in held):
        chosen = [each for each in held if (each.group, each.delivery) == (group, delivery)]
        for form in FORMS:
            name = f"{group}, {delivery}, from {form}"
            # The engines do not deliver the same thing there, so it is shown without a target.
            targets = (None, None) if delivery == ANY_TEN else (Target(">=", 10), Target(">=", 1))
            yield from against_peers(name, chosen, form, *targets)
