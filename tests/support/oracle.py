"""What a full decode by PyAV says about a stream."""

import io
from dataclasses import dataclass

import av
import numpy as np


@dataclass(frozen=True)
class Decoded:
    """One frame. `y`, `cb` and `cr` are the means of its 8x8 blocks."""

    type: str
    planes: tuple
    exported: np.ndarray | None  # PyAV's motion vectors, as a structured array

    y = property(lambda self: block_means(self.planes[0]))
    cb = property(lambda self: block_means(self.planes[1]))
    cr = property(lambda self: block_means(self.planes[2]))

    @property
    def vectors(self):
        """Like `Frame.vectors`, for frame prediction; NaN where PyAV exports no 16x16 vector."""
        height, width = self.planes[0].shape
        vectors = np.full((-(-height // 16) + 1, -(-width // 16), 2, 2), np.nan, np.float32)
        if self.exported is not None:
            whole = self.exported[(self.exported["w"] == 16) & (self.exported["h"] == 16)]
            motion = np.stack([whole["motion_x"], whole["motion_y"]], 1) / whole["motion_scale"][:, None]
            vectors[whole["dst_y"] // 16, whole["dst_x"] // 16, (whole["source"] > 0).astype(int)] = motion
        return vectors[:-1]  # an interlaced sequence may code one row more than it shows


def block_means(plane):
    """The mean of each 8x8 block; of a block at the edge, the mean of the part that is shown."""
    rows, columns = (np.arange(0, size, 8) for size in plane.shape)
    sums = np.add.reduceat(np.add.reduceat(plane.astype(np.float64), rows, 0), columns, 1)
    return sums / np.outer(np.diff(rows, append=plane.shape[0]), np.diff(columns, append=plane.shape[1]))


def _decoded(frame):
    planes = tuple(
        np.frombuffer(plane, np.uint8).reshape(-1, plane.line_size)[: plane.height, : plane.width].copy()
        for plane in frame.planes
    )
    exported = frame.side_data.get("MOTION_VECTORS")
    kind = av.video.frame.PictureType(frame.pict_type).name
    return Decoded(kind, planes, None if exported is None else exported.to_ndarray().copy())


def decode(data, *, container=None, strict=False):
    """The frames of a stream in display order. With `strict`, any complaint of the decoder fails the test."""
    if container is None and data.startswith(b"\0\0\1\xb3"):
        container = "mpegvideo"
    level = av.logging.get_level()
    av.logging.set_level(av.logging.WARNING)
    av.logging.set_skip_repeated(False)
    try:
        with av.logging.Capture() as log, av.open(io.BytesIO(data), format=container) as source:
            log.clear()  # of what it says while probing
            stream = source.streams.video[0]
            stream.codec_context.thread_count = 1
            stream.codec_context.options = {"flags2": "+export_mvs", "flags": "+bitexact"}
            frames = [_decoded(frame) for frame in source.decode(stream)]
    finally:
        av.logging.set_level(level)
    assert not (strict and log), f"PyAV complains: {log}"
    return frames
