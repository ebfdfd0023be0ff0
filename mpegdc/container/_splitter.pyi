from _typeshed import ReadableBuffer

class CodedPicture:
    headers: dict[int, bytes]
    timestamp: int | None
    offset: int
    size: int
    losses: int
    has_picture: bool
    has_slices: bool
    after_orphans: bool

class Splitter:
    def feed(self, data: ReadableBuffer) -> None: ...
    def feed_packet(self, data: ReadableBuffer, timestamp: int | None, offset: int) -> None: ...
    def finish(self) -> None: ...
    def take(self) -> list[CodedPicture]: ...
