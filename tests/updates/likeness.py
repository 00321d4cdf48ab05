"""Whether two knowledge bases cannot be told apart."""

import numpy as np


def structure(kb):
    """Everything that the readers of an index can see, ids included."""
    core, rack = kb._index.plain.core, kb._index.plain.rack
    dictionary, text, postings = core.dictionary, core.text, core.postings
    ids, keys = np.arange(len(dictionary), dtype=np.int32), list(dictionary.keys())
    words = list(text.words.scan(text.words.starting_with("")))
    assert [dictionary.key(at) for at in ids.tolist()] == keys
    assert list(map(dictionary.find_key, keys)) == ids.tolist()
    return {
        "keys": (keys, dictionary.first_iri, dictionary.first_blank),
        "triples": {
            (keys[at], keys[subject], keys[value], stated)
            for at in postings.predicates.tolist()
            for subject, value, stated in zip(*postings.of(at).pairs(), postings.asserted(at), strict=True)
        },
        "postings": [
            [column.tolist() for column in postings.of(at, inverse).pairs()]
            for at in postings.predicates.tolist()
            for inverse in (False, True)
        ],
        "attributes": core.attributes,
        "degrees": dictionary.degrees(ids).tolist(),
        "ordinals": [
            np.nan_to_num(dictionary.ordinals(ids, scale), nan=-1).tolist() for scale in ("number", "date")
        ],
        "schema": rack.schema,
        "kinds": [each.tolist() for each in (rack.kinds, *rack.kind_nodes, *rack.kind_classes)],
        "tables": [each.tolist() for each in (rack.c_nodes, rack.r_edges, rack.a_edges, rack.ports)],
        "words": (words, text.word_counts.tolist(), text.lengths(ids).tolist()),
        "text": [
            (text.stems[stem], text.values_of(stem).tolist(), text.repeats_of(stem).tolist())
            for stem in map(text.stem_id, words)
        ],
        "figures": (kb.info.triples, kb.info.inferred, kb.info.individuals, kb.info.documents),
    }


def behaviour(kb, keywords):
    return {
        "triples": (set(kb.triples()), set(kb.triples(inferred=True))),
        "summary": (list(kb.summary.nodes(data=True)), list(kb.summary.edges(keys=True, data=True))),
        "readings": [kb.interpret(each, k=5).to_dict() for each in keywords],
        "completion": [kb.complete(each[:-2]) for each in keywords],
        "answers": [
            list(kb.query(f'SELECT ?x {{ ?x q2s:text "{each.split()[0]}" }}')) for each in keywords[:1]
        ],
    }


def assert_alike(updated, fresh, keywords=()):
    for look in (structure, *([lambda kb: behaviour(kb, keywords)] if keywords else [])):
        ours, theirs = look(updated), look(fresh)
        for part in ours:
            assert ours[part] == theirs[part], part
