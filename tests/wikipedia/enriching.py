"""Enrichment as the tests see it."""

from typing import NamedTuple

import q2s
from q2s.index.wikipedia.alias_table import AliasTable
from q2s.index.wikipedia.enrichment import Enrichment, enrich


class Enriched(NamedTuple):
    kb: q2s.KnowledgeBase
    report: Enrichment
    #: Each alias's text, with the key of what it stands for.
    aliases: dict[str, str]


def enriched(kb, sources, cache, **options):
    """A new knowledge base in memory; the one given stays as it is."""
    stored, report = enrich(kb._index.stored, sources, cache=cache, **options)
    aliases = {alias.text: alias.target for alias in AliasTable(stored.arrays)}
    return Enriched(q2s.KnowledgeBase(stored, None), report, aliases)
