LOOK_AHEAD: int
COUNT: int

class Signals:
    def push(
        self, thumbnail: bytes, type_: int, counts: tuple[int, ...], size: float, quantiser: float, motion: float
    ) -> tuple[bytes, bool]: ...
