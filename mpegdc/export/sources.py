"""The video behind a result: what to call it, and how to read it a second time."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from ..container.source import Source as Source
from ..errors import MpegError
from ..messages import printable
from ..results import Segmentation

if TYPE_CHECKING:
    from ..video.video import Video

HOW_TO_NAME = 'put its path under "source" in the JSON or, in Python, pass source='


def with_source(result: Segmentation, source: Source | None) -> Segmentation:
    """The result with the paths of `source` as its own. A file object has no path, and changes nothing."""
    paths = [source] if isinstance(source, str | os.PathLike) else source
    if not isinstance(paths, Sequence):
        return result
    return replace(result, source=tuple(os.path.abspath(path) for path in paths))


def video_name(result: Segmentation) -> str:
    """The name of the first file, as text that UTF-8 can hold even where the file system's bytes are not."""
    if not result.source:
        return "video"
    return os.path.basename(result.source[0]).encode(errors="replace").decode()


def video_stem(result: Segmentation) -> str:
    """The start of the names of files made from the video, short enough to leave room for the rest."""
    stem = os.path.splitext(video_name(result))[0]
    return stem.encode()[:200].decode(errors="ignore")


def why_no_video(result: Segmentation) -> str | None:
    """None if the video can be read again from `result.source`."""
    if not result.source:
        return "the result does not name its video"
    missing = [path for path in result.source if not os.path.isfile(path)]
    return f"the video is not at {printable(missing[0])}" if missing else None


def rewound(result: Segmentation, source: Source | None) -> Source:
    """What to open in order to read the result's video from its start."""
    if source is None:
        if reason := why_no_video(result):
            raise MpegError(f"{reason}; {HOW_TO_NAME}")
        return result.source[0] if len(result.source) == 1 else list(result.source)
    if not isinstance(source, str | os.PathLike | Sequence):
        if not source.seekable():
            raise ValueError("source cannot seek, so it cannot be read again; save it to a file first")
        source.seek(0)
    return source


@contextmanager
def reopened(result: Segmentation, source: Source | None) -> Iterator[Video]:
    """The result's video. One that is plainly another video is refused."""
    from ..video.video import Video

    with Video(rewound(result, source), result.program) as video:
        found, expected = (f"{info.width}x{info.height} at {info.frame_rate}" for info in (video.info, result.info))
        if found != expected:
            raise other_video(result, f"it is {found} frames per second, not {expected}")
        yield video


def other_video(result: Segmentation, evidence: str) -> MpegError:
    return MpegError(f"{printable(video_name(result))}: not the video that the result was made from: {evidence}")


@contextmanager
def rereadable(source: Source) -> Iterator[Source]:
    """The source itself if it can be read twice; for a pipe, a temporary file that holds all of its bytes."""
    with rereadable_paths(source) as (paths, name), named(paths, name) as copy:
        yield copy


@contextmanager
def named(paths: list[str], name: str | None) -> Iterator[Source]:
    """What `rereadable_paths` gave, as a source. Messages about a temporary copy name the original."""
    if name is None:
        yield paths[0] if len(paths) == 1 else paths
        return
    with io.FileIO(paths[0]) as copy:
        copy.name = name
        yield io.BufferedReader(copy)


@contextmanager
def rereadable_paths(source: Source) -> Iterator[tuple[list[str], str | None]]:
    """Files that hold the source's bytes and, if they are a temporary copy, the name of the original."""
    import shutil
    import tempfile

    with ExitStack() as stack:
        if isinstance(source, str | os.PathLike):
            if os.path.isfile(source) or not os.path.exists(source):
                yield [os.fspath(source)], None
                return
            source = stack.enter_context(open(source, "rb"))
        elif isinstance(source, Sequence):
            yield [os.fspath(path) for path in source], None
            return
        path = os.path.join(stack.enter_context(tempfile.TemporaryDirectory(prefix="mpegdc-")), "video")
        with open(path, "wb") as copy:
            shutil.copyfileobj(source, copy, 1 << 20)
        yield [path], str(getattr(source, "name", "video"))
