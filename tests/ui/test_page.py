"""The page as `q2s serve` serves it, in a real browser."""

import csv
import json
import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect
from serving import browser_page

#: The Cytoscape instance, which it keeps on its container.
CY = "document.querySelector('.q2s-canvas')._cyreg.cy"


@pytest.fixture(scope="module")
def tab():
    with browser_page() as page:
        yield page


@pytest.fixture
def page(tab, url):
    """The start page. No script may fail, and nothing may be requested from another server."""
    faults = []

    def watch(request):
        if not request.url.removeprefix("blob:").startswith(f"{url}/"):
            faults.append(request.url)

    tab.context.on("request", watch)
    tab.on("pageerror", note := lambda error: faults.append(error))
    # Loading is the slow part, so a page that is fit for it goes back to the start by its own link.
    if tab.url.startswith(url) and "entity=" not in tab.url and "graph=" not in tab.url:
        tab.locator(".q2s-logo").click()
    else:
        tab.goto(url)
    expect(tab.locator(".q2s-example").first).to_be_visible()
    expect(tab.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    yield tab
    expect(tab.get_by_test_id("stException")).to_have_count(0)
    tab.remove_listener("pageerror", note)
    tab.context.remove_listener("request", watch)
    assert faults == []


def search(page, keywords):
    page.get_by_role("combobox").fill(keywords)
    page.get_by_role("combobox").press("Enter")
    expect(page).to_have_title(re.compile(re.escape(keywords[:20])))
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def names(page):
    return page.locator(".q2s-answers .q2s-name")


def wait_for_nodes(page, selector, labels):
    page.wait_for_function(
        f"""([selector, labels]) => document.querySelector('.q2s-canvas')
            && {CY}.nodes(selector).map(node => node.data('label')).sort().join() == labels.sort().join()""",
        arg=[selector, labels],
    )


def test_the_start_shows_the_graph_and_examples_that_work(page, things):
    expect(page.locator(".q2s-sizes")).to_contain_text(f"{things.info.triples} triples")
    expect(page.get_by_role("application")).to_have_accessible_name(re.compile("Moon.*Planet"))
    keywords = page.locator(".q2s-keywords").first.inner_text()
    page.locator(".q2s-example").first.click()
    expect(names(page).first).to_be_visible()
    expect(page.get_by_role("combobox")).to_have_value(keywords)


def test_a_completion_is_picked_with_the_keyboard_or_the_mouse(page):
    box, options = page.get_by_role("combobox"), page.get_by_role("option")

    def type_in(text, first):
        box.press_sequentially(text)
        expect(page.get_by_role("listbox")).to_have_attribute("aria-busy", "false")
        expect(options.first).to_have_text(re.compile(first))

    type_in("guy de m", "Guy de Maupassant.*Writer.*value")
    box.press("ArrowDown")
    expect(options.first).to_have_attribute("aria-selected", "true")
    box.press("Enter")
    expect(names(page)).to_have_text(["Guy de Maupassant"])
    expect(options).to_have_count(0)

    box.clear()
    type_in("moo", "moon.*class")
    box.press("Tab")
    expect(box).to_have_value("moon ")
    type_in("sat", "Saturn")
    options.first.click()
    expect(names(page)).to_have_count(7)


def test_another_reading_shows_its_own_answers_and_root_and_back_returns(page):
    search(page, "mercury")
    badge = page.locator(".q2s-answers .q2s-badge")
    first = badge.inner_text()
    (other,) = {"City", "Planet"} - {first}
    page.locator(".q2s-reading").nth(1).click()
    expect(badge).to_have_text(other)
    wait_for_nodes(page, '[role = "root"]', [other])
    page.go_back()
    expect(badge).to_have_text(first)


def test_words_ranking_and_k(page):
    search(page, "moons satrun zzqx")
    expect(page.locator(".q2s-words .q2s-corrected")).to_contain_text("Saturn")
    expect(page.locator(".q2s-words .q2s-dropped")).to_contain_text("zzqx")
    page.get_by_role("link", name="R2").click()
    expect(page.get_by_role("link", name="R2")).to_have_attribute("aria-current", "true")
    page.get_by_role("link", name="5", exact=True).click()
    expect(page).to_have_url(re.compile("ranking=R2&k=5"))


def test_a_double_click_expands_a_node(page):
    search(page, "moons saturn")
    wait_for_nodes(page, '[role = "path"]', ["Planet", "“Saturn”"])
    position = page.evaluate(f"{CY}.nodes('[role = \"root\"]')[0].renderedPosition()")
    page.locator(".q2s-canvas").dblclick(position=position)
    wait_for_nodes(page, '[role = "added"]', ["label", "radius"])
    page.get_by_role("link", name="Collapse").click()
    wait_for_nodes(page, '[role = "added"]', [])


def test_facets_narrow_follow_survive_a_reload_and_are_undone(page):
    sentence, total = page.locator(".q2s-sentence"), page.locator(".q2s-total [role=status]")
    search(page, "moons")
    page.locator(".q2s-facets").get_by_role("link", name="Saturn 7").click()
    expect(total).to_have_text("7 answers")
    expect(sentence).to_contain_text("Saturn")
    expect(page.locator(".q2s-facets summary", has_text="orbits")).to_contain_text("7")
    page.get_by_role("link", name="Follow orbits").click()
    expect(names(page)).to_have_text(["Saturn"])

    page.reload()
    expect(names(page)).to_have_text(["Saturn"])
    expect(page.get_by_role("combobox")).to_have_value("moons")
    page.get_by_role("link", name="Undo orbits: Saturn").click()
    expect(names(page)).to_have_text(["Jupiter", "Saturn"])
    page.get_by_role("tab", name="SPARQL").click()
    expect(page.get_by_test_id("stCode")).to_contain_text(":orbits")
    page.get_by_role("link", name="Undo orbits").click()
    expect(total).to_have_text("25 answers")
    expect(page.get_by_test_id("stCode")).not_to_contain_text(":orbits")


def test_answers_come_in_pages_and_download_whole(page):
    def download(label):
        with page.expect_download() as started:
            page.get_by_role("button", name=label).click()
        return started.value.path().read_text()

    search(page, "moons")
    for span in ("11–20", "21–25"):
        page.get_by_role("link", name="Next").click()
        expect(page.locator(".q2s-pager")).to_contain_text(span)
    expect(names(page)).to_have_count(5)
    expect(page.locator(".q2s-facts").first).to_contain_text("orbits")
    assert len(list(csv.DictReader(download("CSV").splitlines()))) == 25
    assert len(json.loads(download("JSON"))["results"]["bindings"]) == 25


def test_an_entity_opens_with_its_neighbours_and_documents(page):
    search(page, "saturn")
    names(page).click()
    drawer = page.get_by_role("dialog")
    expect(drawer.locator(".q2s-documents")).to_contain_text("Ice circles Saturn.")
    expect(drawer.get_by_role("link", name="http://example.org/saturn")).to_be_visible()
    drawer.get_by_role("link", name="Rock 3").click()
    expect(drawer.locator(".q2s-title")).to_have_text("Rock 3")
    drawer.get_by_role("button", name="Close").click()
    expect(page).not_to_have_url(re.compile("entity"))


def test_labels_of_html_and_markdown_show_literally(page, odd):
    injected = page.locator("img, b, strong, a[href=page], a[href^=javascript], .katex")
    page.get_by_role("combobox").fill("quok")
    expect(page.get_by_role("listbox")).to_contain_text("quokka")
    expect(injected).to_have_count(0)
    search(page, "quokka <b>")
    expect(names(page)).to_have_text([odd])
    expect(page.locator(".q2s-badge")).to_have_text("<b>beast</b> *x*")
    expect(page.locator(".q2s-facets")).to_contain_text("**eats** <img>")
    names(page).click()
    expect(page.get_by_role("dialog").locator(".q2s-title")).to_have_text(odd)
    expect(injected).to_have_count(0)
    # The neighbour is a blank node.
    page.get_by_role("dialog").get_by_role("link").click()
    expect(page.get_by_role("dialog").locator(".q2s-title")).to_have_text(odd[7:])


def test_an_upload_is_searched_and_a_broken_one_is_explained(page):
    text = (
        b'<urn:a> a <urn:Bird> ; <http://www.w3.org/2000/01/rdf-schema#label> "Kestrel" .\n<urn:b> oops .\n'
    )
    page.locator("input[type=file]").set_input_files({"name": "birds.ttl", "mimeType": "", "buffer": text})
    page.get_by_role("button", name="Open", exact=True).click()
    expect(page.locator(".q2s-notice")).to_have_text(re.compile(r"^birds\.ttl.*2.*Skip broken", re.S))
    page.get_by_text("Skip broken statements", exact=True).click()
    page.get_by_role("button", name="Open", exact=True).click()
    expect(page.locator(".q2s-title")).to_have_text("birds.ttl")
    page.get_by_role("combobox").fill("kes")
    page.get_by_role("option", name="Kestrel").click()
    expect(names(page)).to_have_text(["Kestrel"])
    page.reload()
    expect(names(page)).to_have_text(["Kestrel"])


def test_a_phone_in_the_dark_needs_no_sideways_scrolling(page):
    page.set_viewport_size({"width": 360, "height": 740})
    page.emulate_media(color_scheme="dark")
    try:
        search(page, "quokka")
        expect(names(page)).to_be_in_viewport()
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
        names(page).click()
        expect(page.get_by_role("dialog").locator(".q2s-title")).to_have_css("color", "rgb(230, 234, 242)")
    finally:
        page.set_viewport_size({"width": 1440, "height": 900})
        page.emulate_media(color_scheme="light")


def test_eight_visitors_at_once_see_what_one_would(page, url, things):
    searches = ["moons", "saturn", "moons saturn", "moons jupiter", "planets", "mercury", "rock 3", "guy"]
    visitors = [page.context.new_page() for _ in searches]
    for visitor, keywords in zip(visitors, searches, strict=True):
        visitor.goto(f"{url}/?{urlencode({'q': keywords})}", wait_until="commit")
    for visitor, keywords in zip(visitors, searches, strict=True):
        alone = things.interpret(keywords)
        expect(visitor.locator(".q2s-meaning")).to_have_text([each.explanation for each in alone])
        expect(names(visitor)).to_have_text([each.label for each in alone[0].answers[:10]])
        visitor.close()
