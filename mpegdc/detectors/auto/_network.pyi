CHANNELS: int
HEADS: tuple[str, ...]
LAYERS: tuple[tuple[int, int], ...]
DELAY: int

class Network:
    def __init__(self, weights: bytes, inputs: int) -> None: ...
    def step(self, row: bytes) -> tuple[float, float, float, float, float]: ...
