"""Writes bits, and remembers which codes and features were used."""

from .tables import TABLES


class Bits:
    def __init__(self):
        self.data = bytearray()
        self.used = set()  # (table, meaning), and (feature, value)
        self._pending = []

    def put(self, value, width=1):
        """Negative values are written in two's complement."""
        if width:
            self._pending.append(f"{value & ((1 << width) - 1):0{width}b}")

    def fields(self, *pairs):
        for value, width in pairs:
            self.put(value, width)

    def code(self, table, meaning):
        self._pending.append(TABLES[table][meaning])
        self.used.add((table, meaning))

    def note(self, feature, value=True):
        self.used.add((feature, value))

    def align(self):
        """Pads with zeros to a whole byte, and gives the length so far."""
        pending = "".join(self._pending)
        if pending:
            self.data += (int(pending, 2) << (-len(pending) % 8)).to_bytes(-(-len(pending) // 8))
        self._pending.clear()
        return len(self.data)

    def start_code(self, value):
        self.align()
        self.data += bytes([0, 0, 1, value])
