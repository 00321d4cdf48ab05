"""The manual's Python examples run, and it names everything that is public."""

import doctest
import re
from pathlib import Path

import pytest

import q2s

DOCS = Path(__file__).resolve().parents[1] / "docs"
PAGES = ("api.md", "queries.md", "documents.md", "sparql.md", "steering.md")


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_run(page):
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    outcome = doctest.testfile(str(DOCS / page), module_relative=False, optionflags=flags, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed


def test_every_public_name_is_in_the_manual():
    words = set(re.findall(r"\w+", "".join((DOCS / page).read_text(encoding="utf-8") for page in PAGES)))
    methods = [
        name for kind in (q2s.KnowledgeBase, q2s.Answers, q2s.Table) for name in vars(kind) if name[0] != "_"
    ]
    assert [name for name in (*q2s.__all__, *q2s.model.__all__, *methods) if name not in words] == []
