#include "core/basis/dense.h"
#include "core/basis/local.h"
#include "core/basis/sparse.h"
#include "problem.h"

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

void fuzz_basis(problem *p) {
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
  const bool is_cardinal = kind == 3 && k->degree == 3 && byte(p) % 2 == 0;
  if (is_cardinal) {
    dense.basis.dropped += 2;
    dense.cardinal = (bsc_band){width, BSC_CARDINAL_WIDTH, buffer(p, width, sizeof(int)),
                                doubles(p, width * BSC_CARDINAL_WIDTH)};
    size_t position = 0;
    if (bsc_knots_check(k->t, (size_t)k->count, 1, &position) != BSC_OK ||
        bsc_cardinal_factor(k, &dense.cardinal) != BSC_OK) {
      return;
    }
  }
  const size_t cells = p->n * (width - (size_t)dense.basis.dropped);
  dense.out = doubles(p, cells);
  dense.is_zeroed = byte(p) % 2 == 1;
  memset(dense.out, dense.is_zeroed ? 0 : 0x7f, cells * sizeof *dense.out);
  const bsc_status status =
      bsc_dense_fill(&dense, (bsc_span){0, p->n},
                     buffer(p, bsc_dense_work(&dense.basis), sizeof(double *)));
  if (status == BSC_OK && !is_cardinal && derivs[0] != BSC_AREA && width >= p->order) {
    check_sparse(p, &dense.basis, dense.out);
  }
}

void fuzz_local(problem *p) {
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

void fuzz_selection(problem *p) {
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
