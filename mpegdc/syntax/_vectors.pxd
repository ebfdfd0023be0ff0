# Motion vectors (H.262 clause 7.6.3).

from libc.stdint cimport int16_t, uint32_t
from libc.stdlib cimport abs

from ._bits cimport Bits, drop, likely, peek, refill, take
from ._coding cimport BOTTOM_FIELD, FRAME_PICTURE, Parameters
from ._lookups cimport DELTA_BITS, DUAL_PRIME, FRAME_OR_16X8, Code, Lookups
from ._macroblocks cimport Macroblock

cdef struct Predictors:
    int16_t vector[4][2]  # PMV, numbered as in Macroblock
    bint forbidden  # sticky


cdef inline int read_component(Bits* bits, const Lookups* lookups, unsigned r_size, int prediction,
                               Predictors* predictors) noexcept nogil:
    cdef int delta = lookups.vector_deltas[r_size][peek(bits, DELTA_BITS)]
    cdef Code code
    if likely(delta):
        drop(bits, delta & 15)
        delta >>= 4
    else:
        code = lookups.motion_code[peek(bits, 11)]
        predictors.forbidden |= code.length == 0
        drop(bits, code.length)
        delta = (abs(code.value) - 1) * (1 << r_size) + <int>take(bits, r_size) + 1
        delta = delta if code.value > 0 else -delta
    # Wraps into -16 f .. 16 f - 1.
    return <int>(<uint32_t>(prediction + delta) << (27 - r_size)) >> (27 - r_size)


cdef inline int read_dmvector(Bits* bits) noexcept nogil:
    return 1 - 2 * <int>take(bits, 1) if take(bits, 1) else 0


cdef inline void read_vector(Bits* bits, const Lookups* lookups, const Parameters* p, int s, int r, int halve,
                             Predictors* predictors, Macroblock* macroblock, int* dmvector) noexcept nogil:
    """`halve` is 1 for a field vector in a frame picture, whose predictor counts lines of the frame."""
    cdef int16_t* predictor = predictors.vector[2 * s + r]
    cdef int x = read_component(bits, lookups, p.r_size[s][0], predictor[0], predictors)
    if dmvector != NULL:
        dmvector[0] = read_dmvector(bits)
    cdef int y = read_component(bits, lookups, p.r_size[s][1], predictor[1] >> halve, predictors)
    if dmvector != NULL:
        dmvector[1] = read_dmvector(bits)
    predictor[0], predictor[1] = x, y * (1 + halve)
    macroblock.vector[2 * s + r][0] = x
    macroblock.vector[2 * s + r][1] = y
    refill(bits)


cdef inline void repeat_vector(int s, Predictors* predictors, Macroblock* macroblock) noexcept nogil:
    cdef int t
    for t in range(2):
        predictors.vector[2 * s + 1][t] = predictors.vector[2 * s][t]
        macroblock.vector[2 * s + 1][t] = macroblock.vector[2 * s][t]


cdef inline void derive_dual_prime(const Parameters* p, const int* dmvector, Macroblock* macroblock) noexcept nogil:
    """Clause 7.6.3.6: the vectors into the fields of opposite parity."""
    cdef bint frame = p.picture_structure == FRAME_PICTURE
    cdef int r, t, bottom, distance, base
    macroblock.field_select = 0
    for r in range(2):
        bottom = r if frame else <int>(p.picture_structure == BOTTOM_FIELD)
        distance = 3 if frame and bottom == p.top_field_first else 1
        macroblock.field_select |= bottom << r | (1 - bottom) << (2 + r)
        for t in range(2):
            base = macroblock.vector[0][t]
            macroblock.vector[2 + r][t] = <int16_t>(
                ((base * distance + (base > 0)) >> 1) + dmvector[t] + t * (2 * bottom - 1)
            )
    macroblock.predictions = 15


cdef inline void read_vectors(Bits* bits, const Lookups* lookups, const Parameters* p, int frame, int s,
                              int motion_type, Predictors* predictors, Macroblock* macroblock) noexcept nogil:
    """The vectors of one direction. Needs 45 valid bits in the window, and leaves it full."""
    cdef int dmvector[2]
    cdef int r
    if frame and motion_type == FRAME_OR_16X8:
        read_vector(bits, lookups, p, s, 0, 0, predictors, macroblock, NULL)
        predictors.vector[2 * s + 1][0] = predictors.vector[2 * s][0]
        predictors.vector[2 * s + 1][1] = predictors.vector[2 * s][1]
        macroblock.predictions |= 1 << 2 * s
        return
    macroblock.by_field = True
    macroblock.predictions |= 3 << 2 * s
    if motion_type == DUAL_PRIME:
        read_vector(bits, lookups, p, 0, 0, frame, predictors, macroblock, dmvector)
        repeat_vector(0, predictors, macroblock)
        derive_dual_prime(p, dmvector, macroblock)
    elif frame or motion_type == FRAME_OR_16X8:
        for r in range(2):
            macroblock.field_select |= take(bits, 1) << (2 * s + r)
            read_vector(bits, lookups, p, s, r, frame, predictors, macroblock, NULL)
    else:
        macroblock.field_select |= 3 * take(bits, 1) << 2 * s
        read_vector(bits, lookups, p, s, 0, 0, predictors, macroblock, NULL)
        repeat_vector(s, predictors, macroblock)
