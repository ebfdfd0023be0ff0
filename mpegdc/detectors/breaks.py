"""Keeps damage from being reported as a transition.

Concealment makes a picture jump twice: where the damage begins, and where an I picture heals it. So of the
transitions found in a damaged stretch at most one is believed, and only if the sound pictures either side differ.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ..video.frame import Frame
    from .base import Span

_VISIBLE = 0.08  # the share of a picture that must be suspect for a detector to be misled
_LONGEST = 45  # frames; a longer stretch is judged in parts, so that bad reception does not hide all cuts
_SOUND = 6  # frames of a gradual transition outside any stretch, which show that it is real
_GRID = 12
_DIFFERENT_LEVELS = 10  # mean difference of two grids, in grey levels
_ALIKE_CORRELATION = 0.6


def _grid(frame: Frame) -> NDArray[np.float64]:
    image = frame.y.astype(np.float64)
    for axis, size in enumerate(image.shape):
        starts = np.arange(_GRID) * size // _GRID
        counts = np.maximum(np.diff(starts, append=size), 1)
        image = np.add.reduceat(image, starts, axis) / np.expand_dims(counts, 1 - axis)
    return image


def look_different(a: Frame, b: Frame) -> bool:
    """Whether two frames, of any sizes and a moment apart, seem to be of different shots."""
    first, second = _grid(a), _grid(b)
    if np.abs(first - second).mean() < _DIFFERENT_LEVELS:
        return False
    first, second = first - first.mean(), second - second.mean()
    return bool((first * second).sum() <= _ALIKE_CORRELATION * np.sqrt((first**2).sum() * (second**2).sum()))


@dataclass
class _Stretch:
    start: int
    end: int | None = None  # the first sound frame after it
    concealed: bool = False  # else pictures are only missing
    has_change: bool = False


class Breaks:
    def __init__(self, has_images: bool) -> None:
        self._has_images = has_images
        self._sound: Frame | None = None  # the last frame that was read, before any open stretch
        self._stretches: list[_Stretch] = []
        self._waiting: list[Span] = []

    def changes_at(self, frame: Frame) -> bool:
        """Whether a change of picture size is also a change of shot."""
        if not (self._has_images and self._sound and frame._is_read):
            return not frame._suspect
        return frame._suspect < 0.5 and look_different(self._sound, frame)

    def watch(self, frame: Frame) -> None:
        stretch = self._stretches[-1] if self._stretches and self._stretches[-1].end is None else None
        suspect = frame._suspect > _VISIBLE
        if stretch is None and (suspect or frame._after_gap):
            stretch = _Stretch(frame.index)
            self._stretches.append(stretch)
        usable = frame._is_read or not self._has_images
        if stretch:
            stretch.concealed |= suspect
            overdue = frame.index - stretch.start >= _LONGEST
            if not (usable and (not suspect or overdue or (frame.type == "I" and frame._suspect < 0.5))):
                return
            stretch.end = frame.index
            if self._has_images and self._sound and frame._suspect < 0.5:
                stretch.has_change = look_different(self._sound, frame)
            else:
                stretch.has_change = not stretch.concealed
        if usable and frame._suspect < 0.5:
            self._sound = frame

    def sift(self, spans: list[Span], last: bool = False) -> list[Span]:
        """Those that are to be reported. One in a stretch that has not ended yet is held back."""
        self._waiting += spans
        passed = []
        while self._waiting:
            span = self._waiting[0]
            self._stretches = [each for each in self._stretches if each.end is None or each.end >= span.start]
            touched = [each for each in self._stretches if each.start <= span.end]
            if not last and any(each.end is None for each in touched):
                break
            del self._waiting[0]
            damaged = sum(min(each.end or span.end, span.end) - max(each.start, span.start) for each in touched)
            if not touched or span.end - span.start - damaged >= _SOUND or any(each.has_change for each in touched):
                passed.append(span)
            for each in touched:
                each.has_change = False
        return passed
