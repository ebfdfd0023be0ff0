"""How much two frames differ that may be far apart, and of different sizes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ..video.frame import Frame

_GRID = 16


def _grid(image: NDArray[np.float32]) -> NDArray[np.float64]:
    cells = image.astype(np.float64)
    for axis, size in enumerate(cells.shape):
        starts = np.arange(_GRID) * size // _GRID
        counts = np.maximum(np.diff(starts, append=size), 1)
        cells = np.add.reduceat(cells, starts, axis) / np.expand_dims(counts, 1 - axis)
    return cells


def difference(a: Frame, b: Frame) -> float:
    """Of two frames of any sizes, at the best of the shifts that a pan could make, over their contrast."""
    first, second = (np.array([_grid(frame.y), _grid(frame.cb), _grid(frame.cr)]) for frame in (a, b))
    contrast = sum(np.abs(each - each.mean((1, 2), keepdims=True)).sum(0).mean() for each in (first, second))

    def overlap(shift: int) -> slice:
        return slice(max(shift, 0), _GRID + min(shift, 0))

    least = min(
        np.abs(first[:, overlap(y), overlap(x)] - second[:, overlap(-y), overlap(-x)]).sum(0).mean()
        for y in range(-2, 3)
        for x in range(-4, 5)
    )
    return round(float(least / (contrast + 4)), 4)
