import os

import pytest

from mpegdc.archive.walk import recordings
from tests.support.command import recording, written


def names(sources):
    return [found.name for found in recordings(sources)]


def test_a_folder_yields_what_is_named_or_starts_like_video(tmp_path):
    taken = {
        "a/capture": recording()[77:],
        "a/raw.bin": b"\0\0\1\xb3" + bytes(20),
        "b/AVSEQ01.DAT": b"RIFF\0\0\0\0CDXAfmt ",
        "b/EMPTY.TS": b"",
    }
    left = {"cover.jpg": b"\xff\xd8" * 3000, "notes.txt": b"Good\n", ".hidden.ts": recording(), ".trash/x.ts": b""}
    for name, data in (taken | left).items():
        written(tmp_path / name, data)
    os.mkfifo(tmp_path / "pipe.ts")
    os.symlink(tmp_path, tmp_path / "a" / "loop")
    assert names(tmp_path) == list(taken)


def test_names_start_at_the_folder_that_holds_all_sources(tmp_path):
    one, other = written(tmp_path / "a" / "x.ts"), written(tmp_path / "b" / "x.ts")
    assert names(one) == ["x.ts"]
    assert names([one, other.parent]) == ["a/x.ts", "b/x.ts"]
    assert names([tmp_path / "a" / ".." / "b" / "x.ts", one]) == ["b/x.ts", "a/x.ts"]


def test_a_file_that_is_reached_twice_counts_once(tmp_path):
    video = written(tmp_path / "a.ts")
    os.symlink(video, tmp_path / "b.ts")
    assert names([tmp_path, video]) == ["a.ts"]


def test_a_folder_that_cannot_be_listed_is_reported(tmp_path, monkeypatch):
    def refuse(path):
        raise PermissionError(13, "Permission denied", path)

    monkeypatch.setattr(os, "scandir", refuse)
    assert [found.error for found in recordings(tmp_path)] == [f"{tmp_path}: Permission denied"]


@pytest.mark.parametrize("entry", [3, [], [None]])
def test_only_paths_are_sources(entry):
    with pytest.raises(TypeError, match="a source is a path"):
        recordings([entry])
