"""Program streams and Video CD files give the pictures and times of the elementary stream inside them."""

import pytest

from tests.support import recording
from tests.support.bitstream.styles import stream
from tests.support.mux.program import PROGRAM_END, cdxa, packs, program
from tests.support.mux.units import split
from tests.support.reading import Trickle, assert_same, assert_same_pictures, read


@pytest.mark.parametrize("mpeg1", [False, True])
@pytest.mark.parametrize(
    "options",
    [{}, {"aligned": True}, {"size": 37}, {"size": 60_000}, {"stream_id": 0xE7}, {"others": False}],
    ids=str,
)
def test_any_layout_of_packs(mpeg1, options):
    result = read(program(recording.units(), mpeg1=mpeg1, **options))
    assert (result.info.container, result.info.programs) == ("program", ())
    assert_same(result, recording.clean())


@pytest.mark.parametrize(
    ("container", "codec"), [("vob", "mpeg2"), ("dvd", "mpeg2"), ("mpeg", "mpeg1"), ("vcd", "mpeg1")]
)
def test_a_stream_from_another_multiplexer(container, codec):
    assert_same(read(recording.elementary(container=container, codec=codec)), recording.clean(codec=codec))


@pytest.mark.parametrize("between", [bytes(20), PROGRAM_END], ids=["zeros", "end codes"])
def test_what_stands_between_packs_is_no_damage(between):
    assert_same(read(bytes(3000) + between.join(packs(recording.units()))), recording.clean())


def test_a_capture_that_starts_inside_a_pack():
    before = packs(recording.units(), others=False)[-2][-500:]
    assert_same(read(before + program(recording.units())), recording.clean())


def test_only_the_first_of_two_video_streams_is_read():
    first, second = packs(recording.units()), packs(split(stream("progressive").data), size=200, stream_id=0xE1)
    data = b"".join(pack + b"".join(second[turn : turn + 1]) for turn, pack in enumerate(first))
    assert_same(read(data), recording.clean())


@pytest.mark.parametrize("empty_sectors", [0, 30])
def test_a_video_cd_file(empty_sectors):
    data = cdxa(recording.units(codec="mpeg1"), empty_sectors)
    for source in (data, Trickle(data, (1000,))):
        result = read(source)
        assert result.info.container == "cdxa"
        assert_same(result, recording.clean(codec="mpeg1"))


def test_a_video_cd_file_whose_header_has_no_lengths():
    data = bytearray(cdxa(recording.units(codec="mpeg1")))
    data[4:8] = data[40:44] = bytes(4)
    assert_same_pictures(read(bytes(data)).frames, recording.clean(codec="mpeg1").frames)
