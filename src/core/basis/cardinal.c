#include "cardinal.h"

#include "../band/rows.h"

static bsc_status write_rows(const bsc_knots *knots, size_t from, size_t count, int deriv,
                             size_t row, bsc_band *band) {
  const bsc_row_request request = {knots, knots->t + 3, deriv, BSC_RIGHT, BSC_REFUSE};
  return bsc_write_rows(&request, (bsc_span){from, from + count}, row, band);
}

bsc_status bsc_cardinal_factor(const bsc_knots *knots, bsc_band *lu) {
  const size_t last = lu->n - 3;
  const bool is_finite = write_rows(knots, 0, 1, 0, 0, lu) == BSC_OK &&
                         write_rows(knots, 0, 1, 2, 1, lu) == BSC_OK &&
                         write_rows(knots, 1, last - 1, 0, 2, lu) == BSC_OK &&
                         write_rows(knots, last, 1, 2, lu->n - 2, lu) == BSC_OK &&
                         write_rows(knots, last, 1, 0, lu->n - 1, lu) == BSC_OK;
  return is_finite ? bsc_band_eliminate(lu, (bsc_span){0, lu->n}, &(bsc_pivot){0, 1})
                   : BSC_OVERFLOW;
}
