from libc.stdint cimport int8_t, uint8_t, uint32_t

cdef enum:  # the flags of macroblock_type; the first two are also the MacroblockType
    FORWARD = 1
    BACKWARD = 2
    INTRA = 4
    PATTERN = 8
    QUANT = 16

cdef enum:  # values of macroblock_address_increment
    ADDRESS_ESCAPE = 34
    ADDRESS_STUFFING = 35

cdef enum:  # runs that are no runs
    RUN_END = 64
    RUN_ESCAPE = 65

# An entry of a skip table stands for as many DCT codes as fit in SKIP_BITS bits. From the lowest bit up it has
# their length (6 bits), two flags, the coefficients that they cover (8 bits), and the level of the DC among them.
cdef enum:
    SKIP_BITS = 12
    SKIP_LENGTH = 63
    SKIP_SLOW = 64  # the first code must be read on its own
    SKIP_END = 128  # the last code is an end of block

cdef struct Code:  # a length of 0 marks a forbidden code
    uint8_t length
    int8_t value

cdef struct Coefficient:
    uint8_t length  # without the sign
    uint8_t run
    uint8_t level
    uint8_t padding

cdef struct CoefficientTable:
    Coefficient short_codes[256]  # by the first 8 bits
    Coefficient long_codes[1024]  # by the 10 bits after six zeros

cdef struct Lookups:
    Code address_increment[2048]
    Code macroblock_type[5][64]
    Code coded_block_pattern[512]  # with block 0 in the lowest bit
    Code motion_code[2048]  # with its sign
    Code dc_size[2][1024]  # luminance, chrominance
    CoefficientTable coefficients[2]
    # [MPEG-2][table B-14, B-14 at the start of a non-intra block, B-15]
    uint32_t skip[2][3][1 << SKIP_BITS]

cdef const Lookups* get_lookups() noexcept nogil
