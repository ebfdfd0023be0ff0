cdef enum:
    WIDTH = 32
    HEIGHT = 24
    CELLS = 768  # of luma
    CHROMA_CELLS = 384  # Cb and Cr together
    THUMBNAIL_SIZE = 1152
