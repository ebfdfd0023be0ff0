"""MPEG-1 system streams, MPEG-2 program streams, and the sectors of a Video CD."""

import random

from .units import pes, timestamp

PROGRAM_END = b"\0\0\1\xb9"
_SYSTEM_HEADER = b"\0\0\1\xbb\0\x09\x80\xc4\xe1\x04\xe1\xff\xe0\xe0\xe8"
_DECOY = b"\0\0\1\xe0\0\x20\x80\0\0\0\0\1\xb3\x01\0\x10\x13\0\0\1\xba"  # other streams may hold any bytes


def pack_header(mpeg1=False, stuffing=0):
    if mpeg1:
        return b"\0\0\1\xba" + timestamp(2, 0) + b"\x80\x1b\x91"
    return b"\0\0\1\xba\x44\0\x04\0\x04\x01\x01\x89\xc3" + bytes([0xF8 | stuffing]) + b"\xff" * stuffing


def _plain_packet(stream_id, payload):
    return bytes([0, 0, 1, stream_id]) + len(payload).to_bytes(2) + payload


def packs(units, *, mpeg1=False, size=2000, aligned=False, others=True, scrambled=False, stream_id=0xE0):
    """Packs with `size` bytes of video each. Unless `aligned`, frames start anywhere in them, as on a DVD.

    A packet has the timestamp of the first picture that starts in it. `others` adds audio, navigation and padding.
    """
    data, stamps, cuts = b"", {}, []
    for unit in units:
        stamps[len(data) + max(unit.data.find(b"\0\0\1\0"), 0)] = (unit.pts, unit.dts)
        cuts += range(len(data), len(data) + len(unit.data), size)
        data += unit.data
    cuts = cuts if aligned else range(0, len(data), size)
    rng, result = random.Random(0), []
    for turn, (start, end) in enumerate(zip(cuts, [*cuts[1:], len(data)], strict=True)):
        stamp = next((stamp for at, stamp in stamps.items() if start <= at < end), (None, None))
        payload = data[start:end]
        hidden = scrambled and turn > 0
        if hidden:  # CSS leaves the first 128 bytes of a sector clear
            payload = payload[:100] + rng.randbytes(len(payload[100:]))
        pack = pack_header(mpeg1, turn % 3) + _SYSTEM_HEADER * (turn == 0)
        pack += pes(payload, *stamp, stream_id=stream_id, mpeg1=mpeg1, stuffing=turn % 4, scrambled=hidden)
        if others:
            pack += (
                pes(_DECOY, 0, stream_id=0xC0, mpeg1=mpeg1),
                pes(b"\x80" + _DECOY, 0, stream_id=0xBD, mpeg1=mpeg1),
                _plain_packet(0xBF, _DECOY),
                _plain_packet(0xBE, b"\xff" * 30),
            )[turn % 4]
        result.append(pack)
    return result


def program(units, **options):
    return b"".join(packs(units, **options)) + PROGRAM_END


def cdxa(units, empty_sectors=3):
    """A .DAT file: mode 2 form 2 sectors of 2352 bytes under a RIFF header, each with one pack."""
    rng = random.Random(0)
    sectors = b""
    for turn, pack in enumerate([b""] * empty_sectors + packs(units, mpeg1=True, size=2200)):
        if pack:
            pack += _plain_packet(0xBE, b"\xff" * (2324 - len(pack) - 6))
        address = bytes.fromhex(f"00{2 + turn // 75 % 58:02}{turn % 75:02}")
        subheader = bytes([1, 1, 0x62, 0x0F] if pack else [1, 0, 0x60, 0]) * 2
        sectors += (
            b"\0" + b"\xff" * 10 + b"\0" + address + b"\2" + subheader + pack.ljust(2324, b"\0") + rng.randbytes(4)
        )
    body = b"CDXAfmt " + (16).to_bytes(4, "little") + b"\0\0\0\0\x11\x11XA\1".ljust(16, b"\0")
    body += b"data" + len(sectors).to_bytes(4, "little") + sectors
    return b"RIFF" + len(body).to_bytes(4, "little") + body
