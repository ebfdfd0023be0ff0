"""The time of each frame: its predecessors' durations, corrected by timestamps where those are to be believed."""

from __future__ import annotations

from fractions import Fraction

TICKS = 27_000_000 * 24  # in a second; a field lasts a whole number of them at every frame rate
_TICKS_PER_STAMP = TICKS // 90_000
_WRAP = 1 << 33
_LONGEST_GAP = 10 * TICKS  # a longer step of the timestamps is a jump, and takes no time
# Multiplexers misplace timestamps, and some deal them out in coded order. Unless data was lost, it takes this many
# in a row to move the clock, and to count afresh from a step back, after which every late one would add time.
_TO_FOLLOW, _TO_RESTART = 2, 8


def field_ticks(frame_rate: Fraction) -> int:
    return TICKS * frame_rate.denominator // (2 * frame_rate.numerator)


def stamps_between(earlier: int, later: int) -> int:
    """The shorter way round the 33 bits; negative if `later` is not."""
    return (later - earlier + _WRAP // 2) % _WRAP - _WRAP // 2


class Clock:
    def __init__(self) -> None:
        self.end = 0  # of the last frame
        self._start = -1  # of the last frame
        self._stamp: int | None = None  # the last timestamp
        self._stamped = 0  # the time that it stands for
        self._side = 0  # 1 if it was late, -1 if early
        self._agreeing = 0  # timestamps in a row that were off to that side

    def place(self, timestamp: int | None, fields: int, field: int, after_loss: bool) -> tuple[int, int]:
        """The time of the next frame, and by how many frames its timestamp is off. `field` is in ticks."""
        time, off = self.end, 0
        if timestamp is not None:
            stamped = time
            if self._stamp is not None:
                stamped = self._stamped + stamps_between(self._stamp, timestamp) * _TICKS_PER_STAMP
            drift = stamped - time
            # Rounded timestamps, and even ones for uneven pulldown frames, stay within a field and a half.
            side = 0 if 2 * abs(drift) <= 3 * field else 1 if drift > 0 else -1
            off = side * max(1, (abs(drift) + field) // (2 * field))
            self._agreeing = self._agreeing + 1 if side == self._side else 1
            follows = stamped > self._start and drift <= _LONGEST_GAP
            if side and (
                after_loss or abs(drift) > _LONGEST_GAP or self._agreeing >= (_TO_FOLLOW if follows else _TO_RESTART)
            ):
                if follows:
                    time = stamped
                stamped, side = time, 0
            self._stamp, self._stamped, self._side = timestamp, stamped, side
        self._start, self.end = time, time + fields * field
        return time, off
