"""Differences of fully decoded frames, which the papers compare themselves with.

They are meant to be hard to beat: ffmpeg's decoder, no copy of a frame, and OpenCV's vector code for the arithmetic.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from pathlib import Path

import av
import cv2
import numpy as np
from numpy.typing import NDArray

from .inputs import decoded

cv2.setNumThreads(1)


def plane(frame: av.VideoFrame) -> NDArray[np.uint8]:
    """The luma, as a view."""
    luma = frame.planes[0]
    return np.frombuffer(luma, np.uint8).reshape(-1, luma.line_size)[: luma.height, : luma.width]


def block_means(frame: av.VideoFrame) -> NDArray[np.float32]:
    """The true DC image, of the whole blocks."""
    rows, columns = frame.height // 8, frame.width // 8
    return cv2.resize(
        np.float32(plane(frame)[: rows * 8, : columns * 8]), (columns, rows), interpolation=cv2.INTER_AREA
    )


def pixel_differences(path: Path) -> list[float]:
    """For each frame, the mean absolute difference of its luma to the frame before."""
    pairs = itertools.pairwise(map(plane, decoded(path)))
    return [math.nan, *(cv2.norm(a, b, cv2.NORM_L1) / a.size if a.shape == b.shape else math.nan for a, b in pairs)]


def _histograms(path: Path) -> Iterator[NDArray[np.float32]]:
    for luma in map(plane, decoded(path)):
        yield cv2.calcHist([luma], [0], None, [256], [0, 256]).ravel() / luma.size


def histogram_differences(path: Path, bins: int = 256) -> list[float]:
    """For each frame, the difference of its luma histogram to that of the frame before, from 0 to 2."""
    steps = np.diff(np.array([counts.reshape(bins, -1).sum(axis=1) for counts in _histograms(path)]), axis=0)
    return [math.nan, *abs(steps).sum(axis=1).tolist()]
