"""What the writer is asked for, and its record of what it wrote."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

TOP, BOTTOM, FRAME = 1, 2, 3  # picture_structure


@dataclass(frozen=True)
class Style:
    """Whatever is not fixed here is drawn at random, for each picture, slice or macroblock."""

    mpeg1: bool = False
    size: tuple[int, int] = (80, 64)
    gops: str = "IBBPBP BBIPPBP"  # in display order; the first GOP is closed
    closed: float = 0.3  # the chance that a later GOP is closed
    chroma: str = "4:2:0"
    interlaced: bool = False
    field_pictures: float = 0.0  # the chance that a frame of an interlaced sequence is two field pictures
    motion_types: tuple[str, ...] = ("frame", "field", "16x8", "dual prime")  # those that a picture allows
    repeats: float | tuple[bool, ...] = 0.0  # the chance of repeat_first_field, or its value for each frame
    frame_rate_code: int = 3
    frame_rate_extension: tuple[int, int] = (0, 0)
    aspect_ratio_code: int = 1
    reach: int = 64  # pixels that no coded vector exceeds
    vector: Callable | None = None  # (picture, row, column, direction) -> (x, y) in half pels, clipped to fit
    full_pel: float = 0.0  # the chance for each direction of an MPEG-1 picture
    full_pel_skips: bool = False  # skipped macroblocks in full-pel B pictures, whose vectors PyAV halves
    skipped: float = 0.15  # the chance that a run of skipped macroblocks starts
    intra: float = 0.12  # the share of intra macroblocks in predicted pictures
    slices: float = 0.15  # the chance of a new slice where none is needed
    detail: int = 100  # the most that the AC coefficients of an intra block sum to; 4 times its swing in grey levels
    residual: int = 48  # the same for all coefficients of a non-intra block
    scene: Callable | None = None  # (component, x, y) -> the mean of the intra block centred on that luma pixel
    extras: bool = True  # user data, extensions that change no sample, stuffing
    end_code: bool = True

    @property
    def columns(self):
        return -(-self.size[0] // 16)

    @property
    def rows(self):
        return 2 * -(-self.size[1] // 32) if self.interlaced else -(-self.size[1] // 16)


class Vector(NamedTuple):
    """In half pels of the field or frame that it points into."""

    x: int
    y: int
    select: int | None = None  # motion_vertical_field_select


class Macroblock(NamedTuple):
    motion_type: str  # "intra", "frame", "field", "16x8" or "dual prime"
    vectors: tuple  # forward and backward: a tuple of Vector each, empty if unused
    skipped: bool = False
    dc: tuple = ()  # for each block, what its own coefficients add to its mean
    field_dct: bool = False

    @property
    def type(self):
        """As `mpegdc.MacroblockType` numbers them."""
        return bool(self.vectors[0]) + 2 * bool(self.vectors[1])


@dataclass
class Picture:
    """A frame picture or a field picture."""

    type: str
    structure: int = FRAME
    top_field_first: bool = False
    backward_only: bool = False  # a leading B picture of a closed GOP
    own_frame_only: bool = False  # the P field after an I field (7.6.3.5)
    dual_prime: bool = False  # allowed only without B pictures since the reference
    f_codes: tuple = ((15, 15), (15, 15))
    full_pel: tuple = (False, False)
    dc_precision: int = 0
    frame_pred_frame_dct: bool = True
    concealment: bool = False
    non_linear: bool = False
    table_one: bool = False
    alternate_scan: bool = False
    matrices: tuple = ()  # intra, non-intra, chroma intra, chroma non-intra
    macroblocks: list = field(default_factory=list)
    start: int = 0  # of its picture header in the stream
    end: int = 0
    slices: list = field(default_factory=list)  # (start, end, first macroblock, last macroblock + 1)


@dataclass
class Frame:
    type: str
    index: int
    pictures: list
    fields: int  # field periods for which it is shown
    top_field_first: bool
    repeat_first_field: bool
    progressive: bool
    references: tuple = (None, None)  # the indices of the anchors before and after it that it may use


@dataclass(frozen=True)
class Written:
    data: bytes
    style: Style
    frames: list  # in display order
    used: frozenset
