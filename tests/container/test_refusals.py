"""Input that cannot be used gives one line that names the cause."""

import io
import random

import pytest

import mpegdc
from tests.support import recording
from tests.support.bitstream import write
from tests.support.encode import encode
from tests.support.mux.program import pack_header, program
from tests.support.mux.transport import AUDIO, H264, HEVC, MPEG2_VIDEO, VIDEO_PID, Transport, transport
from tests.support.mux.units import Unit, pes, start_codes
from tests.support.reading import read


def other_codec(codec, container):
    options = {"x265-params": "log-level=none:pools=none:frame-threads=1"} if codec == "libx265" else {}
    pictures = recording.clip().pictures[:4, :, :64, :64]
    return encode(pictures, codec=codec, container=container, b_frames=0, options=options)


def radio():
    muxer = Transport().tables({1: [(AUDIO, 0x101)]})
    for _ in range(30):
        muxer.audio(0x101)
    return muxer.bytes()


def announced(stream_type, data):
    return Transport().tables({1: [(stream_type, VIDEO_PID)]}).video([Unit(data, "I", 0, 0)] * 5).bytes()


def with_size(width, height):
    data = bytearray(write(gops="IP", extras=False).data)
    data[4:7] = (width % 4096 << 12 | height % 4096).to_bytes(3)
    at = start_codes(data, 0xB5)[0] + 5
    data[at : at + 2] = (int.from_bytes(data[at : at + 2]) | width >> 12 << 7 | height >> 12 << 5).to_bytes(2)
    return bytes(data)


def scalable(mode):
    data = write(gops="IP", extras=False).data
    at = start_codes(data, 0xB8)[0]
    return data[:at] + b"\0\0\1\xb5" + bytes([0x50 | mode << 2, 0x40, 0x80, 0x80, 0x80, 0x80, 0x80]) + data[at:]


REFUSED = {
    "empty": (lambda: b"", "empty"),
    "one byte": (lambda: b"G", "MPEG"),
    "text": (lambda: b"Recordings to keep\n" * 500, "MPEG"),
    "noise": (lambda: random.Random(0).randbytes(100_000), "MPEG"),
    "zeros": (lambda: bytes(100_000), "MPEG"),
    "radio": (radio, "no video"),
    "audio in a program stream": (lambda: (pack_header() + pes(b"\xff" * 900, 0, stream_id=0xC0)) * 9, "no video"),
    "H.264 in a transport stream": (lambda: other_codec("libx264", "mpegts"), r"H\.264"),
    "H.264 in a program stream": (lambda: other_codec("libx264", "vob"), r"H\.264"),
    "H.264 alone": (lambda: other_codec("libx264", "h264"), r"H\.264"),
    "H.264 without tables": (
        lambda: Transport().video([Unit(other_codec("libx264", "h264"), "I", 0, 0)] * 5).bytes(),
        r"H\.264",
    ),
    "H.264 announced as MPEG-2": (lambda: announced(MPEG2_VIDEO, other_codec("libx264", "h264")), r"H\.264"),
    "H.264 by its PMT alone": (lambda: announced(H264, b"\xff" * 999), r"H\.264"),
    "HEVC in a transport stream": (lambda: announced(HEVC, other_codec("libx265", "hevc")), "HEVC"),
    "HEVC alone": (lambda: other_codec("libx265", "hevc"), "HEVC"),
    "MPEG-4 in a transport stream": (lambda: other_codec("mpeg4", "mpegts"), "MPEG-4"),
    "MPEG-4 alone": (lambda: other_codec("mpeg4", "m4v"), "MPEG-4"),
    "VC-1": (lambda: announced(0xEA, b"\0\0\1\x0f" + b"\xca" * 999), "VC-1"),
    "scrambled transport stream": (lambda: transport(recording.units(), scrambled=True).bytes(), "scrambled"),
    "scrambled without tables": (lambda: Transport().video(recording.units(), scrambled=True).bytes(), "scrambled"),
    "scrambled DVD": (lambda: program(recording.units(), scrambled=True), "scrambled"),
    "data partitioning": (lambda: scalable(0), "scalab"),
    "SNR scalability": (lambda: scalable(2), "scalab"),
    "headers alone": (lambda: recording.elementary()[:30], "no .*(picture|frame)"),
    "no I picture": (lambda: recording.elementary()[:30] + recording.units()[1].data * 5, "no .*(picture|frame)"),
    "huge picture": (lambda: with_size(16383, 16383), "16383"),
    "no width": (lambda: with_size(0, 64), "."),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_names_the_file_and_the_cause_in_one_line(case, tmp_path):
    make, cause = REFUSED[case]
    path = tmp_path / "match.ts"
    path.write_bytes(make())
    for call in (read, mpegdc.detect, mpegdc.visual_rhythm):
        with pytest.raises(mpegdc.MpegError) as refusal:
            call(path)
        name, _, message = str(refusal.value).partition(": ")
        assert name.endswith("match.ts") and "\n" not in message
        assert refusal.match(f": .*{cause}")


@pytest.mark.parametrize("case", REFUSED)
def test_a_live_recording_is_refused_for_the_same_cause(case):
    make, cause = REFUSED[case]
    live = mpegdc.LiveDetector()
    with pytest.raises(mpegdc.MpegError, match=cause):
        live.feed(make())
        live.finish()


@pytest.mark.parametrize(
    ("case", "error"),
    [
        ("H.264 in a transport stream", mpegdc.UnsupportedError),
        ("scrambled DVD", mpegdc.UnsupportedError),
        ("SNR scalability", mpegdc.UnsupportedError),
        ("huge picture", mpegdc.LimitError),
    ],
)
def test_the_class_of_a_refusal_tells_its_kind(case, error):
    with pytest.raises(error):
        read(REFUSED[case][0]())


def test_a_missing_file_and_a_folder_are_errors_of_the_system(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"missing\.ts"):
        mpegdc.detect(tmp_path / "missing.ts")
    with pytest.raises(OSError, match=tmp_path.name):
        mpegdc.detect(tmp_path)


class Endless(io.RawIOBase):
    def __init__(self, start, filler):
        self._start, self._filler, self.count = io.BytesIO(start), filler * (65536 // len(filler)), 0
        self._rest = io.BytesIO()

    def readable(self):
        return True

    def readinto(self, buffer):
        assert self.count < 1 << 29, "there is no limit"
        size = self._start.readinto(buffer) or self._rest.readinto(buffer)
        if not size:
            self._rest = io.BytesIO(self._filler)
            size = self._rest.readinto(buffer)
        self.count += size
        return size


@pytest.mark.parametrize(
    "filler",
    [b"\xff", Transport().null().bytes(), pack_header() + pes(b"\xff" * 2000, stream_id=0xC0)],
    ids=["junk", "transport", "program"],
)
def test_the_search_for_video_ends(filler):
    with pytest.raises(mpegdc.MpegError):
        read(Endless(b"", filler))


def test_a_picture_that_never_ends_is_refused():
    with pytest.raises(mpegdc.LimitError, match="picture"):
        read(Endless(recording.units()[0].data, b"\xff"))
