"""Random blocks (H.262 6.2.6), faint enough that a decoder hardly ever clips a sample."""

from .tables import ALTERNATE, NON_LINEAR_SCALE, RUN_LEVELS, ZIGZAG


class Blocks:
    """Writes the blocks of one picture."""

    def __init__(self, bits, rng, style, picture):
        self._bits, self._rng, self._style, self._picture = bits, rng, style, picture
        self._scan = ALTERNATE if picture.alternate_scan else ZIGZAG
        self.reset_dc()

    def reset_dc(self):
        self._predictors = [128 << self._picture.dc_precision] * 3

    def new_quantiser(self):
        """Writes a quantiser_scale_code. Small ones are likelier, as only they leave room for large levels."""
        code = self._rng.choice((1, 1, 2, self._rng.randint(1, 8), self._rng.randint(1, 31)))
        self._scale = NON_LINEAR_SCALE[code] if self._picture.non_linear else 2 * code
        self._bits.put(code, 5)
        self._bits.note("non-linear scale" if self._picture.non_linear else "linear scale", code)

    def intra(self, component, mean):
        """Writes a block near that mean, and gives its true mean."""
        unit = 1 << self._picture.dc_precision
        value = round(mean * unit)
        difference = value - self._predictors[component]
        self._predictors[component] = value
        size = abs(difference).bit_length()
        self._bits.code("dc chroma" if component else "dc luma", size)
        self._bits.put(difference - (difference < 0), size)
        if self._picture.type != "D":
            self._coefficients(self._picture.matrices[2 if component else 0], True, self._style.detail)
        return value / unit

    def non_intra(self, component):
        """Writes a block, and gives its mean."""
        return self._coefficients(self._picture.matrices[3 if component else 1], False, self._style.residual) / 8

    def _coefficients(self, matrix, intra, budget):
        rng = self._rng
        table = "table one" if intra and self._picture.table_one else "table zero"
        position, dc = int(intra), 0
        count = rng.choice((0, 1, 2, 3, 5, 8)) if rng.random() < 0.97 else 64
        for _ in range(count):
            run, level = (0, 1) if count == 64 else self._run_and_level()
            if position + run > 63:
                continue
            value = self._dequantised(level, matrix[self._scan[position + run]], intra)
            if 0 < value <= budget:
                sign = rng.choice((1, -1))
                self._coefficient(table, run, sign * level, first=position == 0)
                dc += sign * value * (position + run == 0)
                budget -= value
                position += run + 1
        if position == 0:  # a coded block cannot be empty: take the faintest coefficient there is
            run = min(range(64), key=lambda turn: matrix[self._scan[turn]])
            sign = rng.choice((1, -1))
            self._coefficient(table, run, sign, first=True)
            dc = sign * self._dequantised(1, matrix[0], False) * (run == 0)
        self._bits.code(table, "end")
        if position == 64:
            self._bits.note("last coefficient", table)
        return dc

    def _run_and_level(self):
        rng = self._rng
        draw = rng.random()
        if draw < 0.35:
            return rng.randint(0, 2), rng.randint(1, 3)
        if draw < 0.85:
            return rng.choice(RUN_LEVELS)
        largest = 255 if self._style.mpeg1 else 2047
        return rng.choice((0, rng.randint(0, 63))), rng.choice((1, 127, 128, largest, rng.randint(1, largest), 41))

    def _dequantised(self, level, weight, intra):
        """7.4.2.3; MPEG-1 then makes the value odd."""
        value = (2 * level + (not intra)) * weight * self._scale // 32
        return (value - 1) | 1 if self._style.mpeg1 and value else value

    def _coefficient(self, table, run, level, first):
        bits = self._bits
        if (run, abs(level)) in RUN_LEVELS:
            bits.code(table, "first" if first and (run, abs(level)) == (0, 1) else (run, abs(level)))
            bits.put(level < 0)
            return
        bits.code(table, "escape")
        bits.put(run, 6)
        if not self._style.mpeg1:
            bits.put(level, 12)
            bits.note("escape", (24, level > 0))
            return
        if abs(level) >= 128:
            bits.put(0 if level > 0 else 128, 8)
        bits.put(level, 8)
        bits.note("escape", (28 if abs(level) >= 128 else 20, level > 0))
