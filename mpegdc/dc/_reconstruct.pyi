import numpy as np
from numpy.typing import NDArray

from ..syntax._macroblocks import Macroblocks
from ._image import Image

BLOCK_SIZES: tuple[int, int, int]

def reconstruct(
    macroblocks: Macroblocks,
    references: tuple[Image, ...],
    means: NDArray[np.float32],
    kept: Image | None,
    wanted: bytes | None,
) -> None: ...
def weave(top: Image, bottom: Image, frame: Image, wanted: bytes | None) -> None: ...
