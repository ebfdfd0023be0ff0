# From vectors to the places that they read. All work is done on 16 x 16 areas of the frame, so a macroblock of a
# field picture is worked on as two: its upper half, and its lower half.

from libc.stdint cimport uint8_t, uint32_t

from ..syntax._coding cimport FRAME_PICTURE, Parameters
from ..syntax._macroblocks cimport Macroblock
from ._kernels cimport LINES_DOUBLED, Term

cdef enum:
    MAX_COLUMNS = 256


cdef inline int next_run(const uint8_t* wanted, int columns, int* begin) noexcept nogil:
    """Moves `begin` to the next wanted column, and returns the end of the run that starts there."""
    if wanted == NULL:
        return columns
    while begin[0] < columns and not wanted[begin[0]]:
        begin[0] += 1
    cdef int end = begin[0]
    while end < columns and wanted[end]:
        end += 1
    return end


cdef inline int line_position(int top, int vector, int last_top, int by_field, int bottom) noexcept nogil:
    """As in Term. No valid vector leaves the picture; any other is held at its edge."""
    cdef int position = min(max((2 * top >> by_field) + vector, 0), 2 * last_top >> by_field)
    return position + ((position & ~1) + 2 * bottom) * by_field


cdef inline int make_terms(const Parameters* p, const Macroblock* records, int row, int begin, int end,
                           Term* terms) noexcept nogil:
    """The predictions of columns `begin` to `end` in one row of the frame. Returns how many there are."""
    cdef int field = p.picture_structure != FRAME_PICTURE
    cdef int last_row = (p.rows << field) - 1
    cdef int last_column = p.columns - 1
    cdef int chroma_height = 8 if p.blocks == 6 else 16
    cdef int usable = 5 << (row & 1) if field else 15
    cdef uint32_t pending[4 * MAX_COLUMNS + 1]
    cdef int count = 0
    cdef int column, i, n, x, y, by_field, bottom, predictions
    cdef const Macroblock* macroblock
    cdef Term term
    records += (row >> field) * p.columns
    # How many predictions a macroblock has cannot be foreseen, so they are listed first, without a branch.
    for column in range(begin, end):
        predictions = records[column].predictions & usable
        for n in range(4):
            pending[count] = 4 * column + n
            count += predictions >> n & 1
    for i in range(count):
        column, n = pending[i] >> 2, pending[i] & 3
        macroblock = &records[column]
        x, y = macroblock.vector[n][0], macroblock.vector[n][1]
        by_field, bottom = macroblock.by_field, macroblock.field_select >> n & 1
        term.x = min(max(32 * column + x, 0), 32 * last_column)
        term.y = line_position(16 * row, y, 16 * last_row, by_field, bottom)
        term.chroma_x = min(max(16 * column + x // 2, 0), 16 * last_column)  # C's division: towards zero
        term.chroma_y = line_position(chroma_height * row, y // 2 if chroma_height == 8 else y,
                                      chroma_height * last_row, by_field, bottom)
        term.column = column
        term.reference = ((n & 2) + bottom) * by_field + (4 + (n >> 1)) * (1 - by_field)
        term.lines = <int>LINES_DOUBLED if field else (1 + (n & 1)) * by_field
        term.weight = <float>1 - <float>0.5 * <float>(macroblock.predictions & macroblock.predictions >> 2 & 1)
        terms[i] = term
    return count
