"""What `info` says of a video."""

from fractions import Fraction

import pytest

from tests.support.bitstream import write
from tests.support.bitstream.styles import STYLES, stream
from tests.support.reading import read


@pytest.mark.parametrize("name", STYLES)
def test_info_is_what_was_written(name):
    style, info = STYLES[name], read(stream(name).data, dc=None).info
    assert (info.container, info.codec, info.programs) == ("elementary", "mpeg1" if style.mpeg1 else "mpeg2", ())
    assert ((info.width, info.height), info.chroma, info.interlaced) == (style.size, style.chroma, style.interlaced)


@pytest.mark.parametrize(
    ("mpeg1", "code", "ratio"),
    [(False, 1, "11/9"), (False, 2, "4/3"), (False, 3, "16/9"), (False, 4, 2.21), (True, 1, "11/9"), (True, 8, "4/3")],
)
def test_the_aspect_ratio_is_that_of_the_picture_as_it_is_shown(mpeg1, code, ratio):
    """MPEG-1 states the shape of a pel; code 8 is that of 625 lines."""
    info = read(write(mpeg1=mpeg1, size=(88, 72), gops="I", aspect_ratio_code=code).data).info
    assert float(info.aspect_ratio) == pytest.approx(float(Fraction(ratio)), rel=0.005)


@pytest.mark.parametrize("size", [(1, 1), (4096, 16), (16, 4096)])
def test_the_smallest_and_the_largest_sides_are_read(size):
    written = write(size=size, gops="IP", detail=0)
    result = read(written.data)
    assert result.damage == ()
    assert [frame.y.shape for frame in result.frames] == [(-(-size[1] // 8), -(-size[0] // 8))] * 2
