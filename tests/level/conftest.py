import pytest
from support.levels import Level


@pytest.fixture
def level(tmp_path):
    return Level(tmp_path)
