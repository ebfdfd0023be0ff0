"""Which macroblocks of its references a picture really reads."""

from libc.stdint cimport uint8_t

from ..syntax._coding cimport FRAME_PICTURE, Parameters
from ..syntax._macroblocks cimport Macroblocks
from ._kernels cimport LINES_FRAME, Kernels, Term, mpegdc_has_avx2, mpegdc_term_kernels
from ._terms cimport MAX_COLUMNS, make_terms, next_run

cdef Kernels kernels
mpegdc_term_kernels(&kernels, mpegdc_has_avx2())


cdef inline void mark(uint8_t* region, int columns, const Term* term) noexcept nogil:
    """Chroma never reaches further than luma."""
    cdef int height = 15 + (term.y & 1) if term.lines == LINES_FRAME else 14 + 2 * (term.y & 1)
    cdef int left = term.x >> 5
    cdef int right = (term.x + 31) >> 5
    cdef uint8_t* upper = region + (term.y >> 5) * columns
    cdef uint8_t* lower = region + (((term.y >> 1) + height) >> 4) * columns
    upper[left] = upper[right] = lower[left] = lower[right] = 1


def mark_references(Macroblocks macroblocks not None, bytes wanted not None, tuple regions not None):
    """`regions` are six bytearrays or None, numbered as in Term; the picture must have been parsed where `wanted`."""
    cdef const Parameters* p = &macroblocks.coding.parameters
    cdef int rows = p.rows << (p.picture_structure != FRAME_PICTURE)
    cdef const uint8_t* mask = wanted
    cdef uint8_t* targets[6]
    cdef Term terms[4 * MAX_COLUMNS]
    cdef bytearray region
    cdef int i, row, begin, end
    sizes = {len(each) for each in (wanted, *regions) if each is not None}
    if p.columns > MAX_COLUMNS or len(regions) != 6 or sizes != {rows * p.columns}:
        raise ValueError("a region of another size")
    for i, region in enumerate(regions):
        targets[i] = NULL if region is None else <uint8_t*><char*>region
    with nogil:
        for row in range(rows):
            begin = 0
            while begin < p.columns:
                end = next_run(mask + row * p.columns, p.columns, &begin)
                for i in range(make_terms(&kernels, p, macroblocks.records, row, begin, end, terms)):
                    if targets[terms[i].reference] != NULL:
                        mark(targets[terms[i].reference], p.columns, &terms[i])
                begin = end
