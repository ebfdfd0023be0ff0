/* What the lanes leave undone, since it passes from one macroblock to the next: the prediction of vectors (H.262
   clause 7.6.3) and of intra DCs (7.2.1), the quantiser, and skipped macroblocks (7.6.6). */
#include <string.h>

#include "lanes.h"

#if MPEGDC_X86
typedef int32_t Components __attribute__((vector_size(32))); /* as in Macroblock.vector */

/* The kind of a macroblock is the three lowest bits of its modes. One that is skipped is of kind 0 in a P picture,
   and otherwise SKIPPED plus the directions of the one before. */
enum { SKIPPED = 8, KINDS = 12 };

typedef struct {
    Components kept;   /* a mask of the predictors that are not reset */
    Components halved; /* 1 where a predictor counts lines of the frame, and its vector lines of a field */
    Components spare;  /* the bits above a vector's range */
    Components source; /* the vector that each predictor is then taken from */
    uint64_t fields;   /* the record from `type` on */
    uint64_t skipped;  /* the kind of a skipped macroblock after this one */
} Kind;

static void describe_kinds(Kind *kinds, const Grammar *grammar) {
    for (int number = 0; number < KINDS; number++) {
        Kind *kind = kinds + number;
        int directions = number & 3, by_field = number < SKIPPED && directions && number & MODES_BY_FIELD;
        Macroblock record = {0};
        for (int i = 0; i < 8; i++) {
            int read = number < SKIPPED && directions >> i / 4 & 1;
            kind->kept[i] = directions ? -1 : 0;
            kind->halved[i] = read && by_field && i & 1;
            kind->spare[i] = read ? 27 - grammar->r_size[i / 4][i & 1] : 0;
            kind->source[i] = read && !by_field ? i & 5 : i;
        }
        record.type = (uint8_t)(number ? directions : MODES_FORWARD);
        record.predictions = (uint8_t)(((record.type & 1) | (record.type & 2) << 1) * (by_field ? 3 : 1));
        record.by_field = (uint8_t)by_field;
        memcpy(&kind->fields, (const char *)&record + 2 * SLOT_MODES, sizeof kind->fields);
        kind->skipped = grammar->p_picture ? 0 : SKIPPED + directions;
    }
}

static inline int predict_dcs(Macroblock *record, int *predictors, const Grammar *grammar) {
    const int scale = 8 >> grammar->intra_dc_precision;
    int wrong = 0;
    for (int block = 0; block < 8 && block < grammar->blocks; block++) {
        int *dc = predictors + (block < 4 ? 0 : 1 + block % 2);
        *dc += (((record->dc[block] & 4095) ^ 2048) - 2048) * scale;
        wrong |= (unsigned)(*dc + 64) >= 2048 + 128;
        record->dc[block] = (int16_t)*dc;
    }
    return !wrong;
}

AVX2 static inline int complete(const Grammar *grammar, const Kind *kinds, const uint64_t *scales,
                                const LaneSlice *slice, Macroblock *records) {
    Macroblock *end = records + slice->reached, *after_intra = NULL;
    Components predictors = {0};
    uint64_t scale = (uint64_t)slice->quantiser_scale << 40, skipped = SKIPPED;
    int dcs[3] = {0};
    uint16_t modes = 0;
    for (Macroblock *record = records + slice->first; record < end; record++) {
        char *rest = (char *)record + 2 * SLOT_MODES;
        memcpy(&modes, rest, sizeof modes);
        const uint64_t number = (modes & 7) | (skipped & -(uint64_t)!(modes & 4095));
        const Kind *kind = kinds + number;
        if (number == MODES_INTRA && !grammar->places) {
            if (record != after_intra) dcs[0] = dcs[1] = dcs[2] = 1024;
            if (!predict_dcs(record, dcs, grammar)) return 0;
            after_intra = record + 1;
        } else if (number == SKIPPED) {
            return 0;
        }
        const __m128i sums = _mm_loadu_si128((const __m128i *)record->vector);
        Components vector = ((predictors & kind->kept) >> kind->halved) + (Components)_mm256_cvtepu16_epi32(sums);
        vector = (Components)_mm256_sllv_epi32((__m256i)vector, (__m256i)kind->spare) >> kind->spare;
        predictors = (Components)_mm256_permutevar8x32_epi32(_mm256_sllv_epi32((__m256i)vector, (__m256i)kind->halved),
                                                             (__m256i)kind->source);
        _mm_storeu_si128((__m128i *)record->vector, _mm_packs_epi32(_mm256_castsi256_si128((__m256i)vector),
                                                                    _mm256_extracti128_si256((__m256i)vector, 1)));
        const uint64_t given = scales[modes >> 3 & 63];
        scale = given >> 40 ? given & (uint64_t)255 << 40 : scale;
        const uint64_t selects = (uint64_t)_mm_movemask_ps(_mm_castsi128_ps(_mm_slli_epi32(sums, 17)));
        const uint64_t fields = kind->fields | selects << 16 | given | scale;
        memcpy(rest, &fields, 6); /* up to the pattern */
        skipped = kind->skipped;
    }
    return modes & 4095; /* no slice ends with a skipped macroblock */
}

AVX2 void mpegdc_complete_records(const Grammar *grammar, LaneSlice *slices, int count, Macroblock *records) {
    Kind kinds[KINDS];
    uint64_t scales[64]; /* Macroblock.field_dct and quantiser_scale, by their bits in the modes */
    describe_kinds(kinds, grammar);
    for (int i = 0; i < 64; i++) scales[i] = (uint64_t)(i & 1) << 32 | (uint64_t)grammar->quantiser_scale[i / 2] << 40;
    for (LaneSlice *slice = slices; slice < slices + count; slice++)
        if (slice->reached && !complete(grammar, kinds, scales, slice, records)) slice->reached = 0;
}
#endif
