/* The products of 8 x 8 matrices behind Chang and Messerschmitt's inverse motion compensation. */
#include "kernels.h"

static void products_portable(float *out, float weight, const float *a0, const float *b0, const float *a1,
                              const float *b1) {
    for (int row = 0; row < 8; row++) {
        float sum[8] = {0};
        for (int k = 0; k < 8; k++)
            for (int i = 0; i < 8; i++) sum[i] += a0[8 * row + k] * b0[8 * k + i];
        for (int k = 0; a1 && k < 8; k++)
            for (int i = 0; i < 8; i++) sum[i] += a1[8 * row + k] * b1[8 * k + i];
        for (int i = 0; i < 8; i++) out[8 * row + i] += sum[i] * weight;
    }
}

static float weigh_portable(const float *block, ptrdiff_t right, ptrdiff_t down, const float *v, const float *h) {
    float sums[2][2][8] = {{{0}}}, all[8];
    for (int k = 0; k < 8; k++)
        for (int n = 0; n < 4; n++)
            for (int i = 0; i < 8; i++)
                sums[n >> 1][n & 1][i] += v[8 * (n >> 1) + k] * block[(n >> 1) * down + (n & 1) * right + 8 * k + i];
    for (int i = 0; i < 8; i++)
        all[i] = (sums[0][0][i] + sums[1][0][i]) * h[i] + (sums[0][1][i] + sums[1][1][i]) * h[8 + i];
    return ((all[0] + all[4]) + (all[2] + all[6])) + ((all[1] + all[5]) + (all[3] + all[7]));
}

#if MPEGDC_X86
AVX2 static inline void accumulate(__m256 *sums, const float *a, const float *b) {
    for (int k = 0; k < 8; k++) {
        __m256 line = _mm256_loadu_ps(b + 8 * k);
        for (int row = 0; row < 8; row++) sums[row] += _mm256_broadcast_ss(a + 8 * row + k) * line;
    }
}

AVX2 static void products_avx2(float *out, float weight, const float *a0, const float *b0, const float *a1,
                               const float *b1) {
    __m256 sums[8];
    for (int row = 0; row < 8; row++) sums[row] = _mm256_setzero_ps();
    accumulate(sums, a0, b0);
    if (a1) accumulate(sums, a1, b1);
    for (int row = 0; row < 8; row++)
        _mm256_storeu_ps(out + 8 * row, _mm256_loadu_ps(out + 8 * row) + sums[row] * _mm256_set1_ps(weight));
}

AVX2 static float weigh_avx2(const float *block, ptrdiff_t right, ptrdiff_t down, const float *v, const float *h) {
    __m256 sums[4];
    for (int n = 0; n < 4; n++) sums[n] = _mm256_setzero_ps();
    for (int k = 0; k < 8; k++)
        for (int n = 0; n < 4; n++)
            sums[n] += _mm256_broadcast_ss(v + 8 * (n >> 1) + k) *
                       _mm256_loadu_ps(block + (n >> 1) * down + (n & 1) * right + 8 * k);
    __m256 all = (sums[0] + sums[2]) * _mm256_loadu_ps(h) + (sums[1] + sums[3]) * _mm256_loadu_ps(h + 8);
    __m128 four = _mm256_castps256_ps128(all) + _mm256_extractf128_ps(all, 1);
    __m128 two = four + _mm_movehl_ps(four, four);
    return two[0] + two[1];
}
#endif

void mpegdc_exact_kernels(Kernels *kernels, int avx2) {
    kernels->add_products = products_portable;
    kernels->weigh_blocks = weigh_portable;
#if MPEGDC_X86
    if (!avx2) return;
    kernels->add_products = products_avx2;
    kernels->weigh_blocks = weigh_avx2;
#endif
}
