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
AVX2 static void dequantise_avx2(Macroblock *macroblocks, int count, const int *weights, int odd) {
    const __m256i one = _mm256_set1_epi32(1), weight = _mm256_loadu_si256((const __m256i *)weights);
    for (Macroblock *macroblock = macroblocks; macroblock < macroblocks + count; macroblock++) {
        __m128i coded = _mm_loadu_si128((const __m128i *)macroblock->dc);
        __m256i level = _mm256_cvtepi16_epi32(_mm_srai_epi16(_mm_slli_epi16(coded, 4), 4));
        __m256i step = _mm256_mullo_epi16(weight, _mm256_set1_epi32(macroblock->quantiser_scale));
        __m256i size = _mm256_or_si256(_mm256_slli_epi32(_mm256_abs_epi32(level), 1), one);
        size = _mm256_srai_epi32(_mm256_madd_epi16(size, step), 5); /* both factors fit in 15 bits */
        if (odd) size = _mm256_sub_epi32(size, _mm256_andnot_si256(size, _mm256_min_epi32(size, one)));
        size = _mm256_sign_epi32(size, level);
        __m128i value = _mm_packs_epi32(_mm256_castsi256_si128(size), _mm256_extracti128_si256(size, 1));
        value = _mm_min_epi16(_mm_max_epi16(value, _mm_set1_epi16(-2048)), _mm_set1_epi16(2047));
        __m128i intra = _mm_cmpeq_epi8(_mm_set1_epi8((char)macroblock->type), _mm_setzero_si128());
        _mm_storeu_si128((__m128i *)macroblock->dc, _mm_blendv_epi8(value, coded, intra));
    }
}
#endif

DequantiseDc mpegdc_dequantise_kernel(void) {
#if MPEGDC_X86
    if (mpegdc_has_avx2()) return dequantise_avx2;
#endif
    return dequantise_portable;
}
