"""Sequences, GOPs and picture headers (H.262 6.2.2 and 6.2.3)."""

import random
from dataclasses import replace

from .bits import Bits
from .model import BOTTOM, FRAME, TOP, Frame, Picture, Style, Written
from .slices import Slices
from .tables import INTRA_MATRIX, ZIGZAG

_MATRIX_NAMES = ("intra", "non-intra", "chroma intra", "chroma non-intra")


def write(seed=0, style=None, **changes):
    """A random stream in a `Style`, with the record of what is in it."""
    return _Sequence(random.Random(seed), replace(style or Style(), **changes)).write()


class _Sequence:
    def __init__(self, rng, style):
        self._bits, self._rng, self._style = Bits(), rng, style

    def write(self):
        style, frames = self._style, self._frames()
        first = 0
        for gop in style.gops.split():
            closed = first == 0 or self._rng.random() < style.closed
            if first == 0 or not style.extras or self._rng.random() < 0.6:
                self._sequence_header()
            self._gop_header(first, closed)
            waiting = []
            for frame in frames[first : first + len(gop)]:
                if frame.type == "B":
                    waiting.append(frame)
                    continue
                before = frame.index - len(waiting) - 1
                frame.references = (before if frame.type == "P" else None, None)
                self._frame(frame, frame.index - first, dual_prime=not waiting)
                for between in waiting:
                    between.references = (None if closed and before < first else before, frame.index)
                    self._bits.note("leading B picture", before < first and ("closed" if closed else "open"))
                    self._frame(between, between.index - first)
                waiting = []
            first += len(gop)
        if style.end_code:
            self._bits.start_code(0xB7)
        self._bits.align()
        return Written(bytes(self._bits.data), style, frames, frozenset(self._bits.used))

    def _frames(self):
        """The frames in display order, in which the parity of the fields has to alternate."""
        style, rng = self._style, self._rng
        frames, top_first = [], rng.random() < 0.5
        for index, kind in enumerate(style.gops.replace(" ", "")):
            repeat = style.repeats[index] if isinstance(style.repeats, tuple) else rng.random() < style.repeats
            if not style.interlaced:
                thrice = repeat and rng.random() < 0.5
                frames.append(Frame(kind, index, [], 2 * (1 + repeat + thrice), thrice, repeat, True))
                continue
            frames.append(Frame(kind, index, [], 2 + repeat, top_first, repeat, repeat))
            top_first ^= repeat
        return frames

    def _chance(self, chance):
        return self._rng.random() < chance

    def _sequence_header(self):
        bits, style = self._bits, self._style
        width, height = style.size
        bits.start_code(0xB3)
        bits.fields((width, 12), (height, 12), (style.aspect_ratio_code, 4), (style.frame_rate_code, 4))
        bits.fields((20_000, 18), (1, 1), (112, 10), (0, 1))
        self._matrices = (INTRA_MATRIX, [16] * 64) * 2
        self._load_matrices(2, "sequence header")
        if not style.mpeg1:
            chroma_format = ("4:2:0", "4:2:2", "4:4:4").index(style.chroma) + 1
            self._extension(1, (0x44 if chroma_format == 1 else 0x82, 8), (not style.interlaced, 1), (chroma_format, 2))
            bits.fields((width >> 12, 2), (height >> 12, 2), (0, 12), (1, 1), (0, 8), (0, 1))
            bits.fields((style.frame_rate_extension[0], 2), (style.frame_rate_extension[1], 5))
            if style.extras:  # sequence_display_extension
                self._extension(2, (5, 3), (1, 1), (5, 8), (5, 8), (5, 8), (width, 14), (1, 1), (height, 14))
        self._user_data()

    def _extension(self, identifier, *fields):
        self._bits.start_code(0xB5)
        self._bits.fields((identifier, 4), *fields)

    def _user_data(self):
        if self._style.extras and self._chance(0.3):
            self._bits.start_code(0xB2)
            self._bits.data += bytes(self._rng.randint(128, 255) for _ in range(self._rng.randint(1, 40)))

    def _load_matrices(self, count, where):
        """Flags and matrices; a matrix for luma also replaces that for chroma."""
        matrices = list(self._matrices)
        for which in range(count):
            load = self._chance(0.6) and (which < 2 or self._style.chroma != "4:2:0")
            self._bits.put(load)
            if load:
                low, high = self._rng.choice(((1, 3), (1, 40), (8, 24), (1, 255)))
                matrix = [self._rng.randint(low, high) for _ in range(64)]
                if which % 2 == 0:
                    matrix[0] = 8
                self._bits.fields(*((matrix[at], 8) for at in ZIGZAG))
                self._bits.note("matrix", (where, _MATRIX_NAMES[which]))
                matrices[which] = matrices[which | 2] = matrix
        self._matrices = tuple(matrices)

    def _gop_header(self, first, closed):
        self._bits.start_code(0xB8)
        self._bits.fields((0, 6), (first // 1440, 6), (1, 1), (first // 24 % 60, 6), (first % 24, 6))
        self._bits.fields((closed, 1), (0, 1))
        self._user_data()

    def _frame(self, frame, temporal_reference, dual_prime=False):
        kinds, structures = [frame.type], [FRAME]
        if not frame.progressive and self._chance(self._style.field_pictures):
            kinds.append(self._rng.choice("IP") if frame.type == "I" else frame.type)
            structures = [TOP, BOTTOM] if frame.top_field_first else [BOTTOM, TOP]
            self._bits.note("field pair", "".join(kinds))
        for kind, structure in zip(kinds, structures, strict=True):
            picture = Picture(kind, structure, frame.top_field_first and structure == FRAME)
            picture.backward_only = kind == "B" and frame.references[0] is None
            picture.own_frame_only = kind != frame.type
            # At the edge of a picture of one row, no vector keeps all dual-prime predictions inside.
            picture.dual_prime = dual_prime and frame.type == "P" and self._style.rows > 2
            self._choose_tools(picture, frame)
            picture.start = self._bits.align()
            self._picture_header(picture, temporal_reference)
            if not self._style.mpeg1:
                self._picture_extensions(picture, frame)
            self._user_data()
            picture.matrices = self._matrices
            Slices(self._bits, self._rng, self._style, picture).write()
            picture.end = self._bits.align()
            frame.pictures.append(picture)

    def _choose_tools(self, picture, frame):
        style, rng = self._style, self._rng
        if not style.mpeg1:
            picture.dc_precision = rng.randint(0, 3)
            picture.frame_pred_frame_dct = picture.structure == FRAME and (frame.progressive or self._chance(0.1))
            picture.concealment = self._chance(0.3)
            picture.non_linear, picture.table_one, picture.alternate_scan = (self._chance(0.5) for _ in range(3))
            for tool in ("dc_precision", "alternate_scan"):
                self._bits.note(tool, getattr(picture, tool))
        f_codes, full_pel = [(15, 15), (15, 15)], [False, False]
        for direction in range({"P": 1, "B": 2}.get(picture.type, picture.concealment)):
            across, down = (self._f_code(7 if style.mpeg1 else most) for most in (9, 5))
            f_codes[direction] = (across, across if style.mpeg1 else down)
            full_pel[direction] = style.mpeg1 and self._chance(style.full_pel)
            self._bits.note("f_code", across)
            self._bits.note("full pel", (direction, full_pel[direction]))
        picture.f_codes, picture.full_pel = tuple(f_codes), tuple(full_pel)

    def _f_code(self, most):
        if self._style.vector:  # the least that covers the reach
            return max(1, (self._style.reach // 4).bit_length())
        return self._rng.randint(1, self._rng.choice((3, most)))

    def _picture_header(self, picture, temporal_reference):
        bits, mpeg1 = self._bits, self._style.mpeg1
        bits.start_code(0)
        bits.fields((temporal_reference, 10), (" IPBD".index(picture.type), 3), (0xFFFF, 16))
        for direction in range({"P": 1, "B": 2}.get(picture.type, 0)):
            bits.fields((picture.full_pel[direction], 1), (picture.f_codes[direction][0] if mpeg1 else 7, 3))
        while mpeg1 and self._style.extras and self._chance(0.2):
            bits.fields((1, 1), (self._rng.getrandbits(8), 8))  # extra_information_picture
        bits.put(0)

    def _picture_extensions(self, picture, frame):
        bits, style = self._bits, self._style
        self._extension(8, *((f_code, 4) for pair in picture.f_codes for f_code in pair))
        bits.fields((picture.dc_precision, 2), (picture.structure, 2), (picture.top_field_first, 1))
        for tool in ("frame_pred_frame_dct", "concealment", "non_linear", "table_one", "alternate_scan"):
            bits.put(getattr(picture, tool))
        bits.fields((frame.repeat_first_field, 1), (frame.progressive and style.chroma == "4:2:0", 1))
        bits.put(frame.progressive)
        bits.note("repeat_first_field", (style.interlaced, frame.fields))
        composite = style.extras and self._chance(0.2)
        bits.fields((composite, 1), (0xA5A5A, 20 * composite))
        if style.extras and self._chance(0.1):  # copyright_extension
            self._extension(4, (0, 17), (1, 1), (0, 20), (1, 1), (0, 22), (1, 1), (0, 22))
        if self._chance(0.3):
            self._extension(3)
            self._load_matrices(4, "quant matrix extension")
        if style.extras and self._chance(0.1):  # picture_display_extension
            offsets = 1 if picture.structure != FRAME else frame.fields // (1 if style.interlaced else 2)
            self._extension(7, *((16, 16), (1, 1), (-16, 16), (1, 1)) * offsets)
