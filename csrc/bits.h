/* What the inner loops need and C has no portable word for. */
#ifndef MPEGDC_BITS_H
#define MPEGDC_BITS_H

#include <stdint.h>
#include <string.h>

#ifdef _MSC_VER
#include <intrin.h>
#include <stdlib.h>
#define likely_bit(condition) (condition)
#define unlikely_bit(condition) (condition)
#define prefetch(address) ((void)(address))
#define ALIGNED __declspec(align(32))
#else
#define likely_bit(condition) __builtin_expect(!!(condition), 1)
#define unlikely_bit(condition) __builtin_expect(!!(condition), 0)
#define prefetch(address) __builtin_prefetch(address, 0, 2)
#define ALIGNED __attribute__((aligned(32)))
#endif

/* The place need not lie within the same allocation. */
#define prefetch_at(base, bytes) prefetch((const void *)((uintptr_t)(base) + (bytes)))

static inline uint64_t load_big_endian(const uint8_t *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
#ifdef _MSC_VER
    return _byteswap_uint64(word);
#elif __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    return word;
#else
    return __builtin_bswap64(word);
#endif
}

/* `word` must not be 0. */
static inline unsigned lowest_bit(uint32_t word) {
#ifdef _MSC_VER
    unsigned long index;
    _BitScanForward(&index, word);
    return index;
#else
    return (unsigned)__builtin_ctz(word);
#endif
}

#endif
