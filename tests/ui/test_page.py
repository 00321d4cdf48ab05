"""The page as `q2s serve` serves it, in a real browser."""

import csv
import json
import re
import sys
from urllib.parse import urlencode

import httpx
import pytest
from playwright.sync_api import expect
from serving import PUBLIC_HOST, browser_page, free_port, nginx, serving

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
    if tab.url.startswith(url) and not re.search("(entity|graph|lang)=", tab.url):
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


def choose(page, words):
    """Pick the first reading whose sentence has some words, be it folded away."""
    expect(page.locator(".q2s-sentence")).to_be_visible()
    readings = page.locator(".q2s-reading", has_text=re.compile(words))
    # A sole reading is not offered as a choice.
    if readings.count():
        readings.first.dispatch_event("click")
    expect(page.locator(".q2s-sentence")).to_have_text(re.compile(words))


def open_tab(page, name):
    link = page.get_by_role("navigation", name="Views").get_by_role("link", name=name, exact=True)
    link.click()
    expect(link).to_have_attribute("aria-current", "page")


def column(page, number):
    return page.locator(f".q2s-table td:nth-child({number})")


def download(page, label):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.path().read_text()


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
    expect(page.locator(".q2s-coverage")).to_contain_text("from 1900-05-01 to 1956-05-01")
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
    choose(page, other.lower())
    expect(badge).to_have_text(other)
    wait_for_nodes(page, '[role = "root"]', [other])
    page.go_back()
    expect(badge).to_have_text(first)


def test_words_ranking_and_k(page):
    search(page, "moons satrun zzqx")
    # A word that matches nothing may leave the search without an answer.
    choose(page, "Saturn")
    expect(page.locator(".q2s-words .q2s-corrected")).to_contain_text("Saturn")
    expect(page.locator(".q2s-words .q2s-dropped")).to_contain_text("zzqx")
    page.get_by_text("Settings").click()
    page.get_by_role("link", name="R2", exact=True).click()
    # While the page is redrawn, the old heading may stand twice.
    expect(page.locator(".q2s-verdict")).to_have_text([re.compile("R2")])
    page.get_by_text("Settings").click()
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
    open_tab(page, "SPARQL")
    expect(page.locator("textarea")).to_have_value(re.compile(":orbits"))
    page.get_by_role("link", name="Undo orbits").click()
    expect(total).to_have_text("25 answers")
    expect(page.locator("textarea").first).not_to_have_value(re.compile(":orbits"))


def test_answers_come_in_pages_and_download_whole(page):
    search(page, "moons")
    for span in ("11–20", "21–25"):
        page.get_by_role("link", name="Next").click()
        expect(page.locator(".q2s-pager")).to_contain_text(span)
    expect(names(page)).to_have_count(5)
    expect(page.locator(".q2s-facts").first).to_contain_text("orbits")
    assert len(list(csv.DictReader(download(page, "CSV").splitlines()))) == 25
    assert len(json.loads(download(page, "JSON"))["results"]["bindings"]) == 25


def test_a_table_is_sorted_gains_and_loses_columns_and_downloads_as_shown(page):
    search(page, "volcanoes")
    open_tab(page, "Table")
    table = page.locator(".q2s-table")
    table.get_by_role("link", name="Volcano", exact=True).click()
    expect(column(page, 1)).to_have_text(
        [f"Mount {each}" for each in "Ay Bee Dee Em Ess Jay Kay Oh Zed".split()]
    )
    table.get_by_role("link", name="Height", exact=True).click()
    expect(table.locator("tbody tr").first).to_have_text(re.compile("Mount Ess.*14,600"))
    for name in ("Eruption", "Island"):
        table.get_by_role("link", name=f"Remove {name}").click()
        expect(table.locator("thead")).not_to_contain_text(name)
    page.get_by_text("Add a column").click()
    page.locator(".q2s-columns").get_by_role("link", name="latitude").click()
    expect(column(page, 3).first).to_have_text("44.5")
    rows = list(csv.reader(download(page, "CSV").splitlines()))
    assert (rows[:2], len(rows)) == ([["Volcano", "Height", "Latitude"], ["Mount Ess", "14600", "44.5"]], 10)


def test_places_come_as_a_map_and_dates_as_a_timeline(page):
    def positions(axis):
        dots = page.locator(".q2s-plot circle")
        expect(dots).to_have_count(9)
        found = dots.evaluate_all(
            f"all => all.map(dot => [+dot.getAttribute('{axis}'), dot.parentNode.textContent])"
        )
        return [name.split(":")[0] for _, name in sorted(found)]

    search(page, "volcanoes")
    expect(page.locator(".q2s-map path").first).to_be_visible()
    assert positions("cy")[::8] == ["Mount Ess", "Mount Kay"]
    open_tab(page, "Timeline")
    expect(page.locator(".q2s-timeline")).to_be_visible()
    assert positions("cx")[::8] == ["Mount Kay", "Mount Ess"]
    page.locator(".q2s-plot circle").first.click()
    expect(page.get_by_role("dialog").locator(".q2s-title")).to_have_text("Mount Kay")


def test_a_map_is_dragged_and_zoomed_and_its_dots_still_open(page):
    def middle(name):
        box = page.locator(".q2s-map a", has_text=name).locator("circle").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def apart():
        return middle("Mount Jay")[0] - middle("Mount Em")[0]

    search(page, "volcanoes")
    (x, y), before = middle("Mount Em"), apart()
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 60, y - 30, steps=3)
    page.mouse.up()
    assert middle("Mount Em") == pytest.approx((x + 60, y - 30), abs=1)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -150)
    page.keyboard.up("Control")
    expect(page.locator(".q2s-map circle")).not_to_have_count(9)
    assert middle("Mount Em") == pytest.approx((x + 60, y - 30), abs=2)
    assert apart() == pytest.approx(2 * before, abs=1)
    page.get_by_role("button", name="Zoom out").click()
    assert apart() == pytest.approx(before, abs=1)
    page.get_by_role("button", name="Show all places").click()
    assert middle("Mount Em") == pytest.approx((x, y), abs=1)
    expect(page.get_by_role("dialog")).to_have_count(0)
    # A hand is never quite still.
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 2, y)
    page.mouse.up()
    expect(page.get_by_role("dialog").locator(".q2s-title")).to_have_text("Mount Em")


def test_a_claim_about_all_that_fails_lists_its_exceptions(page):
    search(page, "do all volcanoes have a height over 9000")
    expect(page.get_by_text("The exceptions")).to_be_visible()
    expect(page.get_by_role("table").get_by_text(re.compile("^Mount "))).to_have_text(["Mount Kay"])


def test_groups_come_as_bars_and_times_as_a_line(page):
    search(page, "number of volcanoes per island")
    choose(page, "number of .* for each island")
    bars = page.locator(".q2s-bars li")
    expect(bars).to_contain_text(["Sicily6", "<b>Corsica</b> <img src=x>3"])
    for at, length in enumerate(["100", "50"]):
        expect(bars.nth(at).locator(".q2s-length span")).to_have_attribute(
            "style", re.compile(f"width: {length}\\b")
        )
    expect(page.locator("img, b")).to_have_count(0)
    page.get_by_text("Add a column").click()
    page.locator(".q2s-columns").get_by_role("link", name="average height").click()
    expect(column(page, 3)).to_have_text(["12,850", "9,700"])
    search(page, "number of volcanoes per decade")
    choose(page, "number of .* for each .*decade")
    expect(page.locator(".q2s-line title")).to_have_text(
        ["1900s: 2", "1910s: 1", "1920s: 2", "1930s: 1", "1940s: 2", "1950s: 1"]
    )


def test_a_hierarchy_is_a_tree_and_an_entity_has_its_path_and_each_fact_once(page):
    search(page, "minerals")
    open_tab(page, "Tree")
    page.locator(".q2s-tree ul ul ul").get_by_role("link", name="Basalt").click()
    drawer = page.get_by_role("dialog")
    expect(drawer.get_by_role("navigation", name="Hierarchy")).to_have_text("Stone › Lava ›")
    expect(drawer.locator("dd:visible", has_text="Lava")).to_have_count(1)


def test_a_range_is_picked_from_a_histogram_or_typed(page):
    total = page.locator(".q2s-total [role=status]")
    search(page, "moons")
    page.get_by_role("link", name="4 – 5: 2", exact=True).click()
    expect(total).to_have_text("2 answers")
    expect(page.locator(".q2s-step")).to_contain_text("radius: 4 – 5")
    search(page, "volcanoes")
    dates = page.locator(".q2s-facets details", has_text="eruption")
    dates.evaluate("details => details.open = true")
    dates.get_by_label("eruption from").fill("1907")
    dates.get_by_label("eruption to").fill("1928-05")
    dates.get_by_role("button", name="Apply").click()
    expect(total).to_have_text("4 answers")


def test_a_word_takes_another_meaning_or_is_dropped(page):
    search(page, "mercury")
    badge = page.locator(".q2s-answers .q2s-badge")
    (other,) = {"City", "Planet"} - {badge.inner_text()}
    page.locator(".q2s-word").click()
    page.locator(".q2s-senses a", has_text=re.compile(f"^Mercury {other}", re.I)).click()
    expect(badge).to_have_text(other)
    search(page, "moons saturn")
    page.locator(".q2s-word", has_text="saturn").click()
    page.get_by_role("link", name="Search without “saturn”").click()
    expect(page.get_by_role("combobox")).to_have_value("moons")
    expect(page.locator(".q2s-total [role=status]")).to_have_text("25 answers")


def test_none_leads_and_no_other_answers_stand_in_for_it(page):
    search(page, "volcanoes whose island is malta")
    expect(page.locator(".q2s-verdict").first).to_have_text("No answer")
    expect(page.locator(".q2s-sentence")).to_contain_text("Malta")
    expect(page.locator(".q2s-tabs")).to_have_count(0)


def test_sparql_is_edited_and_run(page):
    def run(query):
        page.locator("textarea").fill(query)
        page.get_by_role("button", name="Run").click()

    search(page, "planets")
    open_tab(page, "SPARQL")
    run("SELECT (CONCAT('<b>', STR(?r * 2)) AS ?wide) { ?x <http://example.org/radius> ?r FILTER(?r > 23) }")
    expect(column(page, 1)).to_have_text(["<b>48"])
    run("SELECT nonsense")
    expect(page.locator(".q2s-notice")).to_be_visible()
    expect(page.locator(".q2s-table")).to_have_count(0)


def test_the_language_of_labels_is_a_setting(page):
    search(page, "sicily")
    expect(names(page)).to_have_text(["Sicily"])
    page.get_by_text("Settings").click()
    page.get_by_role("link", name="de", exact=True).click()
    expect(names(page)).to_have_text(["Sizilien"])


def test_behind_nginx_the_page_works_under_a_public_name_and_path(tab, things, tmp_path):
    port = free_port()
    public = f"http://{PUBLIC_HOST}:{port}/sky/graph"
    flags = "--public-url", public, "--lang", "de"
    with serving([sys.executable, "-m", "q2s"], things.path, *flags) as own, nginx(tmp_path, port, own):
        page, asked = tab.context.new_page(), []
        page.on("request", lambda request: request.url.startswith("blob:") or asked.append(request.url))
        page.goto(f"{public}/")
        expect(page.get_by_text("Uploads are off")).to_be_visible()
        page.get_by_role("combobox").fill("volc")
        page.get_by_role("option").first.click()
        expect(page.locator(".q2s-map circle")).to_have_count(9)
        assert "Sizilien" in download(page, "CSV")
        page.close()
        assert all(each.startswith(public) for each in asked), asked

        def get(url, host):
            return httpx.get(url, headers={"Host": host}, trust_env=False)

        route = f"http://127.0.0.1:{port}/sky/graph/api/search?q=sicily"
        assert get(route, PUBLIC_HOST).json()["readings"][0]["answers"][0]["label"] == "Sizilien"
        assert get(route, "other.test").status_code == 403
        assert get(f"{own}/sky/graph?q=a", PUBLIC_HOST).headers["location"] == "/sky/graph/?q=a"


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
    search(page, "quokka")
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
        expect(visitor.locator(".q2s-sentence")).to_have_text(alone[0].explanation)
        expect(names(visitor)).to_have_text([each.label for each in alone[0].answers[:10]])
        visitor.close()
