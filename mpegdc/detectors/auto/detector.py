"""The default detector: thumbnails, signals of change, a small network, and a decision."""

from __future__ import annotations

import math
import os
import sys
from array import array
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING

from ...features import _signals
from ..base import Span
from . import _network, reading
from .decision import BLANK_SHOT, Events, Evidence

if TYPE_CHECKING:
    from ...video.frame import Frame

LOOK_AHEAD = _signals.LOOK_AHEAD + _network.DELAY  # frames
WEIGHTS = os.path.join(os.path.dirname(__file__), "weights.npy")


@dataclass(frozen=True)
class Parameters:
    sensitivity: float = field(
        default=0.5, metadata={"help": "from 0 to 1: a transition is reported if its score is above 1 minus this"}
    )

    def __post_init__(self) -> None:
        if not 0 <= self.sensitivity <= 1:
            raise ValueError(f"sensitivity is {self.sensitivity!r}; give a number from 0 to 1")


@cache
def _fitted() -> bytes:
    """The little-endian floats after the header of the .npy file. NumPy takes longer to load than a clip to read."""
    with open(WEIGHTS, "rb") as file:
        file.seek(int.from_bytes(file.read(10)[8:], "little"), os.SEEK_CUR)
        weights = array("f", file.read())
    if sys.byteorder == "big":
        weights.byteswap()
    return weights.tobytes()


def _probability(logit: float) -> float:
    """Rounded, since the last bits of exp differ from machine to machine."""
    return 0.0 if logit < -10 else round(1 / (1 + math.exp(-logit)), 4)


class Judge:
    """Takes rows of signals and gives transitions. Fitting measures a network through this class too."""

    def __init__(self, weights: bytes, first: int, sensitivity: float) -> None:
        self.scores = array("f")
        self._network = _network.Network(weights, _signals.COUNT)
        self._events = Events()
        self._threshold = 1 - sensitivity
        self._first = first
        self._blanks: deque[bool] = deque()  # of the frames that the network has not yet judged
        self._blank_run = 0  # judged frames

    def push(self, row: bytes, blank: bool) -> list[Span]:
        """`blank` is of the newest frame, and `row` is what Signals gave for it."""
        logits = self._network.step(row)
        self._blanks.append(blank)
        if len(self._blanks) <= LOOK_AHEAD:
            return []
        frame = self._first + len(self.scores)
        cut, gradual, pause = _probability(logits[0]), _probability(logits[1]), False
        if self._blanks.popleft():
            self._blank_run += 1
            pause = not all(self._blanks[ahead] for ahead in range(BLANK_SHOT - self._blank_run))
            gradual = gradual if pause else 0.0
            cut = cut if self._blank_run == 1 else 0.0
        else:
            self._blank_run = 0
        self.scores.append(max(cut, gradual))
        spans = self._events.push(Evidence(frame, cut, gradual, logits[2:], pause))
        return spans and self._reported(spans)

    def finish(self) -> list[Span]:
        """After LOOK_AHEAD rows past the last frame."""
        return self._reported(self._events.finish())

    def _reported(self, spans: list[Span]) -> list[Span]:
        """A fade in at the very start, or out at the very end, joins no two shots."""
        end = self._first + len(self.scores)
        return [
            span._replace(score=round(span.score, 4))
            for span in spans
            if span.score > self._threshold and self._first < span.start and span.end < end
        ]


class AutoDetector:
    needs = reading.NEEDS
    delay = LOOK_AHEAD + reading.BATCH + 12  # frames, with the wait for an anchor and for the end of an event

    def __init__(self, parameters: Parameters) -> None:
        self._sensitivity = parameters.sensitivity
        self._rows = reading.Rows()
        self._judge: Judge | None = None

    @property
    def scores(self) -> Sequence[float]:
        return self._judge.scores if self._judge else ()

    def push(self, frame: Frame) -> list[Span]:
        if self._judge is None:
            self._judge = Judge(_fitted(), frame.index, self._sensitivity)
        spans: list[Span] = []
        for row, blank in self._rows.push(frame):
            spans += self._judge.push(row, blank)
        return spans

    def finish(self) -> list[Span]:
        if (judge := self._judge) is None:
            return []
        spans = [span for row, blank in self._rows.finish(LOOK_AHEAD) for span in judge.push(row, blank)]
        return spans + judge.finish()
