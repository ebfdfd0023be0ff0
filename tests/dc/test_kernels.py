"""The vector kernels give the results of their portable twins, to the bit."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import mpegdc
from tests.support.bitstream.styles import STYLES, stream
from tests.support.encode import Take, draw, encode

READ_ALL = """
import io, pickle, sys, zlib, mpegdc
for name, data in pickle.load(sys.stdin.buffer).items():
    for dc in ("first-order", "dc2ac", "exact"):
        for frame in mpegdc.open(io.BytesIO(data)).frames(dc, threads=1):
            arrays = frame.y, frame.cb, frame.cr, frame.macroblock_types, frame.vectors
            print(name, dc, frame.index, [zlib.crc32(array.tobytes()) for array in arrays])
"""
DETECT = """
import io, pickle, sys, mpegdc
result = mpegdc.detect(io.BytesIO(pickle.load(sys.stdin.buffer)), threads=1)
print(*result.scores, result.shots, sep="\\n")
"""


def printed(script, data, portable):
    """The kernels are chosen once in a process."""
    return subprocess.run(
        [sys.executable, "-c", script],
        input=pickle.dumps(data),
        env={**os.environ, "MPEGDC_PORTABLE": portable},
        cwd=Path(mpegdc.__file__).parents[1],
        stdout=subprocess.PIPE,
        check=True,
    ).stdout.splitlines()


def test_both_twins_give_the_same_frames_on_all_syntax():
    streams = {name: stream(name).data for name in STYLES}
    vector = printed(READ_ALL, streams, "0")
    assert len(vector) == 3 * sum(len(stream(name).frames) for name in STYLES)
    assert vector == printed(READ_ALL, streams, "1")


def test_both_twins_give_the_same_scores_from_sampled_rows():
    data = encode(draw(12, Take(12, pan=(3, 1)), 12, size=(320, 480)))
    vector = printed(DETECT, data, "0")
    assert len(vector) == 37 and len(set(vector)) > 3
    assert vector == printed(DETECT, data, "1")
