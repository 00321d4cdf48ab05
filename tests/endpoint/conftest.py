import pytest
from films import FILMS, PREFIXES
from stub_store import serving

import q2s
from q2s.endpoint import allowance, relation
from q2s.endpoint.protocol import client


@pytest.fixture(autouse=True)
def _small(monkeypatch):
    """Treat small graphs as large ones are, and never wait."""
    monkeypatch.setattr(client, "PAUSES", (0, 0, 0))
    monkeypatch.setattr(relation, "REQUEST_ROWS", 0)
    monkeypatch.setattr(allowance, "SMALL_STORE", 0)
    for name in ("USER", "PASSWORD", "TOKEN"):
        monkeypatch.delenv(f"Q2S_ENDPOINT_{name}", raising=False)


@pytest.fixture(scope="session")
def index(tmp_path_factory):
    folder = tmp_path_factory.mktemp("endpoint") / "index"
    with serving(PREFIXES + FILMS) as stub:
        q2s.build(path=folder, endpoint=stub.url)
    return folder


@pytest.fixture
def stub():
    with serving(PREFIXES + FILMS) as running:
        yield running


@pytest.fixture
def kb(index, stub):
    return q2s.open(index, endpoint=stub.url)


@pytest.fixture(scope="session")
def embedded(kb_of):
    return kb_of(FILMS, infer=False)
