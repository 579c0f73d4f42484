/* The C API that inst/include/bsplinec.h declares. */
#include <limits.h>
#include <math.h>

#include "core/basis/local.h"
#include "core/curve/curve.h"
#include "core/tensor/grid.h"
#include "ffi.h"

#include <bsplinec.h>

/* Enough buckets for a quick search, and few enough for the stack. */
enum { MAX_BUCKETS = 1024 };

typedef struct {
  bsc_knots knots;
  int table[MAX_BUCKETS];
} searchable;

typedef enum { SPLINE_DOMAIN, ALL_KNOTS } domain;

static bsplinec_status prepare(bsplinec_knots given, domain over, size_t n,
                               searchable *s) {
  if (given.degree < 0 || given.degree > BSC_MAX_DEGREE) {
    return BSPLINEC_ERROR_ARGUMENT;
  }
  const int from = over == SPLINE_DOMAIN ? given.degree : 0;
  if (given.count < (size_t)given.degree + (size_t)from + 2 ||
      given.count > INT_MAX / 2) {
    return BSPLINEC_ERROR_KNOTS;
  }
  const int count = (int)given.count;
  s->knots = bsc_knots_over(bsc_kernels_up_to(BSC_ISA_AVX512), given.t, count,
                            given.degree, from, count - from - 1);
  if (bsc_knots_are_flat(&s->knots) || !isfinite(given.t[count - 1] - given.t[0])) {
    return BSPLINEC_ERROR_KNOTS;
  }
  bsc_knots_add_buckets(&s->knots, s->table,
                        bsc_clamp_int(bsc_buckets_wanted(&s->knots, n), 0, MAX_BUCKETS));
  return BSPLINEC_OK;
}

static bsplinec_status translate(bsc_status status) {
  return status == BSC_OK          ? BSPLINEC_OK
         : status == BSC_NONFINITE ? BSPLINEC_ERROR_NONFINITE
         : status == BSC_OUTSIDE   ? BSPLINEC_ERROR_OUTSIDE
                                   : BSPLINEC_ERROR_OVERFLOW;
}

static const bsc_outside outside_rules[] = {[BSPLINEC_OUTSIDE_ERROR] = BSC_REFUSE,
                                            [BSPLINEC_OUTSIDE_EXTRAPOLATE] =
                                                BSC_EXTRAPOLATE,
                                            [BSPLINEC_OUTSIDE_NA] = BSC_CLAMP,
                                            [BSPLINEC_OUTSIDE_LINEAR] = BSC_HOLD_SLOPE,
                                            [BSPLINEC_OUTSIDE_CONSTANT] = BSC_HOLD_VALUE,
                                            [BSPLINEC_OUTSIDE_WRAP] = BSC_WRAP};

static bool is_rule(bsplinec_outside outside) {
  return (unsigned)outside <= BSPLINEC_OUTSIDE_WRAP;
}

static bsplinec_status check_knots(bsplinec_knots knots) {
  searchable s;
  size_t position = 0;
  const bsplinec_status status = prepare(knots, ALL_KNOTS, 0, &s);
  if (status != BSPLINEC_OK) {
    return status;
  }
  return bsc_knots_check(knots.t, knots.count, (size_t)knots.degree + 1, &position) ==
                 BSC_OK
             ? BSPLINEC_OK
             : BSPLINEC_ERROR_KNOTS;
}

static bsplinec_status locate(bsplinec_knots knots, const double *x, size_t n,
                              int *interval) {
  searchable s;
  const bsplinec_status status = prepare(knots, SPLINE_DOMAIN, n, &s);
  bsc_points points;
  for (size_t at = 0; status == BSPLINEC_OK && at < n; at += points.n) {
    bsc_locate(&s.knots, x + at, bsc_min_size(BSC_BLOCK, n - at), BSC_CLAMP, &points);
    for (size_t i = 0; i < points.n; i++) {
      interval[at + i] = isnan(x[at + i]) ? -1 : points.interval[i];
    }
  }
  return status;
}

static bsplinec_status local_basis(bsplinec_knots knots, const double *x, size_t n,
                                   int deriv, bsplinec_norm norm, int *interval,
                                   double *values, double *integrals) {
  searchable s;
  const bsplinec_status status = deriv < 0 || (unsigned)norm > BSPLINEC_NORM_M
                                     ? BSPLINEC_ERROR_ARGUMENT
                                     : prepare(knots, ALL_KNOTS, n, &s);
  if (status != BSPLINEC_OK) {
    return status;
  }
  const bsc_local local = {
      s.knots,    deriv,    norm == BSPLINEC_NORM_N ? BSC_NORM_N : BSC_NORM_M,
      x,          n,        NA_REAL,
      NA_INTEGER, interval, values,
      integrals};
  return translate(bsc_local_fill(&local, (bsc_span){0, n}));
}

static bsplinec_status curve(bsplinec_knots knots, const double *coef, const double *x,
                             size_t n, int deriv, bsplinec_outside outside, double *out) {
  searchable s;
  const bsplinec_status status = deriv < 0 || !is_rule(outside)
                                     ? BSPLINEC_ERROR_ARGUMENT
                                     : prepare(knots, SPLINE_DOMAIN, n, &s);
  if (status != BSPLINEC_OK) {
    return status;
  }
  const bsc_curve spline = {.form = BSC_B_FORM,
                            .knots = s.knots,
                            .order = knots.degree + 1,
                            .coef = coef,
                            .n_curves = 1};
  const bsc_evaluation e = {spline, &deriv, 1,       BSC_RIGHT, outside_rules[outside],
                            x,      n,      NA_REAL, out};
  return translate(bsc_curve_evaluate(&e, (bsc_span){0, n}));
}

/* `along` has room for each axis's search table. */
static bsplinec_status evaluate_axes(const bsplinec_axis *axes, size_t n_axes,
                                     const double *coef, size_t n, searchable *along,
                                     double *out) {
  bsc_grid_evaluation e = {
      .n_axes = n_axes, .coef = coef, .missing = NA_REAL, .out = out};
  for (size_t k = 0; k < n_axes; k++) {
    const bsplinec_axis axis = axes[k];
    const bsplinec_status status = axis.deriv < 0 || !is_rule(axis.outside)
                                       ? BSPLINEC_ERROR_ARGUMENT
                                       : prepare(axis.knots, SPLINE_DOMAIN, n, along + k);
    if (status != BSPLINEC_OK) {
      return status;
    }
    e.axis[k] = (bsc_grid_axis){along[k].knots, axis.deriv, outside_rules[axis.outside],
                                axis.x, n};
  }
  return translate(bsc_grid_at_points(&e, (bsc_span){0, n}));
}

static bsplinec_status surface(bsplinec_knots x_knots, bsplinec_knots y_knots,
                               const double *coef, const double *x, const double *y,
                               size_t n, int x_deriv, int y_deriv,
                               bsplinec_outside outside, double *out) {
  const bsplinec_axis axes[] = {{x_knots, x, x_deriv, outside},
                                {y_knots, y, y_deriv, outside}};
  searchable along[2];
  return evaluate_axes(axes, 2, coef, n, along, out);
}

static bsplinec_status grid(const bsplinec_axis *axes, size_t n_axes, const double *coef,
                            size_t n, double *out) {
  searchable along[BSC_MAX_AXES];
  return n_axes < 1 || n_axes > BSC_MAX_AXES
             ? BSPLINEC_ERROR_ARGUMENT
             : evaluate_axes(axes, n_axes, coef, n, along, out);
}

static const bsplinec_api *get_api(void) {
  static const bsplinec_api api = {
      BSPLINEC_API_VERSION, check_knots, locate, local_basis, curve, surface, grid};
  return &api;
}

void register_api(void) {
  R_RegisterCCallable("bsplinec", "bsplinec_api", (DL_FUNC)(void (*)(void))get_api);
}
