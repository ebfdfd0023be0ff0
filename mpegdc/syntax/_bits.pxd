# The bit reader is a position. A window holds the bits from there on in its highest places; at least 57 are valid.
# Buffers end in zeros, which no loop of the parser gets past, so overrun is checked once per macroblock.

from libc.stdint cimport uint8_t, uint32_t, uint64_t


cdef extern from "bits.h" nogil:
    uint64_t load_big_endian(const uint8_t*)
    unsigned lowest_bit(uint32_t)
    bint likely "likely_bit"(bint)
    bint unlikely "unlikely_bit"(bint)

cdef struct Bits:
    const uint8_t* data
    size_t position
    uint64_t window


cdef inline void refill(Bits* bits) noexcept nogil:
    bits.window = load_big_endian(bits.data + (bits.position >> 3)) << (bits.position & 7)


cdef inline uint32_t peek(const Bits* bits, int count) noexcept nogil:
    """`count` is 1 to 32."""
    return <uint32_t>(bits.window >> (64 - count))


cdef inline void drop(Bits* bits, unsigned count) noexcept nogil:
    bits.window <<= count
    bits.position += count


cdef inline uint32_t take(Bits* bits, unsigned count) noexcept nogil:
    """`count` is 0 to 32, so an optional field costs no branch."""
    cdef uint32_t value = <uint32_t>(bits.window >> 1 >> (63 - count))
    drop(bits, count)
    return value
