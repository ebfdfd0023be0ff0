"""The matrices of inverse motion compensation (Chang and Messerschmitt, 1995), for half pels and fields too.

Moving, averaging and interleaving lines are all products with a matrix S, and DCT(S P) = DCT(S) DCT(P).
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

FRAME, TOP, BOTTOM, DOUBLED = range(4)  # which lines of a block are filled; DOUBLED fills each pair alike


def _transformed(matrices: NDArray[np.float64]) -> NDArray[np.float32]:
    frequency, position = np.ogrid[:8, :8]
    dct = np.cos((2 * position + 1) * frequency * np.pi / 16) / 2
    dct[0] /= np.sqrt(2)
    # Rounding makes zeros exact, and removes the last bits, in which CPUs differ.
    return np.ascontiguousarray(np.round(dct @ matrices @ dct.T, 10), np.float32)


def _filled(lines: int) -> range:
    return range(8) if lines in (FRAME, DOUBLED) else range(lines - TOP, 8, 2)


def shifts() -> NDArray[np.float32]:
    """[lines, phase, neighbour]: takes the lines of a prediction from a block, and from the one after it.

    The phase is twice the first line that is read, plus 1 for a half pel. Transposed, those for FRAME move columns.
    """
    taps = np.zeros((4, 16, 8, 24))
    for lines in range(4):
        pitch = 1 if lines == FRAME else 2
        for phase in range(16):
            for line in _filled(lines):
                source = phase // 2 + line // pitch * pitch
                taps[lines, phase, line, source] += 0.5
                taps[lines, phase, line, source + phase % 2 * pitch] += 0.5
    return _transformed(np.stack([taps[..., :8], taps[..., 8:16]], axis=2))


def spreads() -> NDArray[np.float32]:
    """[lines, half]: puts the upper or the lower four lines of a field's block into a block of the frame."""
    taps = np.zeros((4, 2, 8, 8))
    for lines in (TOP, BOTTOM, DOUBLED):
        for half in range(2):
            for line in _filled(lines):
                taps[lines, half, line, 4 * half + line // 2] = 1
    return _transformed(taps)
