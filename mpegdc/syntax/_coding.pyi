from .headers import PictureHeader, SequenceHeader

class Coding:
    def __init__(self, sequence: SequenceHeader, header: PictureHeader, matrices: bytes) -> None: ...
