"""The video behind a result: what to call it, and how to read it a second time."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import BinaryIO

from ..results import Segmentation

Source = str | os.PathLike[str] | BinaryIO | Sequence[str | os.PathLike[str]]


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


@contextmanager
def rereadable(source: Source) -> Iterator[Source]:
    """The source itself if it can be read twice; for a pipe, a temporary file that holds all of its bytes."""
    import shutil
    import tempfile

    with ExitStack() as stack:
        if isinstance(source, str | os.PathLike):
            if os.path.exists(source) and not os.path.isfile(source):
                source = stack.enter_context(open(source, "rb"))
            else:
                yield source
                return
        elif isinstance(source, Sequence):
            yield source
            return
        copy = stack.enter_context(tempfile.TemporaryFile(prefix="mpegdc-"))
        shutil.copyfileobj(source, copy, 1 << 20)
        copy.seek(0)
        yield copy
