from libc.stdint cimport int64_t, uint8_t

from ._splitter cimport Splitter

cdef enum:
    LOOKAHEAD = 1024  # with this many bytes, `consume` always makes progress
    MAX_PES_HEADER = 264

cdef struct PesHeader:
    int size  # 0: more bytes are needed; -1: not a header
    int64_t timestamp
    bint scrambled

cdef PesHeader read_pes_header(const uint8_t* data, Py_ssize_t size) noexcept nogil


cdef class PacketReader:
    cdef Splitter splitter
    cdef uint8_t carry[2 * LOOKAHEAD]
    cdef Py_ssize_t carried
    cdef int64_t position

    cdef Py_ssize_t consume(self, const uint8_t* data, Py_ssize_t size, bint last) except -1 nogil
    cdef int push(self, const uint8_t* data, Py_ssize_t size) except -1 nogil
