# From coded blocks to blocks of the frame: de-interlacing in the DCT domain, for field DCT and field pictures.

from libc.stdint cimport int16_t, uint8_t, uint32_t
from libc.string cimport memcpy, memset

from ..syntax._coding cimport FRAME_PICTURE, Parameters
from ._kernels cimport LINES_BOTTOM, LINES_DOUBLED, LINES_TOP, Kernels, Matrices, SmallSpread

cdef struct Layout:  # [dct_type][first or second source][block of the frame]
    uint8_t sources[2][2][8]
    const float* matrices[2][2][8]  # NULL: the first source is taken as it is, and the second is not used
    SmallSpread small[2]


cdef inline void cut_down(SmallSpread* small, int block, const Layout* layout, int dct_type) noexcept nogil:
    cdef const float* matrix
    cdef float* first
    cdef float* second
    cdef int i
    for i in range(2):
        matrix = layout.matrices[dct_type][i][block]
        first, second = small.weights[i][0] + 4 * block, small.weights[i][1] + 4 * block
        small.pairs[i][block >> 1] = layout.sources[dct_type][i][block] >> 1
        if matrix != NULL:
            first[0], first[1], first[2] = matrix[0], matrix[0], matrix[8]
            second[0], second[2] = matrix[1], matrix[9]
        elif i == 0:
            first[0] = first[1] = second[2] = 1


cdef inline void lay_out(Layout* layout, const Parameters* p, const Matrices* matrices, int row) noexcept nogil:
    cdef int dct_type, block, half
    cdef bint stacked
    memset(layout, 0, sizeof(Layout))
    for dct_type in range(2):
        for block in range(8):
            stacked = block < 4 or p.blocks == 8  # one of two, the one above the other
            half = block >> 1 & 1
            layout.sources[dct_type][0][block] = layout.sources[dct_type][1][block] = block
            if p.picture_structure != FRAME_PICTURE:
                layout.matrices[dct_type][0][block] = matrices.spreads[<int>LINES_DOUBLED][half if stacked else row & 1]
                if stacked:
                    layout.sources[dct_type][0][block] = layout.sources[dct_type][1][block] = block & 5 | 2 * (row & 1)
            elif dct_type and stacked:
                layout.sources[1][0][block], layout.sources[1][1][block] = block & 5, block | 2
                layout.matrices[1][0][block] = matrices.spreads[<int>LINES_TOP][half]
                layout.matrices[1][1][block] = matrices.spreads[<int>LINES_BOTTOM][half]
            cut_down(&layout.small[dct_type], block, layout, dct_type)


cdef inline void start_exact(float* sums, const int16_t* pairs, const uint32_t* extent, const Layout* layout,
                             int dct_type, int blocks, const Kernels* kernels) noexcept nogil:
    cdef float coded[512]
    cdef const float* const* first = layout.matrices[dct_type][0]
    cdef uint32_t at = extent[0]
    cdef int block, spread = 0
    memset(sums, 0, 64 * blocks * sizeof(float))
    while at < extent[1]:
        sums[pairs[at]] += pairs[at + 1] * <float>0.125
        at += 2
    while at != extent[0] and spread < blocks and first[spread] != NULL:
        spread += 1
    memcpy(coded, sums, 64 * spread * sizeof(float))
    for block in range(spread):
        kernels.multiply(sums + 64 * block, False, 1, first[block], coded + 64 * layout.sources[dct_type][0][block],
                         layout.matrices[dct_type][1][block], coded + 64 * layout.sources[dct_type][1][block])


cdef inline void start_exact_means(float* sums, const int16_t* pairs, const uint32_t* extent, const Layout* layout,
                                   int dct_type, int blocks) noexcept nogil:
    """Only the first column of a block adds to a mean."""
    cdef float columns[65]  # the last takes all other coefficients
    cdef const float* matrix
    cdef const float* source
    cdef uint32_t at = extent[0]
    cdef int block, i, k
    cdef float total
    memset(sums, 0, 8 * sizeof(float))
    if at == extent[1]:
        return
    for i in range(65):
        columns[i] = 0
    while at < extent[1]:
        columns[min((pairs[at] & 7) << 6 | pairs[at] >> 3, 64)] = pairs[at + 1] * <float>0.125
        at += 2
    for block in range(blocks):
        total = columns[8 * block]
        if layout.matrices[dct_type][0][block] != NULL:
            total = 0
            for i in range(2):
                matrix, source = layout.matrices[dct_type][i][block], columns + 8 * layout.sources[dct_type][i][block]
                for k in range(8 if matrix != NULL else 0):
                    total += matrix[k] * source[k]
        sums[block] = total
