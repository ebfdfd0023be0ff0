from ._view cimport BLOCK_CELLS, BLOCKS, View

cdef enum:
    REACH_X = 4  # cells
    REACH_Y = 2
    STRIP_CELLS = 224  # 8 * (HEIGHT + 2 * REACH_Y)
    STRIPS = 33  # WIDTH - 8 + 2 * REACH_X + 1


cdef struct Strips:
    # The picture as strips eight cells wide, one for each x, in which every block is contiguous.
    unsigned char normal[STRIPS][STRIP_CELLS]
    short luma[STRIPS][STRIP_CELLS]


cdef struct Patch:
    # A block less its mean and less what a shift by part of a cell explains.
    double mean
    double along_x, along_y  # its parts along the orthonormal gradients
    double energy  # of the rest


cdef struct Track:
    # One block of a picture, and where it was last found in a later picture.
    double mean_x, mean_y, scale_x, scale_y, shear  # these make the block's gradients orthonormal
    Patch origin
    Patch found
    double product  # of the origin and the found patch
    short luma[BLOCK_CELLS]  # of the found patch


cdef struct Match:
    # Each array has one entry per block, in rising order.
    double unlikeness[BLOCKS]  # 1 - correlation
    double residual[BLOCKS]  # mean square, in grey levels
    double persistence[BLOCKS]  # the cosine between the change up to the last match and the change since
    double dip[BLOCKS]  # the energy at the last match over the geometric mean of those at both ends
    double overall_unlikeness, overall_persistence, shift


cdef void lay_out(const View *view, Strips *strips) noexcept nogil
cdef void start_tracks(const View *view, Track *tracks) noexcept nogil
cdef void match(const View *old, Track *tracks, const Strips *new, double brightening, Match *out) noexcept nogil
