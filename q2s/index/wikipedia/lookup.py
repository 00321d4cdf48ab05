"""One enrichment's work: an index's individuals to articles, and the articles' names to aliases."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from q2s.index.snapshot import Index
from q2s.index.wikipedia.alias_table import Alias
from q2s.index.wikipedia.individuals import Things
from summarizer.wikipedia.articles import Articles
from summarizer.wikipedia.cache import Cache
from summarizer.wikipedia.live import LiveWiki
from summarizer.wikipedia.matching import Thing, match, titles_for
from summarizer.wikipedia.quality import names_of
from summarizer.wikipedia.records import Progress, WikipediaError, unqualified
from summarizer.wikipedia.sources import Site, check_file, read_files
from summarizer.words import split_words

#: Individuals or articles between two reports of progress.
_REPORTED = 500


class Lookup:
    def __init__(self, index: Index, cache: Cache, offline: bool, progress: Progress) -> None:
        self._index, self._cache, self._offline, self._progress = index, cache, offline, progress
        self.aliases: list[Alias] = []
        self.looked_up: set[int] = set()
        self.matched: set[int] = set()
        self.cut_short = False
        self.warnings: list[str] = []

    def in_files(self, paths: Sequence[Path], budget: int | None) -> None:
        for path in paths:  # A misspelt last file should not be found hours later.
            check_file(self._cache, path, self._offline)
        for edition, files in read_files(self._cache, paths, self._progress).items():
            things, articles = (
                Things(self._index, edition),
                Articles(self._cache, files, any_case=not edition),
            )
            matched = match(articles, self._within(things, budget))
            self._collect(things, articles, matched)
            # Each table is meant to match, but not each part of a dump.
            examples = {
                path: title
                for source, path in ({} if edition else files).items()
                if (title := self._cache.unmatched_title(source, matched))
            }
            for path, title in examples.items():
                self._warn_of_no_match(f"{path}, such as {title!r},")
            if not matched and not examples:
                self._warn_of_no_match(", ".join(map(str, files.values())))

    def _warn_of_no_match(self, source: str) -> None:
        self.warnings.append(
            f"No title in {source} matches the label of an individual that was looked up, so it adds no names."
        )

    def in_wiki(self, site: Site, contact: str, budget: int, anchors: int) -> None:
        wiki = LiveWiki(self._cache, site.url, contact, self._progress)
        things, articles = Things(self._index, site.edition), Articles(self._cache, [wiki.source])
        before = set(self.looked_up)
        chosen = list(self._within(things, budget))
        titles = list(dict.fromkeys(title for thing in chosen for title, _ in titles_for(thing)))
        if not self._offline:
            wiki.fetch(titles)
        elif unasked := set(self._cache.unasked(wiki.source, titles)):
            chosen = [
                thing for thing in chosen if unasked.isdisjoint(title for title, _ in titles_for(thing))
            ]
            if not chosen:
                raise WikipediaError(
                    f"The cache has nothing from {site.url} for this data. Run once without --offline, "
                    "or name another cache with --wiki-cache."
                )
            self.looked_up, self.cut_short = before | {thing.id for thing in chosen}, True
        matched = match(articles, chosen)
        if anchors and not self._offline:
            wiki.sample_anchors({article: articles.redirects(article) for article in matched}, anchors)
        self._collect(things, articles, matched)
        if not matched:
            self._warn_of_no_match(site.url)
        if wiki.lacked_address:
            self.warnings.append(
                "The contact is no e-mail address or URL, and Wikimedia may block a caller that it cannot "
                "reach. Give one with --contact or Q2S_CONTACT."
            )

    def _within(self, things: Things, budget: int | None) -> Iterator[Thing]:
        """The most prominent things that the budget allows."""
        individuals = int((self._index.rack.kinds >= 0).sum())
        total, every = min(budget or individuals, individuals), things.by_prominence()
        for done, thing in enumerate(islice(every, budget)):
            if done % _REPORTED == 0:
                self._progress("Looking up names", done, total)
            self.looked_up.add(thing.id)
            yield thing
        self.cut_short |= next(every, None) is not None

    def _targets(self, things: Things, meant: list[Thing]) -> Iterator[tuple[str, str, str]]:
        """An article's things as label, attribute and target: by a label that only they have, or one by one."""
        core, ids = self._index.core, {thing.id for thing in meant}
        key = core.dictionary.key
        for thing in meant:
            label = next(iter(things.names(thing.id)), thing.link or "")
            for attribute, value in things.labels(thing.id):
                owners = core.postings.of(attribute, inverse=True).targets_of(value)
                if len(owners) <= len(ids) and ids.issuperset(owners.tolist()):
                    yield label, key(attribute), key(value)
                    break
            else:
                if key(thing.id)[0] == "<":  # SPARQL cannot name a blank node.
                    yield label, "", key(thing.id)

    def _collect(self, things: Things, articles: Articles, matched: dict[str, list[Thing]]) -> None:
        for done, (article, meant) in enumerate(matched.items()):
            if done % _REPORTED == 0:
                self._progress("Choosing aliases", done, len(matched))
            self.matched.update(thing.id for thing in meant)
            own = {
                tuple(split_words(unqualified(name))) for thing in meant for name in things.names(thing.id)
            }
            own |= {tuple(split_words(name)) for thing in meant for name in things.names(thing.id)} | {()}
            names = [name for name in names_of(articles, article) if tuple(split_words(name[0])) not in own]
            for target in dict.fromkeys(self._targets(things, meant)):
                self.aliases += (Alias(*name, *target) for name in names)
