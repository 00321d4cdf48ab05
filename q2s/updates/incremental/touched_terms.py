"""What a change makes of each term that it touches: its degree, its kind, and the words that find it."""

from typing import NamedTuple

import numpy as np

from q2s.index.delta.layout import ABSENT, ASSERTED, KIND, TERM, Rows
from q2s.rdf import pairs
from q2s.rdf.pairs import Values
from q2s.rdf.table import RESERVED_KEYS
from q2s.semplore.building import writer
from q2s.semplore.dictionary import DEGREE_STEPS
from q2s.updates.incremental.overlay import Overlay, spans, turned
from q2s.updates.incremental.revision import Revision
from summarizer.arrays import Flags, Ids, Integers, Ragged, locate, run_starts
from summarizer.clustering import NO_CLASS, Kind, group_by_kind
from summarizer.graph import Pairs
from summarizer.naming import label_rank
from summarizer.schema import RDF

#: A term with more triples of one relation than this is a hub. Counting which of them are asserted would cost
#: more than the change, so its degree starts from the stored one, which is within 5%.
HUB = 4096


class Kinds:
    """Every kind that the index has had since its base was built, by lasting number."""

    def __init__(self, revision: Revision) -> None:
        self._revision, delta = revision, revision.delta
        if delta:
            classes, homes = (
                Ragged(delta[f"kinds.{at}.starts"], delta[f"kinds.{at}"]) for at in Kind._fields[1:]
            )
            self.all = [
                Kind(code, classes.row(at).tolist(), homes.row(at).tolist())
                for at, code in enumerate(delta["kinds"]["code"].tolist())
            ]
            self.members: Integers = delta["kinds"]["members"]
        else:
            # A build keeps no tally of its kinds, so the first delta takes one, in one pass over a small array.
            kinds = revision.base["rack.kinds"]
            runs = run_starts(kinds)
            self.members = np.bincount(kinds[runs] + 1, np.diff(runs, append=len(kinds)), 2)[1:].astype(
                np.int64
            )
            examples = np.zeros(len(self.members) + 1, np.int64)
            examples[kinds[runs]] = runs
            self.all = [NO_CLASS, *self._group(revision.old, np.sort(examples[1:-1]))[2]]

    def _group(self, graph: Overlay, ids: Values) -> tuple[Ids, Integers, list[Kind]]:
        schema, rdf_type = self._revision.schema, self._revision.terms.find(f"<{RDF}type>")
        assert rdf_type is not None
        keys = graph.edges(rdf_type, ids)
        keys = keys[np.isin(pairs.low(keys), list(schema.classes))]
        members, classes = (end(keys).astype(np.int32) for end in (pairs.high, pairs.low))
        return group_by_kind(Pairs(members, classes, graph.states(rdf_type, keys) == ASSERTED), schema)

    def of(self, individuals: Values) -> Ids:
        """The kinds that some individuals have after the change. Those not seen before are added."""
        typed, which, found = self._group(self._revision.new, individuals)
        numbers = {kind.code: at for at, kind in enumerate(self.all)}
        for kind in found:
            if numbers.setdefault(kind.code, len(self.all)) == len(self.all):
                self.all.append(kind)
        kinds = np.zeros(len(individuals), np.int32)
        kinds[individuals.searchsorted(typed)] = np.array([numbers[kind.code] for kind in found], np.int32)[
            which
        ]
        return kinds

    def move(self, old: Ids, new: Ids) -> None:
        lost, gained = (np.bincount(each[each >= 0], minlength=len(self.all)) for each in (old, new))
        self.members = np.pad(self.members, (0, len(self.all) - len(self.members))) + gained - lost

    def living(self) -> list[int]:
        """The kinds as a fresh build would number them. That of individuals without a class is always first."""
        return [0, *sorted((np.flatnonzero(self.members[1:]) + 1).tolist(), key=lambda at: self.all[at].code)]

    def write(self) -> writer.Written:
        table, numbers, living = (
            np.zeros(len(self.all), KIND),
            np.full(len(self.all), -1, np.int32),
            self.living(),
        )
        table["code"], table["members"] = [np.uint64(kind.code) for kind in self.all], self.members
        numbers[living] = np.arange(len(living))
        written: writer.Written = {"kinds": table, "kinds.numbers": numbers}
        for name in Kind._fields[1:]:
            rows = Ragged.from_lists([getattr(kind, name) for kind in self.all])
            written[f"kinds.{name}.starts"], written[f"kinds.{name}"] = rows
        return written


class TouchedTerms(NamedTuple):
    """Rows of `TERM` for the touched terms, and those of them that are found by their IRI."""

    before: Rows
    after: Rows
    named_before: Values
    named_after: Values


def kinds_in(revision: Revision, known: Rows, ids: Integers) -> Ids:
    """The kinds of any terms, given the rows of those that differ from the base."""
    kinds: Ids = revision.base["rack.kinds"].take(ids, mode="clip").astype(np.int32)
    kinds[ids >= revision.terms.base_size] = -1
    at, found = locate(ids, np.ascontiguousarray(known["id"]))
    kinds[found] = known["kind"][at[found]]
    return kinds


def _in_base(revision: Revision, ids: Values) -> Rows:
    base, rows = revision.old.base, np.zeros(len(ids), TERM)
    stored, degrees, hubs = (
        np.zeros(len(ids), np.int64),
        np.zeros(len(ids), np.int64),
        np.zeros(len(ids), bool),
    )
    for predicate in base.postings.predicates.tolist() if len(ids) else ():
        for inverse in (False, True):
            lengths = base.lengths(predicate, ids, inverse)
            if lengths.any():
                stored += lengths
                hubs |= lengths > HUB
                edges = base.edges(predicate, ids[(lengths > 0) & ~hubs], inverse)
                asserted = edges[base.states(predicate, turned(edges, inverse)) == ASSERTED]
                degrees += spans(asserted, ids)[1]
    degrees[hubs] = np.rint(2 ** (revision.base["terms.degrees"][ids[hubs]] / DEGREE_STEPS)) - 1
    rows["id"], rows["stored"], rows["degree"] = ids, stored, degrees
    rows["kind"], rows["words"] = revision.base["rack.kinds"][ids], revision.base["text.lengths"][ids]
    return rows


def _before(revision: Revision, known: Rows) -> Rows:
    ids = revision.touched
    rows = np.zeros(len(ids), TERM)
    rows["id"], rows["kind"] = ids, -1
    at, found = locate(ids, np.ascontiguousarray(known["id"]))
    rows[found] = known[at[found]]
    untouched = ~found & (ids < revision.terms.base_size)
    rows[untouched] = _in_base(revision, ids[untouched])
    return rows


def _unlabelled(revision: Revision, graph: Overlay, rows: Rows) -> Flags:
    schema, unlabelled = revision.schema, rows["kind"] >= 0
    for label in schema.labels:
        if label_rank(schema.properties[label])[0] == 0:
            unlabelled &= graph.lengths(label, revision.touched) == 0
    return unlabelled


def word_counts(revision: Revision, ids: Values) -> tuple[Flags, Integers]:
    """Whether each term has a text or a name of its own, and the number of words in that."""
    lengths = revision.base["text.lengths"].take(ids, mode="clip") * (ids < revision.terms.base_size)
    wordy = lengths > 0
    values, text = revision.terms.index_text(ids[~wordy])
    at = ids.searchsorted(values)
    wordy[at], lengths[at] = True, text["text.lengths"]
    return wordy, lengths


def survey(revision: Revision, known: Rows, kinds: Kinds, schema_terms: Values) -> TouchedTerms:
    ids, terms = revision.touched, revision.terms
    before = _before(revision, known)
    after = before.copy()
    for keys, was, now in revision.differences.values():
        for end in (pairs.high, pairs.low):
            at = ids.searchsorted(end(keys))
            np.add.at(after["stored"], at, (now != ABSENT).astype(np.int64) - (was != ABSENT))
            np.add.at(after["degree"], at, (now == ASSERTED).astype(np.int64) - (was == ASSERTED))
    after["degree"] = after["degree"].clip(0, after["stored"])
    literal, present = terms.are_literals(ids.astype(np.int32)), after["stored"] > 0
    kept = [*revision.old.base.postings.predicates.tolist(), *map(terms.find, RESERVED_KEYS)]
    after["used"] = present | np.isin(ids, np.array(kept))

    data = ~pairs.contains(schema_terms, ids) & ~literal
    after["kind"][data] = -1
    after["kind"][data & present] = kinds.of(ids[data & present])
    kinds.move(before["kind"], after["kind"])

    old, new = _unlabelled(revision, revision.old, before), _unlabelled(revision, revision.new, after)
    asked, wordy, lengths = literal | old | new, np.zeros(len(ids), bool), np.zeros(len(ids), np.int64)
    wordy[asked], lengths[asked] = word_counts(revision, ids[asked])
    after["words"] = lengths * (new | (literal & present))
    return TouchedTerms(before, after, ids[old & wordy], ids[new & wordy])
