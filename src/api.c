/* The C API that inst/include/bsplinec.h declares. */
#include <limits.h>
#include <math.h>
#include <stdint.h>

#include "core/basis/local.h"
#include "core/curve/integrate.h"
#include "core/curve/interp.h"
#include "core/kernels.h"
#include "core/tensor/grid.h"
#include "ffi.h"

#include <bsplinec.h>

/* Enough buckets for a quick search, and few enough for the stack. */
enum { MAX_BUCKETS = 1024 };

enum { MAX_KNOTS = INT_MAX / 2 };

typedef struct {
  bsc_knots knots;
  int table[MAX_BUCKETS];
} searchable;

typedef enum { SPLINE_DOMAIN, ALL_KNOTS } domain;

static const bsc_kernels *best_kernels(void) { return bsc_kernels_up_to(BSC_ISA_AVX512); }

static bool is_degree(int degree) { return degree >= 0 && degree <= BSC_MAX_DEGREE; }

static bool is_axis_count(size_t n_axes) { return n_axes >= 1 && n_axes <= BSC_MAX_AXES; }

/* An empty array may be NULL. */
static bool is_absent(const void *array, size_t n) { return array == NULL && n > 0; }

/* Could an array hold so many doubles? */
static bool is_addressable(double cells) {
  return cells < (double)PTRDIFF_MAX / sizeof(double);
}

/* The checks that take O(log knots) time. */
static bsplinec_status read_knots(bsplinec_knots given, domain over, bsc_knots *knots) {
  if (!is_degree(given.degree)) {
    return BSPLINEC_ERROR_ARGUMENT;
  }
  const int from = over == SPLINE_DOMAIN ? given.degree : 0;
  if (given.t == NULL || given.count < (size_t)given.degree + (size_t)from + 2 ||
      given.count > MAX_KNOTS) {
    return BSPLINEC_ERROR_KNOTS;
  }
  const int count = (int)given.count;
  *knots = bsc_knots_over(best_kernels(), given.t, count, given.degree, from,
                          count - from - 1);
  return bsc_knots_are_flat(knots) || !isfinite(given.t[count - 1] - given.t[0])
             ? BSPLINEC_ERROR_KNOTS
             : BSPLINEC_OK;
}

static bsplinec_status prepare(bsplinec_knots given, domain over, size_t n,
                               searchable *s) {
  const bsplinec_status status = read_knots(given, over, &s->knots);
  if (status == BSPLINEC_OK) {
    const int wanted = bsc_buckets_wanted(&s->knots, n);
    bsc_knots_add_buckets(&s->knots, s->table, bsc_clamp_int(wanted, 0, MAX_BUCKETS));
  }
  return status;
}

static bsplinec_status translate(bsc_status status) {
  static const bsplinec_status statuses[] = {[BSC_OK] = BSPLINEC_OK,
                                             [BSC_NONFINITE] = BSPLINEC_ERROR_NONFINITE,
                                             [BSC_OUTSIDE] = BSPLINEC_ERROR_OUTSIDE,
                                             [BSC_OVERFLOW] = BSPLINEC_ERROR_OVERFLOW,
                                             [BSC_KNOTS_ORDER] = BSPLINEC_ERROR_KNOTS,
                                             [BSC_KNOTS_MULTIPLICITY] =
                                                 BSPLINEC_ERROR_KNOTS,
                                             [BSC_UNINTERLACED] = BSPLINEC_ERROR_SINGULAR,
                                             [BSC_SINGULAR] = BSPLINEC_ERROR_SINGULAR};
  return statuses[status];
}

static const char *status_text(bsplinec_status status) {
  static const char *const texts[] = {
      [BSPLINEC_OK] = "success",
      [BSPLINEC_ERROR_ARGUMENT] = "a degree, derivative, count, option or pointer is bad",
      [BSPLINEC_ERROR_KNOTS] = "the knots are not a valid sequence for the degree",
      [BSPLINEC_ERROR_NONFINITE] = "a point or a value is not finite",
      [BSPLINEC_ERROR_OUTSIDE] = "a point is outside the domain",
      [BSPLINEC_ERROR_OVERFLOW] = "a result is beyond the largest double",
      [BSPLINEC_ERROR_SITES] = "the sites do not increase",
      [BSPLINEC_ERROR_SINGULAR] = "the sites do not determine the coefficients",
      [BSPLINEC_ERROR_WORKSPACE] = "the workspace is too small, NULL or misaligned"};
  return (size_t)status < sizeof texts / sizeof *texts ? texts[status] : "unknown status";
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

static bsplinec_fault knot_fault(bsplinec_knots knots, size_t *position) {
  size_t unwanted = 0;
  size_t *const at = position == NULL ? &unwanted : position;
  *at = 0;
  if (!is_degree(knots.degree)) {
    return BSPLINEC_FAULT_DEGREE;
  }
  const size_t order = (size_t)knots.degree + 1;
  if (knots.t == NULL || knots.count <= order) {
    return BSPLINEC_FAULT_TOO_FEW;
  }
  if (knots.count > MAX_KNOTS) {
    return BSPLINEC_FAULT_TOO_MANY;
  }
  const bsc_status status = bsc_knots_check(knots.t, knots.count, order, at);
  return status == BSC_KNOTS_ORDER          ? BSPLINEC_FAULT_ORDER
         : status == BSC_KNOTS_MULTIPLICITY ? BSPLINEC_FAULT_REPEATS
         : status == BSC_OK && isfinite(knots.t[knots.count - 1] - knots.t[0])
             ? BSPLINEC_FAULT_NONE
             : BSPLINEC_FAULT_NONFINITE;
}

static bsplinec_status check_knots(bsplinec_knots knots) {
  const bsplinec_fault fault = knot_fault(knots, NULL);
  return fault == BSPLINEC_FAULT_NONE     ? BSPLINEC_OK
         : fault == BSPLINEC_FAULT_DEGREE ? BSPLINEC_ERROR_ARGUMENT
                                          : BSPLINEC_ERROR_KNOTS;
}

/* For work that visits every knot anyway. */
static bsplinec_status read_checked_knots(bsplinec_knots given, bsc_knots *knots) {
  const bsplinec_status status = read_knots(given, SPLINE_DOMAIN, knots);
  return status == BSPLINEC_OK ? check_knots(given) : status;
}

static bsplinec_status locate(bsplinec_knots knots, const double *x, size_t n,
                              int *interval) {
  searchable s;
  const bsplinec_status status = is_absent(x, n) || is_absent(interval, n)
                                     ? BSPLINEC_ERROR_ARGUMENT
                                     : prepare(knots, SPLINE_DOMAIN, n, &s);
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
  const bsplinec_status status = deriv < 0 || (unsigned)norm > BSPLINEC_NORM_M ||
                                         is_absent(x, n) || is_absent(interval, n)
                                     ? BSPLINEC_ERROR_ARGUMENT
                                     : prepare(knots, ALL_KNOTS, n, &s);
  if (status != BSPLINEC_OK) {
    return status;
  }
  const bsc_local local = {
      s.knots,    deriv,    norm == BSPLINEC_NORM_N ? BSC_NORM_N : BSC_NORM_M,
      x,          n,        NA_REAL,
      NA_INTEGER, interval, values,
      integrals,  BSC_RIGHT};
  return translate(bsc_local_fill(&local, (bsc_span){0, n}));
}

static bsc_curve curve_of(bsc_knots knots, const double *coef) {
  return (bsc_curve){.form = BSC_B_FORM,
                     .knots = knots,
                     .order = knots.degree + 1,
                     .coef = coef,
                     .n_curves = 1};
}

static bool are_derivs(const int *derivs, size_t n) {
  bool good = !is_absent(derivs, n);
  for (size_t i = 0; good && i < n; i++) {
    good = derivs[i] >= 0;
  }
  return good;
}

static bsplinec_status curve_derivs(bsplinec_knots knots, const double *coef,
                                    const double *x, size_t n, const int *derivs,
                                    size_t n_derivs, bsplinec_side side,
                                    bsplinec_outside outside, double *out) {
  if (!are_derivs(derivs, n_derivs) || (unsigned)side > BSPLINEC_SIDE_LEFT ||
      !is_rule(outside) || is_absent(coef, n) || is_absent(x, n) ||
      is_absent(out, bsc_min_size(n, n_derivs))) {
    return BSPLINEC_ERROR_ARGUMENT;
  }
  searchable s;
  const bsplinec_status status = prepare(knots, SPLINE_DOMAIN, n, &s);
  if (status != BSPLINEC_OK) {
    return status;
  }
  const bsc_evaluation e = {.curve = curve_of(s.knots, coef),
                            .derivs = derivs,
                            .n_derivs = n_derivs,
                            .side = side == BSPLINEC_SIDE_LEFT ? BSC_LEFT : BSC_RIGHT,
                            .outside = outside_rules[outside],
                            .x = x,
                            .n = n,
                            .missing = NA_REAL,
                            .out = out};
  return translate(bsc_curve_evaluate(&e, (bsc_span){0, n}));
}

static bsplinec_status curve(bsplinec_knots knots, const double *coef, const double *x,
                             size_t n, int deriv, bsplinec_outside outside, double *out) {
  return curve_derivs(knots, coef, x, n, &deriv, 1, BSPLINEC_SIDE_RIGHT, outside, out);
}

/* `along` has room for the axis's search table. */
static bsplinec_status read_axis(bsplinec_axis given, size_t n, searchable *along,
                                 bsc_grid_axis *axis) {
  const bsplinec_status status =
      given.deriv < 0 || !is_rule(given.outside) || is_absent(given.x, n)
          ? BSPLINEC_ERROR_ARGUMENT
          : prepare(given.knots, SPLINE_DOMAIN, n, along);
  if (status == BSPLINEC_OK) {
    *axis = (bsc_grid_axis){along->knots, given.deriv, outside_rules[given.outside],
                            given.x, n};
  }
  return status;
}

static bsplinec_status evaluate_axes(const bsplinec_axis *axes, size_t n_axes,
                                     const double *coef, size_t n, searchable *along,
                                     double *out) {
  if (is_absent(coef, n) || is_absent(out, n)) {
    return BSPLINEC_ERROR_ARGUMENT;
  }
  bsc_grid_evaluation e = {
      .n_axes = n_axes, .coef = coef, .missing = NA_REAL, .out = out};
  for (size_t k = 0; k < n_axes; k++) {
    const bsplinec_status status = read_axis(axes[k], n, along + k, e.axis + k);
    if (status != BSPLINEC_OK) {
      return status;
    }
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
  return axes == NULL || !is_axis_count(n_axes)
             ? BSPLINEC_ERROR_ARGUMENT
             : evaluate_axes(axes, n_axes, coef, n, along, out);
}

static bsplinec_status mesh(const bsplinec_axis *axes, size_t n_axes, const double *coef,
                            const size_t *n, double *out) {
  if (axes == NULL || n == NULL || !is_axis_count(n_axes)) {
    return BSPLINEC_ERROR_ARGUMENT;
  }
  searchable along[BSC_MAX_AXES];
  bsc_grid_evaluation e = {
      .n_axes = n_axes, .coef = coef, .missing = NA_REAL, .out = out};
  double cells = 1;
  size_t lines = 1;
  for (size_t k = 0; k < n_axes; k++) {
    cells *= (double)n[k];
    lines *= k == 0 ? 1 : n[k];
    const bsplinec_status status = read_axis(axes[k], n[k], along + k, e.axis + k);
    if (status != BSPLINEC_OK) {
      return status;
    }
  }
  if (cells == 0) {
    return BSPLINEC_OK;
  }
  if (coef == NULL || out == NULL || !is_addressable(cells)) {
    return BSPLINEC_ERROR_ARGUMENT;
  }
  return translate(n_axes == 1 ? bsc_grid_at_points(&e, (bsc_span){0, n[0]})
                               : bsc_grid_on_mesh(&e, (bsc_span){0, lines}));
}

static size_t size_or_zero(double bytes) {
  return is_addressable(bytes / sizeof(double)) ? (size_t)bytes : 0;
}

static bool is_workspace(const void *work, size_t bytes, size_t needed) {
  return work != NULL && (uintptr_t)work % sizeof(double) == 0 && needed > 0 &&
         bytes >= needed;
}

/* A tree has two entries for each interval of the domain. */
static size_t integral_workspace(bsplinec_knots knots) {
  const double intervals = (double)knots.count - 2.0 * knots.degree - 1;
  return is_degree(knots.degree) && intervals > 0 && knots.count <= MAX_KNOTS
             ? size_or_zero(2 * intervals * sizeof(double))
             : 0;
}

static bsplinec_status check_limits(const bsc_knots *knots, const double *x, size_t n) {
  for (size_t i = 0; i < n; i++) {
    if (bsc_is_beyond(knots, x[i])) {
      return isinf(x[i]) ? BSPLINEC_ERROR_NONFINITE : BSPLINEC_ERROR_OUTSIDE;
    }
  }
  return BSPLINEC_OK;
}

static bsplinec_status integral(bsplinec_knots knots, const double *coef,
                                const double *lower, const double *upper, size_t n,
                                bsplinec_outside outside, double *out, void *work,
                                size_t bytes) {
  if ((unsigned)outside > BSPLINEC_OUTSIDE_EXTRAPOLATE || coef == NULL ||
      is_absent(lower, n) || is_absent(upper, n) || is_absent(out, n)) {
    return BSPLINEC_ERROR_ARGUMENT;
  }
  bsc_knots t;
  bsplinec_status status = read_checked_knots(knots, &t);
  for (int e = 0; e < 2 && status == BSPLINEC_OK && outside == BSPLINEC_OUTSIDE_ERROR;
       e++) {
    status = check_limits(&t, e == 0 ? lower : upper, n);
  }
  if (status != BSPLINEC_OK) {
    return status;
  }
  if (!is_workspace(work, bytes, integral_workspace(knots))) {
    return BSPLINEC_ERROR_WORKSPACE;
  }
  double *const tree = work;
  const size_t leaves = bsc_tree_leaves(&t);
  const double *const breaks = t.t + t.first;
  const bsc_curve spline = curve_of(t, coef);
  const bsc_integration pieces = {spline,  NULL,          breaks, breaks + 1,
                                  NA_REAL, tree + leaves, 0};
  status = translate(bsc_integrate(&pieces, (bsc_span){0, leaves}));
  if (status != BSPLINEC_OK) {
    return status;
  }
  bsc_sum_tree(tree, leaves);
  const bsc_integration ranges = {spline, tree, lower, upper, NA_REAL, out, n};
  return translate(bsc_integrate(&ranges, (bsc_span){0, n}));
}

static bsplinec_status ppoly(bsplinec_knots knots, const double *coef, size_t *n_pieces,
                             double *breaks, double *taylor) {
  if (coef == NULL || n_pieces == NULL || breaks == NULL || taylor == NULL) {
    return BSPLINEC_ERROR_ARGUMENT;
  }
  bsc_knots t;
  const bsplinec_status status = read_checked_knots(knots, &t);
  if (status != BSPLINEC_OK) {
    return status;
  }
  const bsc_curve spline = curve_of(t, coef);
  return translate(bsc_curve_pieces(&spline, n_pieces, breaks, taylor));
}

static bool is_site_count(size_t n, int degree) {
  return is_degree(degree) && n > (size_t)degree && n <= MAX_KNOTS - BSC_MAX_ORDER;
}

static bsplinec_status check_sites(const double *x, size_t n) {
  return x == NULL                              ? BSPLINEC_ERROR_ARGUMENT
         : bsc_are_apart(x, n)                  ? BSPLINEC_OK
         : bsc_all_finite(best_kernels(), x, n) ? BSPLINEC_ERROR_SITES
                                                : BSPLINEC_ERROR_NONFINITE;
}

static bsplinec_status interp_knots(const double *x, size_t n, int degree, double *t) {
  if (n < 2 || !is_site_count(n, degree) || t == NULL) {
    return BSPLINEC_ERROR_ARGUMENT;
  }
  const bsplinec_status status = check_sites(x, n);
  if (status == BSPLINEC_OK) {
    const size_t skip = (size_t)degree / 2;
    bsc_interp_knots(x, n, degree, skip, skip, t);
  }
  return status;
}

static size_t interp_workspace(const bsplinec_sites *axes, size_t n_axes) {
  if (axes == NULL || !is_axis_count(n_axes)) {
    return 0;
  }
  bsc_grid_axis sizes[BSC_MAX_AXES];
  double cells = 1;
  for (size_t k = 0; k < n_axes; k++) {
    if (!is_site_count(axes[k].n, axes[k].knots.degree)) {
      return 0;
    }
    sizes[k] = (bsc_grid_axis){.knots.degree = axes[k].knots.degree, .n = axes[k].n};
    cells *= (double)axes[k].n;
  }
  return is_addressable(cells) ? size_or_zero(bsc_grid_interp_bytes(sizes, n_axes)) : 0;
}

static bsplinec_status read_sites(bsplinec_sites given, bsc_grid_axis *axis) {
  if (given.knots.count != given.n + (size_t)given.knots.degree + 1) {
    return BSPLINEC_ERROR_ARGUMENT;
  }
  *axis = (bsc_grid_axis){.at = given.x, .n = given.n};
  const bsplinec_status status = check_sites(given.x, given.n);
  return status == BSPLINEC_OK ? read_checked_knots(given.knots, &axis->knots) : status;
}

static bsplinec_status interp(const bsplinec_sites *axes, size_t n_axes,
                              const double *values, double *coef, void *work,
                              size_t bytes) {
  const size_t needed = interp_workspace(axes, n_axes);
  if (needed == 0 || values == NULL || coef == NULL) {
    return BSPLINEC_ERROR_ARGUMENT;
  }
  bsc_grid_axis along[BSC_MAX_AXES];
  size_t cells = 1;
  for (size_t k = 0; k < n_axes; k++) {
    const bsplinec_status status = read_sites(axes[k], along + k);
    if (status != BSPLINEC_OK) {
      return status;
    }
    cells *= axes[k].n;
  }
  if (!bsc_all_finite(best_kernels(), values, cells)) {
    return BSPLINEC_ERROR_NONFINITE;
  }
  return is_workspace(work, bytes, needed)
             ? translate(bsc_grid_interp(along, n_axes, values, coef, work))
             : BSPLINEC_ERROR_WORKSPACE;
}

static size_t interp_cubic_workspace(size_t n) {
  return is_site_count(n, 1) ? size_or_zero((double)(n + 2) * BSC_CUBIC_ROW_BYTES) : 0;
}

static bool is_end(bsplinec_end end) { return end.deriv == 1 || end.deriv == 2; }

static bsplinec_status interp_cubic(const double *x, const double *y, size_t n,
                                    bsplinec_end left, bsplinec_end right, double *t,
                                    double *coef, void *work, size_t bytes) {
  const size_t needed = interp_cubic_workspace(n);
  if (needed == 0 || !is_end(left) || !is_end(right) || y == NULL || t == NULL ||
      coef == NULL) {
    return BSPLINEC_ERROR_ARGUMENT;
  }
  const bsplinec_status status = check_sites(x, n);
  if (status != BSPLINEC_OK) {
    return status;
  }
  const bsc_kernels *const kernels = best_kernels();
  const int derivs[] = {left.deriv, right.deriv};
  const double values[] = {left.value, right.value};
  if (!bsc_all_finite(kernels, y, n) || !bsc_all_finite(kernels, values, 2)) {
    return BSPLINEC_ERROR_NONFINITE;
  }
  return is_workspace(work, bytes, needed)
             ? translate(
                   bsc_interp_cubic(kernels, x, y, n, derivs, values, t, coef, work))
             : BSPLINEC_ERROR_WORKSPACE;
}

static const bsplinec_api *get_api(void) {
  static const bsplinec_api api = {
      .version = BSPLINEC_API_VERSION,
      .check_knots = check_knots,
      .locate = locate,
      .local_basis = local_basis,
      .curve = curve,
      .surface = surface,
      .grid = grid,
      .status_text = status_text,
      .knot_fault = knot_fault,
      .curve_derivs = curve_derivs,
      .integral_workspace = integral_workspace,
      .integral = integral,
      .ppoly = ppoly,
      .interp_knots = interp_knots,
      .interp_workspace = interp_workspace,
      .interp = interp,
      .interp_cubic_workspace = interp_cubic_workspace,
      .interp_cubic = interp_cubic,
      .mesh = mesh,
  };
  return &api;
}

void register_api(void) {
  R_RegisterCCallable("bsplinec", "bsplinec_api", (DL_FUNC)(void (*)(void))get_api);
}
