/* Interpolation: knots, the collocation matrix, and Hermite cubics. */
#ifndef BSC_INTERP_H
#define BSC_INTERP_H

#include "../band/band.h"
#include "../basis/points.h"
#include "hermite.h"

/* Do the n points span a finite range, and rise by more than rounding at each step? */
bool bsc_are_apart(const double *x, size_t n);

/* Clamped knots for n sorted points: the points themselves at odd degrees and their
 * midpoints at even ones, less `skip_left` and `skip_right` at the ends. */
size_t bsc_interp_knot_count(size_t n, int degree, size_t skip_left, size_t skip_right);
void bsc_interp_knots(const double *x, size_t n, int degree, size_t skip_left,
                      size_t skip_right, double *t);

/* Writes the B-splines at the points x[span] as rows `row`, ... of the band. Each must
 * have a non-zero on the diagonal (the Schoenberg-Whitney condition); on failure
 * `position` is the point that has none. */
bsc_status bsc_collocate(const bsc_knots *knots, const double *x, bsc_span span,
                         size_t row, bsc_band *band, size_t *position);

/* Conditions at the ends other than values: `n_head` rows on the first degree + 1
 * coefficients, and `n_tail` rows on the last. They stand `inset` points from each end
 * of the system, which puts a non-zero pivot on the diagonal. */
typedef struct {
  const double *head, *tail;
  size_t n_head, n_tail, inset;
} bsc_end_rows;

/* The row of the system that holds point i. */
static inline size_t bsc_row_of_point(bsc_end_rows ends, size_t i, size_t n) {
  return i + (i >= ends.inset ? ends.n_head : 0) +
         (i >= n - ends.inset ? ends.n_tail : 0);
}

/* bsc_collocate() for a span of the n points, around the rows of `ends`. */
bsc_status bsc_collocate_around(const bsc_knots *knots, const double *x, size_t n,
                                bsc_end_rows ends, bsc_span span, bsc_band *band,
                                size_t *position);
void bsc_place_end_rows(bsc_end_rows ends, bsc_band *band);

/* The coefficients of the curve through `y`, from the eliminated system. `left` and
 * `right` are the values of the conditions from the outermost in, or NULL for zeros. They
 * are derivatives if they are inset, and else coefficients. */
void bsc_interp_solve(const bsc_kernels *kernels, const bsc_band *lu, bsc_end_rows ends,
                      const double *y, const double *left, const double *right,
                      double *coef);

/* Does the condition number of the eliminated system leave no digit? `work` holds a
 * double for each row. */
bool bsc_leaves_no_digit(const bsc_kernels *kernels, const bsc_band *lu, double *work);

/* Has a pivot lost enough digits to make that worth asking? */
static inline bool bsc_is_doubtful(bsc_pivot weakest) { return weakest.share < 1e-4; }

/* Writes and eliminates the whole system for increasing points x, which with the rows of
 * `ends` number as many as the B-splines. `work` holds a double for each row. */
bsc_status bsc_interp_factor(const bsc_knots *knots, const double *x, bsc_end_rows ends,
                             bsc_band *band, double *work);

/* A cubic's workspace holds four entries and a first column for each of n + 2 rows. */
enum { BSC_CUBIC_ROW_BYTES = 4 * sizeof(double) + sizeof(int) };

/* The n + 6 knots and n + 2 coefficients of the cubic through n >= 2 points that are
 * apart, whose derivative derivs[e], 1 or 2, is values[e] at end e. */
bsc_status bsc_interp_cubic(const bsc_kernels *kernels, const double *x, const double *y,
                            size_t n, const int derivs[2], const double values[2],
                            double *t, double *coef, void *work);

#endif
