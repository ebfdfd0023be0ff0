#ifndef MPEGDC_DEQUANTISE_H
#define MPEGDC_DEQUANTISE_H

#include "macroblock.h"

/* Inverse quantisation (H.262 clause 7.4.2) of the DCs of non-intra macroblocks, in place. Each comes as a level in
   the low 12 bits of `dc`. `weights` has one for each block; MPEG-1's mismatch control makes every value `odd`. */
typedef void (*DequantiseDc)(Macroblock *macroblocks, int count, const int *weights, int odd);

DequantiseDc mpegdc_dequantise_kernel(void);

#endif
