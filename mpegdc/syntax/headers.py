"""Sequence, GOP and picture headers with their extensions (H.262 clauses 6.2.2 and 6.2.3)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from ..container.clock import field_ticks
from ..container.limits import MAX_SIDE
from ..errors import LimitError, MpegError, UnsupportedError
from ._coding import Coding
from .tables import DEFAULT_INTRA_MATRIX, DEFAULT_NON_INTRA_MATRIX, SCAN_POSITIONS

if TYPE_CHECKING:
    from ..container._splitter import CodedPicture

PICTURE, SEQUENCE_HEADER, GROUP = 0x00, 0xB3, 0xB8
SEQUENCE_EXTENSION, DISPLAY_EXTENSION, MATRIX_EXTENSION, SCALABLE_EXTENSION, CODING_EXTENSION = 1, 2, 3, 5, 8
TOP_FIELD, BOTTOM_FIELD, FRAME_PICTURE = 1, 2, 3

# Table 6-4. Codes 9 to 13 are not in the standard, but early MPEG-1 encoders used them for low rates.
_FRAME_RATES = {
    1: (24000, 1001), 2: (24, 1), 3: (25, 1), 4: (30000, 1001), 5: (30, 1), 6: (50, 1), 7: (60000, 1001), 8: (60, 1),
    9: (15, 1), 10: (5, 1), 11: (10, 1), 12: (12, 1), 13: (15, 1),
}  # fmt: skip
_DISPLAY_RATIOS = {2: Fraction(4, 3), 3: Fraction(16, 9), 4: Fraction(221, 100)}  # table 6-3
# MPEG-1 gives the height of a pel over its width, here in ten-thousandths.
_PEL_RATIOS = (10000, 10000, 6735, 7031, 7615, 8055, 8437, 8935, 9157, 9815, 10255, 10695, 10950, 11575, 12015, 10000)


class _Bits:
    """Reads past the end give zeros; `overrun` tells."""

    def __init__(self, data: bytes) -> None:
        self._value, self._left = int.from_bytes(data), 8 * len(data)

    def take(self, count: int) -> int:
        self._left -= count
        return self._value >> self._left & (1 << count) - 1 if self._left >= 0 else 0

    def matrix(self, default: bytes) -> bytes:
        """A load flag, and the weights that follow it in zigzag order."""
        if not self.take(1):
            return default
        weights = self.take(512).to_bytes(64)
        return bytes(weights[place] for place in SCAN_POSITIONS[0])

    @property
    def overrun(self) -> bool:
        return self._left < 0


@dataclass(eq=False)
class SequenceHeader:
    width: int
    height: int
    frame_rate: Fraction
    aspect_ratio: Fraction
    mpeg2: bool
    interlaced: bool
    chroma: str
    matrix_coefficients: int
    matrices: bytes  # intra, non-intra, chroma intra, chroma non-intra

    def __post_init__(self) -> None:
        # Macroblocks that are coded in a frame.
        self.columns = -(-self.width // 16)
        self.rows = 2 * -(-self.height // 32) if self.interlaced else -(-self.height // 16)
        self.chroma_rows = 1 if self.chroma == "4:2:0" else 2  # of blocks, in a macroblock
        self.field_ticks = field_ticks(self.frame_rate)
        self.geometry = self.width, self.height, self.rows, self.chroma  # the same in pictures that refer to each other


class PictureHeader(NamedTuple):
    picture_coding_type: int
    f_code: tuple[int, ...]  # forward x and y, backward x and y
    full_pel: tuple[int, int] = (0, 0)
    intra_dc_precision: int = 0
    picture_structure: int = FRAME_PICTURE
    top_field_first: int = 1
    frame_pred_frame_dct: int = 1
    concealment_motion_vectors: int = 0
    q_scale_type: int = 0
    intra_vlc_format: int = 0
    alternate_scan: int = 0
    repeat_first_field: int = 0

    @property
    def type(self) -> str:
        return " IPBD"[self.picture_coding_type]

    @property
    def intra(self) -> bool:
        return self.picture_coding_type in (1, 4)

    def reach(self, direction: int) -> tuple[float, float]:
        """The longest vector that f_code allows, in pixels of the frame."""
        x, y = (4 << min(code, 9) + self.full_pel[direction] for code in self.f_code[2 * direction :][:2])
        return x, y * (1 if self.picture_structure == FRAME_PICTURE else 2)


class Group(NamedTuple):
    closed_gop: bool
    broken_link: bool


class Field(NamedTuple):
    """A frame picture or a field picture, with all that its headers say."""

    coded: CodedPicture
    sequence: SequenceHeader
    header: PictureHeader
    coding: Coding
    temporal_reference: int
    group: Group | None  # if a GOP header came before it
    entry: int  # offset in the source of the last sequence header


@lru_cache(maxsize=16)
def _read_sequence(data: bytes, extension: bytes | None, display: bytes | None) -> SequenceHeader | None:
    """None if these bytes are no valid header."""
    bits = _Bits(data)
    width, height, aspect_code, rate_code = bits.take(12), bits.take(12), bits.take(4), bits.take(4)
    marker = bits.take(19) & 1
    bits.take(11)
    matrices = (bits.matrix(DEFAULT_INTRA_MATRIX) + bits.matrix(DEFAULT_NON_INTRA_MATRIX)) * 2
    if bits.overrun or not marker or rate_code not in _FRAME_RATES:
        return None
    rate, progressive, chroma_format, matrix_coefficients = Fraction(*_FRAME_RATES[rate_code]), 1, 1, 0
    if extension:
        bits = _Bits(extension)
        bits.take(12)
        progressive, chroma_format = bits.take(1), bits.take(2)
        width, height = width | bits.take(2) << 12, height | bits.take(2) << 12
        bits.take(22)
        rate *= Fraction(bits.take(2) + 1, bits.take(5) + 1)
        if bits.overrun:
            return None
    if not (width and height and chroma_format):
        return None
    if max(width, height) > MAX_SIDE:
        raise LimitError(f"the pictures are {width} x {height}; the limit is {MAX_SIDE} x {MAX_SIDE}")
    if chroma_format == 3:
        raise UnsupportedError("the video is 4:4:4, which no MPEG-2 profile has; mpegdc reads 4:2:0 and 4:2:2")
    if display:
        bits = _Bits(display)
        matrix_coefficients = bits.take(24) & 0xFF if bits.take(8) & 1 else 0
    if extension:
        aspect = _DISPLAY_RATIOS.get(aspect_code, Fraction(width, height))
    else:
        aspect = Fraction(width * 10000, height * _PEL_RATIOS[aspect_code]).limit_denominator(100) or Fraction(1)
    chroma = "4:2:0" if chroma_format == 1 else "4:2:2"
    return SequenceHeader(
        width, height, rate, aspect, bool(extension), not progressive, chroma, matrix_coefficients, matrices
    )


def _read_picture(kind: int, vectors: int, extension: bytes | None) -> PictureHeader | None:
    """`vectors` are the eight bits after vbv_delay."""
    if extension is None:
        f_code: tuple[int, ...] = (vectors >> 4 & 7,) * 2 + (vectors & 7,) * 2
        header = PictureHeader(kind, f_code, (vectors >> 7 if kind in (2, 3) else 0, vectors >> 3 & (kind == 3)))
        return header if 1 <= kind <= 4 else None
    bits = _Bits(extension)
    bits.take(4)
    f_code = tuple(bits.take(4) for _ in range(4))
    header = PictureHeader(kind, f_code, (0, 0), bits.take(2), bits.take(2), *(bits.take(1) for _ in range(7)))
    return header if 1 <= kind <= 3 and header.picture_structure and not bits.overrun else None


class HeaderReader:
    """Keeps what stays in force from one picture to the next."""

    def __init__(self) -> None:
        self.sequence: SequenceHeader | None = None
        self._matrices = b""
        self._entry = 0
        self._group: Group | None = None
        self._refusal = ""
        self._codings: dict[tuple[int, int, bytes | None], tuple[PictureHeader, Coding]] = {}

    def read(self, coded: CodedPicture) -> Field | None:
        """None for a picture that cannot be read: one with a damaged header, or before any sequence header."""
        found = coded.headers
        if SEQUENCE_HEADER in found:
            self._begin_sequence(found, coded.offset)
        if GROUP in found and len(found[GROUP]) >= 4:
            self._group = Group(bool(found[GROUP][3] & 0x40), bool(found[GROUP][3] & 0x20))
        sequence, picture, extension = self.sequence, found.get(PICTURE, b""), found.get(-CODING_EXTENSION)
        if sequence is None or len(picture) < 4 or not coded.has_slices or sequence.mpeg2 != (extension is not None):
            return None
        if -MATRIX_EXTENSION in found:
            self._load_matrices(found[-MATRIX_EXTENSION])
        key = picture[1] >> 3 & 7, int.from_bytes(picture[3:5].ljust(2, b"\0")) >> 3 & 0xFF, extension and extension[:5]
        if key not in self._codings:
            header = _read_picture(*key)
            if header is None or (header.picture_structure != FRAME_PICTURE and sequence.rows % 2):
                return None
            if len(self._codings) > 256:
                self._codings.clear()
            self._codings[key] = header, Coding(sequence, header, self._matrices)
        group, self._group = self._group, None
        return Field(coded, sequence, *self._codings[key], picture[0] << 2 | picture[1] >> 6, group, self._entry)

    def _begin_sequence(self, found: dict[int, bytes], offset: int) -> None:
        extension, display = found.get(-SEQUENCE_EXTENSION), found.get(-DISPLAY_EXTENSION)
        if extension is None and -CODING_EXTENSION in found:
            return  # MPEG-2 that has lost its sequence extension
        try:
            sequence = _read_sequence(found[SEQUENCE_HEADER], extension, display)
            if sequence and extension and -SCALABLE_EXTENSION in found:
                raise UnsupportedError("the video is a scalable layer; mpegdc reads only MPEG-2 without scalability")
        except MpegError as refusal:
            # In mid-stream one such header may be a flipped bit. Two in a row are meant.
            if self.sequence is None or str(refusal) == self._refusal:
                raise
            self._refusal = str(refusal)
            return
        if sequence:
            if sequence is not self.sequence or sequence.matrices != self._matrices:
                self._codings.clear()
            self.sequence, self._matrices, self._entry, self._refusal = sequence, sequence.matrices, offset, ""

    def _load_matrices(self, extension: bytes) -> None:
        """Clause 6.3.11: a matrix for luma serves chroma too, unless one for chroma follows."""
        bits = _Bits(extension)
        bits.take(4)
        matrices = [self._matrices[at : at + 64] for at in range(0, 256, 64)]
        for kind in range(4):
            if loaded := bits.matrix(b""):
                matrices[kind] = matrices[kind | 2] = loaded
        if not bits.overrun and b"".join(matrices) != self._matrices:
            self._matrices = b"".join(matrices)
            self._codings.clear()
