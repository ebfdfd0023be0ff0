/* Yeo and Liu's first-order approximation: a block's mean is that of the blocks under it, weighted by overlap. */
#include "kernels.h"

/* The share of a prediction's lines that lies in the next block, by phase: of a frame, and of a field. */
static const float SHARE[2][16] = {
    {0 / 16.f, 1 / 16.f, 2 / 16.f, 3 / 16.f, 4 / 16.f, 5 / 16.f, 6 / 16.f, 7 / 16.f,
     8 / 16.f, 9 / 16.f, 10 / 16.f, 11 / 16.f, 12 / 16.f, 13 / 16.f, 14 / 16.f, 15 / 16.f},
    {0 / 8.f, 1 / 8.f, 0 / 8.f, 1 / 8.f, 2 / 8.f, 3 / 8.f, 2 / 8.f, 3 / 8.f,
     4 / 8.f, 5 / 8.f, 4 / 8.f, 5 / 8.f, 6 / 8.f, 7 / 8.f, 6 / 8.f, 7 / 8.f},
};
static const float FILLED[4] = {1, .5f, .5f, 1}; /* the share of a block's lines, by Term.lines */

static void start_portable(float *sums, const Macroblock *macroblocks, int count, const uint8_t *sources) {
    for (int i = 0; i < count; i++) {
        const int16_t *dc = macroblocks[i].dc;
        const uint8_t *source = sources + 16 * macroblocks[i].field_dct;
        for (int block = 0; block < 8; block++)
            sums[8 * i + block] = (float)(dc[source[block]] + dc[source[8 + block]]) * (1 / 16.f);
    }
}

/* Not a * (1 - share) + b * share: this form leaves flat areas exactly flat. */
static inline float between(float a, float b, float share) { return a + (b - a) * share; }

static inline void add_pairs(float *sums, const float *source, int right, ptrdiff_t down, int rows, float across,
                             float along, float weight) {
    for (int row = 0; row < rows; row++, source += down)
        for (int i = 0; i < 2; i++) {
            float near = between(source[i], source[i + down], along);
            float far = between(source[i + right], source[i + right + down], along);
            sums[2 * row + i] += between(near, far, across) * weight;
        }
}

static void add_portable(float *sums, const Term *terms, int count, const References *from) {
    for (const Term *term = terms; term < terms + count; term++) {
        const float *along = SHARE[term->lines != LINES_FRAME];
        float weight = term->weight * FILLED[term->lines], *sum = sums + 8 * term->column;
        add_pairs(sum, luma_source(term, from, 1), 1, from->stride, 2, SHARE[0][term->x & 15], along[term->y & 15],
                  weight);
        add_pairs(sum + 4, chroma_source(term, from, 1), 2, from->stride, from->chroma_rows,
                  SHARE[0][term->chroma_x & 15], along[term->chroma_y & 15], weight);
    }
}

static void store_portable(float *means, int begin, int end, const OutputRows *rows) {
    for (int column = begin; column < end; column++) {
        float *mean = means + 8 * column;
        for (int block = 0; block < 8; block++) {
            float positive = mean[block] > 0 ? mean[block] : 0;
            mean[block] = positive < 255 ? positive : 255;
        }
        for (int block = 0; block < 4; block++) rows->y[block >> 1][2 * column + (block & 1)] = mean[block];
        for (int row = 0; row < rows->chroma_rows; row++) {
            rows->cb[row][column] = mean[4 + 2 * row];
            rows->cr[row][column] = mean[5 + 2 * row];
        }
    }
}

#if MPEGDC_X86
AVX2 static void start_avx2(float *sums, const Macroblock *macroblocks, int count, const uint8_t *sources) {
    for (int i = 0; i < count; i++) {
        const uint8_t *source = sources + 16 * macroblocks[i].field_dct;
        __m256i dc = _mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i *)macroblocks[i].dc));
        __m256i a = _mm256_permutevar8x32_epi32(dc, _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)source)));
        __m256i b =
            _mm256_permutevar8x32_epi32(dc, _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)(source + 8))));
        _mm256_storeu_ps(sums + 8 * i, _mm256_cvtepi32_ps(_mm256_add_epi32(a, b)) * _mm256_set1_ps(1 / 16.f));
    }
}

AVX2 static inline __m256 load_lanes(const float *low, const float *high) {
    return _mm256_insertf128_ps(_mm256_castps128_ps256(_mm_loadu_ps(low)), _mm_loadu_ps(high), 1);
}

AVX2 static inline __m256 fill_lanes(const float *low, const float *high) {
    return _mm256_blend_ps(_mm256_broadcast_ss(low), _mm256_broadcast_ss(high), 0xF0);
}

/* Luma is in the low lane and chroma in the high one. In 4:2:0 the last two sums are never used. */
AVX2 static void add_avx2(float *sums, const Term *terms, int count, const References *references) {
    const References from = *references;
    const __m256i right = _mm256_setr_epi32(1, 2, 1, 2, 2, 3, 2, 3);
    const ptrdiff_t down = from.stride, last_chroma = from.chroma_rows * down;
    for (const Term *term = terms; term < terms + count; term++) {
        const float *luma = luma_source(term, &from, 1), *chroma = chroma_source(term, &from, 1);
        const float *share = SHARE[term->lines != LINES_FRAME];
        __m256 across = fill_lanes(SHARE[0] + (term->x & 15), SHARE[0] + (term->chroma_x & 15));
        __m256 along = fill_lanes(share + (term->y & 15), share + (term->chroma_y & 15));
        __m256 top = load_lanes(luma, chroma), middle = load_lanes(luma + down, chroma + down);
        __m256 bottom = load_lanes(luma + 2 * down, chroma + last_chroma);
        __m256 upper = top + (middle - top) * along, lower = middle + (bottom - middle) * along;
        __m256 near = _mm256_shuffle_ps(upper, lower, 0x44);
        __m256 far = _mm256_blend_ps(_mm256_permutevar_ps(upper, right), _mm256_permutevar_ps(lower, right), 0xCC);
        __m256 weight = _mm256_broadcast_ss(&term->weight) * _mm256_broadcast_ss(FILLED + term->lines);
        float *sum = sums + 8 * term->column;
        _mm256_storeu_ps(sum, _mm256_loadu_ps(sum) + (near + (far - near) * across) * weight);
    }
}

AVX2 static void store_avx2(float *means, int begin, int end, const OutputRows *output) {
    const OutputRows rows = *output;
    for (int column = begin; column < end; column++) {
        float *mean = means + 8 * column;
        __m256 all = _mm256_min_ps(_mm256_max_ps(_mm256_loadu_ps(mean), _mm256_setzero_ps()), _mm256_set1_ps(255));
        __m128 luma = _mm256_castps256_ps128(all), chroma = _mm256_extractf128_ps(all, 1);
        _mm256_storeu_ps(mean, all);
        _mm_storeu_si64(rows.y[0] + 2 * column, _mm_castps_si128(luma));
        _mm_storeu_si64(rows.y[1] + 2 * column, _mm_castps_si128(_mm_movehl_ps(luma, luma)));
        rows.cb[0][column] = chroma[0];
        rows.cr[0][column] = chroma[1];
        if (rows.chroma_rows == 2) {
            rows.cb[1][column] = chroma[2];
            rows.cr[1][column] = chroma[3];
        }
    }
}
#endif

void mpegdc_first_order_kernels(Kernels *kernels, int avx2) {
    kernels->start_first_order = start_portable;
    kernels->add_first_order = add_portable;
    kernels->store_means = store_portable;
#if MPEGDC_X86
    if (!avx2) return;
    kernels->start_first_order = start_avx2;
    kernels->add_first_order = add_avx2;
    kernels->store_means = store_avx2;
#endif
}
