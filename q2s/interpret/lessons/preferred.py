"""Putting first the reading that a user preferred for these very keywords."""

from dataclasses import replace

import numpy as np

from q2s.errors import QueryError
from q2s.index.lessons import Lesson
from q2s.interpret.candidates import Candidate, Found
from q2s.interpret.lessons.choices import TAUGHT
from q2s.interpret.lessons.leanings import iris_in
from q2s.interpret.reranking.outcome import Outcome
from q2s.semplore.model.json_form import from_json, parsed
from q2s.semplore.model.query import Count, Query
from q2s.semplore.model.select import Ask, Question, Select, subjects_of

#: The chance that the same keywords mean what they meant before. The other readings share the rest.
_CONFIDENCE = 0.99
#: How much cheaper than any other the preferred reading is made, if it is not so already.
_LEAD = 1.0


def _candidate(outcome: Outcome, lesson: Lesson) -> Candidate | None:
    """The preferred reading as the search found it, or else as stored. None if the graph has lost its terms."""
    try:
        query = from_json(lesson._query)
    except QueryError:  # Of a later release.
        return None
    for each in (*outcome.scored, *outcome.empties):
        if each.reading.query() == query:
            return outcome.candidate(each)
    context = outcome.context
    if any(
        context.index.core.dictionary.find_key(f"<{iri}>") is None for iri in iris_in(parsed(lesson._query))
    ):
        return None
    ids = context.evaluator.ids(subjects_of(query))
    return Candidate(lambda: query, ids, (), (), 0, bool(context.sentence.distinct))


def _form(query: Question) -> object:
    """All of a question but the things that it is about."""
    if isinstance(query, Select):
        return query.columns, query.group_by, query.order, query.limit, query.offset
    return Query if isinstance(query, Query) else type(query)


def _says_yes(candidate: Candidate) -> bool:
    query = candidate.query()
    return bool(candidate.ids is not None and len(candidate.ids)) != (isinstance(query, Ask) and query.none)


def _same_answers(one: Candidate, other: Candidate) -> bool:
    assert one.ids is not None and other.ids is not None
    if (form := _form(one.query())) != _form(other.query()):
        return False
    if form is Ask:
        return _says_yes(one) == _says_yes(other)
    return len(one.ids) == len(other.ids) and (form is Count or np.array_equal(one.ids, other.ids))


def put_first(lesson: Lesson, outcome: Outcome, k: int) -> Found:
    """If the preferred reading has no answers now, the verdict is that the graph has no such thing."""
    found, meant = outcome.found(k), _candidate(outcome, lesson)
    if meant is None:
        return found
    others = [each for each in found.candidates if not _same_answers(each, meant)]
    lead = min((each.cost - meant.cost for each in others), default=_LEAD)
    part = f"{TAUGHT}: the preferred reading", 1.0, min(lead - _LEAD, 0.0)
    meant = replace(meant, parts=(*meant.parts, part), confidence=_CONFIDENCE)
    others = [replace(each, confidence=each.confidence * (1 - _CONFIDENCE)) for each in others]
    if meant.ids is not None and not len(meant.ids) and not isinstance(meant.query(), Count | Ask):
        return found._replace(candidates=others, verdict="none", empty=meant, cut_short=False)
    return found._replace(candidates=[meant, *others][:k], verdict="answered", empty=None, cut_short=False)
