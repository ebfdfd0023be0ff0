from libc.stddef cimport ptrdiff_t

cdef enum:
    CACHE_LINE = 64


cdef inline float* aligned(void* allocation) noexcept nogil:
    """The first whole cache line of memory that has CACHE_LINE bytes to spare: split loads cost double."""
    return <float*>(<char*>allocation + (CACHE_LINE - <size_t>allocation % CACHE_LINE))


cdef class Image:
    cdef void* allocation
    cdef float* data
    cdef int columns, rows, chroma_rows, size
    cdef ptrdiff_t stride
