import pytest

from tests.support.floor_files import save_all


@pytest.fixture
def floor_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_all()
