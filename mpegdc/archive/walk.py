"""The recordings that a list of files and folders stands for."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..messages import describe

Path = str | os.PathLike[str]
Sources = Path | Iterable[Path | Sequence[Path]]

_VIDEO_EXTENSIONS = {
    ".ts", ".tp", ".trp", ".tod", ".m2t", ".m2ts", ".mts", ".rec", ".mpg", ".mpeg", ".mpe", ".vob", ".vro", ".vdr",
    ".m2p", ".m1v", ".m2v", ".mpv", ".mkv", ".mp4", ".mov", ".mxf", ".avi", ".wtv",
}  # fmt: skip
_SNIFFED = 4096  # bytes
_SYNC_BYTES = b"\x47" * 8


class Recording(NamedTuple):
    paths: tuple[str, ...]  # as the caller spelled them; more than one if it is in parts
    name: str  # of the first path, below the folder that holds all the sources
    error: str | None = None  # for a folder that cannot be listed


def recordings(sources: Sources) -> list[Recording]:
    """In the order given, folders sorted by name; a file that is reached twice counts once."""
    entries = [sources] if isinstance(sources, str | os.PathLike) else list(sources)
    groups = [_paths(entry) for entry in entries]
    if not groups:
        return []
    homes = [os.path.abspath(paths[0] if os.path.isdir(paths[0]) else os.path.dirname(paths[0])) for paths in groups]
    root = os.path.commonpath([os.path.splitdrive(home)[1] or os.sep for home in homes])
    found: dict[tuple[str, ...], Recording] = {}
    for group in groups:
        for paths, error in _walk(group[0]) if len(group) == 1 and os.path.isdir(group[0]) else [(group, None)]:
            name = os.path.relpath(os.path.splitdrive(os.path.abspath(paths[0]))[1] or os.sep, root)
            found.setdefault(tuple(map(os.path.realpath, paths)), Recording(paths, name, error))
    return list(found.values())


def _paths(entry: Path | Sequence[Path]) -> tuple[str, ...]:
    paths: list[Any] = list(entry) if isinstance(entry, list | tuple) else [entry]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise TypeError(f"a source is a path, or a list of paths that are one recording in parts, not {entry!r}")
    return tuple(map(os.fsdecode, paths))


def _walk(folder: str) -> Iterator[tuple[tuple[str, ...], str | None]]:
    errors: list[OSError] = []
    for parent, folders, files in os.walk(folder, onerror=errors.append):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(files):
            if not name.startswith(".") and _may_be_video(path := os.path.join(parent, name)):
                yield (path,), None
    yield from (((error.filename,), describe(error)) for error in errors)


def _may_be_video(path: str) -> bool:
    """Folders also hold covers, subtitles and logs. Only a file that is named or starts like video gets a verdict."""
    if not os.path.isfile(path) and os.path.exists(path):
        return False  # opening a pipe would wait for ever
    if os.path.splitext(path)[1].lower() in _VIDEO_EXTENSIONS:
        return True
    try:
        with open(path, "rb") as file:
            head = file.read(_SNIFFED)
    except OSError:
        return False
    return (
        head.lstrip(b"\0").startswith((b"\1\xba", b"\1\xb3"))  # a pack or a sequence header
        or head[8:12] == b"CDXA"
        or any(head[start::size].startswith(_SYNC_BYTES) for size in (188, 192, 204) for start in range(size))
    )
