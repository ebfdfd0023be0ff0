"""Thumbnails: the DC images of a frame at one small size, whatever the size of the video."""

from libc.stdlib cimport free, malloc

import numpy as np


cdef struct Cover:
    # The samples that one cell covers along an axis, and how much of the first and the last lies outside it.
    Py_ssize_t first, last
    float before, after


cdef inline Cover cover(Py_ssize_t cell, Py_ssize_t cells, Py_ssize_t samples) noexcept nogil:
    cdef Py_ssize_t start = cell * samples, end = start + samples, last = (end - 1) // cells
    return Cover(start // cells, last, <float>(start % cells) / cells, <float>((last + 1) * cells - end) / cells)


cdef void shrink(const float[:, :] image, float *line, float *out, int height, int width) noexcept nogil:
    """Each sample of `out` is the mean of the part of `image` that it covers."""
    cdef Py_ssize_t rows = image.shape[0], columns = image.shape[1], y, x, row, column
    cdef float total, scale = <double>height * width / (rows * columns)
    cdef const float *top
    cdef const float *bottom
    cdef Cover down
    cdef Cover across[WIDTH]
    for x in range(width):
        across[x] = cover(x, width, columns)
    for y in range(height):
        down = cover(y, height, rows)
        top, bottom = &image[down.first, 0], &image[down.last, 0]
        for column in range(columns):
            line[column] = top[column] * (<float>1 - down.before) - bottom[column] * down.after
        for row in range(down.first + 1, down.last + 1):
            bottom = &image[row, 0]
            for column in range(columns):
                line[column] += bottom[column]
        for x in range(width):
            total = line[across[x].first] * (<float>1 - across[x].before) - line[across[x].last] * across[x].after
            for column in range(across[x].first + 1, across[x].last + 1):
                total += line[column]
            out[y * width + x] = min(max(total * scale, <float>0), <float>255)


cdef shrink_into(const float[:, :] image, float *out, int height, int width):
    if image.shape[0] < 1 or image.shape[1] < 1 or image.shape[1] > 1 and image.strides[1] != sizeof(float):
        raise ValueError("a DC image is empty, or its rows are not contiguous")
    cdef float *line = <float *>malloc(image.shape[1] * sizeof(float))
    if not line:
        raise MemoryError
    with nogil:
        shrink(image, line, out, height, width)
    free(line)


def thumbnail(y, cb, cr):
    """Luma of 24 x 32, then Cb and Cr of 12 x 16, in one flat array."""
    result = np.empty(THUMBNAIL_SIZE, np.float32)
    cdef float[::1] out = result
    shrink_into(y, &out[0], HEIGHT, WIDTH)
    shrink_into(cb, &out[CELLS], HEIGHT // 2, WIDTH // 2)
    shrink_into(cr, &out[CELLS + CELLS // 4], HEIGHT // 2, WIDTH // 2)
    return result


def sketch(y, cb, cr):
    """One row each of Y, Cb and Cr at 6 x 8, in sixteenths of a grey level.

    The margins are left out, since bars and logos would make all shots alike; so are most rows of a tall image.
    """
    result = np.empty((3, 48), np.intc)
    cdef int[:, ::1] out = result
    cdef float cells[48]
    cdef int plane, i
    for plane, image in enumerate((y, cb, cr)):
        rows, columns = image.shape
        shrink_into(image[rows // 5: rows - rows // 5: max(1, rows // 24), columns // 7: columns - columns // 7],
                    cells, 6, 8)
        for i in range(48):
            out[plane, i] = <int>(cells[i] * 16 + <float>0.5)
    return result


def distance(const float[::1] a, const float[::1] b):
    """The mean absolute difference of two thumbnails, in grey levels."""
    if a.shape[0] != THUMBNAIL_SIZE or b.shape[0] != THUMBNAIL_SIZE:
        raise ValueError("not a thumbnail")
    cdef int i, total = 0
    for i in range(THUMBNAIL_SIZE):
        total += abs(<int>((a[i] - b[i]) * 64))  # whole numbers, whose sum does not depend on its order
    return total / (64.0 * THUMBNAIL_SIZE)


def contrast(const float[::1] picture):
    """The mean absolute difference of neighbouring luma cells: what a shift by one cell would change."""
    if picture.shape[0] != THUMBNAIL_SIZE:
        raise ValueError("not a thumbnail")
    cdef int i, total = 0
    for i in range(CELLS - WIDTH):
        total += abs(<int>((picture[i] - picture[i + 1]) * 64)) + abs(<int>((picture[i] - picture[i + WIDTH]) * 64))
    return total / (128.0 * (CELLS - WIDTH))


def sharpness(const float[:, :] y):
    """The mean absolute second difference along some rows of a DC image, which blur of either cause lowers."""
    cdef int row = 0, column, step = max(1, y.shape[0] // 12)
    cdef long long total = 0, count = 0
    while row < y.shape[0]:
        for column in range(1, y.shape[1] - 1):
            total += abs(<int>((2 * y[row, column] - y[row, column - 1] - y[row, column + 1]) * 16))
            count += 1
        row += step
    return total / (16.0 * max(count, 1))
