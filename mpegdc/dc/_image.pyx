"""The DCT coefficients that an anchor keeps, laid out as csrc/kernels.h describes."""

cimport cython
from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memset


@cython.final
cdef class Image:
    """`size` floats a block. Unless it will be written `whole`, it starts as zeros: weights of 0 need finite values."""

    def __cinit__(self, int columns, int rows, int chroma_rows, int size, bint whole):
        cdef ptrdiff_t line
        cdef ptrdiff_t lines = rows * (2 + chroma_rows)
        self.columns, self.rows, self.chroma_rows, self.size = columns, rows, chroma_rows, size
        self.stride = 2 * columns + 2
        cdef size_t pitch = self.stride * size * sizeof(float)
        cdef size_t total = (lines + 1) * pitch + CACHE_LINE
        self.allocation = malloc(total) if whole else calloc(total, 1)
        if self.allocation == NULL:
            raise MemoryError
        self.data = aligned(self.allocation)
        if whole:
            for line in range(lines):
                memset(self.data + (line * self.stride + 2 * columns) * size, 0, 2 * size * sizeof(float))
            memset(self.data + lines * self.stride * size, 0, pitch)

    def __dealloc__(self):
        free(self.allocation)

    def fill(self, float mean):
        cdef ptrdiff_t block
        for block in range(self.rows * (2 + self.chroma_rows) * self.stride):
            self.data[block * self.size] = mean

    def interpolate(self, int step):
        """Fills the rows of macroblocks between rows `step // 2`, `step // 2 + step`, and so on."""
        cdef ptrdiff_t pitch = self.stride * self.size
        with nogil:
            fill_between(self.data, pitch, self.rows, 2, step)
            fill_between(self.data + 2 * self.rows * pitch, pitch, self.rows, self.chroma_rows, step)


cdef void fill_between(float* plane, ptrdiff_t pitch, int rows, int height, int step) noexcept nogil:
    """`height` lines of the plane make a row."""
    cdef int line, above, below
    cdef ptrdiff_t i
    cdef float share
    cdef float* out
    cdef const float* upper
    cdef const float* lower
    for line in range(rows * height):
        if line // height % step == step // 2:
            continue
        below = (line // height + step - step // 2) // step * step + step // 2
        above = (below - step + 1) * height - 1
        below = below * height if below < rows else above
        if above < 0:
            above = below
        if above < 0:
            return
        share = <float>(line - above) / (below - above) if below != above else <float>0
        out, upper, lower = plane + line * pitch, plane + above * pitch, plane + below * pitch
        for i in range(pitch):
            out[i] = upper[i] + (lower[i] - upper[i]) * share


def interpolate_means(means, int columns, int rows, int chroma_rows, int step):
    """Image.interpolate for the three DC images in `means`."""
    cdef Py_buffer view
    cdef int count = columns * rows
    if means.nbytes != count * (4 + 2 * chroma_rows) * sizeof(float):
        raise ValueError("DC images of another size")
    PyObject_GetBuffer(means, &view, PyBUF_WRITABLE)
    with nogil:
        fill_between(<float*>view.buf, 2 * columns, rows, 2, step)
        fill_between(<float*>view.buf + 4 * count, columns, rows, chroma_rows, step)
        fill_between(<float*>view.buf + (4 + chroma_rows) * count, columns, rows, chroma_rows, step)
    PyBuffer_Release(&view)
