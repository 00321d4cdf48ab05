"""A running wiki into the cache: only the titles that the cache cannot answer for are asked."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any
from urllib.parse import quote, unquote

from summarizer.wikipedia.cache import Cache
from summarizer.wikipedia.records import Batch, Progress, WikipediaError
from summarizer.wikipedia.wikitext import links_in

if TYPE_CHECKING:
    from summarizer.wikipedia.client import Client

#: The API's limit on titles in a request, and on pages whose source one reply holds.
MOST_TITLES = 50
#: Servers refuse a URL beyond some 8,000 bytes, which 50 titles in a non-Latin script can pass.
_LONGEST_QUERY = 6000
#: An e-mail address or a URL, or a user's page in the form that Wikimedia also takes: "wikipedia:de; User:Name".
_ADDRESS = re.compile(r"\S@\S+\.\w|https?://\S|\bwww\.\S|\.[a-z]{2,}/|\bUser:\S", re.IGNORECASE)


def _requests(titles: Iterable[str]) -> Iterator[list[str]]:
    group: list[str] = []
    size = 0
    for title in titles:
        length = len(quote(f"{title}|", safe=""))
        if len(group) == MOST_TITLES or size + length > _LONGEST_QUERY:
            yield group
            group, size = [], 0
        group.append(title)
        size += length
    if group:
        yield group


def _pages(reply: dict[str, Any]) -> Iterable[dict[str, Any]]:
    """A wiki from before `formatversion` keys its pages by id."""
    pages = reply.get("pages", [])
    return pages.values() if isinstance(pages, dict) else list(pages)


def read_replies(asked: Sequence[str], replies: Iterable[dict[str, Any]]) -> Batch:
    """What the replies to one request say. Every title asked is accounted for, if only as a miss."""
    batch = Batch()
    for reply in replies:
        for each in (*reply.get("normalized", ()), *reply.get("converted", ())):
            title = unquote(each["from"]) if each.get("fromencoded") else each["from"]
            batch.redirects[title, each["to"]] = "spelling"
        for each in reply.get("redirects", ()):
            batch.redirects[each["from"], each["to"]] = "section" if each.get("tofragment") else "page"
        batch.pages.update((each["title"], "missing") for each in reply.get("interwiki", ()))
        for page in _pages(reply):
            title = page["title"]
            if "missing" in page or "invalid" in page or page.get("ns") != 0:
                batch.pages[title] = "missing"
            elif "disambiguation" in page.get("pageprops", ()):  # Its value is the empty string.
                batch.pages[title] = "disambiguation"
            else:  # Only one of the replies has a page's properties.
                batch.pages.setdefault(title, "article")
            for each in page.get("redirects", ()):
                if each.get("ns") == 0:
                    batch.redirects[each["title"], title] = "section" if each.get("fragment") else "page"
    answered = batch.pages.keys() | {title for title, _ in batch.redirects}
    batch.pages.update((title, "missing") for title in asked if title not in answered)
    return batch


class LiveWiki:
    def __init__(self, cache: Cache, url: str, contact: str, progress: Progress) -> None:
        self._cache, self._url, self._contact, self._progress = cache, url, contact, progress
        self.source = cache.begin(url).id
        #: Whether requests went out with a contact that gives no way to reach the user.
        self.lacked_address = False

    @contextmanager
    def _connected(self) -> Iterator["Client"]:
        if not self._contact.strip():
            raise WikipediaError(
                f"Names from your data would be sent to {self._url}, and its operators ask who is calling. Give "
                "an e-mail address or a URL with --contact or Q2S_CONTACT, or use --offline."
            )
        self.lacked_address = not _ADDRESS.search(self._contact)
        from summarizer.wikipedia.client import Client

        with closing(Client(self._url, self._contact, self._progress)) as client:
            try:
                yield client
            except (KeyError, TypeError, AttributeError) as error:
                raise WikipediaError(
                    f"{self._url} sent a reply in a form unknown to q2s ({error!r})."
                ) from None

    def fetch(self, titles: Sequence[str]) -> None:
        """Have each title's article and all its redirects in the cache, or the fact that it has none."""
        groups = list(_requests(self._cache.unasked(self.source, titles)))
        if not groups:
            return
        done, total = 0, sum(map(len, groups))
        stage = f"Asking the wiki for {total:,} titles in {len(groups):,} requests or more"
        with self._connected() as client:
            for group in groups:
                self._progress(stage, done, total)
                replies = client.query(
                    titles="|".join(group),
                    redirects=1,
                    converttitles=1,
                    prop="redirects|pageprops",
                    ppprop="disambiguation",
                    rdprop="title|fragment",
                    rdnamespace=0,
                    rdlimit="max",
                )
                self._cache.add(self.source, read_replies(group, replies))
                done += len(group)
        self._progress(stage, total, total)

    def sample_anchors(self, redirects: Mapping[str, Sequence[str]], pages: int) -> None:
        """Have the texts of the links to each article, or to its redirects, from up to so many linking pages."""
        wanted = [article for article in redirects if self._cache.sampled(self.source, article) < pages]
        if not wanted:
            return
        stage = f"Reading links to {len(wanted):,} articles"
        with self._connected() as client:
            for done, article in enumerate(wanted):
                self._progress(stage, done, len(wanted))
                titles, batch = {article, *redirects[article]}, Batch()
                for source in _linking_pages(client, article, pages):
                    batch.anchors.update(
                        {(article, text) for title, text in links_in(source) if title in titles}
                    )
                self._cache.add_sample(self.source, article, pages, batch)
        self._progress(stage, len(wanted), len(wanted))


def _linking_pages(client: "Client", article: str, most: int) -> Iterable[str]:
    """The source of the first pages that link to an article."""
    sources: dict[str, str] = {}
    for reply in client.query(
        generator="backlinks",
        gbltitle=article,
        gblnamespace=0,
        gblfilterredir="nonredirects",
        gbllimit=min(most, MOST_TITLES),
        prop="revisions",
        rvprop="content",
        rvslots="main",
    ):
        for page in _pages(reply):
            for revision in page.get("revisions", ()):
                if len(sources) < most:
                    sources[page["title"]] = (
                        revision.get("slots", {}).get("main", revision).get("content", "")
                    )
        if len(sources) == most:
            break
    return sources.values()
