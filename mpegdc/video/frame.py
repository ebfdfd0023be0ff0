"""A frame in display order, whose arrays are made when they are first asked for."""

from __future__ import annotations

from enum import IntEnum
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from ..errors import MpegError
from ..syntax.headers import BOTTOM_FIELD, FRAME_PICTURE

if TYPE_CHECKING:
    from collections.abc import Callable

    import numpy as np
    from numpy.typing import NDArray

    from ..dc._means import Means
    from ..dc.picture import Picture

    _Scalar = TypeVar("_Scalar", bound=np.generic)


class MacroblockType(IntEnum):
    """How a macroblock is predicted. A skipped one has the type that it is predicted with."""

    INTRA = 0
    FORWARD = 1
    BACKWARD = 2
    BIDIRECTIONAL = 3
    UNKNOWN = 4  # lost to damage


class Frame:
    """`index` counts from 0 in display order, `time` is in seconds, and `type` is "I", "P", "B" or "D"."""

    index = 0
    time = 0.0
    _distances = (0, 0)  # frames to the forward and the backward reference; 0 if there is none
    _offset = 0  # the byte from which a decoder can start and reach this frame
    _suspect = 0.0  # the share of the picture that is concealed, or predicted from what is
    _cause: str | None = None  # of that
    _after_gap = False  # pictures are missing before this one
    _is_read = False  # some of its macroblocks have been parsed
    _totals: tuple[tuple[int, ...], float, float] | None = None
    _read_late: Callable[[Frame, int | None], None] | None = None

    def __init__(self, picture: Picture) -> None:
        first = picture.fields[0]
        self.type = first.header.type
        self._picture = picture
        self._sequence = picture.sequence
        self._bytes, self._losses = first.coded.size, first.coded.losses
        for second in picture.fields[1:]:
            self._bytes += second.coded.size
            self._losses |= second.coded.losses
        self._by_fields = first.header.picture_structure != FRAME_PICTURE
        self._top_field_first = (
            first.header.picture_structure != BOTTOM_FIELD if self._by_fields else bool(first.header.top_field_first)
        )

    def __repr__(self) -> str:
        return f"Frame(index={self.index}, time={self.time:.3f}, type={self.type!r})"

    @property
    def y(self) -> NDArray[np.float32]:
        """The DC image of luma: the mean of each 8 x 8 block, from 0 to 255."""
        return self._means.array(0)

    @property
    def cb(self) -> NDArray[np.float32]:
        """The DC image of blue chroma."""
        return self._means.array(1)

    @property
    def cr(self) -> NDArray[np.float32]:
        """The DC image of red chroma."""
        return self._means.array(2)

    @cached_property
    def macroblock_types(self) -> NDArray[np.uint8]:
        """A MacroblockType for each macroblock of the frame. Field pictures give those of the first field."""
        return self._in_frame(self._picture.macroblocks[0].types())

    @property
    def vectors(self) -> NDArray[np.float32]:
        """[row, column, forward or backward, x or y]: pixels from a macroblock to its reference; 0 where unused."""
        return self._motion_array[..., :2]

    @property
    def _means(self) -> Means:
        means = self._picture.means
        if means is None:
            raise MpegError("this frame was read without DC images; choose a method with dc=")
        return means

    @property
    def _spans(self) -> NDArray[np.float32]:
        """[row, column, forward or backward]: the frames of time that each vector spans."""
        return self._motion_array[..., 2]

    @property
    def _counts(self) -> tuple[int, ...]:
        """The macroblocks that were read, by type."""
        return self._summary[0]

    @property
    def _coverage(self) -> NDArray[np.uint8]:
        """For each macroblock: 0 if skipped, 1 if only parsed, 2 if reconstructed."""
        import numpy as np

        picture, shape = self._picture, (self._sequence.rows, self._sequence.columns)
        coverage = np.zeros(shape, np.uint8)[: -(-self._sequence.height // 16)]
        for macroblocks, region in zip(picture.macroblocks, picture.regions, strict=True):
            np.maximum(coverage, self._in_frame(macroblocks.parsed()), out=coverage)
            coverage[... if region is None else np.frombuffer(region, np.bool_).reshape(shape)[: len(coverage)]] = 2
        return coverage

    def _read(self, rows: int | None = None) -> None:
        """Reads a B frame that was left to be read on demand."""
        read, self._read_late = self._read_late, None
        if read:
            read(self, rows)

    @property
    def _summary(self) -> tuple[tuple[int, ...], float, float]:
        """The counts, the mean length of the vectors in pixels, and the mean quantiser_scale."""
        self._totals = self._totals or self._picture.macroblocks[0].summary()
        return self._totals

    @cached_property
    def _motion_array(self) -> NDArray[np.float32]:
        return self._in_frame(self._picture.macroblocks[0].motion(*self._distances, self._top_field_first))

    def _in_frame(self, array: NDArray[_Scalar]) -> NDArray[_Scalar]:
        return (array.repeat(2, axis=0) if self._by_fields else array)[: -(-self._sequence.height // 16)]
