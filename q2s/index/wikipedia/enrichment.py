"""Wikipedia enrichment (Q2Semantic, section 3.3): from an index to the same index with further names.

An index is written only once every source has been read, so a failure leaves it as it was.
"""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from q2s.errors import SourceError
from q2s.index.cache import cache_folder
from q2s.index.snapshot import Index
from q2s.index.storage import Stored
from q2s.index.wikipedia.alias_table import AliasTable, with_aliases

WikiSource = str | PathLike[str]

#: Individuals that a running wiki is asked about unless the user says otherwise: a few hundred requests.
LIVE_BUDGET = 5000


@dataclass(frozen=True)
class Enrichment:
    """What one enrichment did."""

    #: Individuals that were looked up, and those of them that have an article.
    looked_up: int
    matched: int
    #: Aliases that the index did not have before.
    added: int
    #: Whether individuals were left out: by the budget or, offline, for not being in the cache.
    cut_short: bool
    #: Complete sentences, such as that a source matched nothing.
    warnings: tuple[str, ...] = ()

    @property
    def missed(self) -> int:
        """Individuals that were looked up and have no article."""
        return self.looked_up - self.matched


def default_cache() -> Path:
    """`wiki_cache/` in a checkout, unless `Q2S_CACHE` is set; otherwise in the user's cache folder."""
    root = Path(__file__).resolve().parents[3]
    in_checkout = (root / "wiki_cache").is_dir() and (root / "pyproject.toml").is_file()
    return (
        root / "wiki_cache"
        if in_checkout and not os.environ.get("Q2S_CACHE")
        else cache_folder() / "wikipedia"
    )


def enrich(
    stored: Stored,
    sources: WikiSource | Iterable[WikiSource],
    *,
    contact: str | None = None,
    budget: int | None = None,
    anchors: int = 0,
    offline: bool = False,
    cache: str | PathLike[str] | None = None,
    progress: Callable[[str, int, int], None] | None = None,
    endpoint: str | None = None,
) -> tuple[Stored, Enrichment]:
    """An index with the names that the sources have for its individuals, beside any aliases that it had.

    A source is a dump, a table, a Wikipedia's language code or a wiki's URL. `budget` is how many individuals
    are looked up, `anchors` how many linking pages a running wiki is asked for per article, and `offline`
    lets the cache stand in for a wiki or for a file that is gone. `endpoint` holds the index's relations.
    """
    # Imported here, so that a search can name `Enrichment` without loading any of this.
    from q2s.index.wikipedia.lookup import Lookup
    from summarizer.wikipedia.cache import open_cache
    from summarizer.wikipedia.records import WikipediaError
    from summarizer.wikipedia.sources import site_of

    listed = [sources] if isinstance(sources, str | PathLike) else list(sources)
    if not listed:
        raise SourceError("Give a source: a dump, a table, a language code such as en, or a wiki's URL.")
    if budget is not None and (not isinstance(budget, int) or budget < 1):
        raise SourceError(f"The budget must be a whole number from 1 up, not {budget!r}.")
    if not isinstance(anchors, int) or anchors < 0 or anchors == 1:
        raise SourceError(f"anchors must be 0, or 2 or more since one link proves nothing; not {anchors!r}.")
    try:
        with open_cache(default_cache() if cache is None else Path(cache)) as opened:
            lookup = Lookup(Index(stored, endpoint), opened, offline, progress or (lambda *_: None))
            sites = [site_of(source) for source in listed]
            lookup.in_files(
                [Path(each) for each, site in zip(listed, sites, strict=True) if not site], budget
            )
            for site in filter(None, sites):
                lookup.in_wiki(
                    site, contact or os.environ.get("Q2S_CONTACT", ""), budget or LIVE_BUDGET, anchors
                )
    except WikipediaError as error:
        raise SourceError(str(error)) from None
    enriched = with_aliases(stored, lookup.aliases)
    added = len(AliasTable(enriched.arrays)) - len(AliasTable(stored.arrays))
    if warnings := tuple(dict.fromkeys(lookup.warnings)):
        # A build has no other way to report them.
        enriched = enriched._replace(
            facts={**stored.facts, "warnings": [*stored.facts["warnings"], *warnings]}
        )
    return enriched, Enrichment(len(lookup.looked_up), len(lookup.matched), added, lookup.cut_short, warnings)
