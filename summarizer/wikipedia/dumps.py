"""A `pages-articles` XML dump, one page at a time."""

import re
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree

from summarizer.wikipedia.records import Batch, WikipediaError, capitalised, tidy
from summarizer.wikipedia.wikitext import disambiguates, links_in, redirects_to_section

#: Every wiki knows these beside the names in its own language.
_NAMESPACES = ("file", "image", "category", "template", "wikipedia", "wp", "help", "user", "talk", "media")
_FIRST_TARGET = re.compile(r"\[\[([^\]|#]+)")


class Dump:
    def __init__(self, stream: IO[bytes], name: str) -> None:
        self._stream, self._name = stream, name
        self._namespaces: set[str] = set(_NAMESPACES)
        #: Known once the first page has been read.
        self.edition = ""

    def _read_site(self, site: ElementTree.Element) -> None:
        self._namespaces.update(each.text.lower() for each in site.iterfind(".//{*}namespace") if each.text)
        if found := re.search(r"//([a-z-]+)\.wikipedia\.org", site.findtext("{*}base", "")):
            self.edition = found[1]

    def records(self) -> Iterator[ElementTree.Element]:
        """The pages. Each is emptied when the next is asked for, which keeps memory flat."""
        try:
            events = ElementTree.iterparse(self._stream, ("start", "end"))
            _, root = next(events)
            if root.tag.rpartition("}")[2] != "mediawiki":
                raise WikipediaError(f"{self._name} is XML, but not a MediaWiki dump such as pages-articles.")
            for event, element in events:
                tag = element.tag.rpartition("}")[2] if event == "end" else ""
                if tag == "siteinfo":
                    self._read_site(element)
                elif tag == "page":
                    yield element
                    root.clear()
        except ElementTree.ParseError as error:
            raise WikipediaError(
                f"{self._name} is damaged or cut short: {error}. Download it again."
            ) from None

    def add(self, page: ElementTree.Element, batch: Batch) -> None:
        title = tidy(page.findtext("{*}title", ""))
        if not title or page.findtext("{*}ns", "0").strip() != "0":
            return
        revisions = page.findall("{*}revision/{*}text")
        source = (revisions[-1].text or "") if revisions else ""
        redirect = page.find("{*}redirect")
        if redirect is not None:
            # Dumps before 2012 mark a redirect without naming its target.
            linked = _FIRST_TARGET.search(source)
            if target := redirect.get("title") or (linked and capitalised(tidy(linked[1]))):
                batch.redirects[title, target] = "section" if redirects_to_section(source) else "page"
        elif title.endswith("(disambiguation)") or disambiguates(source, self.edition):
            batch.pages[title] = "disambiguation"
        else:
            batch.pages[title] = "article"
            batch.anchors.update(links_in(source, self._namespaces))
