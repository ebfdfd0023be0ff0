"""Times are seconds from frame 0, never go back, and do not drift."""

from fractions import Fraction
from itertools import accumulate, pairwise

import pytest

from tests.support import recording
from tests.support.bitstream import write
from tests.support.mux.program import program
from tests.support.mux.transport import Transport, transport
from tests.support.mux.units import CLOCK, WRAP, join, split, untimed
from tests.support.reading import detect, read

NTSC = Fraction(30000, 1001)
GOPS = "IBBPBBP" + " BBIBBPBBP" * 5
COUNT = 52
FORMS = {
    "transport": lambda units: transport(units).bytes(),
    "program": lambda units: program(units, size=90),
    "system": lambda units: program(units, mpeg1=True, aligned=True),
}


def tiny(**style):
    return write(**{"size": (16, 32), "gops": GOPS, "extras": False, "end_code": False, **style})


def times(data):
    result = read(data, dc=None)
    assert result.damage == ()
    return result.times


def steady(count=COUNT, rate=25):
    return pytest.approx([float(index / Fraction(rate)) for index in range(count)], abs=2e-5)


@pytest.fixture(params=FORMS)
def mux(request):
    return FORMS[request.param]


@pytest.mark.parametrize(
    ("code", "extension", "rate"),
    [
        *((code, (0, 0), rate) for code, rate in enumerate(["24000/1001", 24, 25, NTSC, 30, 50, "60000/1001", 60], 1)),
        (3, (0, 1), "25/2"),
        (5, (3, 4), 24),
    ],
)
def test_an_elementary_stream_is_timed_by_its_frame_rate(code, extension, rate):
    result = read(tiny(frame_rate_code=code, frame_rate_extension=extension, gops="IBBP").data)
    assert result.info.frame_rate == Fraction(rate)
    assert result.times == steady(4, rate)


@pytest.mark.parametrize("start", [0, 12345, 1 << 32, *(WRAP - 3600 * frames for frames in (1, 2, 3, 20, 21, 22))])
def test_times_run_on_across_the_wrap(mux, start):
    assert times(mux(split(tiny().data, start=start))) == steady()


@pytest.mark.parametrize("jump", [-3600 * CLOCK, -CLOCK, -7200, 60 * CLOCK, 1 << 32])
def test_times_run_on_across_a_jump(mux, jump):
    assert times(mux(split(tiny().data, lambda index: 3600 * index + jump * (index >= 16)))) == steady()


def test_times_run_on_across_jumps_back_and_forth(mux):
    assert times(mux(split(tiny().data, lambda index: 3600 * index + 500 * CLOCK * (16 <= index < 34)))) == steady()


@pytest.mark.parametrize("error", [-CLOCK, 1 << 20, 1 << 30])
@pytest.mark.parametrize("frame", [1, 20, 21])
def test_one_wrong_timestamp_moves_no_frame(mux, frame, error):
    assert times(mux(split(tiny().data, lambda index: 3600 * index + error * (index == frame)))) == steady()


@pytest.mark.parametrize("timed", ["", "I", "B", "IP"])
def test_pictures_without_timestamps(mux, timed):
    assert times(mux([unit if unit.type in timed else untimed(unit) for unit in split(tiny().data)])) == steady()


def test_a_short_step_forwards_is_a_pause_once_a_second_timestamp_confirms_it(mux):
    found = times(mux(split(tiny().data, lambda index: 3600 * index + 2 * CLOCK * (index >= 16))))
    assert found[:16] == steady(16)
    assert [time - 3 for time in found[25:]] == steady(COUNT - 25)


def test_timestamps_that_stand_still(mux):
    assert times(mux(split(tiny().data, lambda index: 0))) == steady()


def test_recordings_joined_end_to_end(mux):
    assert times(mux(split(tiny().data)) * 3) == steady(3 * COUNT)


@pytest.mark.parametrize("count", [1, 3, 11, 12, 13, 24])
@pytest.mark.parametrize("first", [22, 23, 24, 25, 26])
def test_the_time_of_lost_frames_passes(first, count):
    """The shots of a recording with a drop-out must still match the times that a player shows."""
    units = recording.units()
    muxer = transport(units)
    del muxer.packets[muxer.places[units[first].index][1] : muxer.places[units[first + count].index][0]]
    assert read(muxer.bytes(), dc=None).times[-1] == pytest.approx(99 / 25)


@pytest.mark.parametrize("form", ["elementary", *FORMS])
@pytest.mark.parametrize("interlaced", [True, False], ids=["fields", "whole frames"])
def test_pulldown_that_switches_on_and_off_changes_times_and_not_numbers(form, interlaced):
    repeats = tuple(index % 2 == 0 and not 12 <= index < 30 for index in range(COUNT))
    written = tiny(interlaced=interlaced, frame_rate_code=4, repeats=repeats)
    starts = [fields / NTSC / 2 for fields in accumulate((frame.fields for frame in written.frames), initial=0)]
    data = FORMS.get(form, join)(split(written.data, lambda index: int(starts[index] * CLOCK)))
    assert times(data) == pytest.approx([float(start) for start in starts[:-1]], abs=2e-5)
    assert detect(data).duration == pytest.approx(float(starts[-1]), abs=2e-5)


def test_two_fields_are_one_frame_also_with_a_timestamp_each():
    written = tiny(interlaced=True, field_pictures=1)
    muxer = Transport().tables()
    for unit in split(written.data):
        second = unit.data.rindex(b"\0\0\1\0")
        for data, later in ((unit.data[:second], 0), (unit.data[second:], 1800)):
            muxer.video([type(unit)(data, unit.type, unit.index, unit.pts + later, unit.dts + later)])
    assert times(muxer.bytes()) == steady()


@pytest.mark.parametrize("form", ["elementary", *FORMS])
def test_a_change_of_frame_rate(form):
    units = split(tiny().data) + split(tiny(frame_rate_code=6).data, start=CLOCK + 3600 * COUNT, rate=50)
    steps = [after - before for before, after in pairwise(times(FORMS.get(form, join)(units)))]
    assert steps == pytest.approx([1 / 25] * COUNT + [1 / 50] * (COUNT - 1), abs=2e-5)


@pytest.mark.parametrize(("code", "rate"), [(4, NTSC), (1, Fraction(24000, 1001))])
def test_times_do_not_drift(code, rate):
    """A frame at 24000/1001 is no whole number of ticks, and neither period is a binary fraction."""
    data = tiny(size=(16, 16), gops="I" + "P" * 9, frame_rate_code=code, detail=0, residual=0).data * 150
    assert times(data) == [float(index / rate) for index in range(1500)]
    assert times(Transport().video(split(data, rate=rate)).bytes()) == steady(1500, rate)
