from collections.abc import Callable, Iterable

from ._packets import PacketReader
from ._splitter import Splitter

class TransportReader(PacketReader):
    video_pid: int
    def __init__(
        self, splitter: Splitter, position: int, stride: int, listener: Callable[[int, bool, bool, bytes], None]
    ) -> None: ...
    def watch(self, pids: Iterable[int] | None) -> None: ...
    def follow(self, pid: int) -> None: ...
