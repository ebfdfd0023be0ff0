from ..syntax._macroblocks import Macroblocks
from ._image import Image
from ._means import Means

BLOCK_SIZES: tuple[int, int, int]

def reconstruct(
    macroblocks: Macroblocks,
    references: tuple[Image, ...],
    means: Means,
    kept: Image | None,
    wanted: bytes | None,
) -> None: ...
def weave(top: Image, bottom: Image, frame: Image, wanted: bytes | None) -> None: ...
