"""The definitions of answers, scores and bindings, written out over a list of triples."""

import functools
import itertools
import math
import operator
import re
from collections import Counter

from rdflib import RDF, Literal

from q2s.model import And, Compare, Concept, Extreme, Having, Not, OneOf, Or, Related, Text, Top, Words
from summarizer.words import iri_name, split_words, stem

T_NORMS = {"product": operator.mul, "minimum": min, "lukasiewicz": lambda a, b: max(0, a + b - 1)}
T_CONORMS = {
    "probabilistic": lambda a, b: a + b - a * b,
    "maximum": max,
    "bounded": lambda a, b: min(1, a + b),
}
COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}


def stems(text):
    return Counter(map(stem, split_words(text)))


def ordinal(term, scale):
    if not isinstance(term, Literal):
        return None
    if scale == "date":
        return int(term[:10].replace("-", "")) if re.match(r"\d{4}-\d\d-\d\d", term) else None
    return float(term) if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", term) else None


def lists(query):
    match query:
        case And(parts):
            return any(map(lists, parts))
        case Or(parts):
            return all(map(lists, parts))
    return not isinstance(query, Top | Not | Compare)


class Naive:
    def __init__(self, kb, triples, t_norm="product", t_conorm="probabilistic"):
        self.triples, self.both, self.either = triples, T_NORMS[t_norm], T_CONORMS[t_conorm]
        self.nodes = {term for subject, _, object_ in triples for term in (subject, object_)}
        self.terms = self.nodes | {predicate for _, predicate, _ in triples}
        # Which IRIs go by their own name is the summarizer's choice, and the dictionary has reserved terms.
        core = kb._index.core
        self.size = len(core.dictionary)
        self.texts = {
            term: stems(term if isinstance(term, Literal) else iri_name(term))
            for term in self.nodes
            if isinstance(term, Literal) or core.text.lengths([core.dictionary.find(term)])[0]
        }
        self.score, self.ends, self.answers = map(functools.cache, (self._score, self._ends, self._answers))

    def _ends(self, term, relation, inverse=False):
        edges = ((o, p, s) if inverse else (s, p, o) for s, p, o in self.triples)
        return {end for start, predicate, end in edges if (start, predicate) == (term, relation)}

    def _answers(self, query):
        """Each answer's score."""
        among = self.terms if lists(query) else {each for each in self.nodes if not isinstance(each, Literal)}
        return {term: self.score(term, query) for term in among if self.score(term, query) is not None}

    def _any(self, scores):
        found = [score for score in scores if score is not None]
        return functools.reduce(self.either, found) if found else None

    def _score(self, term, query):
        """None unless the term is an answer."""
        match query:
            case Top():
                return 1
            case Concept(iri):
                return 1 if iri in self.ends(term, RDF.type) else None
            case OneOf(terms):
                return 1 if term in terms else None
            case Not(part):
                return 1 if self.score(term, part) is None else None
            case Compare():
                value = ordinal(term, query.scale)
                return (
                    1 if value is not None and COMPARISONS[query.operator](value, query.bound.value) else None
                )
            case Words(text):
                held, wanted = self.texts.get(term, {}), stems(text)
                fits = wanted and wanted.keys() <= held.keys()
                return math.sqrt(sum(held[each] for each in wanted) / held.total()) if fits else None
            case Text(text):
                return self._relevance(term, {frozenset(stems(each)) for each in text.split()})
            case And(parts):
                scores = [self.score(term, part) for part in parts]
                return None if None in scores else functools.reduce(self.both, scores, 1)
            case Or(parts):
                return self._any(self.score(term, part) for part in parts)
            case Related(relation, to, inverse):
                return self._any(self.score(end, to) for end in self.ends(term, relation, inverse))
        candidates = self.answers(query.of)
        values = self._measures(term, query.measure) if term in candidates else []
        if isinstance(query, Extreme):
            rivals = [value for each in candidates for value in self._measures(each, query.measure)]
            fits = values and (max if query.largest else min)(rivals) in values
        else:
            fits = any(all(COMPARISONS[b.operator](value, b.value) for b in query.bounds) for value in values)
        return candidates[term] if fits else None

    def _measures(self, term, measure):
        ends = {term}
        for step in measure.path:
            ends = {end for start in ends for end in self.ends(start, *step)}
        ends = [end for end in ends if self.score(end, measure.end) is not None]
        if measure.scale == "count":
            return [len(ends)]
        return [value for end in ends if (value := ordinal(end, measure.scale)) is not None]

    def _relevance(self, term, wanted):
        values = [o for s, _, o in self.triples if s == term and isinstance(o, Literal)]
        own = [term] if term in self.texts and not isinstance(term, Literal) else []
        texts = [self.texts[each] for each in values + own if self.texts[each]]
        shares = {
            words: max(
                (sum(map(text.get, words)) / text.total() for text in texts if words <= text.keys()),
                default=0,
            )
            for words in wanted
        }
        if not wanted or not all(shares.values()):
            return None
        idf = {
            words: math.log(1 + self.size / sum(words <= text.keys() for text in self.texts.values()))
            for words in wanted
        }
        frequency = {
            words: math.sqrt(min(1, sum(map(len, wanted)) / len(words) * shares[words])) for words in wanted
        }
        return math.prod(frequency[words] ** (idf[words] / sum(idf.values())) for words in wanted)

    def width(self, query):
        """The number of variables under a node."""
        match query:
            case Related(_, OneOf([_])):
                return 0
            case Related(_, to):
                return 1 + self.width(to)
            case And(parts) | Or(parts):
                return sum(map(self.width, parts))
            case Having(of) | Extreme(of):
                return self.width(of)
        return 0

    def rows(self, term, query):
        """The bindings of those variables. Alternatives that have none share one row."""
        if self.score(term, query) is None:
            return []
        match query:
            case _ if not self.width(query):
                return [()]
            case Related(relation, to, inverse):
                return [
                    (end, *row) for end in self.ends(term, relation, inverse) for row in self.rows(end, to)
                ]
            case And(parts):
                return [
                    sum(rows, ()) for rows in itertools.product(*(self.rows(term, part) for part in parts))
                ]
            case Or(parts):
                parts = [*filter(self.width, parts), Or(itertools.filterfalse(self.width, parts))]
                blanks = [(None,) * self.width(part) for part in parts]
                return [
                    sum([*blanks[:at], row, *blanks[at + 1 :]], ())
                    for at, part in enumerate(parts)
                    for row in self.rows(term, part)
                ]
        return self.rows(term, query.of)
