"""Reads from coarse to fine: the anchors always, and the B frames between two of them only if something happened."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ...features._signals import Signals
from ...features._thumbnail import contrast, distance, thumbnail
from ...video.needs import Needs

if TYPE_CHECKING:
    from ...video.frame import Frame

Thumbnail = NDArray[np.float32]

ROWS = 20  # of macroblocks, read of a taller picture
NEEDS = Needs(pictures="anchors", on_demand=True, rows=ROWS)

_TYPES = {"I": 0, "D": 0, "P": 1, "B": 2}
_UNREAD = (0, 0, 0, 0)
_LONGEST_WAIT = 7  # B frames held for their next anchor
_QUIET = 0.1  # the most that two anchors may differ, as a share of their contrast
_SURPRISE = 1.6  # times the recent difference of anchors, or the recent size of B pictures


class Reader:
    """Gives every frame a thumbnail. That of an unread B frame is interpolated between its anchors."""

    def __init__(self) -> None:
        self._waiting: list[Frame] = []
        self._anchor: Thumbnail | None = None
        self._changes = deque([0.0], 3)
        self._sizes = deque([0], 3)

    def push(self, frame: Frame) -> list[tuple[Frame, Thumbnail]]:
        """The frames whose thumbnails are now known, in order."""
        if frame.type == "B":
            self._waiting.append(frame)
            return self.finish() if len(self._waiting) > _LONGEST_WAIT else []
        old, new = self._anchor, thumbnail(frame.y, frame.cb, frame.cr)
        if old is not None and self._waiting and self._is_quiet(old, new):
            step = (new - old) / (len(self._waiting) + 1)
            ready = [(between, old + step * number) for number, between in enumerate(self._waiting, 1)]
            self._waiting = []
        else:
            ready = self.finish()
        self._anchor = new
        ready.append((frame, new))
        return ready

    def finish(self) -> list[tuple[Frame, Thumbnail]]:
        """Reads the B frames that are waiting."""
        waiting, self._waiting, self._anchor = self._waiting, [], None
        for frame in waiting:
            frame._read(rows=ROWS)
        return [(frame, thumbnail(frame.y, frame.cb, frame.cr)) for frame in waiting]

    def _is_quiet(self, old: Thumbnail, new: Thumbnail) -> bool:
        """Anchors that are much alike, and no sudden rise in their difference or in the size of a B picture.

        The rises are the signs of a jump cut, and of a shot so short that it holds no anchor.
        """
        change, size = distance(old, new), max(frame._bytes for frame in self._waiting)
        quiet = (
            change <= _SURPRISE * max(self._changes) + 0.1
            and size <= _SURPRISE * max(self._sizes)
            and change <= _QUIET * contrast(new)
        )
        self._changes.append(change)
        self._sizes.append(size)
        return quiet


class Rows:
    """Turns frames into rows of signals. Each row is valid until the next is asked for."""

    def __init__(self) -> None:
        self._reader = Reader()
        self._signals = Signals()
        self._last: Thumbnail | None = None

    def push(self, frame: Frame) -> Iterator[Signals]:
        return self._feed(self._reader.push(frame))

    def finish(self, still: int) -> Iterator[Signals]:
        """The rest, and `still` more rows for which the last picture stands still."""
        yield from self._feed(self._reader.finish())
        if self._last is not None:
            for _ in range(still):
                self._signals.push(self._last, _TYPES["B"], _UNREAD, 0, 0, 0)
                yield self._signals

    def _feed(self, ready: list[tuple[Frame, Thumbnail]]) -> Iterator[Signals]:
        for frame, self._last in ready:
            width = frame._sequence.width
            size = frame._bytes * 256 / (width * frame._sequence.height)
            if frame._is_read:
                counts, quantiser, motion = frame._counts, frame._quantiser, frame._motion / width
            else:
                counts, quantiser, motion = _UNREAD, 0, 0
            self._signals.push(self._last, _TYPES[frame.type], counts, size, quantiser, motion)
            yield self._signals
