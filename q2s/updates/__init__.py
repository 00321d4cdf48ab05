"""Changing an index at a cost that follows the change (Semplore 2009, section 4.3).

The base arrays never change. One cumulative delta says how the graph differs from them:

    changes -> terms -> overlay -> entailment -> guard -> touched_terms -> summary, text -> delta

A writer works in *lasting* ids: the base's, followed by those of added terms. A reader gets from `q2s.index.delta` the
ids, and so the results, of a fresh build. What a delta cannot express is left to `compaction`.
"""
