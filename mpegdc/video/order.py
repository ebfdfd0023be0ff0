"""Pairs fields, links references, and numbers and times frames in display order. No slice is read here."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..container.clock import TICKS, Clock, stamps_between
from ..container.limits import MAX_PICTURE_BYTES
from ..dc.picture import Anchor, Picture
from ..errors import LimitError
from ..syntax.headers import FRAME_PICTURE, Field, HeaderReader
from . import damage
from .frame import Frame

if TYPE_CHECKING:
    from ..container._splitter import CodedPicture

# An anchor and the B frames that are coded after it and shown before it. The anchor may have been lost.
Run = list[Frame]

_LONGEST_RUN = 64
_INTRA_PATIENCE = 100  # P pictures after which a stream is taken to refresh by intra slices, without I pictures


def displayed(run: Run) -> Run:
    return run if run[0].type == "B" else [*run[1:], run[0]]


def _fields_shown(first: Field) -> int:
    header = first.header
    if not header.repeat_first_field or header.picture_structure != FRAME_PICTURE:
        return 2
    return 3 if first.sequence.interlaced else 4 + 2 * header.top_field_first


def _completes(first: Field, second: Field) -> bool:
    return (
        first.header.picture_structure + second.header.picture_structure == FRAME_PICTURE
        and first.temporal_reference == second.temporal_reference
        and (first.header.type == "B") == (second.header.type == "B")
        and first.sequence.geometry == second.sequence.geometry
        and not second.group
    )


def _precedes(a: int, b: int) -> bool:
    """Of two values of temporal_reference."""
    return 0 < (b - a) % 1024 < 512


class _Numbering:
    """Finds gaps in temporal_reference, unless the encoder has shown that it does not keep count."""

    def __init__(self) -> None:
        self._last: int | None = None
        self._right = self._wrong = 0

    @property
    def trusted(self) -> bool:
        return self._right >= 2 and self._wrong <= 2 + self._right // 50

    def has_gap(self, number: int, may_restart: bool, after_loss: bool) -> bool:
        last, self._last = self._last, number
        if last is None or number == (last + 1) % 1024:
            self._right += 1
            return False
        if may_restart:
            return False
        self._wrong += not after_loss
        return self.trusted


class Sequencer:
    def __init__(self, log: damage.DamageLog) -> None:
        self.headers = HeaderReader()
        self.clock = Clock()
        self.frames = 0
        self._log = log
        self._numbering = _Numbering()
        self._first_field: Field | None = None
        self._run: Run = []
        self._done: list[Run] = []
        self._past: Frame | None = None  # the last two anchors in coded order
        self._latest: Frame | None = None
        self._anchors: tuple[Anchor | None, Anchor | None] = (None, None)
        self._closed = self._broken = False  # of the GOP whose first B pictures are coming
        self._anchor_lost = False
        self._losses = self._earlier_losses = 0  # in the present run, and in the one before
        self._longest_run = 1  # without a gap
        self._anchor_number = 0  # the temporal_reference of the last run's anchor
        self._passed = 0  # P pictures before the first I picture
        self._unread = 0  # pictures since the last that could be read

    def push(self, pictures: list[CodedPicture]) -> list[Run]:
        """The runs that are complete."""
        for coded in pictures:
            field = self.headers.read(coded)
            if not self._latest:
                self._before_start(coded, field)
            if field is None:
                self._losses |= coded.losses | damage.LOST_PACKETS * coded.has_slices
                self._unread += coded.has_picture
                continue
            first, self._first_field = self._first_field, None
            if first and _completes(first, field):
                self._add([first, field])
                continue
            if first:
                self._add([first])
            if field.header.picture_structure == FRAME_PICTURE:
                self._add([field])
            else:
                self._first_field = field
        done, self._done = self._done, []
        return done

    def finish(self) -> list[Run]:
        if self._first_field:
            self._add([self._first_field])
        losses = self._losses & (damage.SCRAMBLED | damage.OVERSIZE)
        self._close_run(last=True)
        if losses or self._unread:
            self._log.note(self.frames, self.frames, damage.cause_of(losses or damage.END_OF_INPUT))
        return self.push([])

    def _before_start(self, coded: CodedPicture, field: Field | None) -> None:
        if field and coded.losses & damage.OVERSIZE:
            raise LimitError(f"a picture has more than {MAX_PICTURE_BYTES >> 20} MiB, which is the limit")
        if coded.after_orphans or (coded.has_slices and field is None):
            self._log.note(0, 0, damage.LATE_START)

    def _add(self, fields: list[Field]) -> None:
        first = fields[0]
        kind = first.header.type
        latest = self._latest if self._latest and self._latest._sequence.geometry == first.sequence.geometry else None
        if kind == "B":
            frame = self._add_between(fields) if latest else None
        elif self._latest or kind != "P" or self._passed >= _INTRA_PATIENCE:
            frame = self._add_anchor(fields, latest)
        else:
            frame, self._passed = None, self._passed + 1
            self._log.note(0, 0, damage.LATE_START)
        if frame:
            if len(fields) == 1 and first.header.picture_structure != FRAME_PICTURE:
                frame._cause = frame._cause or damage.LONE_FIELD
            self._run.append(frame)
            self._losses |= frame._losses & ~damage.END_OF_INPUT
            self._unread = 0

    def _add_anchor(self, fields: list[Field], previous: Frame | None) -> Frame:
        self._close_run()
        first = fields[0]
        self._anchors = self._anchors[1] if previous else None, Anchor()
        frame = Frame(Picture(fields, self._anchors[0], None, self._anchors[1]))
        frame._offset = previous._offset if previous and frame.type == "P" else first.entry
        if frame.type == "P" and (not previous or self._anchor_lost):
            frame._suspect, frame._cause = 1, damage.MISSING_REFERENCE
        self._closed = bool(first.group and first.group.closed_gop)
        self._broken = self._anchor_lost or bool(first.group and first.group.broken_link)
        self._past, self._latest, self._anchor_lost = previous, frame, False
        return frame

    def _add_between(self, fields: list[Field]) -> Frame | None:
        if not self._past and not self._closed and not self.frames:
            return None  # its forward reference was not recorded
        if self._run and (len(self._run) >= _LONGEST_RUN or not self._belongs(fields[0])):
            self._anchor_lost |= len(self._run) < _LONGEST_RUN
            self._close_run()
        frame = Frame(Picture(fields, *self._anchors, None))
        start = self._past if self._past and not self._closed else self._latest
        frame._offset = start._offset if start else 0
        if self._anchor_lost or (not self._closed and (self._broken or not self._past)):
            frame._suspect, frame._cause = 1, damage.MISSING_REFERENCE
        return frame

    def _belongs(self, field: Field) -> bool:
        """Whether a B picture is shown before the present run's anchor, and after the B pictures that it has."""
        if self._run[0].type == "B":
            return True
        # After a loss of about a GOP, temporal_reference fits again; only the timestamps tell.
        shown, stamp = self._run[0]._picture.fields[0].coded.timestamp, field.coded.timestamp
        if self._losses and shown is not None and stamp is not None and stamps_between(shown, stamp) > 0:
            return False
        if not self._numbering.trusted:
            return True
        anchor = self._run[0]._picture.fields[0].temporal_reference
        last = self._run[-1]._picture.fields[0].temporal_reference
        number = field.temporal_reference
        return not field.group and not _precedes(anchor, number) and not (self._run[1:] and _precedes(number, last))

    def _close_run(self, last: bool = False) -> None:
        run, self._run = self._run, []
        losses, self._earlier_losses, self._losses = self._losses | self._earlier_losses, self._losses, 0
        if not run:
            return
        head = run[0]._picture.fields[0]
        field = head.sequence.field_ticks
        gaps = jump = 0
        for place, frame in enumerate(displayed(run)):
            first = frame._picture.fields[0]
            number = first.temporal_reference
            may_restart = not place and frame.type != "P" and (not number or self._closed or not self._past)
            gap = self._numbering.has_gap(number, may_restart and (bool(head.group) or not losses), bool(losses))
            time, off = self.clock.place(first.coded.timestamp, _fields_shown(first), field, gap or bool(losses))
            frame.index, frame.time = self.frames, time / TICKS
            self.frames += 1
            # A recording may well stop between an anchor and the B pictures before it.
            if (gap or (off and losses)) and (losses or not last):
                frame._after_gap, gaps, jump = True, gaps + 1, max(jump, abs(off))
                if losses & damage.SCRAMBLED:
                    self._log.note(frame.index, frame.index, damage.cause_of(losses))
                elif gap or off > 0:  # a step back is a join of recordings, where the packets' counter jumps too
                    self._log.note(frame.index, frame.index, damage.MISSING_PICTURES)
        if not gaps:
            self._longest_run = max(self._longest_run, len(run))
        elif not self._only_b_pictures_lost(head, jump):
            for frame in run:
                if frame.type == "P" or (frame.type == "B" and not self._closed):
                    frame._suspect, frame._cause = 1, damage.MISSING_REFERENCE
        self._set_distances(run)
        self._anchor_number = head.temporal_reference
        self._done.append(run)

    def _only_b_pictures_lost(self, head: Field, jump: int) -> bool:
        span = (head.temporal_reference - (-1 if head.group else self._anchor_number)) % 1024
        return jump < span <= self._longest_run

    def _set_distances(self, run: Run) -> None:
        past = self._past.index if self._past else None
        for frame in run:
            forward = 0 if past is None else frame.index - past
            if frame.type == "B":
                frame._distances = 0 if self._closed else forward, max(1, run[0].index - frame.index)
            elif frame.type == "P":
                frame._distances = forward, 0
