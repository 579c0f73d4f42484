/* The libFuzzer harness. Knots may be as bad as those of an edited object, and then
 * the core need only stay in bounds. On tame knots its results are checked too.
 * Every buffer has its exact size, so that the sanitizer sees any overrun. */
#include "fuzz.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/dense.h"
#include "core/fit.h"
#include "core/integrate.h"
#include "core/interp.h"
#include "core/kernels.h"
#include "core/local.h"
#include "core/sparse.h"
#include "core/surface.h"

enum { MAX_BUFFERS = 64 };

typedef struct {
  const uint8_t *data;
  size_t size, at;
  void *buffers[MAX_BUFFERS];
  int n_buffers;
  bool tame, sorted;
  bsc_knots knots;
  size_t n, splines, order;
  double *x, *coef;
} problem;

static void require(bool condition, const char *invariant) {
  if (!condition) {
    (void)fprintf(stderr, "Broken: %s\n", invariant);
    abort();
  }
}

static void *buffer(problem *p, size_t count, size_t size) {
  void *const memory = calloc(count == 0 ? 1 : count, size);
  require(memory != NULL && p->n_buffers < MAX_BUFFERS, "memory");
  return p->buffers[p->n_buffers++] = memory;
}

static double *doubles(problem *p, size_t count) {
  return buffer(p, count, sizeof(double));
}

static int byte(problem *p) { return p->data[p->at++ % p->size]; }

static double number(problem *p) {
  if (p->tame || byte(p) < 200) {
    return byte(p) / 8.0;
  }
  static const double special[] = {NAN, INFINITY, -INFINITY, 1e308, -1e308, 5e-324};
  uint64_t bits = 0;
  for (int i = 0; i < 8; i++) {
    bits = bits << 8 | (uint64_t)byte(p);
  }
  double value = 0;
  memcpy(&value, &bits, sizeof value);
  return bits % 2 == 0 ? value : special[bits / 2 % 6];
}

static int ascending(const void *a, const void *b) {
  const double x = *(const double *)a;
  const double y = *(const double *)b;
  return isnan(x) || isnan(y) ? (isnan(x) != 0) - (isnan(y) != 0) : (x > y) - (x < y);
}

static double *numbers(problem *p, size_t count, bool sorted) {
  double *const values = doubles(p, count);
  for (size_t i = 0; i < count; i++) {
    values[i] = number(p);
  }
  qsort(values, sorted ? count : 0, sizeof *values, ascending);
  return values;
}

static void check_sparse(problem *p, const bsc_basis *basis, const double *dense) {
  const size_t slots = bsc_sparse_slots(basis);
  const size_t columns = (size_t)(bsc_basis_width(basis) - basis->dropped);
  int *const slot = buffer(p, slots, sizeof *slot);
  size_t *const cursor = buffer(p, columns, sizeof *cursor);
  bsc_sparse_find_slots(basis, slot);
  bsc_sparse sparse = {.basis = *basis, .slot = slot, .x = p->x, .missing = NAN};
  bsc_sparse_count(&sparse, (bsc_span){0, p->n}, buffer(p, slots, sizeof(size_t)),
                   cursor);
  size_t total = 0;
  for (size_t c = 0; c < columns; c++) {
    total += cursor[c];
    cursor[c] = total - cursor[c];
  }
  sparse.row = buffer(p, total, sizeof(int));
  sparse.value = doubles(p, total);
  bsc_sparse_fill(&sparse, (bsc_span){0, p->n}, cursor);
  for (size_t c = 0, at = 0; p->tame && c < columns; c++) {
    for (; at < cursor[c]; at++) {
      require(sparse.value[at] == dense[c * p->n + (size_t)sparse.row[at]],
              "sparse = dense");
    }
  }
}

static void fuzz_basis(problem *p) {
  const bsc_knots *const k = &p->knots;
  const int kind = byte(p) % 4;
  bsc_dense dense = {.x = p->x, .n = p->n, .missing = NAN};
  dense.basis = kind == 0 ? bsc_design_basis(k->kernels, k->t, k->count, k->degree, true)
                : kind == 1 ? bsc_bs_basis(*k)
                            : bsc_plain_basis(*k);
  dense.basis.beyond = kind == 2   ? BSC_PERIODIC
                       : kind == 3 ? BSC_LINEAR
                                   : dense.basis.beyond;
  const int derivs[] = {byte(p) % 4 - (kind > 0), byte(p) % 4};
  dense.basis.derivs = derivs;
  dense.basis.n_derivs = kind == 0 ? 2 : 1;
  const size_t width = (size_t)bsc_basis_width(&dense.basis);
  dense.basis.dropped = byte(p) % 2;
  if (derivs[0] == BSC_AREA) {
    double *const origin = doubles(p, width);
    bsc_dense_find_origin(&dense.basis, origin);
    dense.origin = origin;
    dense.scale = dense.tail_scale = p->coef;
  }
  const size_t cells = p->n * (width - (size_t)dense.basis.dropped);
  dense.out = doubles(p, cells);
  dense.is_zeroed = byte(p) % 2 == 1;
  memset(dense.out, dense.is_zeroed ? 0 : 0x7f, cells * sizeof *dense.out);
  const bsc_status status =
      bsc_dense_fill(&dense, (bsc_span){0, p->n},
                     buffer(p, bsc_dense_work(&dense.basis), sizeof(double *)));
  if (status == BSC_OK && derivs[0] != BSC_AREA && width >= p->order) {
    check_sparse(p, &dense.basis, dense.out);
  }
}

static void fuzz_local(problem *p) {
  const bsc_knots *const k = &p->knots;
  const bsc_local local = {
      .knots = bsc_knots_over(k->kernels, k->t, k->count, k->degree, 0, k->count - 1),
      .x = p->x,
      .n = p->n,
      .interval = buffer(p, p->n, sizeof(int)),
      .values = doubles(p, p->n * p->order),
      .integrals = doubles(p, p->n * p->order)};
  const bsc_status status = bsc_local_fill(&local, (bsc_span){0, p->n});
  for (size_t i = 0; p->tame && i < p->n; i++) {
    double sum = 0;
    for (size_t r = 0; r < p->order; r++) {
      require(local.values[r * p->n + i] >= 0, "B-splines are not negative");
      sum += local.values[r * p->n + i];
    }
    if (p->x[i] >= k->lower && p->x[i] < k->upper) {
      const double *const t = k->t + local.interval[i];
      require(t[-1] <= p->x[i] && p->x[i] < t[0], "the interval holds the point");
      require(status == BSC_OK && fabs(sum - 1) < 1e-13, "B-splines sum to 1");
    }
  }
}

static void fuzz_curve(problem *p) {
  const bsc_span all = {0, p->n};
  bsc_curve curve = {BSC_B_FORM, p->knots, (int)p->order, p->coef, p->splines, 1};
  double *const out = doubles(p, 2 * p->n);
  if (p->n > p->order) {
    bsc_curve_refine(&curve, p->x, p->n - p->order, (bsc_span){0, p->n - p->order}, out);
  }
  if (byte(p) % 2 == 0) {
    curve.form = BSC_PP_FORM;
    curve.knots = bsc_spline_knots(p->knots.kernels, p->knots.t, p->knots.count, 0);
    curve.coef = numbers(p, ((size_t)p->knots.count - 1) * p->order, false);
  }
  const int derivs[] = {0, byte(p) % 6};
  const bsc_side side = (bsc_side)(byte(p) % 2);
  const bsc_evaluation e = {curve, derivs, 2,   side, (bsc_outside)(byte(p) % 4),
                            p->x,  p->n,   NAN, out};
  bsc_curve_evaluate(&e, all);
  const size_t leaves = bsc_tree_leaves(&curve.knots);
  double *const tree = numbers(p, 2 * leaves, false);
  bsc_sum_tree(tree, leaves);
  bsc_integrate(
      &(bsc_integration){curve, tree, p->x, numbers(p, p->n, false), NAN, out, p->n},
      all);
}

static void fuzz_surface(problem *p) {
  const bsc_surface_axis axis = {p->knots, byte(p) % 3, p->x, p->n};
  bsc_surface_evaluation e = {axis,
                              axis,
                              numbers(p, p->splines * p->splines, false),
                              (bsc_outside)(byte(p) % 3),
                              NAN,
                              doubles(p, p->n * 3)};
  bsc_surface_at_points(&e, (bsc_span){0, p->n});
  e.y.n = bsc_min_size(p->n, 3);
  bsc_surface_on_grid(&e, (bsc_span){0, e.y.n});
}

static void fuzz_interpolation(problem *p) {
  const size_t n = p->splines;
  double *const sites = numbers(p, n, true);
  if (n >= 2) {
    bsc_monotone_slopes(sites, p->coef, n, doubles(p, n));
  }
  bsc_knots knots = p->knots;
  const size_t skip = (size_t)knots.degree / 2;
  if (n >= 2 && byte(p) % 2 == 0) {
    double *const t = doubles(p, bsc_interp_knot_count(n, knots.degree, skip, skip));
    bsc_interp_knots(sites, n, knots.degree, skip, skip, t);
    knots = bsc_spline_knots(knots.kernels, t, knots.count, knots.degree);
  }
  bsc_band band = {n, p->order, buffer(p, n, sizeof(int)), doubles(p, n * p->order)};
  size_t position = 0;
  if (!p->sorted ||
      bsc_collocate(&knots, sites, (bsc_span){0, n}, 0, &band, &position) != BSC_OK ||
      bsc_band_eliminate(&band, (bsc_span){0, n}, &(bsc_pivot){0, 1}) != BSC_OK) {
    return;
  }
  int *const places = buffer(p, n, sizeof *places);
  for (size_t i = 0; i < n; i++) {
    places[i] = (int)(n - i);
  }
  const bsc_grid z = {.real = numbers(p, n * n, false), .row = places, .column = places};
  const bsc_surface_system system = {knots.kernels, band, band, z, doubles(p, n * n)};
  bsc_surface_solve_x(&system, (bsc_span){0, n}, doubles(p, BSC_TILE * n));
  bsc_surface_solve_y(&system, (bsc_span){0, n});
}

static void fuzz_fit(problem *p) {
  bsc_factor factors[2];
  for (int i = 0; i < 2; i++) {
    factors[i] = (bsc_factor){p->splines, p->order, doubles(p, p->splines * p->order),
                              doubles(p, p->splines), 0};
  }
  const bsc_fit fit = {p->knots, BSC_WRAP, p->x, p->x, numbers(p, p->n, false)};
  const bsc_fit_work work = {buffer(p, p->n, sizeof(int)),
                             buffer(p, (size_t)p->knots.count, sizeof(int)),
                             doubles(p, 3 * p->n)};
  bsc_fit_reduce(&fit, (bsc_span){0, p->n}, &work, factors);
  bsc_fit_merge(factors, 1, factors + 1);
  double before = 0;
  double after = factors[1].rss;
  for (size_t i = 0; i < p->n; i++) {
    before += fit.weights[i] * fit.y[i] * fit.y[i];
  }
  for (size_t i = 0; i < p->splines; i++) {
    after += factors[1].rhs[i] * factors[1].rhs[i];
  }
  require(!p->tame || fabs(after - before) <= 1e-11 * before, "reduction keeps lengths");
  const bsc_band rows = {p->splines, p->order, NULL, factors[1].values};
  bsc_factor_leverage(factors + 1, &rows, doubles(p, p->order * p->order),
                      doubles(p, p->splines));
}

static void fuzz_selection(problem *p) {
  const size_t n = 4 * p->n + 1;
  double *const x = numbers(p, n, false);
  const bsc_histogram histogram = bsc_histogram_plan(x, n, -DBL_MAX, DBL_MAX);
  const size_t bins = (size_t)histogram.scale.bins;
  uint32_t *const cursor = buffer(p, bins + 1, sizeof *cursor);
  bool *const wanted = memset(buffer(p, bins + 1, 1), 1, bins);
  bsc_histogram_count(p->knots.kernels, &histogram, x, (bsc_span){0, n}, cursor);
  uint32_t total = 0;
  for (size_t bin = 0; bin < bins; bin++) {
    total += cursor[bin];
    cursor[bin] = total - cursor[bin];
  }
  double *const pool = doubles(p, total);
  bsc_histogram_extract(p->knots.kernels, &histogram, x, (bsc_span){0, n}, wanted, cursor,
                        pool);
  double *const sorted = memcpy(doubles(p, total), pool, total * sizeof *pool);
  qsort(sorted, total, sizeof *sorted, ascending);
  for (size_t bin = 0, begin = 0; bin < bins; begin = cursor[bin++]) {
    const size_t middle = (begin + cursor[bin]) / 2;
    if (begin < cursor[bin]) {
      bsc_select(pool, (bsc_span){begin, cursor[bin]}, &middle, 1);
      require(pool[middle] == sorted[middle], "selection agrees with sorting");
    }
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static void (*const targets[])(problem *) = {
      fuzz_basis,         fuzz_local, fuzz_curve,    fuzz_surface,
      fuzz_interpolation, fuzz_fit,   fuzz_selection};
  if (size == 0) {
    return 0;
  }
  problem p = {.data = data, .size = size};
  void (*const target)(problem *) = targets[byte(&p) % 7];
  const bsc_kernels *const kernels =
      bsc_kernels_up_to((bsc_isa)(byte(&p) % BSC_ISA_COUNT));
  p.tame = byte(&p) % 2 == 0;
  p.sorted = p.tame || byte(&p) % 4 > 0;
  const int degree = byte(&p) == 255 ? byte(&p) % (BSC_MAX_DEGREE + 1) : byte(&p) % 7;
  const int count = 2 * degree + 2 + byte(&p) % 64;
  p.order = (size_t)degree + 1;
  p.splines = (size_t)count - p.order;
  /* High degrees have short blocks, and their integrals are slow under a sanitizer. */
  p.n = degree < 7 ? (size_t)byte(&p) * 3 : (size_t)byte(&p) / 6;
  p.knots =
      bsc_spline_knots(kernels, numbers(&p, (size_t)count, p.sorted), count, degree);
  p.x = numbers(&p, p.n, byte(&p) % 2 == 0);
  p.coef = numbers(&p, p.splines, false);
  const int buckets = bsc_buckets_wanted(&p.knots, p.n);
  bsc_knots_add_buckets(&p.knots, buffer(&p, (size_t)buckets, sizeof(int)), buckets);
  if (!bsc_knots_are_flat(&p.knots)) {
    target(&p);
  }
  for (int i = 0; i < p.n_buffers; i++) {
    free(p.buffers[i]);
  }
  return 0;
}
