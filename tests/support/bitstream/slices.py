"""Random slices and macroblocks (H.262 6.2.4 and 6.2.5)."""

from .blocks import Blocks
from .model import FRAME, Macroblock
from .motion import Motion
from .tables import TABLES

_BLOCKS = {"4:2:0": 6, "4:2:2": 8, "4:4:4": 12}
_MOTION_TYPE_CODES = {"field": 1, "frame": 2, "16x8": 2, "dual prime": 3}  # tables 6-17 and 6-18


class Slices:
    """Writes all slices of one picture, and records them in it."""

    def __init__(self, bits, rng, style, picture):
        self._bits, self._rng, self._style, self._picture = bits, rng, style, picture
        self._blocks = Blocks(bits, rng, style, picture)
        self._motion = Motion(bits, rng, style, picture)

    def write(self):
        style, rng = self._style, self._rng
        count = style.columns * style.rows // (1 if self._picture.structure == FRAME else 2)
        chance = style.slices * rng.choice((0, 1, 1, 2))
        starts = [
            address
            for address in range(count)
            if address == 0 or (address % style.columns == 0 and not style.mpeg1) or rng.random() < chance
        ]
        for first, end in zip(starts, [*starts[1:], count], strict=True):
            start = self._bits.align()
            self._slice(first, end)
            self._picture.slices.append((start, self._bits.align(), first, end))
            if style.extras and rng.random() < 0.1:
                self._bits.put(0, 8 * rng.randint(1, 9))

    def _slice(self, first, end):
        bits, rng, style = self._bits, self._rng, self._style
        row, column = divmod(first, style.columns)
        bits.note("slice starts inside a row", column > 0)
        bits.note("slice spans rows", (end - 1) // style.columns > row)
        if style.size[1] > 2800 and not style.mpeg1:
            bits.start_code(row % 128 + 1)
            bits.put(row // 128, 3)  # slice_vertical_position_extension
        else:
            bits.start_code(row + 1)
        self._blocks.new_quantiser()
        if style.extras and rng.random() < 0.2:
            bits.fields((1, 1), (0, 8))  # intra_slice_flag and what follows it; in MPEG-1, extra information
            for _ in range(rng.randint(0, 2) * style.mpeg1):
                bits.fields((1, 1), (rng.getrandbits(8), 8))
        bits.put(0)
        self._blocks.reset_dc()
        self._motion.reset()
        increment, to_skip = column + 1, 0
        for address in range(first, end):
            if first < address < end - 1 and to_skip and self._skip(address):
                increment, to_skip = increment + 1, to_skip - 1
                continue
            self._increment(increment)
            self._macroblock(*divmod(address, style.columns))
            increment = 1
            to_skip = rng.choice((1, 2, rng.randint(1, end - first))) if rng.random() < style.skipped else 0

    def _skip(self, address):
        """Skips the macroblock if the standard allows it (7.6.6)."""
        picture, previous = self._picture, self._picture.macroblocks[-1]
        if picture.type == "P" and not picture.own_frame_only:
            self._motion.reset()
            vectors = self._motion.still()
        elif picture.type == "B" and previous.type and (self._style.full_pel_skips or not any(picture.full_pel)):
            vectors = self._motion.inherited(previous, *divmod(address, self._style.columns))
        else:
            vectors = None
        if vectors is None:
            return False
        self._blocks.reset_dc()
        self._bits.note("skipped", (picture.type, self._motion.plain_type))
        picture.macroblocks.append(Macroblock(self._motion.plain_type, vectors, skipped=True))
        return True

    def _increment(self, increment):
        while self._style.mpeg1 and self._style.extras and self._rng.random() < 0.1:
            self._bits.code("increment", "stuffing")
        for _ in range((increment - 1) // 33):
            self._bits.code("increment", "escape")
        self._bits.code("increment", (increment - 1) % 33 + 1)

    def _macroblock_type(self):
        picture = self._picture
        intra = picture.type in "ID" or self._rng.random() < self._style.intra
        choices = [
            flags
            for flags in TABLES[f"type {picture.type}"]
            if ("i" in flags) == intra
            and not (picture.backward_only and "f" in flags)
            and not (picture.own_frame_only and not intra and "f" not in flags)
            and not ("p" in flags and not self._style.residual)
        ]
        flags = self._rng.choice(choices)
        self._bits.code(f"type {picture.type}", flags)
        return flags

    def _motion_type(self):
        picture = self._picture
        if picture.frame_pred_frame_dct:
            return "frame"
        allowed = ["field", "frame" if picture.structure == FRAME else "16x8"] + ["dual prime"] * picture.dual_prime
        motion_type = self._rng.choice([name for name in allowed if name in self._style.motion_types] or ["field"])
        self._bits.put(_MOTION_TYPE_CODES[motion_type], 2)
        self._bits.note("motion type", (picture.type, self._motion.plain_type, motion_type))
        return motion_type

    def _macroblock(self, row, column):
        bits, picture, motion = self._bits, self._picture, self._motion
        flags = self._macroblock_type()
        motion_type = self._motion_type() if "f" in flags or "b" in flags else motion.plain_type
        field_dct = False
        if picture.structure == FRAME and not picture.frame_pred_frame_dct and ("i" in flags or "p" in flags):
            field_dct = self._rng.random() < 0.5
            bits.put(field_dct)
            bits.note("field DCT", ("i" in flags, field_dct))
        if "q" in flags:
            self._blocks.new_quantiser()
        if "i" in flags:
            picture.macroblocks.append(
                Macroblock("intra", ((), ()), False, self._intra(row, column, field_dct), field_dct)
            )
            return
        vectors = tuple(
            motion.write(motion_type, direction, row, column) if letter in flags else ()
            for direction, letter in enumerate("fb")
        )
        if not any(vectors):
            motion.reset()
            vectors = motion.still()
        self._blocks.reset_dc()
        dc = self._residual() if "p" in flags else ()
        picture.macroblocks.append(Macroblock(motion_type, vectors, False, dc, field_dct))

    def _intra(self, row, column, field_dct):
        if self._picture.concealment:
            self._motion.write(self._motion.plain_type, 0, row, column)
            self._bits.put(1)
            self._bits.note("concealment vector", (self._picture.type, self._motion.plain_type))
        else:
            self._motion.reset()
        dc = tuple(
            self._blocks.intra(_component(block), self._mean(block, row, column, field_dct))
            for block in range(_BLOCKS[self._style.chroma])
        )
        if self._picture.type == "D":
            self._bits.put(1)  # end_of_macroblock
        return dc

    def _mean(self, block, row, column, field_dct):
        rng, chroma = self._rng, self._style.chroma
        if not self._style.scene:
            # Large steps and tiny ones, so that every dct_dc_size occurs.
            return rng.choice((rng.uniform(60, 196), rng.choice((62, 128, 194)) + rng.gauss(0, 1) ** 3 % 2))
        if block < 4:
            x, y = 4 + 8 * (block % 2), 4 + 8 * (block // 2)
        else:  # figures 6-10 to 6-12
            x = 4 + 8 * (block >= 8) if chroma == "4:4:4" else 8
            y = 8 if chroma == "4:2:0" else 4 + 8 * (block // 2 % 2)
        if field_dct and y != 8:
            y = 7.5 if y == 4 else 8.5
        lines = 1 if self._picture.structure == FRAME else 2
        return self._style.scene(_component(block), 16 * column + x, (16 * row + y) * lines)

    def _residual(self):
        count = _BLOCKS[self._style.chroma]
        pattern = self._rng.randrange(1, 1 << count)
        self._bits.code("pattern", pattern >> (count - 6))
        self._bits.put(pattern, count - 6)
        return tuple(
            self._blocks.non_intra(_component(block)) if pattern >> (count - 1 - block) & 1 else 0.0
            for block in range(count)
        )


def _component(block):
    return 0 if block < 4 else 1 + block % 2
