from ._packets import PacketReader

class ProgramReader(PacketReader):
    stream_id: int
    packets: int
    scrambled: int
