import pytest

from tests.rotor.sheets import Sheet


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path)
