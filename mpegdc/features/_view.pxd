from ._thumbnail cimport CELLS, CHROMA_CELLS, THUMBNAIL_SIZE

cdef enum:
    LEVEL = 4  # units of the 16-bit images per grey level
    BLOCKS = 12  # of 8 x 8 cells, four across
    BLOCK_CELLS = 64
    BINS = 17


cdef struct Bars:
    int rows  # of the thumbnail, at the top and again at the bottom
    int columns


cdef struct Block:
    unsigned char normal[BLOCK_CELLS]  # the picture brought to one brightness and contrast, for the search
    short luma[BLOCK_CELLS]
    short dx[BLOCK_CELLS]
    short dy[BLOCK_CELLS]


cdef struct View:
    float thumbnail[THUMBNAIL_SIZE]
    Bars bars  # those that this thumbnail has; the rest of the view is cropped by the caller's choice
    short level[CELLS]
    short luma[CELLS]  # less its mean
    short detail[CELLS]  # less the mean of its four neighbours
    short chroma[CHROMA_CELLS]
    unsigned char normal[CELLS]
    short histograms[3 * BINS]  # Y, Cb, Cr; each sums to 16 * CELLS
    Block blocks[BLOCKS]
    double mean, luma_energy, detail_energy, chroma_energy  # per cell, in grey levels


cdef Bars find_bars(const float *thumbnail) noexcept nogil
cdef void prepare(View *view, Bars crop) noexcept nogil


cdef inline int dot(const short *a, const short *b, int count) noexcept nogil:
    cdef int i, total = 0
    for i in range(count):
        total += a[i] * b[i]
    return total


cdef inline short magnitude(short value) noexcept nogil:
    return max(value, <short>-value)


cdef inline int absolute_difference(const short *a, const short *b, int count) noexcept nogil:
    cdef int i, total = 0
    for i in range(count):
        total += magnitude(a[i] - b[i])
    return total
