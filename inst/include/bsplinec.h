/* The C API of bsplinec.
 *
 * Put bsplinec in LinkingTo and in Imports, import something from it in NAMESPACE so
 * that it is loaded, and call bsplinec_get_api() once on R's main thread:
 *
 *   const bsplinec_api *api = bsplinec_get_api();
 *   bsplinec_knots knots = {t, n_knots, 3};
 *   if (api->curve(knots, coef, x, n, 0, BSPLINEC_OUTSIDE_ERROR, out) != BSPLINEC_OK) ...
 *
 * The functions in the table never call R, allocate or start threads, so they are safe
 * on any thread. Each needs up to 128 kB of stack, and grid() and mesh() 160 kB. Arrays
 * are column-major, and a result must not overlap an argument. After a failure it holds
 * nothing of use. A NaN point gives NA. Values are right-hand limits, except at the
 * domain's right end.
 *
 * A function that needs memory takes `work`, of `bytes` bytes, from malloc() or
 * R_alloc(). Its *_workspace() function says how many, or 0 if the sizes are bad.
 *
 * Knots must be finite and sorted, and repeat at most degree + 1 times. A call costs
 * O(log knots) a point, so it does not check that: check_knots() does. Bad knots give
 * wrong numbers or a status, never a crash. Coefficients are not checked either, so one
 * that is not finite is reported as an overflow.
 *
 * The package in system.file("examples", "client", package = "bsplinec") is an example.
 *
 * Later versions only append to the table, so a compiled client keeps working. */
#ifndef BSPLINEC_H
#define BSPLINEC_H

#include <stddef.h>

#include <R_ext/Error.h>
#include <R_ext/Rdynload.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BSPLINEC_API_VERSION 3

typedef enum {
  BSPLINEC_OK = 0,
  BSPLINEC_ERROR_ARGUMENT = 1,  /* a bad degree, derivative, count, option or NULL */
  BSPLINEC_ERROR_KNOTS = 2,     /* too few, unsorted, too often repeated or not finite */
  BSPLINEC_ERROR_NONFINITE = 3, /* an infinite point, or data that are not finite */
  BSPLINEC_ERROR_OUTSIDE = 4,   /* a point outside the domain */
  BSPLINEC_ERROR_OVERFLOW = 5,  /* a result beyond the largest double */
  /* From version 3 */
  BSPLINEC_ERROR_SITES = 6,    /* sites that do not rise by more than rounding */
  BSPLINEC_ERROR_SINGULAR = 7, /* sites that do not determine the coefficients */
  BSPLINEC_ERROR_WORKSPACE = 8 /* too small, NULL, or not aligned for doubles */
} bsplinec_status;

typedef enum {
  BSPLINEC_OUTSIDE_ERROR = 0,
  BSPLINEC_OUTSIDE_EXTRAPOLATE = 1,
  BSPLINEC_OUTSIDE_NA = 2,
  /* From version 2 */
  BSPLINEC_OUTSIDE_LINEAR = 3,   /* the tangent at the nearer end */
  BSPLINEC_OUTSIDE_CONSTANT = 4, /* the value there */
  BSPLINEC_OUTSIDE_WRAP = 5      /* the domain is one period */
} bsplinec_outside;

/* N B-splines sum to 1; M B-splines integrate to 1 / (degree + 1). */
typedef enum { BSPLINEC_NORM_N = 0, BSPLINEC_NORM_M = 1 } bsplinec_norm;

/* A full knot sequence. It has count - degree - 1 B-splines, and a spline on it has
 * the domain [t[degree], t[count - degree - 1]]. */
typedef struct {
  const double *t;
  size_t count;
  int degree;
} bsplinec_knots;

/* One axis of a tensor-product spline, with the points' coordinates on it. */
typedef struct {
  bsplinec_knots knots;
  const double *x;
  int deriv;
  bsplinec_outside outside;
} bsplinec_axis;

typedef enum { BSPLINEC_SIDE_RIGHT = 0, BSPLINEC_SIDE_LEFT = 1 } bsplinec_side;

/* 0 to 4 are the values of IFAIL in HSL's TG04, whose 5 is not about knots. */
typedef enum {
  BSPLINEC_FAULT_NONE = 0,
  BSPLINEC_FAULT_TOO_FEW = 1,   /* fewer than degree + 2 knots, or NULL */
  BSPLINEC_FAULT_DEGREE = 2,    /* below 0 or above 100 */
  BSPLINEC_FAULT_ORDER = 3,     /* a knot below the one before it */
  BSPLINEC_FAULT_REPEATS = 4,   /* more than degree + 1 equal knots */
  BSPLINEC_FAULT_NONFINITE = 6, /* a knot, or the last less the first */
  BSPLINEC_FAULT_TOO_MANY = 7   /* 2^30 knots or more */
} bsplinec_fault;

/* One axis of an interpolation: n increasing sites x, and n + degree + 1 knots. */
typedef struct {
  bsplinec_knots knots;
  const double *x;
  size_t n;
} bsplinec_sites;

/* The value of the first or second derivative at an end. {2, 0} is a natural end. */
typedef struct {
  int deriv;
  double value;
} bsplinec_end;

typedef struct {
  int version;

  bsplinec_status (*check_knots)(bsplinec_knots knots);

  /* interval[i] = j, counted from 0, with t[j] <= x[i] < t[j + 1]. Points at or beyond
   * an end of the domain get its outer non-empty interval, and NaN gets -1. */
  bsplinec_status (*locate)(bsplinec_knots knots, const double *x, size_t n,
                            int *interval);

  /* As R's local_basis(), and so `interval` counts from 1. `values` and `integrals` are
   * n by degree + 1; either may be NULL. */
  bsplinec_status (*local_basis)(bsplinec_knots knots, const double *x, size_t n,
                                 int deriv, bsplinec_norm norm, int *interval,
                                 double *values, double *integrals);

  /* out[i] = the deriv-th derivative at x[i] of the spline with these coefficients. */
  bsplinec_status (*curve)(bsplinec_knots knots, const double *coef, const double *x,
                           size_t n, int deriv, bsplinec_outside outside, double *out);

  /* out[i] = a partial derivative at (x[i], y[i]). `coef` has a row for each B-spline
   * in x and a column for each in y. */
  bsplinec_status (*surface)(bsplinec_knots x_knots, bsplinec_knots y_knots,
                             const double *coef, const double *x, const double *y,
                             size_t n, int x_deriv, int y_deriv, bsplinec_outside outside,
                             double *out);

  /* From version 2. out[i] = a partial derivative at point i of a spline of 1 to 6 axes.
   * `coef` is an array with a dimension for each, as R's coef() of a grid gives it. */
  bsplinec_status (*grid)(const bsplinec_axis *axes, size_t n_axes, const double *coef,
                          size_t n, double *out);

  /* From version 3, as are all below. A constant phrase that explains a status. */
  const char *(*status_text)(bsplinec_status status);

  /* Why check_knots() refuses these knots. `position`, unless NULL, gets the first knot
   * at fault, counted from 0, or 0 if the fault is not that of one knot. */
  bsplinec_fault (*knot_fault)(bsplinec_knots knots, size_t *position);

  /* out[i + n * j] = derivative derivs[j] at x[i], as the limit from `side` (NAG's
   * e02bcc). At an end of the domain both limits are the one from inside, unless the
   * domain wraps. */
  bsplinec_status (*curve_derivs)(bsplinec_knots knots, const double *coef,
                                  const double *x, size_t n, const int *derivs,
                                  size_t n_derivs, bsplinec_side side,
                                  bsplinec_outside outside, double *out);

  /* out[i] = the integral from lower[i] to upper[i], in either order (SLATEC's BSQAD).
   * `outside` is ERROR or EXTRAPOLATE. Each call checks the knots and integrates every
   * piece, so give many ranges to one call. */
  size_t (*integral_workspace)(bsplinec_knots knots);
  bsplinec_status (*integral)(bsplinec_knots knots, const double *coef,
                              const double *lower, const double *upper, size_t n,
                              bsplinec_outside outside, double *out, void *work,
                              size_t bytes);

  /* The piecewise polynomial form (BSPPP). From breaks[j] to breaks[j + 1] the spline is
   * the sum over r of taylor[r + (degree + 1) * j] * (x - breaks[j])^r / r!. There are at
   * most m = count - 2 * degree - 1 pieces, so `breaks` needs room for m + 1 values and
   * `taylor` for (degree + 1) * m. It checks the knots. */
  bsplinec_status (*ppoly)(bsplinec_knots knots, const double *coef, size_t *n_pieces,
                           double *breaks, double *taylor);

  /* Writes to t the n + degree + 1 not-a-knot knots for n increasing sites, where n is
   * at least 2 and degree + 1. At degree 3 they are the knots of NAG's E01DAF. */
  bsplinec_status (*interp_knots)(const double *x, size_t n, int degree, double *t);

  /* The coefficients of the spline through `values`: a curve on one axis (BINTK), a
   * surface on two (E01DAF), or a grid on up to six. Both arrays have a dimension of n
   * for each axis. The first runs fastest, so they are the transposes of E01DAF's. On
   * each axis B-spline i must not be zero at site i. It checks the knots.
   * interp_workspace() reads only each axis's n and degree. */
  size_t (*interp_workspace)(const bsplinec_sites *axes, size_t n_axes);
  bsplinec_status (*interp)(const bsplinec_sites *axes, size_t n_axes,
                            const double *values, double *coef, void *work, size_t bytes);

  /* The cubic through n >= 2 points, with a knot at each and a derivative given at each
   * end (BINT4). Writes n + 6 knots to t, with each end four times, and n + 2
   * coefficients. */
  size_t (*interp_cubic_workspace)(size_t n);
  bsplinec_status (*interp_cubic)(const double *x, const double *y, size_t n,
                                  bsplinec_end left, bsplinec_end right, double *t,
                                  double *coef, void *work, size_t bytes);

  /* As grid(), at every combination of the n[k] points of each axis k (E02DFF). `out` is
   * an array with the dimensions n. */
  bsplinec_status (*mesh)(const bsplinec_axis *axes, size_t n_axes, const double *coef,
                          const size_t *n, double *out);
} bsplinec_api;

/* Raises an R error if the installed bsplinec is older than this header. */
static inline const bsplinec_api *bsplinec_get_api(void) {
  typedef const bsplinec_api *(*getter)(void);
  const bsplinec_api *const api =
      ((getter)(void (*)(void))R_GetCCallable("bsplinec", "bsplinec_api"))();
  if (api->version < BSPLINEC_API_VERSION) {
    Rf_error("This package needs version %d of bsplinec's C API. Update bsplinec.",
             BSPLINEC_API_VERSION);
  }
  return api;
}

#ifdef __cplusplus
}
#endif

#endif
