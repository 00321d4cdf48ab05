"""From an index and some triples to add and remove, to the next state of the index."""

from typing import NamedTuple

import numpy as np

from q2s.errors import SourceError
from q2s.index import storage
from q2s.index.building import Progress
from q2s.index.delta.layout import ABSENT, ASSERTED, PREFIX, TERM, TRIPLE, NeedsRebuild, Rows, prefixed, under
from q2s.index.snapshot import Index
from q2s.index.storage import Stored
from q2s.rdf import pairs
from q2s.rdf.inference.entailment import CONVENTIONS
from q2s.rdf.table import TripleTable
from q2s.semplore.building import writer
from q2s.updates.compaction import compact
from q2s.updates.incremental.axioms import Axioms
from q2s.updates.incremental.entailment import Entailment
from q2s.updates.incremental.guard import Guard
from q2s.updates.incremental.overlay import Base, Overlay, Relations
from q2s.updates.incremental.revision import Difference, Revision
from q2s.updates.incremental.summary import revise_summary
from q2s.updates.incremental.terms import Terms, write_added
from q2s.updates.incremental.text import revise_text
from q2s.updates.incremental.touched_terms import Kinds, survey
from summarizer.arrays import Ids, Integers, locate

#: Every update rewrites the delta, so it is folded into the base once it has this share of the base's triples,
#: or so many if that is more. Added text counts as a triple for every so many characters.
DELTA_SHARE, DELTA_ANYWAY, CHARACTERS_A_TRIPLE = 0.02, 20_000, 200


class Outcome(NamedTuple):
    stored: Stored
    #: Asserted triples that were not there before, and those that were.
    added: int
    removed: int
    #: Whether some triple to remove was not asserted.
    missed: bool
    #: Why the index was rebuilt, if it was.
    rebuilt: str


def _relations(table: TripleTable, keys: list[str], terms: Terms) -> Relations:
    """The triples whose terms all have ids."""
    ids = np.array([-1 if at is None else at for at in map(terms.find, keys)], np.int64)
    cells = ids[np.column_stack(table.triples)]
    subjects, predicates, objects = cells[(cells >= 0).all(axis=1)].T
    rows = np.sort(pairs.pack(predicates, np.arange(len(predicates))))
    return {at: pairs.union([pairs.pack(subjects[each], objects[each])]) for at, each in pairs.groups(rows)}


def _moved(ids: Integers, base_size: int, added: Ids) -> Ids:
    moved = ids.astype(np.int32)
    moved[ids >= base_size] = added[ids[ids >= base_size] - base_size]
    return moved


def _with_moved(rows: Rows, base_size: int, added: Ids) -> Rows:
    """Rows of `TRIPLE` or `TERM`, given a new id for each added term, in the same order."""
    rows = rows.copy()
    for column in ("subject", "object") if rows.dtype == TRIPLE else ("id",):
        rows[column] = _moved(rows[column], base_size, added)
    return rows


def _check_size(stored: Stored, terms: Terms, triples: int) -> None:
    size = triples + sum(map(len, terms.places)) / CHARACTERS_A_TRIPLE
    if size > max(DELTA_SHARE * len(stored.arrays["subjOf.targets"]), DELTA_ANYWAY):
        raise NeedsRebuild("the changes since the last build are many")


def _revision(stored: Stored, terms: Terms, old: Overlay, new: Overlay, changed: Relations) -> Revision:
    _check_size(stored, terms, sum(map(len, changed.values())))
    if any(at >= terms.base_size for at in changed) or any(f"<{iri}>" in terms.places for iri in CONVENTIONS):
        raise NeedsRebuild("a property came into use")
    if stored.facts["infer"]:
        new, changed = Entailment(Axioms(terms.base, old.base.postings), terms).follow(old, new, changed)
    differences = {}
    for predicate, keys in changed.items():
        was, now = old.states(predicate, keys), new.states(predicate, keys)
        if (differs := was != now).any():
            differences[predicate] = Difference(keys[differs], was[differs], now[differs])
    return Revision(stored.arrays, under(PREFIX, stored.arrays), terms, old, new, differences)


def _without_unused(terms: Terms, triples: Rows, rows: Rows, text: writer.Written) -> writer.Written:
    """The arrays that hold added terms' ids, renumbered without those that no triple has any more."""
    size = terms.base_size
    rows = rows[rows["used"] | (rows["id"] < size)]
    used = np.zeros(len(terms.places), bool)
    used[rows["id"][rows["id"] >= size] - size] = True
    ids = (size - 1 + used.cumsum()).astype(np.int32)
    places = {
        key: place for (key, place), kept in zip(terms.places.items(), used.tolist(), strict=True) if kept
    }
    return {
        **prefixed("added.", write_added(places)),
        **text,
        "text.values": _moved(text["text.values"], size, ids),
        "triples": _with_moved(triples, size, ids),
        "terms": _with_moved(rows, size, ids),
    }


def _with_delta(stored: Stored, revision: Revision) -> Stored:
    terms, triples = revision.terms, revision.new.rows()
    known = _with_moved(revision.delta.get("terms", np.zeros(0, TERM)), terms.base_size, terms.moved)
    _check_size(stored, terms, max(len(triples), len(known)))
    guard = Guard(revision)
    guard.check_triples()
    kinds = Kinds(revision)
    touched = survey(revision, known, kinds, guard.schema_terms)
    rows = known[~locate(known["id"], revision.touched)[1]]
    rows = np.insert(rows, rows["id"].searchsorted(touched.after["id"]), touched.after)
    delta = revise_summary(revision, touched, kinds, known, rows)
    guard.check_summary(delta)
    delta |= kinds.write() | _without_unused(terms, triples, rows, revise_text(revision, rows))

    facts = stored.facts | {"individuals": int(kinds.members.sum())}
    for _, was, now in revision.differences.values():
        stated = int((now == ASSERTED).sum() - (was == ASSERTED).sum())
        facts["triples"] += stated
        facts["inferred"] += int((now != ABSENT).sum() - (was != ABSENT).sum()) - stated
    revised = stored._replace(arrays={**stored.arrays, **prefixed(PREFIX, delta)}, facts=facts)
    index = Index(revised)
    guard.check_individuals(int(kinds.members[1:].sum()), index)
    guard.check_labels(len(triples), index)
    return revised


def apply(
    stored: Stored, adding: TripleTable, removing: TripleTable, rebuild: bool, progress: Progress
) -> Outcome:
    """Remove, then add. If that changes nothing and no rebuild is due, the outcome holds `stored` itself."""
    delta, adding_keys = under(PREFIX, stored.arrays), adding.keys.to_pylist()
    terms = Terms(stored.arrays, under("added.", delta), adding_keys)
    rows = _with_moved(delta.get("triples", np.zeros(0, TRIPLE)), terms.base_size, terms.moved)
    old = Overlay.of_rows(Base(stored.arrays), rows)
    additions = _relations(adding, adding_keys, terms)
    removals = _relations(removing, removing.keys.to_pylist(), terms)
    matched = sum(int((old.states(at, keys) == ASSERTED).sum()) for at, keys in removals.items())
    missed = matched < len(np.unique(np.column_stack(removing.triples), axis=0))
    changes = {}
    for predicate in additions.keys() | removals.keys():
        keys = pairs.union([each.get(predicate, pairs.EMPTY) for each in (additions, removals)])
        wanted = pairs.contains(additions.get(predicate, pairs.EMPTY), keys)
        if (differs := wanted != (old.states(predicate, keys) == ASSERTED)).any():
            changes[predicate] = keys[differs], np.where(wanted[differs], ASSERTED, ABSENT).astype(np.int8)
    added, removed = (sum(int((now == at).sum()) for _, now in changes.values()) for at in (ASSERTED, ABSENT))
    if not changes and not (rebuild and delta):
        return Outcome(stored, 0, 0, missed, "")
    if stored.facts["triples"] + added == removed:
        raise SourceError(
            "That would remove every triple, and an index needs at least one. Nothing was changed."
        )
    if changes:
        stored = stored._replace(facts=stored.facts | {"updates": stored.facts.get("updates", 0) + 1})
    new, reason = old.with_states(changes), "that was asked for"
    if not rebuild:
        try:
            revision = _revision(stored, terms, old, new, {at: keys for at, (keys, _) in changes.items()})
            return Outcome(_with_delta(stored, revision), added, removed, missed, "")
        except NeedsRebuild as need:
            reason = str(need)
    # New checksums would vouch for whatever damage the old files have.
    storage.verify(stored)
    return Outcome(compact(stored, new, terms, progress), added, removed, missed, reason)
