import numpy as np
from numpy.typing import NDArray

CHANNELS: int
HEADS: tuple[str, ...]
LAYERS: tuple[tuple[int, int], ...]
DELAY: int

class Network:
    def __init__(self, weights: NDArray[np.float32], inputs: int) -> None: ...
    def step(self, row: NDArray[np.float32]) -> tuple[float, float, float, float, float]: ...
