# From coded blocks to blocks of the frame: de-interlacing in the DCT domain, for field DCT and field pictures.

from libc.stdint cimport int16_t, uint8_t, uint32_t
from libc.string cimport memset

from ..syntax._coding cimport FRAME_PICTURE, Parameters
from ._kernels cimport LINES_BOTTOM, LINES_DOUBLED, LINES_TOP, Kernels, Matrices

cdef struct Layout:  # [dct_type][first or second source][block of the frame]
    uint8_t sources[2][2][8]
    const float* matrices[2][2][8]  # NULL: the first source is taken as it is, and the second is not used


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


cdef inline void start_dc2ac(float* sums, const int16_t* coefficients, const Layout* layout, int dct_type,
                             int blocks) noexcept nogil:
    cdef float coded[32]
    cdef const float* matrix
    cdef const float* source
    cdef float* total
    cdef int i, block
    for i in range(32):
        sums[i] = coded[i] = coefficients[i] * <float>0.125
    for block in range(blocks):
        if layout.matrices[dct_type][0][block] == NULL:
            return
        total = sums + 4 * block
        total[0] = total[1] = total[2] = 0
        for i in range(2):
            matrix, source = layout.matrices[dct_type][i][block], coded + 4 * layout.sources[dct_type][i][block]
            if matrix != NULL:
                total[0] += matrix[0] * source[0] + matrix[1] * source[2]
                total[1] += matrix[0] * source[1]
                total[2] += matrix[8] * source[0] + matrix[9] * source[2]


cdef inline void start_exact(float* sums, int size, const int16_t* pairs, const uint32_t* extent, const Layout* layout,
                             int dct_type, int blocks, const Kernels* kernels) noexcept nogil:
    """`size` is 64, or 1 where only the DC is wanted."""
    cdef float coded[512]
    cdef bint direct = size == 64 and layout.matrices[dct_type][0][0] == NULL
    cdef float* target = sums if direct else &coded[0]
    cdef const float* matrix
    cdef const float* source
    cdef uint32_t at = extent[0]
    cdef int block, i, k
    memset(sums, 0, 8 * size * sizeof(float))
    if at == extent[1]:
        return
    if not direct:
        memset(coded, 0, 64 * blocks * sizeof(float))
    while at < extent[1]:
        target[pairs[at]] += pairs[at + 1] * <float>0.125
        at += 2
    for block in range(0 if direct else blocks):
        matrix, source = layout.matrices[dct_type][0][block], coded + 64 * layout.sources[dct_type][0][block]
        if matrix == NULL:
            for k in range(size):
                sums[size * block + k] = source[k]
        elif size == 64:
            kernels.add_products(sums + 64 * block, 1, matrix, source, layout.matrices[dct_type][1][block],
                                 coded + 64 * layout.sources[dct_type][1][block])
        else:
            for i in range(2):
                matrix, source = layout.matrices[dct_type][i][block], coded + 64 * layout.sources[dct_type][i][block]
                for k in range(8 if matrix != NULL else 0):
                    sums[block] += matrix[k] * source[8 * k]
