import pytest

from tests.support.command import written


@pytest.fixture
def video(tmp_path, monkeypatch):
    """`show.ts`, alone in the current folder."""
    monkeypatch.chdir(tmp_path)
    return written(tmp_path / "show.ts").relative_to(tmp_path)
