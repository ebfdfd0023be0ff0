import numpy as np
from numpy.typing import NDArray

from ..container._splitter import CodedPicture
from ._coding import Coding
from ._macroblocks import Macroblocks

def parse(picture: CodedPicture, coding: Coding, depth: int, wanted: bytes | None = None) -> Macroblocks: ...
def row_bytes(picture: CodedPicture, rows: int) -> NDArray[np.intc]: ...
