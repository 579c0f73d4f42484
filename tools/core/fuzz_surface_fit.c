#include "core/tensor/surface_products.h"
#include "problem.h"

/* Periodic B-splines share unknowns, which are numbered from both ends inwards. */
static bsc_patch_axis some_axis(problem *p, const bsc_knots *knots, bool periodic) {
  const size_t splines = (size_t)bsc_spline_count(knots);
  const size_t size = periodic ? splines - (size_t)knots->degree : splines;
  int *const unknown = buffer(p, splines, sizeof *unknown);
  for (size_t i = 0; i < splines; i++) {
    const size_t place = i % size;
    unknown[i] =
        (int)(periodic ? bsc_min_size(2 * place + 1, 2 * (size - place)) : i + 1);
  }
  return (bsc_patch_axis){splines, (size_t)knots->degree + 1, size, unknown};
}

/* A triangle whose diagonal dominates, so that any positive lambda determines the fit. */
static const double *some_triangle(problem *p, bsc_patch_axis axis) {
  double *const values = doubles(p, axis.splines * axis.order);
  for (size_t i = 0; i < axis.splines; i++) {
    for (size_t r = 0; r < axis.order && i + r < axis.splines; r++) {
      values[i * axis.order + r] = r == 0 ? 1 : byte(p) / 4096.0;
    }
  }
  return values;
}

static bsc_surface_trial some_trial(problem *p, const bsc_patches *patches,
                                    size_t spare) {
  const size_t cells = patches->n * patches->width;
  return (bsc_surface_trial){.lambda = {0.5, 2},
                             .factor = {patches->n, patches->width, 1,
                                        doubles(p, cells + spare), doubles(p, patches->n),
                                        doubles(p, 1)},
                             .work = doubles(p, bsc_fold_work(patches)),
                             .inverse = doubles(p, cells),
                             .coef = doubles(p, patches->n)};
}

/* Takes the points in two slabs. */
static const double *some_strips(problem *p, const bsc_patches *patches,
                                 const bsc_scatter *data) {
  double *const strips = doubles(p, bsc_strip_count(patches) * bsc_strip_length(patches));
  double *const work = doubles(p, bsc_strip_work(patches));
  const size_t cuts[] = {0, p->n / 3, p->n};
  for (size_t k = 0; k < 2; k++) {
    const size_t n = cuts[k + 1] - cuts[k];
    const bsc_slab slab = {cuts[k], n, buffer(p, n, sizeof(int)),
                           buffer(p, n, sizeof(int)),
                           buffer(p, bsc_patch_count(patches) + 2, sizeof(int))};
    if (bsc_slab_locate(patches, data, (bsc_span){0, n}, &slab) != BSC_OK) {
      return NULL;
    }
    bsc_slab_sort(patches, &slab);
    for (size_t s = 0; s < bsc_strip_count(patches); s++) {
      if (bsc_strip_absorb(patches, data, &slab, s, work, strips) != BSC_OK) {
        return NULL;
      }
    }
  }
  return strips;
}

static bool agree(double a, double b) { return fabs(a - b) <= 1e-6 * (1 + fabs(a)); }

/* Reflections and cross-products must give the same fit. */
static void compare_routes(problem *p, const bsc_surface_problem *fit) {
  const bsc_patches *const patches = &fit->patches;
  const bsc_span steps = {0, bsc_fold_steps(patches)};
  const bsc_span columns = {0, patches->n};
  bsc_surface_trial exact = some_trial(p, patches, 0);
  bsc_fold_penalised(fit, steps, &exact);
  bsc_surface_trial_solve(fit, columns, &exact);
  const size_t most = bsc_most_products(patches);
  bsc_surface_products products = {0, buffer(p, most, sizeof(int)), doubles(p, 3 * most),
                                   doubles(p, patches->n)};
  bsc_add_surface_products(fit, (bsc_span){0, bsc_patch_count(patches)},
                           buffer(p, patches->n * patches->width, sizeof(int)),
                           &products);
  bsc_surface_trial quick = some_trial(p, patches, BSC_MAX_LANES);
  bsc_factor_products(fit, &products, steps, &quick);
  bsc_surface_trial_solve(fit, columns, &quick);
  const double variance = bsc_patch_variance(
      patches, &exact.factor, exact.inverse, (size_t)byte(p) % bsc_patch_count(patches),
      numbers(p, patches->entries, false), doubles(p, patches->n));
  double measures[2][BSC_MEASURES];
  bsc_measure_trial(fit, &exact, measures[0]);
  bsc_measure_products(fit, &quick, measures[1]);
  if (p->tame && !isnan(*quick.factor.rss)) {
    require(variance >= 0, "a variance is not negative");
    require(agree(measures[0][BSC_PENALISED_RSS], measures[1][BSC_PENALISED_RSS]),
            "both routes find the same minimum");
    require(agree(measures[0][BSC_LOG_DETERMINANT], measures[1][BSC_LOG_DETERMINANT]),
            "both routes find the same determinant");
    require(agree(exact.of_data.value + exact.of_penalty.value, (double)patches->n),
            "the traces add up to the unknowns");
  }
}

void fuzz_surface_fit(problem *p) {
  if (p->order > 5 || p->splines > 24) {
    return;
  }
  static const double even[] = {-12, -8, -4, 0, 8, 16, 24, 32, 36, 40, 44};
  const int degree = byte(p) % 4;
  const bsc_knots other =
      bsc_spline_knots(p->knots.kernels, even + 3 - degree, 5 + 2 * degree, degree);
  const bool swap = byte(p) % 2 == 0;
  const bsc_scatter_axis axes[] = {{p->knots, BSC_WRAP, p->x},
                                   {other, BSC_WRAP, numbers(p, p->n, false)}};
  const bsc_scatter data = {axes[swap],
                            axes[!swap],
                            numbers(p, p->n, false),
                            byte(p) % 2 == 0 ? NULL : numbers(p, p->n, false),
                            16,
                            0.0625,
                            1};
  const bsc_patch_axis fast = some_axis(p, &data.fast.knots, byte(p) % 2 == 0);
  const bsc_patch_axis slow = some_axis(p, &data.slow.knots, byte(p) % 2 == 0);
  const bsc_patches patches = bsc_patches_of(p->knots.kernels, fast, slow);
  size_t *const starts = buffer(p, patches.n + 2, sizeof *starts);
  size_t *const order = buffer(p, bsc_patch_count(&patches), sizeof *order);
  bsc_sort_patches(&patches, starts, order);
  bsc_surface_problem fit = {.patches = patches,
                             .starts = starts,
                             .order = order,
                             .strips = some_strips(p, &patches, &data),
                             .fast = {some_triangle(p, fast), some_triangle(p, fast)},
                             .slow = {some_triangle(p, slow), some_triangle(p, slow)}};
  if (fit.strips != NULL) {
    bsc_surface_trial reduced = some_trial(p, &patches, 0);
    bsc_fold_strips(&fit, (bsc_span){0, bsc_fold_steps(&patches)}, &reduced);
    fit.data = reduced.factor;
    compare_routes(p, &fit);
  }
}
