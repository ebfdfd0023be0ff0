from ._sampling cimport Plane


cdef class Means:
    cdef void* allocation
    cdef Plane planes[3]
    cdef Py_ssize_t size
    cdef bint interpolated
