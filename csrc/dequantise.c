#include "dequantise.h"

#include "cpu.h"

static void dequantise_portable(Macroblock *macroblocks, int count, const int *weights, int odd) {
    for (Macroblock *macroblock = macroblocks; macroblock < macroblocks + count; macroblock++)
        for (int block = 0; block < 8 && macroblock->type; block++) {
            int level = ((macroblock->dc[block] & 4095) ^ 2048) - 2048;
            int size = (2 * (level < 0 ? -level : level) + 1) * weights[block] * macroblock->quantiser_scale >> 5;
            size -= odd & (size > 0) & ~size;
            int value = level < 0 ? -size : level ? size : 0;
            macroblock->dc[block] = (int16_t)(value < -2048 ? -2048 : value > 2047 ? 2047 : value);
        }
}

#if MPEGDC_X86
/* Two macroblocks at a time, in 16 bits: both factors of the product fit. */
AVX2 static void dequantise_avx2(Macroblock *macroblocks, int count, const int *weights, int odd) {
    const __m128i eight = _mm_packs_epi32(_mm_loadu_si128((const __m128i *)weights),
                                          _mm_loadu_si128((const __m128i *)weights + 1));
    const __m256i one = _mm256_set1_epi16(1), weight = _mm256_broadcastsi128_si256(eight);
    for (Macroblock *pair = macroblocks; pair < macroblocks + count - count % 2; pair += 2) {
        const __m256i coded = _mm256_loadu2_m128i((const __m128i *)pair[1].dc, (const __m128i *)pair[0].dc);
        /* The second half of `dc`, and the fields after it. */
        const __m256i rest = _mm256_loadu2_m128i((const __m128i *)(pair[1].dc + 4), (const __m128i *)(pair[0].dc + 4));
        const __m256i type = _mm256_shuffle_epi8(rest, _mm256_set1_epi8(8));
        const __m256i step = _mm256_mullo_epi16(weight, _mm256_shuffle_epi8(rest, _mm256_set1_epi16(-256 + 13)));
        const __m256i level = _mm256_slli_epi16(coded, 4);
        const __m256i factor = _mm256_or_si256(_mm256_srli_epi16(_mm256_abs_epi16(level), 3), one);
        const __m256i high = _mm256_min_epu16(_mm256_mulhi_epu16(factor, step), _mm256_set1_epi16(2));
        __m256i size = _mm256_or_si256(_mm256_slli_epi16(high, 11), _mm256_srli_epi16(_mm256_mullo_epi16(factor, step), 5));
        if (odd) size = _mm256_sub_epi16(size, _mm256_andnot_si256(size, _mm256_min_epi16(size, one)));
        __m256i value = _mm256_min_epi16(_mm256_sign_epi16(size, level), _mm256_set1_epi16(2047));
        value = _mm256_max_epi16(value, _mm256_set1_epi16(-2048));
        value = _mm256_blendv_epi8(value, coded, _mm256_cmpeq_epi8(type, _mm256_setzero_si256()));
        _mm256_storeu2_m128i((__m128i *)pair[1].dc, (__m128i *)pair[0].dc, value);
    }
    dequantise_portable(macroblocks + count - count % 2, count % 2, weights, odd);
}
#endif

DequantiseDc mpegdc_dequantise_kernel(void) {
#if MPEGDC_X86
    if (mpegdc_has_avx2()) return dequantise_avx2;
#endif
    return dequantise_portable;
}
