"""Takes packets out of other containers with PyAV, which is an extra. Nothing is decoded with it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..errors import MpegError, UnsupportedError
from ._splitter import CodedPicture, Splitter
from .sniff import wrong_codec

if TYPE_CHECKING:
    from .source import Cursor

_CODECS = {"h264": "H.264", "hevc": "HEVC", "mpeg4": "MPEG-4 part 2", "vp8": "VP8", "vp9": "VP9", "av1": "AV1"}
_UNSTAMPED = ("avi", "mxf")  # constant rates, for which PyAV only guesses at timestamps
_KLV_KEY = b"\x06\x0e\x2b\x34"  # IMX in MOV wraps each picture as MXF does


class ForeignDemuxer:
    """Has the attributes of Demuxer, but pulls its input."""

    programs: tuple[int, ...] = ()
    other_video: str | None = None

    def __init__(self, cursor: Cursor, name: str, container: str) -> None:
        self.container = container
        self.stream_id: int | None = None
        self._cursor, self._name = cursor, name
        self.position = 0

    def refusal(self, has_sequence: bool) -> MpegError:
        return MpegError(f"the video has no {'I picture to start from' if has_sequence else 'sequence header'}")

    def read(self) -> Iterator[list[CodedPicture]]:
        try:
            import av
        except ImportError:
            raise UnsupportedError(f"the container is {self._name}, which needs PyAV: pip install av") from None
        splitter = Splitter()
        try:
            # Naming the format keeps the library from trying others, some of which open further files.
            with av.open(self._cursor, "r", format=self.container, metadata_errors="replace") as file:
                names = [(each, each.codec_context.codec.canonical_name) for each in file.streams.video
                         if each.codec_context]  # fmt: skip
                stream = next((each for each, name in names if name in ("mpeg1video", "mpeg2video")), None)
                if stream is None:
                    if names:
                        raise wrong_codec(_CODECS.get(names[0][1], names[0][1]))
                    raise MpegError(f"there is no video in this {self._name} file")
                headers = stream.codec_context.extradata or b""  # may hold the only sequence header
                for packet in file.demux(stream):
                    data = bytes(packet)
                    if data.startswith(_KLV_KEY):
                        data = data[max(0, data.find(b"\0\0\1\xb3")) :]
                    if headers and data and not data.startswith(b"\0\0\1\xb3"):
                        data = headers + data
                    stamped = packet.pts is not None and self.container not in _UNSTAMPED
                    timestamp = round((packet.pts or 0) * (stream.time_base or 0) * 90000) % (1 << 33)
                    splitter.feed_packet(data, timestamp if stamped else None, max(packet.pos or 0, 0))
                    headers = headers if not data else b""
                    self.position += len(data)
                    yield splitter.take()
        except av.FFmpegError as error:
            if not self.position:
                raise MpegError(f"this {self._name} file cannot be read: {error.strerror}") from None
            self.other_video = f"unreadable data ({error.strerror})"
        splitter.finish()
        yield splitter.take()
