import pytest
from support.browser import find_chromium
from support.live_browser import open_tab


@pytest.fixture(scope="session")
def shared_tab(require):
    with open_tab(require(find_chromium(), "chromium")) as tab:
        yield tab


@pytest.fixture
def tab(shared_tab):
    """Every test that uses it also checks that its page makes no request and logs nothing."""
    yield shared_tab
    shared_tab.evaluate("0")
    faults, shared_tab.faults = shared_tab.faults, []
    assert faults == []
