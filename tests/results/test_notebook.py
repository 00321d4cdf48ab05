import json
from xml.etree import ElementTree

import pytest

ODD = "quokka <img src=x> & \"q\" 'a' $x$"
OWN_TAGS = set("div p strong em table thead tbody tr th td span details summary pre".split())


@pytest.fixture(scope="module")
def kb(kb_of):
    beasts = "".join(f':b{n} a :Beast ; rdfs:label "Beast {n}" .' for n in range(30))
    return kb_of(f":odd a :Odd ; rdfs:label {json.dumps(ODD)} ; :says {json.dumps(ODD[7:])} . {beasts}")


def test_text_from_the_data_and_the_keywords_stays_text(kb):
    readings = kb.interpret("quokka <b>zzqx</b>")
    says = kb.query("SELECT ?x { ?x <http://example.org/says> ?what }")
    for shown in (readings, readings[0], readings[0].answers, says.table()):
        page = ElementTree.fromstring(shown._repr_html_())
        assert {each.tag for each in page.iter()} <= OWN_TAGS
        assert ODD in [each.text for each in page.iter("span")]
    assert ODD[7:] in [each.get("title") for each in page.iter("span")]


def test_long_results_show_a_page_and_their_total(kb):
    reading = kb.interpret("beasts")[0]
    for shown in (reading, reading.answers, reading.table(10)):
        page = ElementTree.fromstring(shown._repr_html_())
        assert len(page.findall(".//tbody/tr")) == 10
        assert "10 of 30 rows" in list(page.itertext())


def test_no_readings_show_why(kb):
    assert "zzqx" in kb.interpret("zzqx")._repr_html_()
