#include "core/band/programme.h"
#include "problem.h"

/* The increasing sequence nearest to p->coef. It is the mean of those over each of its
 * level runs, and their partial sums are never below its own. */
static void check_isotonic(const problem *p, const double *coef) {
  double excess = 0;
  for (size_t i = 0; i < p->splines; i++) {
    const double rise = i + 1 < p->splines ? coef[i + 1] - coef[i] : 1;
    excess += p->coef[i] - coef[i];
    require(rise >= -1e-11 && excess >= -1e-9 && rise * excess <= 1e-8,
            "isotonic optimum");
  }
}

void fuzz_constrain(problem *p) {
  const size_t n = p->splines;
  const size_t width = 2 + p->order % 4;
  /* Every condition comes twice, so that all are redundant. */
  const size_t count = 2 * (n - 1);
  double *const triangle = p->tame ? doubles(p, n * width) : numbers(p, n * width, false);
  double *const normals =
      p->tame ? doubles(p, count * width) : numbers(p, count * width, false);
  int *const first = buffer(p, count, sizeof(int));
  int *const is_equality = buffer(p, count, sizeof(int));
  double *const weights = doubles(p, count);
  bsc_condition *const conditions = buffer(p, count, sizeof *conditions);
  for (size_t i = 0; p->tame && i < n; i++) {
    triangle[i * width] = 1;
  }
  for (size_t i = 0; i < count; i++) {
    first[i] = (int)(i / 2);
    is_equality[i] = !p->tame && byte(p) % 4 == 0;
    weights[i] = 0x1p32;
    conditions[i] = (bsc_condition){.slack = !is_equality[i], .multiplier = 1};
    if (p->tame) {
      normals[i * width] = -0.5;
      normals[i * width + 1] = 0.5;
    }
  }
  const bsc_programme programme = {p->knots.kernels,
                                   {n, width, 1, triangle, p->coef, NULL},
                                   {count, width, first, normals},
                                   p->tame ? doubles(p, count) : numbers(p, count, false),
                                   is_equality,
                                   weights,
                                   0};
  bsc_search search = bsc_search_start(
      &programme, doubles(p, n), doubles(p, bsc_search_work(&programme)), conditions);
  /* A wild problem may take every step allowed, which is slow under a sanitizer. */
  const bool has_more =
      bsc_search_advance(&programme, &search, p->tame ? SIZE_MAX : 2000);
  if (p->tame) {
    require(!has_more && search.stage == BSC_SOLVED, "the search settles");
    check_isotonic(p, search.coef);
  }
}
