"""Random motion vectors that stay inside the reference picture, and their coding (H.262 7.6.3)."""

from .model import BOTTOM, FRAME, Vector


def _halved(value):
    """Rounds away from zero."""
    return (value + (value > 0)) >> 1


class Motion:
    """Writes the vectors of one picture."""

    def __init__(self, bits, rng, style, picture):
        self._bits, self._rng, self._style, self._picture = bits, rng, style, picture
        self._parity = None if picture.structure == FRAME else int(picture.structure == BOTTOM)
        self.reset()

    def reset(self):
        self._predictors = [[(0, 0), (0, 0)], [(0, 0), (0, 0)]]  # [direction][first or second vector]

    @property
    def plain_type(self):
        """The motion type of a macroblock that states none."""
        return "frame" if self._parity is None else "field"

    def still(self):
        return (Vector(0, 0, self._parity),), ()

    def inherited(self, previous, row, column):
        """The vectors of a skipped macroblock in a B picture, or None if they would leave the picture."""
        vectors = [(), ()]
        for direction in (0, 1):
            if previous.vectors[direction]:
                x, y = (part << self._picture.full_pel[direction] for part in self._predictors[direction][0])
                if not _inside(self._room(self.plain_type, row, column), x, y):
                    return None
                vectors[direction] = (Vector(x, y, self._parity),)
        return tuple(vectors)

    def write(self, motion_type, direction, row, column):
        """Draws and writes the vectors of one direction."""
        in_fields = self._parity is None and motion_type != "frame"  # field vectors in a frame picture
        count = 2 if motion_type == "16x8" or (motion_type == "field" and in_fields) else 1
        vectors = []
        for turn in range(count):
            room = self._room(motion_type, row, column, turn)
            x, y = self._draw(room, direction, in_fields, row, column)
            select, dmvector = None, (None, None)
            if motion_type == "dual prime":
                x, y, dmvector = self._fit_dual_prime(room, x, y)
            elif motion_type != "frame":
                select = 1 - self._parity if self._picture.own_frame_only else self._rng.getrandbits(1)
                self._bits.put(select)
            before_x, before_y = self._predictors[direction][turn]
            self._component(x - before_x, self._picture.f_codes[direction][0], dmvector[0])
            self._component(y - (before_y >> in_fields), self._picture.f_codes[direction][1], dmvector[1])
            self._predictors[direction][turn] = (x, y << in_fields)
            full_pel = self._picture.full_pel[direction]
            vectors.append(Vector(x << full_pel, y << full_pel, select))
        if count == 1:
            self._predictors[direction][1] = self._predictors[direction][0]
        return tuple(vectors)

    def _room(self, motion_type, row, column, turn=0):
        """The lowest and highest vector, in x and in y, whose prediction lies inside the reference."""
        lines = self._style.rows * (16 if motion_type == "frame" else 8)
        if motion_type == "16x8":
            top, height = 16 * row + 8 * turn, 8
        else:
            height = 8 if self._parity is None and motion_type != "frame" else 16
            top = height * row
        return (-32 * column, 32 * (self._style.columns - 1 - column)), (-2 * top, 2 * (lines - height - top))

    def _draw(self, room, direction, in_fields, row, column):
        rng, picture = self._rng, self._picture
        wish = self._style.vector and self._style.vector(picture, row, column, direction)
        full_pel = picture.full_pel[direction]
        vector = []
        for axis, (low, high) in enumerate(room):
            # A field vector in a frame picture may use only half of the vertical range.
            span = 8 << picture.f_codes[direction][axis] >> (axis and in_fields)
            reach = 2 * self._style.reach >> full_pel >> (axis and (in_fields or self._parity is not None))
            low, high = max(low >> full_pel, -span, -reach), min(high >> full_pel, span - 1, reach)
            if wish:
                value = wish[axis] >> full_pel
            else:
                value = rng.choice((low, high, rng.randint(-3, 3), *(rng.randint(low, high) for _ in range(3))))
            vector.append(min(max(value, low), high))
        return vector

    def _fit_dual_prime(self, room, x, y):
        """Shortens the vector until those derived from it (7.6.3.6) stay inside as well."""
        if self._parity is None:
            near, far = (1, 3) if self._picture.top_field_first else (3, 1)
            others = [(near, -1), (far, 1)]
        else:
            others = [(1, 1 if self._parity else -1)]
        while True:
            dx, dy = self._rng.randint(-1, 1), self._rng.randint(-1, 1)
            if all(_inside(room, _halved(x * m) + dx, _halved(y * m) + e + dy) for m, e in others):
                return x, y, (dx, dy)
            if self._rng.random() < 0.3:
                x, y = int(x * 0.7), int(y * 0.7) + self._rng.randint(-1, 1)
                y = min(max(y, room[1][0]), room[1][1])

    def _component(self, delta, f_code, dmvector):
        f = 1 << (f_code - 1)
        wrapped = (delta + 16 * f) % (32 * f) - 16 * f
        self._bits.note("vector wraps", wrapped != delta)
        steps, residual = divmod(abs(wrapped) - 1, f)
        self._bits.code("motion", (steps + 1) * (1 if wrapped > 0 else -1))
        if wrapped:
            self._bits.put(residual, f_code - 1)
        if dmvector is not None:
            self._bits.code("dmvector", dmvector)


def _inside(room, x, y):
    return room[0][0] <= x <= room[0][1] and room[1][0] <= y <= room[1][1]
