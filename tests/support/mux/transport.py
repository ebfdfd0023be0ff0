"""Transport streams (H.222.0 2.4.3 and 2.4.4)."""

import random
from collections import Counter

from .units import pes

VIDEO_PID = 0x100
MPEG1_VIDEO, MPEG2_VIDEO, AUDIO, H264, HEVC = 0x01, 0x02, 0x03, 0x1B, 0x24  # stream_type


def _crc(data):
    crc = 0xFFFFFFFF
    for byte in data:
        crc ^= byte << 24
        for _ in range(8):
            crc = crc << 1 ^ (0x104C11DB7 if crc >> 31 else 0)
    return crc.to_bytes(4)


def pid_of(packet):
    return int.from_bytes(packet[1:3]) & 0x1FFF


class Transport:
    """Collects `packets` of 188 bytes, which a test may change before it takes the `bytes`."""

    def __init__(self):
        self.packets = []
        self.places = {}  # the index of a frame -> the numbers of its packets
        self._counters = Counter()
        self._rng = random.Random(0)

    def bytes(self, size=188):
        """192 puts a time code before each packet, as on Blu-ray; 204 puts parity bytes after it."""
        rng = random.Random(0)
        return b"".join(
            (turn * 999).to_bytes(4) * (size == 192) + packet + rng.randbytes(16 * (size == 204))
            for turn, packet in enumerate(self.packets)
        )

    def payload(self, pid, data, *, scrambled=False, discontinuity=False, first_size=184):
        """One PES packet or section. The first transport packet holds at most `first_size` bytes of it."""
        start, size = True, min(first_size, 182 if discontinuity else 184)
        while data:
            part, data = data[:size], data[size:]
            spare = 184 - len(part)
            flags = bytes([0x80 * (discontinuity and start)])
            adaptation = (bytes([spare - 1]) + flags + b"\xff" * spare)[:spare] if spare else b""
            control = 0x80 * scrambled | (0x30 if spare else 0x10) | self._counters[pid] % 16
            part = self._rng.randbytes(len(part)) if scrambled else part
            self.packets.append(b"G" + (start << 14 | pid).to_bytes(2) + bytes([control]) + adaptation + part)
            self._counters[pid] += 1
            start, size = False, 184
        return self

    def clock_reference(self, pid, ticks):
        """A packet without payload, which does not advance the continuity counter."""
        header = b"G" + pid.to_bytes(2) + bytes([0x20 | (self._counters[pid] - 1) % 16, 183, 0x10])
        self.packets.append((header + (ticks % (1 << 33) << 15 | 0x7E00).to_bytes(6)).ljust(188, b"\xff"))
        return self

    def skip_counter(self, pid, count):
        self._counters[pid] += count

    def _section(self, pid, table_id, number, version, body, pointer=0, current=True):
        section = bytes([table_id]) + (0xB000 | len(body) + 9).to_bytes(2) + number.to_bytes(2)
        section += bytes([0xC0 | version << 1 | current, 0, 0]) + body
        data = bytes([pointer]) + b"\xff" * pointer + section + _crc(section)
        return self.payload(pid, data + b"\xff" * (-len(data) % 184))

    def pat(self, numbers, version=0, **options):
        """The PMT of program n has the PID 0x1000 + n % 256. Program 0 stands for the network table."""
        body = b"".join(number.to_bytes(2) + (0xF000 + number % 256).to_bytes(2) for number in numbers)
        return self._section(0, 0, 1, version, body, **options)

    def pmt(self, number, streams, version=0, descriptors=b"", **options):
        """`streams` are pairs of stream_type and PID. The program and each stream get the `descriptors`."""
        described = (0xF000 | len(descriptors)).to_bytes(2) + descriptors
        body = (0xE000 | streams[0][1]).to_bytes(2) + described
        body += b"".join(bytes([kind]) + (0xE000 | pid).to_bytes(2) + described for kind, pid in streams)
        return self._section(0x1000 + number % 256, 2, number, version, body, **options)

    def tables(self, programs=None, version=0):
        """The PAT and all PMTs of a dictionary from program numbers to streams."""
        programs = programs or {1: [(MPEG2_VIDEO, VIDEO_PID)]}
        self.pat(programs, version)
        for number, streams in programs.items():
            self.pmt(number, streams, version)
        return self

    def video(self, units, pid=VIDEO_PID, *, bounded=False, stuffing=0, **options):
        for unit in units:
            first = len(self.packets)
            self.payload(pid, pes(unit.data, unit.pts, unit.dts, bounded=bounded, stuffing=stuffing), **options)
            self.places[unit.index] = range(first, len(self.packets))
        return self

    def audio(self, pid, size=400):
        """Its payload looks like video, to mislead a demultiplexer that mixes PIDs up."""
        return self.payload(pid, pes((b"\xff\xfd\0\0\1\0\0\x08" * size)[:size], 0, stream_id=0xC0))

    def null(self):
        return self.payload(0x1FFF, b"\xff" * 184)


def transport(units, **options):
    """A broadcast of one program: tables before each I frame, and audio, clock and null packets between frames."""
    muxer = Transport()
    for turn, unit in enumerate(units):
        if unit.type in "ID" or turn == 0:
            muxer.tables({1: [(AUDIO, 0x101), (MPEG2_VIDEO, VIDEO_PID)]})
        muxer.video([unit], **options)
        if turn % 3 == 0:
            muxer.audio(0x101).clock_reference(VIDEO_PID, unit.dts or 0).null()
    return muxer
