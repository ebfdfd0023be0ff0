"""Which frames are damaged, and why."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

from ..errors import DamageWarning
from ..results import Damage

if TYPE_CHECKING:
    from collections.abc import Sequence

    from .frame import Frame

LOST_PACKETS, SCRAMBLED, OVERSIZE, END_OF_INPUT = 1, 2, 4, 8  # the bits of CodedPicture.losses

LATE_START = "the recording starts in mid-picture or mid-GOP"
EARLY_END = "the recording ends in mid-picture"
MISSING_PICTURES = "missing pictures"
MISSING_REFERENCE = "missing reference picture"
LONE_FIELD = "lone field"
_LOSSES = {SCRAMBLED: "scrambled packets", OVERSIZE: "oversize picture", LOST_PACKETS: "lost packets",
           END_OF_INPUT: EARLY_END}  # fmt: skip


def cause_of(losses: int) -> str:
    return next((cause for bit, cause in _LOSSES.items() if losses & bit), "invalid slice data")


class DamageLog:
    """Follows damage from each anchor into the frames that are predicted from it."""

    def __init__(self) -> None:
        self._entries: list[Damage] = []
        self._past: tuple[float, str | None] = (0.0, None)  # share and cause, of the last two anchors
        self._latest: tuple[float, str | None] = (0.0, None)

    def note(self, start: int, end: int, cause: str) -> None:
        last = self._entries[-1] if self._entries else None
        if last and last.cause == cause and start <= last.end and last.start <= end:
            self._entries[-1] = Damage(min(start, last.start), max(end, last.end), cause)
        else:
            self._entries.append(Damage(start, end, cause))

    def assess(self, frame: Frame) -> None:
        """Takes frames in coded order, after they have been read."""
        share, cause = self._latest
        if frame.type == "B" and frame._distances[0] and self._past[0] > share:
            share, cause = self._past
        if share and frame.type in "PB":
            if frame.type == "P" and frame._is_read:  # intra macroblocks heal
                share *= 1 - frame._counts[0] / max(1, sum(frame._counts))
            if share > 1e-4:
                frame._suspect, frame._cause = min(1, frame._suspect + share), frame._cause or cause
        self.add_concealed(frame)
        if frame.type != "B":
            self._past, self._latest = self._latest, (frame._suspect, frame._cause)

    @staticmethod
    def add_concealed(frame: Frame) -> bool:
        """Adds the frame's own missing macroblocks to what it inherits, and tells whether there are any."""
        missing = 0.0
        for field in frame._picture.macroblocks:
            if field.missing:
                missing = max(missing, field.missing / (field.rows * field.columns))
        if missing:
            frame._suspect = min(1, frame._suspect + missing * frame._picture.step)
            frame._cause = cause_of(frame._losses)
        return missing > 0

    def record(self, frame: Frame) -> None:
        if frame._cause:
            self.note(frame.index, frame.index + 1, frame._cause)

    def damage(self) -> tuple[Damage, ...]:
        merged = DamageLog()
        for entry in sorted(self._entries, key=lambda entry: (entry.cause, entry.start)):
            merged.note(entry.start, entry.end, entry.cause)
        return tuple(sorted(merged._entries, key=lambda entry: (entry.start, entry.end)))

    def warn(self, name: str) -> None:
        warn_of_damage(name, self.damage())


def warn_of_damage(name: str, damage: Sequence[Damage]) -> None:
    if damage:
        more = f", and in {len(damage) - 1} more place{'s' * (len(damage) > 2)}" if len(damage) > 1 else ""
        warnings.warn(f"{name}: damage at frame {damage[0].start} ({damage[0].cause}){more}", DamageWarning, 4)
