"""Set-up for the doctests as well as for `tests/`."""

import gc

import pytest


def pytest_collection_finish():
    """Looking every imported module over for cycles, again and again, would take a fifth of the tests' time."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    """Keep the tests out of the user's cache folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("Q2S_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
