"""The push-driven core: bytes go in, and runs of frames, not yet read, come out. Files are a thin driver over it."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..container.clock import TICKS
from ..container.demuxer import Demuxer, no_programs
from ..container.limits import MAX_SEARCH_BYTES
from ..container.sniff import MAGIC_BYTES, other_container
from ..errors import MpegError
from ..results import VideoInfo
from .damage import DamageLog
from .order import Run, Sequencer

if TYPE_CHECKING:
    from ..container._splitter import CodedPicture
    from ..container.foreign import ForeignDemuxer
    from ..container.source import Cursor

CHUNK = 1 << 20  # enough pictures for the Python code that orders them to run warm


@contextmanager
def named(name: str) -> Iterator[None]:
    """Puts the name of the input before the message of an error."""
    try:
        yield
    except MpegError as error:
        if not str(error).startswith(f"{name}: "):
            error.args = (f"{name}: {error}",)
        raise


class Stream:
    def __init__(self, program: int | None) -> None:
        if program is not None and (isinstance(program, bool) or not isinstance(program, int)):
            raise TypeError(f"program is {program!r}; give the number of a program")
        self.log = DamageLog()
        self.info: VideoInfo | None = None
        self.stream_id: int | None = None
        self.program: int | None = None  # the one that is read
        self._program = program
        self._pushed = Demuxer(program)
        self._demuxer: Demuxer | ForeignDemuxer = self._pushed
        self._sequencer = Sequencer(self.log)

    @property
    def position(self) -> int:
        return self._demuxer.position

    @property
    def duration(self) -> float:
        return self._sequencer.clock.end / TICKS

    def feed(self, chunk: bytes | memoryview) -> list[Run]:
        return self._sequence(self._pushed.feed(chunk))

    def finish(self) -> list[Run]:
        runs = self._sequence(self._pushed.finish()) + self._sequencer.finish()
        self._describe(runs, give_up=True)
        if other := self._demuxer.other_video:
            end = self._sequencer.frames
            self.log.note(end, end, f"part of the video is {other}, and was left out")
        return runs

    def pull(self, cursor: Cursor) -> Generator[list[Run]]:
        """Reads a source to its end, and closes it."""
        with cursor:
            if other := other_container(cursor.peek(MAGIC_BYTES)):
                from ..container.foreign import ForeignDemuxer

                if self._program is not None:
                    raise no_programs(self._program)
                self._demuxer = ForeignDemuxer(cursor, *other)
                yield from map(self._sequence, self._demuxer.read())
            else:
                buffer = memoryview(bytearray(CHUNK))
                while count := cursor.readinto(buffer):
                    yield self.feed(buffer[:count])
        yield self.finish()

    def _sequence(self, pictures: list[CodedPicture]) -> list[Run]:
        runs = self._sequencer.push(pictures)
        self._describe(runs, give_up=self.position > MAX_SEARCH_BYTES)
        return runs

    def _describe(self, runs: list[Run], give_up: bool) -> None:
        if self.info:
            return
        if runs:
            sequence, demuxer = runs[0][0]._sequence, self._demuxer
            self.stream_id, self.program = demuxer.stream_id, self._pushed.program
            self.info = VideoInfo(
                demuxer.container, "mpeg2" if sequence.mpeg2 else "mpeg1", sequence.width, sequence.height,
                sequence.frame_rate, sequence.chroma, sequence.interlaced, demuxer.programs, sequence.aspect_ratio,
            )  # fmt: skip
        elif give_up:
            raise self._demuxer.refusal(self._sequencer.headers.sequence is not None)
