"""Keyword search and completion, on words that no cache holds.

Before each timing, every `lru_cache` of the product is emptied, and a search and a completion that share no
word with the timed one are run. So the index's pages and what is prepared for any search are warm, and nothing
about these words is. Each is timed once. The peers get the finished SPARQL, and are timed on its repeats.
"""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import median
from typing import NamedTuple

import numpy as np

import q2s
from benchmarks.contest import Contest, challenge, difference, timed
from benchmarks.figures import Row, Target, against_peers, relative
from benchmarks.peers import Peer, Rows
from benchmarks.release import searcher
from q2s.model import Ask, Count, Select
from summarizer.words import split_words

FORM = "keywords"


class Search(NamedTuple):
    keywords: str
    seconds: float
    completion_seconds: float
    readings: int
    cut_short: bool


def _reset(kb: q2s.KnowledgeBase, warm_up: str) -> None:
    searcher.empty_caches()
    searcher.search(kb, warm_up)
    _complete(kb, warm_up)


def _complete(kb: q2s.KnowledgeBase, keywords: str) -> list[q2s.Suggestion]:
    """With the last word half typed."""
    return kb.complete(keywords[: len(keywords) - len(keywords.split()[-1]) // 2])


def warm_up_for(keywords: str, searches: Sequence[str]) -> str:
    """Another search that shares no word with some keywords."""
    words = set(split_words(keywords))
    unrelated = [other for other in searches if words.isdisjoint(split_words(other))]
    # Two words are the fewest that make a search join anything.
    return min(unrelated, key=lambda other: abs(len(other.split()) - 2), default="thing")


def time_searches(kb: q2s.KnowledgeBase, searches: Sequence[str]) -> list[Search]:
    found = []
    for keywords in searches:
        warm_up = warm_up_for(keywords, searches)
        _reset(kb, warm_up)
        timing = searcher.search(kb, keywords)
        _reset(kb, warm_up)
        completion = timed(partial(_complete, kb, keywords))
        found.append(Search(keywords, timing.seconds, completion, timing.readings, timing.cut_short))
    return found


def _counting(kb: q2s.KnowledgeBase, reading: q2s.Reading) -> tuple[str, int]:
    """The reading's SPARQL as a count, which spares a peer from sending the answers; and our count."""
    if isinstance(reading.query, Select | Ask):
        # Of a table, a peer only counts the things that it is about.
        subjects = kb.query(Count(reading.query.of))
        return subjects.sparql, int(subjects[0].label)
    if isinstance(reading.query, Count):
        return reading.sparql, int(reading.answers[0].label)
    query = re.sub(r"SELECT (DISTINCT \?\w+)", r"SELECT (COUNT(\1) AS ?total_)", reading.sparql, count=1)
    return query, len(reading.answers)


def _fault(counts: list[int], results: list[Rows]) -> str:
    return difference(counts, [int(rows[0][0]) for rows in results])


def contests(
    kb: q2s.KnowledgeBase, searches: Sequence[Search], peers: Sequence[Peer], limit: float
) -> Iterator[Contest]:
    """Our whole search against the peers' merely counting the answers of its readings."""
    for search in searches:
        if counted := [
            _counting(kb, reading) for reading in kb.interpret(search.keywords, searcher.READINGS)
        ]:
            fault = partial(_fault, [count for _, count in counted])
            outcomes = challenge(peers, [query for query, _ in counted], fault, limit)
            yield Contest(search.keywords, "Keywords", "readings", {FORM: [search.seconds]}, outcomes)


def median_ms(searches: Sequence[Search]) -> float:
    return 1e3 * median(each.seconds for each in searches)


def slow_ms(searches: Sequence[Search]) -> float:
    return 1e3 * float(np.percentile([each.seconds for each in searches], 95))


def completion_row(name: str, searches: Sequence[Search]) -> Row:
    ours = 1e3 * median(each.completion_seconds for each in searches)
    return relative(name, "ms", ours, "search", median_ms(searches), Target("<", 1 / 3))


def describe(searches: Sequence[Search]) -> str:
    readings, cut = median(each.readings for each in searches), sum(each.cut_short for each in searches)
    return f"{len(searches)} searches, median {readings:g} readings, {cut} cut short"


def lubm_rows(searches: Sequence[Search], held: Sequence[Contest]) -> list[Row]:
    return [
        *against_peers("Keywords against their queries", held, FORM, Target(">=", 3), None),
        Row(
            "Keywords, median",
            "ms",
            median_ms(searches),
            target=Target("<=", 50, False),
            note=describe(searches),
        ),
        Row("Keywords, 95th percentile", "ms", slow_ms(searches), target=Target("<=", 200, False)),
        completion_row("Completion", searches),
    ]


def wide_rows(searches: Sequence[Search], on_lubm: Sequence[Search]) -> list[Row]:
    name, target = "DBpedia-like keywords", Target("<=", 3)
    middle, base = median_ms(searches), median_ms(on_lubm)
    return [
        Row(f"{name}, median", "ms", middle, {"LUBM": base}, middle / base, target, describe(searches)),
        relative(f"{name}, 95th percentile", "ms", slow_ms(searches), "LUBM", slow_ms(on_lubm), target),
        completion_row("DBpedia-like completion", searches),
    ]
