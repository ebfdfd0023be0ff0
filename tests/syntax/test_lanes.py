"""Slices that are walked in step come out as from the parser, which gets all that the lanes cannot read."""

import random
from dataclasses import replace

import numpy as np
import pytest

from mpegdc.container.demuxer import Demuxer
from mpegdc.dc.picture import DEPTHS, Picture
from mpegdc.syntax._slices import parse
from mpegdc.syntax.headers import HeaderReader
from tests.support.bitstream import Style, write
from tests.support.bitstream.model import FRAME

NEVER = 1 << 30
PLAIN = Style(size=(96, 64), motion_types=("frame", "field"), gops="IBBP BBIPP")
STYLES = {
    "progressive": PLAIN,
    "interlaced": replace(PLAIN, interlaced=True),
    "4:2:2": replace(PLAIN, interlaced=True, chroma="4:2:2"),
    "long skips and vectors": replace(PLAIN, size=(1136, 32), gops="IPBP", slices=0.02, skipped=0.5, reach=1024),
    "more slices than lanes": replace(PLAIN, size=(160, 160), gops="IPBP", slices=0.7),
}


def fields(data):
    demuxer = Demuxer(None)
    return [field for field in map(HeaderReader().read, demuxer.feed(data) + demuxer.finish()) if field]


def read(field, fewest_lanes):
    """All that can be seen of the records, and how many slices were read in step."""
    arrays = []
    for method in ("first-order", "dc2ac", "exact"):
        macroblocks = parse(field.coded, field.coding, DEPTHS[method], None, fewest_lanes)
        picture = Picture([field], None, None, None)
        picture.macroblocks, picture.regions = [macroblocks], [None]
        picture.reconstruct(method)
        arrays += macroblocks.types(), macroblocks.motion(1, 2, True), picture.means
    return ([bytes(array) for array in arrays], macroblocks.summary()), macroblocks.slices_in_step


@pytest.fixture(autouse=True, scope="module")
def has_lanes():
    if not any(read(field, 1)[1] for field in fields(write(0, PLAIN).data)):
        pytest.skip("this CPU does not walk slices in step")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", STYLES)
def test_every_valid_slice_is_read_in_step_and_as_by_the_parser(name, seed):
    written = write(seed, STYLES[name])
    pictures = sorted((frame.pictures[0] for frame in written.frames), key=lambda picture: picture.start)
    for field, picture in zip(fields(written.data), pictures, strict=True):
        too_long = any(9 in pair for pair in picture.f_codes)
        suitable = picture.structure == FRAME and not picture.concealment and not too_long
        assert read(field, 1) == (read(field, NEVER)[0], len(picture.slices) * suitable)


def test_dual_prime_is_left_to_the_parser():
    written = write(0, replace(PLAIN, interlaced=True, gops="IPPPP", motion_types=("frame", "dual prime")))
    assert [read(field, 1)[0] for field in fields(written.data)] == [
        read(field, NEVER)[0] for field in fields(written.data)
    ]


@pytest.mark.parametrize("name", STYLES)
def test_flipped_bits_do_the_same_damage(name):
    written, chance = write(0, STYLES[name]), random.Random(name)
    slices = [place for frame in written.frames for place in frame.pictures[0].slices]
    damaged = in_step = 0
    for _ in range(40):
        data = np.frombuffer(written.data, np.uint8).copy()
        for start, end, *_ in chance.sample(slices, len(slices) // 2):
            data[chance.randrange(start + 4, end)] ^= 1 << chance.randrange(8)
        for field in fields(data.tobytes()):
            result, count = read(field, 1)
            assert result == read(field, NEVER)[0]
            damaged += result[1][0][4] > 0
            in_step += count
    assert damaged > 50 and in_step > 50
