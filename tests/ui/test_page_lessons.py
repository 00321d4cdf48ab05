import html
import sys

import pytest
from streamlit.testing.v1 import AppTest

import q2s
from q2s.cli.commands import serve
from ui.search import lessons

EX = "http://example.org/"
SKY = """@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:city a :City ; rdfs:label "Mercury" . :planet a :Planet ; rdfs:label "Mercury" ."""


def markup(app):
    assert not app.exception
    return html.unescape("".join(each.proto.body for each in app.get("html")))


def press(app, label):
    next(each for each in app.button if each.label == label).click().run()


def define(app, words, meaning):
    app.text_input(key="words").set_value(words)
    app.text_input(key="meaning").set_value(meaning)
    press(app, "Define")


@pytest.mark.parametrize("is_loopback", [True, False])
def test_lessons_reach_the_index_only_on_loopback(is_loopback, tmp_path, monkeypatch):
    (tmp_path / "sky.ttl").write_text(SKY)
    kb = q2s.build(tmp_path / "sky.ttl", tmp_path / "sky")
    owners, second = kb.define("burgh", EX + "City"), kb.interpret("Mercury")[1].explanation
    monkeypatch.setattr(sys, "argv", ["app.py", str(kb.path)])
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    monkeypatch.setattr(lessons, "uploads_allowed", lambda: is_loopback)

    def visit(**parameters):
        app = AppTest.from_file(str(serve.PAGE), default_timeout=120)
        app.query_params.update(parameters)
        return app.run()

    app, heading = visit(q="Mercury", reading="2"), f'q2s-sentence">{second}<'
    assert ("burgh" in markup(app)) == is_loopback
    press(app, "This is what I meant")
    assert heading in markup(app) and "reading" not in app.query_params
    assert (heading in markup(visit(q="Mercury"))) == is_loopback

    define(app, "zorblat", "nebula")
    assert "No class or property is called “nebula”" in markup(app)
    define(app, "zorblat", "planet")
    assert f"→ {EX}Planet" in markup(app)
    assert len(kb.lessons) == (3 if is_loopback else 1)

    press(app, "Forget")
    press(app, "Forget")
    assert heading not in markup(app) and kb.lessons == (owners,)
