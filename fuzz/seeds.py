"""Small valid inputs for the target, in all the syntax and all containers. `python -m fuzz.seeds FOLDER` saves them."""

import sys
from dataclasses import replace
from itertools import cycle
from pathlib import Path

from tests.support.bitstream import write
from tests.support.bitstream.styles import D_PICTURES, STYLES
from tests.support.mux.program import cdxa, program
from tests.support.mux.transport import AUDIO, H264, MPEG2_VIDEO, Transport, transport
from tests.support.mux.units import WRAP, split

from .target import JOBS


def _elementary() -> list[bytes]:
    streams = [write(0, D_PICTURES, size=(32, 16)).data, write(0, size=(4096, 16), gops="IP", detail=0, skipped=1).data]
    for seed, style in enumerate(STYLES.values()):
        if max(style.size) < 200:
            gops = "IBP BIP" if "B" in style.gops else "IPP"
            style = replace(style, size=(style.size[0] // 2, 64 if style.interlaced else 40), gops=gops)
        else:
            style = replace(style, gops="IP", detail=0, skipped=1)
        streams.append(write(seed, style).data)
    return [*streams, streams[2] + streams[-1]]


def _contained() -> list[bytes]:
    units = split(write(size=(16, 32), interlaced=True, field_pictures=0.5, gops="IBP BIP").data, start=WRAP - 9000)
    moving = Transport().tables({1: [(AUDIO, 0x101)], 2: [(MPEG2_VIDEO, 0x100)]}).video(units[:3])
    moving.tables({2: [(MPEG2_VIDEO, 0x200)]}, 1).video(units[3:], pid=0x200).tables({2: [(H264, 0x300)]}, 2)
    return [
        *(transport(units).bytes(size) for size in (188, 192, 204)),
        transport(units, first_size=9, bounded=True, stuffing=190).bytes(),
        Transport().video(units).video(units[:1], scrambled=True).bytes(),
        moving.bytes(),
        program(units, size=200),
        program(units, size=200, mpeg1=True),
        cdxa(units, empty_sectors=1),
    ]


def seeds() -> list[bytes]:
    options = cycle(range(0, 256, 7))
    return [bytes([job, next(options)]) + data for data in _elementary() + _contained() for job in range(len(JOBS))]


if __name__ == "__main__":
    for number, seed in enumerate(seeds()):
        Path(sys.argv[1], f"seed-{number}").write_bytes(seed)
