"""An elementary stream as coded frames with timestamps, and PES packets of them."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction

CLOCK = 90_000
WRAP = 1 << 33
SEQUENCE_HEADER = b"\0\0\1\xb3"
SEQUENCE_END = b"\0\0\1\xb7"


@dataclass(frozen=True)
class Unit:
    """One coded frame, with the headers before it."""

    data: bytes
    type: str
    index: int  # in display order
    pts: int | None = None
    dts: int | None = None


def start_codes(data, low, high=None):
    """Where the start codes with a value from `low` to `high` begin."""
    found = re.finditer(rb"\x00\x00\x01(.)", data, re.DOTALL)
    return [match.start() for match in found if low <= match[1][0] <= (low if high is None else high)]


def split(data, ticks=None, start=CLOCK, rate=25):
    """The frames in coded order. `ticks(index)` is the time of a frame from `start`, by default at a steady rate."""
    ticks = ticks or (lambda index: round(index * CLOCK / Fraction(rate)))
    headers = sorted(start_codes(data, 0xB3) + start_codes(data, 0xB8))
    starts, types, previous, second_field = [], [], -1, False
    for at in start_codes(data, 0):
        if not second_field:
            starts.append(next((header for header in headers if previous < header < at), at))
            types.append(" IPBD"[data[at + 5] >> 3 & 7])
        extension = data.find(b"\0\0\1", at + 4)
        is_field = data[extension + 3] == 0xB5 and data[extension + 6] & 3 != 3
        previous, second_field = at, is_field and not second_field
    shown, held = [], []
    for turn, kind in enumerate(types):
        if kind == "B":
            shown.append(turn)
        else:
            shown, held = shown + held, [turn]
    indices = {turn: index for index, turn in enumerate(shown + held)}
    units = []
    for turn, (begin, end) in enumerate(zip(starts, [*starts[1:], len(data)], strict=True)):
        pts = start + ticks(indices[turn])
        dts = pts if types[turn] == "B" else start + (ticks(turn - 1) if turn else ticks(0) - 3000)
        units.append(Unit(data[begin:end], types[turn], indices[turn], pts, dts))
    return units


def join(units):
    return b"".join(unit.data for unit in units)


def untimed(unit):
    return replace(unit, pts=None, dts=None)


def timestamp(prefix, ticks):
    ticks %= WRAP
    return (
        prefix << 36 | ticks >> 30 << 33 | (ticks >> 15 & 0x7FFF) << 17 | (ticks & 0x7FFF) << 1 | 0x100010001
    ).to_bytes(5)


def pes(payload, pts=None, dts=None, *, stream_id=0xE0, mpeg1=False, bounded=True, stuffing=0, scrambled=False):
    """A PES packet (H.222.0 2.4.3.6), or a packet of an MPEG-1 system stream."""
    if pts is None:
        flags, stamps = 0, b""
    elif dts in (None, pts):
        flags, stamps = 0x80, timestamp(2, pts)
    else:
        flags, stamps = 0xC0, timestamp(3, pts) + timestamp(1, dts)
    if mpeg1:
        header = b"\xff" * stuffing + b"\x60\x2e" * (stuffing % 2) + (stamps or b"\x0f")  # with an STD buffer size
    else:
        header = bytes([0x80 | 0x10 * scrambled, flags, len(stamps) + stuffing]) + stamps + b"\xff" * stuffing
    return bytes([0, 0, 1, stream_id]) + ((len(header) + len(payload)) * bounded).to_bytes(2) + header + payload
