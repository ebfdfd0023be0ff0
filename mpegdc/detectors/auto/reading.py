"""Reads from coarse to fine: the anchors always, and the B frames between two of them only if something happened."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, NamedTuple

from ...features._signals import Signals
from ...features._thumbnail import contrast, distance, thumbnail
from ...video.needs import Needs

if TYPE_CHECKING:
    from ...video.frame import Frame

Thumbnail = bytes
Row = tuple[bytes, bool]  # signals, and whether the newest frame is blank
_Coding = tuple[int, tuple[int, ...], float, float, float]  # the rest of the arguments of Signals.push

ROWS = 17  # of macroblocks, read of a taller picture
QUIET = 0.8  # the most that two anchors may differ with nothing between them, as a share of their contrast
BATCH = 8  # frames
NEEDS = Needs(pictures="anchors", on_demand=True, rows=ROWS)

_TYPES = {"I": 0, "D": 0, "P": 1, "B": 2}
_UNREAD = (0, 0, 0, 0)
_LONGEST_WAIT = 7  # B frames held for their next anchor
_LOST = 0.5  # the suspect share from which a picture shows nothing of its own
_SPOILT = 0.15  # the same for a B picture, over that of its next anchor
_SUDDEN_CHANGE = 1.6  # times the recent difference of anchors
_SUDDEN_SIZE = 2.5  # times the recent size of B pictures


class Seen(NamedTuple):
    frame: Frame
    picture: Thumbnail
    trusted: bool  # its macroblocks were read, and tell how it was coded


class Reader:
    """Gives every frame a thumbnail.

    A frame that is unread or spoilt gets that of a neighbour. A blend of two would look like a dissolve, and so
    does a picture that is predicted from the wrong anchor.
    """

    def __init__(self, quiet: float) -> None:
        self._quiet = quiet
        self._waiting: list[Frame] = []
        self._last: Thumbnail | None = None
        self._changes = deque([0.0] * 3, 3)
        self._sizes = deque([0] * 3, 3)

    def push(self, frame: Frame) -> list[Seen]:
        """The frames whose thumbnails are now known, in order."""
        if frame.type == "B":
            self._waiting.append(frame)
            return self.finish() if len(self._waiting) > _LONGEST_WAIT else []
        old = self._last
        new = old if old is not None and frame._suspect > _LOST else thumbnail(frame._means)
        if old is not None and self._waiting and (new is old or self._is_quiet(old, new)):
            half = len(self._waiting) / 2
            ready = [Seen(each, old if number < half else new, False) for number, each in enumerate(self._waiting)]
            self._waiting = []
        else:
            ready = self._read_waiting(new, frame._suspect)
        self._last = new
        ready.append(Seen(frame, new, True))
        return ready

    def finish(self) -> list[Seen]:
        return self._read_waiting(None, 0)

    def _read_waiting(self, anchor: Thumbnail | None, suspect: float) -> list[Seen]:
        """`anchor` follows the waiting frames, and `suspect` is its share of damage."""
        waiting, self._waiting = self._waiting, []
        ready = []
        for frame in waiting:
            frame._read(rows=ROWS)
            sound = frame._suspect <= suspect + _SPOILT
            if sound or self._last is None:
                self._last = thumbnail(frame._means)
            elif anchor is not None and (frame._suspect > _LOST or frame._counts[2] > frame._counts[1]):
                self._last = anchor  # mostly predicted backward, so any cut lies before it
            ready.append(Seen(frame, self._last, sound))
        return ready

    def _is_quiet(self, old: Thumbnail, new: Thumbnail) -> bool:
        """Anchors that are much alike, and no sudden rise in their difference or in the size of a B picture.

        The rises are the signs of a jump cut, and of a shot so short that it holds no anchor.
        """
        change, size = distance(old, new), max(frame._bytes for frame in self._waiting)
        scale = min(contrast(old), contrast(new))
        quiet = (
            change <= min(self._quiet * scale, _SUDDEN_CHANGE * sorted(self._changes)[1] + 0.03 * scale)
            and size <= _SUDDEN_SIZE * sorted(self._sizes)[1]
        )
        self._changes.append(change)
        self._sizes.append(size)
        return quiet


class Rows:
    """Turns frames into rows of signals, several at a time: parsing a picture empties the CPU's cache."""

    def __init__(self, quiet: float = QUIET) -> None:
        self._reader = Reader(quiet)
        self._signals = Signals()
        self._batch: list[tuple[Thumbnail, _Coding]] = []
        self._last: Thumbnail | None = None

    def push(self, frame: Frame) -> list[Row]:
        self._add(self._reader.push(frame))
        return self._flush() if len(self._batch) >= BATCH else []

    def finish(self, still: int) -> list[Row]:
        """The rest, and `still` more rows for which the last picture stands still."""
        self._add(self._reader.finish())
        rows = self._flush()
        if self._last is not None:
            self._batch = [(self._last, (_TYPES["B"], _UNREAD, 0, 0, 0))] * still
        return rows + [(row, False) for row, _ in self._flush()]

    def _add(self, ready: list[Seen]) -> None:
        for frame, self._last, trusted in ready:
            type_, width = _TYPES[frame.type], frame._sequence.width
            size = frame._bytes * 256 / (width * frame._sequence.height)
            if trusted:
                counts, motion, quantiser = frame._summary
                self._batch.append((self._last, (type_, counts, size, quantiser, motion / width)))
            else:
                self._batch.append((self._last, (type_, _UNREAD, size, 0, 0)))

    def _flush(self) -> list[Row]:
        batch, self._batch = self._batch, []
        return [self._signals.push(picture, *coding) for picture, coding in batch]
