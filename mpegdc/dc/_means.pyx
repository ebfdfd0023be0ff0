"""The three DC images of a frame."""

cimport cython
from cpython.buffer cimport PyBuffer_FillInfo
from libc.stdlib cimport calloc, free, malloc

from ._image cimport CACHE_LINE, aligned
from ._sampling cimport LONGEST_LINE, interpolate_plane

cdef object ndarray = None
cdef object float32


@cython.final
cdef class Means:
    """Y, Cb and Cr of whole macroblocks, one after the other in its buffer.

    `rows` are of macroblocks, and every `step`-th is read. Unless those will be written `whole`, it starts as zeros.
    """

    def __cinit__(self, int width, int height, int rows, int chroma_rows, int step, bint whole):
        cdef bint fits = 0 < width <= 8 * LONGEST_LINE and 0 < height <= 16 * rows <= 8 * LONGEST_LINE
        if not (fits and 0 < chroma_rows <= 2 and 0 < step < 2 * rows):
            raise ValueError("not the size of a picture")
        cdef int columns = (width + 15) // 16
        cdef int i, across, down
        self.size = columns * rows * (4 + 2 * chroma_rows)
        cdef size_t total = self.size * sizeof(float) + CACHE_LINE
        self.allocation = malloc(total) if whole else calloc(total, 1)
        if self.allocation == NULL:
            raise MemoryError
        cdef float* data = aligned(self.allocation)
        for i in range(3):
            across, down = 1 if i else 2, chroma_rows if i else 2
            self.planes[i] = Plane(data, across * columns, rows, down, step, (height * down + 15) // 16,
                                   (width * across + 15) // 16)
            data += across * columns * down * rows
        self.interpolated = step == 1

    def __dealloc__(self):
        free(self.allocation)

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.planes[0].data, self.size * sizeof(float), False, flags)

    def average(self, Means other not None):
        """Becomes the mean of itself and `other`."""
        cdef Py_ssize_t i
        if other.size != self.size:
            raise ValueError("DC images of another size")
        for i in range(self.size):
            self.planes[0].data[i] = (self.planes[0].data[i] + other.planes[0].data[i]) * <float>0.5

    def array(self, unsigned component):
        """What is shown of Y, Cb or Cr, contiguous and read-only."""
        global ndarray, float32
        cdef int i
        if component >= 3:
            raise IndexError(component)
        if ndarray is None:  # not at import: finding shots takes no array, and NumPy is slow to load
            import numpy

            float32, ndarray = numpy.dtype(numpy.float32), numpy.ndarray
        for i in range(0 if self.interpolated else 3):
            interpolate_plane(&self.planes[i])
        self.interpolated = True
        cdef const Plane* plane = &self.planes[component]
        image = ndarray((plane.lines, plane.pitch), float32, self, <char*>plane.data - <char*>self.planes[0].data)
        if plane.columns != plane.pitch:
            image = image[:, :plane.columns].copy()
        image.setflags(False)
        return image
