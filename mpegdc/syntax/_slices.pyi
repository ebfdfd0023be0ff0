from ..container._splitter import CodedPicture
from ._coding import Coding
from ._macroblocks import Macroblocks

def parse(
    picture: CodedPicture, coding: Coding, depth: int, wanted: bytes | None = None, fewest_lanes: int = ...
) -> Macroblocks: ...
