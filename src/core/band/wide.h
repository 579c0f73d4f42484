/* Dense rows on their way into a wide band. */
#ifndef BSC_WIDE_H
#define BSC_WIDE_H

#include "../core.h"

/* A band is made in steps of a few columns. Each has a row of data and two of penalty. */
enum { BSC_FOLD_STEP = 8, BSC_WIDE_ROWS = 3 * BSC_FOLD_STEP };

/* Each row is `length` entries from column `first` on, then its right-hand side, then
 * zeros up to `stride`, which is whole vectors. No row is wider than the band, and the
 * factor is zero past these columns. `values` has room for BSC_WIDE_ROWS + 1 rows. */
typedef struct {
  size_t first, length, stride, count;
  double *values;
} bsc_wide_rows;

#endif
