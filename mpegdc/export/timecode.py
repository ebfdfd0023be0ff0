"""Times as text, and frames as positions on an editor's time line."""

from __future__ import annotations

import math
from fractions import Fraction

from ..results import Segmentation

_DROPPED = {Fraction(30000, 1001): 2, Fraction(60000, 1001): 4}  # labels skipped in nine minutes of ten
_PULLED_DOWN = (Fraction(24000, 1001), Fraction(24), Fraction(25), Fraction(30000, 1001), Fraction(30))


def clock(milliseconds: int) -> str:
    """HH:MM:SS.mmm"""
    seconds, rest = divmod(milliseconds, 1000)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{rest:03}"


def nearest_clock(seconds: float) -> str:
    return clock(round(seconds * 1000))


def seek_milliseconds(seconds: float) -> int:
    """Rounded up: a player that seeks to a time just short of a frame shows the frame before it."""
    return math.ceil(round(seconds * 1000, 3))


def is_drop_frame(rate: Fraction) -> bool:
    return rate in _DROPPED


def smpte(position: int, rate: Fraction) -> str:
    """The SMPTE timecode of a frame count; drop-frame at 29.97 and 59.94. It wraps after 24 hours."""
    base, dropped = max(1, round(rate)), _DROPPED.get(rate, 0)
    tens, rest = divmod(position, 600 * base - 9 * dropped)
    short_minutes = 9 * tens + max(0, rest - dropped) // (60 * base - dropped)
    seconds, frames = divmod(position + dropped * short_minutes, base)
    return f"{seconds // 3600 % 24:02}:{seconds // 60 % 60:02}:{seconds % 60:02}{';' if dropped else ':'}{frames:02}"


def edit_points(result: Segmentation) -> tuple[Fraction, list[int]]:
    """A constant rate, and in frames of it the start of each shot and the end of the last.

    These are the frame numbers if one rate explains their times: the stream's own or, under soft pulldown, the
    film's. Otherwise (pulldown that comes and goes, lost pictures) they are the times, at the stream's rate.
    """
    frames = [shot.start for shot in result.shots] + [result.frames]
    times = [shot.start_time for shot in result.shots] + [result.duration]
    stated = result.info.frame_rate
    for rate in (stated, *(film for film in _PULLED_DOWN if film < 0.9 * stated)):
        if all(abs(time * rate - frame) < 0.5 for frame, time in zip(frames, times, strict=True)):
            return rate, frames
    points = [0]
    for time in times[1:]:
        points.append(max(round(time * stated), points[-1] + 1))
    return stated, points
