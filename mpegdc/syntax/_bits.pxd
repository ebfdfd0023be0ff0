# The bit reader. A window holds the coming bits in its highest places; after a refill at least 56 are valid.
# Buffers end in zeros, which no loop of the parser gets past, so overrun is checked once per macroblock.

from libc.stdint cimport uint8_t, uint32_t, uint64_t


cdef extern from "bits.h" nogil:
    uint64_t load_big_endian(const uint8_t*)
    unsigned lowest_bit(uint32_t)
    bint likely "likely_bit"(bint)
    bint unlikely "unlikely_bit"(bint)

cdef struct Bits:
    const uint8_t* next  # the first byte that is not counted in the window
    uint64_t window
    uint32_t count  # of valid bits, in its low six bits; the others are of no account


cdef inline void refill(Bits* bits) noexcept nogil:
    """Where it loads from does not depend on the codes just read, so the load is never waited for."""
    bits.window |= load_big_endian(bits.next) >> (bits.count & 63)
    bits.next += (~bits.count & 63) >> 3
    bits.count |= 56


cdef inline size_t position_of(const Bits* bits, const uint8_t* data) noexcept nogil:
    return 8 * <size_t>(bits.next - data) - (bits.count & 63)


cdef inline Bits bits_at(const uint8_t* data, size_t position) noexcept nogil:
    """At least 49 bits are valid."""
    return Bits(data + (position >> 3) + 7, load_big_endian(data + (position >> 3)) << (position & 7),
                56 - (position & 7))


cdef inline uint32_t peek(const Bits* bits, int count) noexcept nogil:
    """`count` is 1 to 32."""
    return <uint32_t>(bits.window >> (64 - count))


cdef inline void drop(Bits* bits, unsigned count) noexcept nogil:
    bits.window <<= count
    bits.count -= count


cdef inline uint32_t take(Bits* bits, unsigned count) noexcept nogil:
    """`count` is 0 to 32, so an optional field costs no branch."""
    cdef uint32_t value = <uint32_t>(bits.window >> 1 >> (63 - count))
    drop(bits, count)
    return value
