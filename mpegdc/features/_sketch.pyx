"""Sketches: a picture in so few cells that only its layout and its colours are left. They tell views apart."""

from libc.stdlib cimport abs

from ..dc._means cimport Means
from ..dc._sampling cimport LONGEST_LINE, Plane, between, interpolate_line
from ._shrink cimport Window, shrink

cdef enum:
    PLANE_CELLS = 48
    ALL_CELLS = 144
    LEVELS = 4096

CELLS = ALL_CELLS


cdef const int* cells_of(bytes sketch) except NULL:
    if sketch is None or <size_t>len(sketch) != ALL_CELLS * sizeof(int):
        raise ValueError("not a sketch")
    return <const int*><const char*>sketch


def sketch(Means means not None):
    """Y, Cb and Cr at 6 x 8, in sixteenths of a grey level, as the bytes of C's ints.

    The margins are left out, since bars and logos would make all shots alike; so are most lines of a tall image.
    """
    cdef int out[ALL_CELLS]
    cdef float cells[PLANE_CELLS]
    cdef const Plane* plane
    cdef int component, i, top, step, left
    for component in range(3):
        plane = &means.planes[component]
        top, step, left = plane.lines // 5, max(1, plane.lines // 24), plane.columns // 7
        shrink(plane, Window(top, step, (plane.lines - 2 * top + step - 1) // step, left, plane.columns - 2 * left),
               cells, 6, 8)
        for i in range(PLANE_CELLS):
            out[PLANE_CELLS * component + i] = <int>(cells[i] * 16 + <float>0.5)
    return (<char*>out)[:sizeof(out)]


def sharpness(Means means not None):
    """The mean absolute second difference along some lines of luma, which blur of either cause lowers."""
    cdef const Plane* plane = &means.planes[0]
    cdef float y[LONGEST_LINE]
    cdef Py_ssize_t column
    cdef int line = 0, count = 0, total = 0
    while line < plane.lines:
        interpolate_line(plane, between(plane, line), y)
        for column in range(1, plane.columns - 1):
            total += abs(<int>((2 * y[column] - y[column - 1] - y[column + 1]) * 16))
        count += max(plane.columns - 2, 0)
        line += max(1, plane.lines // 12)
    return total / (16.0 * max(count, 1))


def layout_change(first, second):
    """The difference of their luma, each less its mean, over the sum of their deviations."""
    cdef const int* a = cells_of(first)
    cdef const int* b = cells_of(second)
    cdef int i, sum_a = 0, sum_b = 0, difference = 0
    cdef int spreads = 2 * 32 * PLANE_CELLS * PLANE_CELLS  # two grey levels each, below which a picture is flat
    for i in range(PLANE_CELLS):
        sum_a, sum_b = sum_a + a[i], sum_b + b[i]
    for i in range(PLANE_CELLS):
        spreads += abs(PLANE_CELLS * a[i] - sum_a) + abs(PLANE_CELLS * b[i] - sum_b)
        difference += abs(PLANE_CELLS * (a[i] - b[i]) - sum_a + sum_b)
    return difference / <double>spreads


def distances_from_median(list sketches not None):
    """For each, the sum over its cells of the distance from that cell's median."""
    cdef int median[ALL_CELLS]
    cdef int below[ALL_CELLS]
    cdef const int* cells
    cdef int i, total, half = len(sketches) // 2, bit = LEVELS // 2
    for i in range(ALL_CELLS):
        median[i] = 0
    while bit:  # bit by bit, the greatest value that no more than half lie below
        for i in range(ALL_CELLS):
            below[i] = 0
        for each in sketches:
            cells = cells_of(each)
            for i in range(ALL_CELLS):
                below[i] += cells[i] < median[i] + bit
        for i in range(ALL_CELLS):
            median[i] += bit * (below[i] <= half)
        bit >>= 1
    distances = []
    for each in sketches:
        cells, total = cells_of(each), 0
        for i in range(ALL_CELLS):
            total += abs(cells[i] - median[i])
        distances.append(total)
    return distances
