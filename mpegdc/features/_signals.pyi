import numpy as np
from numpy.typing import NDArray

LOOK_AHEAD: int
COUNT: int

class Signals:
    @property
    def row(self) -> NDArray[np.float32]: ...
    @property
    def blank(self) -> bool: ...
    def push(
        self, thumbnail: NDArray[np.float32], type_: int, counts: tuple[int, ...], size: float, quantiser: float,
        motion: float,
    ) -> None: ...
