from libc.stddef cimport ptrdiff_t


cdef class Image:
    cdef float* data
    cdef int columns, rows, chroma_rows, size
    cdef ptrdiff_t stride
