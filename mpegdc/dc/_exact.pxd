# Chang and Messerschmitt's inverse motion compensation. It is separable: each reference block is moved sideways
# once, and then serves the two predicted blocks that overlap it.

from libc.math cimport fabsf
from libc.stddef cimport ptrdiff_t
from libc.string cimport memset

from ._kernels cimport (
    LINES_BOTTOM, LINES_FRAME, LINES_TOP, Kernels, Matrices, References, Term, chroma_source, luma_source
)


cdef extern from "bits.h" nogil:
    void prefetch(const void*)

cdef struct Column:  # one or two predicted blocks, the one above the other
    const float* source
    ptrdiff_t right, down  # floats to the neighbours of a reference block
    int rows, x, y  # x and y are phases


cdef inline float rounding_bias(const Term* term, const Column* column, int row) noexcept nogil:
    """What a decoder adds to the mean by rounding its averages up: a quarter for two values, an eighth for four.

    Equal values need no rounding, so the bias fades where the reference is flat.
    """
    cdef const float* block = column.source + (row + (column.y >> 3)) * column.down + (column.x >> 3) * column.right
    cdef float bias = 0.125 * ((column.x | column.y) & 1) * (2 - (column.x & column.y & 1)) * term.weight
    cdef float activity = fabsf(block[1]) + fabsf(block[8]) + fabsf(block[9]) + fabsf(block[2]) + fabsf(block[16])
    bias += <float>0.25 * (1 - term.weight)
    if term.lines == LINES_TOP or term.lines == LINES_BOTTOM:
        bias *= <float>0.5
    return bias * min(activity * <float>1.5, <float>1)


cdef inline void add_blocks(float* sums, const Term* term, const Column* column, const Matrices* matrices,
                            const Kernels* kernels) noexcept nogil:
    cdef const float* near = matrices.across[column.x][0]
    cdef const float* far = matrices.across[column.x][1]
    cdef const float* upper = matrices.shifts[term.lines][column.y][0]
    cdef const float* lower = matrices.shifts[term.lines][column.y][1]
    cdef bint straddles = column.y != 0 and (term.lines == LINES_FRAME or column.y != 2)
    cdef float moved[3][64]
    cdef const float* blocks[3]
    cdef const float* block
    cdef int row
    if term.lines == LINES_FRAME and not straddles:
        for row in range(column.rows):
            block = column.source + row * column.down
            kernels.add_products(sums + 128 * row, term.weight, block, near,
                                 block + column.right if column.x else NULL, far)
        return
    blocks[1] = blocks[2] = NULL
    for row in range(column.rows + straddles):
        blocks[row] = block = column.source + row * column.down
        if column.x:
            memset(moved[row], 0, sizeof(moved[0]))
            kernels.add_products(moved[row], 1, block, near, block + column.right, far)
            blocks[row] = moved[row]
    for row in range(column.rows):
        kernels.add_products(sums + 128 * row, term.weight, upper, blocks[row], lower if straddles else NULL,
                             blocks[row + 1])


cdef inline void add_means(float* sums, const Term* term, const Column* column, const Matrices* matrices,
                           const Kernels* kernels) noexcept nogil:
    """The DC needs only the first row of each matrix."""
    cdef int row
    for row in range(column.rows):
        sums[2 * row] += term.weight * kernels.weigh_blocks(
            column.source + row * column.down, column.right, column.down, matrices.first_rows[term.lines][column.y],
            matrices.first_rows[<int>LINES_FRAME][column.x]
        )


cdef inline void prefetch_blocks(const Term* term, const References* references) noexcept nogil:
    """An anchor is larger than the caches. What lies to the left has just been read for the macroblock before."""
    cdef const float* luma = luma_source(term, references, 64) + 64
    cdef const float* chroma = chroma_source(term, references, 64) + 128
    cdef int row, line
    for row in range(3):
        for line in range(8):
            prefetch(luma + 64 * row * references.stride + 16 * line)
            prefetch(chroma + 64 * min(row, references.chroma_rows) * references.stride + 16 * line)


cdef inline void add_exact(float* sums, int size, const Term* term, const References* references,
                           const Matrices* matrices, const Kernels* kernels) noexcept nogil:
    """One prediction of a macroblock. `size` is 64, or 1 where only the DC is wanted."""
    cdef Column column
    cdef float* total
    cdef int i, row
    for i in range(4):  # left and right luma, Cb, Cr
        if i < 2:
            column = Column(luma_source(term, references, 64) + 64 * i, 64, 64 * references.stride, 2,
                            term.x & 15, term.y & 15)
        else:
            column = Column(chroma_source(term, references, 64) + 64 * (i & 1), 128, 64 * references.stride,
                            references.chroma_rows, term.chroma_x & 15, term.chroma_y & 15)
        total = sums + size * (8 * term.column + 2 * (i & 2) + (i & 1))
        if size == 64:
            add_blocks(total, term, &column, matrices, kernels)
        else:
            add_means(total, term, &column, matrices, kernels)
        for row in range(column.rows):
            total[2 * size * row] += rounding_bias(term, &column, row)
