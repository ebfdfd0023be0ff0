"""Thumbnails: the DC images of a frame at one small size, whatever the size of the video."""

from libc.stdlib cimport free, malloc

import numpy as np


cdef void shrink(const float[:, :] image, float *line, float *out, int height, int width) noexcept nogil:
    """Each sample of `out` is the mean of the part of `image` that it covers."""
    cdef int rows = image.shape[0], columns = image.shape[1]
    cdef int y, x, row, column
    cdef float weight, total, scale = 1.0 / (<double>rows * columns)
    cdef const float *source
    for y in range(height):
        for column in range(columns):
            line[column] = 0
        for row in range(y * rows // height, ((y + 1) * rows + height - 1) // height):
            weight = min((row + 1) * height, (y + 1) * rows) - max(row * height, y * rows)
            source = &image[row, 0]
            for column in range(columns):
                line[column] += weight * source[column]
        column = 0
        for x in range(width):
            # Positions are in units of 1 / width of a column, so that every edge is a whole number.
            total = line[column] * (min((column + 1) * width, (x + 1) * columns) - x * columns)
            while (column + 1) * width < (x + 1) * columns:
                column += 1
                total += line[column] * min(width, (x + 1) * columns - column * width)
            column += (column + 1) * width == (x + 1) * columns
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
    """One row each of Y, Cb and Cr at 6 x 8, in sixteenths of a grey level. Most rows of a tall image are left out."""
    result = np.empty((3, 48), np.intc)
    cdef int[:, ::1] out = result
    cdef float cells[48]
    cdef int plane, i
    for plane, image in enumerate((y, cb, cr)):
        shrink_into(image[:: max(1, len(image) // 18)], cells, 6, 8)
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
