#include "core/model/model.h"
#include "problem.h"

enum { LEVELS = 3, WIDTH = 5, VARIABLES = 3 };

static bsc_column_map random_map(problem *p, size_t size) {
  int *const pointers = buffer(p, size + 1, sizeof *pointers);
  int *const columns = buffer(p, size, sizeof *columns);
  for (size_t i = 0; i < size; i++) {
    pointers[i + 1] = (int)i + 1;
    columns[i] = byte(p) % WIDTH;
  }
  return (bsc_column_map){pointers, columns, numbers(p, size, false), WIDTH};
}

/* Both routes must find the same X' W y. */
static void check_routes(problem *p, const bsc_design *design, bsc_design_rows *rows) {
  const size_t room = bsc_design_room(design);
  const bsc_span all = {0, p->n};
  const bsc_model_reduction reduction = {.design = design,
                                         .map = random_map(p, design->size),
                                         .y = p->x,
                                         .weights = numbers(p, p->n, false)};
  const bsc_model_pass pass = {
      .design = design,
      .family = {BSC_GAUSSIAN, BSC_IDENTITY, reduction.y, reduction.weights, 0}};
  bsc_model_sums sums = {.rhs = doubles(p, room), .gram = doubles(p, room * room)};
  bsc_factor factor =
      bsc_factor_in(doubles(p, bsc_factor_cells(WIDTH, WIDTH, 1)), WIDTH, WIDTH, 1);
  const bsc_status status = bsc_model_add_rows(&pass, all, rows, &sums);
  bsc_model_reduce(&reduction, all, rows,
                   doubles(p, (size_t)(WIDTH + 1) * BSC_DESIGN_BLOCK), &factor);
  double rhs[WIDTH];
  bsc_map_rows(design->kernels, &reduction.map, design->size, sums.rhs, 1, 1, rhs);
  const double length = fabs(factor.values[0]) * sqrt(sums.misfit.deviance);
  require(!p->tame || p->order > 2 || status != BSC_OK ||
              fabs(rhs[0] - factor.values[0] * factor.rhs[0]) <= 1e-8 * length + 1e-6,
          "cross-products agree with reflections");
  double gram[WIDTH * WIDTH];
  double bound[WIDTH];
  bsc_map_gram(design, &reduction.map, sums.gram, doubles(p, WIDTH * design->size),
               doubles(p, WIDTH * design->size), gram, bound);
  double square[(WIDTH + 1) * (WIDTH + 1)];
  bsc_factor_square(&factor, square);
  require(!p->tame || p->order > 2 || status != BSC_OK ||
              fabs(gram[0] - square[0] * square[0]) <= 1e-8 * bound[0] * bound[0] + 1e-6,
          "R'R is X'WX");
  bsc_unmap_rows(design, &reduction.map, gram, WIDTH, WIDTH,
                 doubles(p, WIDTH * design->size));
}

static bsc_absorbed random_absorbed(problem *p, size_t side) {
  const int size = 1 + byte(p) % 9;
  int *const levels = buffer(p, p->n, sizeof *levels);
  for (size_t i = 0; i < p->n; i++) {
    levels[i] = 1 + byte(p) % size;
  }
  return (bsc_absorbed){levels,
                        (size_t)size,
                        numbers(p, (size_t)size * side, false),
                        side,
                        side > 1 ? numbers(p, p->n * side, false) : NULL,
                        p->n};
}

/* Taking its level's means from each row of a column x takes
 * (sum of w x)^2 / (sum of w), over each level, from x' W x. */
static void check_absorbed(problem *p, const bsc_design *design, bsc_design_rows *rows) {
  const size_t room = bsc_design_room(design);
  const bsc_span all = {0, p->n};
  const bsc_column_map map = random_map(p, design->size);
  bsc_absorbed absorbed = random_absorbed(p, 1);
  absorbed.values = NULL;
  const size_t size = absorbed.size;
  const bsc_model_pass pass = {
      .design = design,
      .family = {BSC_GAUSSIAN, BSC_IDENTITY, p->x, numbers(p, p->n, false), 0},
      .absorbed = absorbed};
  bsc_model_sums sums = {.rhs = doubles(p, room),
                         .gram = doubles(p, room * room),
                         .by_level =
                             doubles(p, size * bsc_slot_stride(design, &absorbed, true))};
  const bsc_status status = bsc_model_add_rows(&pass, all, rows, &sums);
  const bsc_slot_sums mapped = {doubles(p, size), doubles(p, size),
                                doubles(p, size * WIDTH)};
  bsc_map_levels(design, &map, &absorbed, sums.by_level, mapped);
  double gram[WIDTH * WIDTH];
  double bound[WIDTH];
  bsc_map_gram(design, &map, sums.gram, doubles(p, WIDTH * design->size),
               doubles(p, WIDTH * design->size), gram, bound);
  double *const means = doubles(p, size * (WIDTH + 1));
  double within = gram[0];
  for (size_t level = 0; level < size; level++) {
    const double *const own = mapped.totals + level * WIDTH;
    for (size_t j = 0; mapped.blocks[level] > 0 && j <= WIDTH; j++) {
      means[level * (WIDTH + 1) + j] =
          (j < WIDTH ? own[j] : mapped.rhs[level]) / mapped.blocks[level];
    }
    within -= own[0] * means[level * (WIDTH + 1)];
  }
  absorbed.values = means;
  const bsc_model_reduction reduction = {design, map, p->x, pass.family.prior, absorbed};
  bsc_factor factor =
      bsc_factor_in(doubles(p, bsc_factor_cells(WIDTH, WIDTH, 1)), WIDTH, WIDTH, 1);
  bsc_model_reduce(&reduction, all, rows,
                   doubles(p, (size_t)(WIDTH + 1) * BSC_DESIGN_BLOCK), &factor);
  require(!p->tame || p->order > 2 || status != BSC_OK ||
              fabs(within - factor.values[0] * factor.values[0]) <=
                  1e-8 * bound[0] * bound[0] + 1e-6,
          "both routes absorb a factor alike");
}

static bool is_close(double actual, double expected) {
  return isnan(expected)
             ? isnan(actual)
             : actual == expected || fabs(actual / expected - 1) <= 2 * DBL_EPSILON;
}

/* A log link's mean is exp(eta), and a success has the deviance -2 log(mean). */
static void check_elementary(const problem *p) {
  const double success = 1;
  const bsc_family counts = {BSC_POISSON, BSC_LOG, NULL, NULL, 0};
  const bsc_family trials = {BSC_BINOMIAL, BSC_IDENTITY, &success, NULL, 0};
  for (size_t i = 0; i < p->n; i++) {
    const double x = p->x[i];
    double mean = 0;
    bsc_misfit misfit = {0, false};
    p->knots.kernels->family_rows(&counts, 0, 1, &x, (bsc_working){.mean = &mean}, NULL);
    p->knots.kernels->family_rows(&trials, 0, 1, &x, (bsc_working){0}, &misfit);
    require(is_close(mean, bsc_clamp(exp(x), DBL_EPSILON, INFINITY)), "exp()");
    require(is_close(misfit.deviance / -2, log(x)), "log()");
  }
}

void fuzz_model(problem *p) {
  int *const levels = buffer(p, p->n, sizeof *levels);
  for (size_t i = 0; i < p->n; i++) {
    levels[i] = p->tame || byte(p) > 0 ? 1 + byte(p) % LEVELS : byte(p) - 128;
  }
  const double *const columns[] = {NULL, numbers(p, p->n, false)};
  const bsc_variable variables[VARIABLES] = {
      {.kind = BSC_SPLINES,
       .size = p->splines,
       .reach = p->order,
       .basis = bsc_plain_basis(p->knots),
       .x = p->x},
      {.kind = BSC_LEVELS, .size = LEVELS, .reach = 1, .levels = levels},
      {.kind = BSC_NUMBERS, .size = 2, .reach = 2, .columns = columns}};
  const int members[] = {0, 1, 2, 0};
  const bsc_product products[] = {{members + byte(p) % 3, 1 + (size_t)byte(p) % 2},
                                  {members + byte(p) % 4, 1}};
  bsc_design design = {.kernels = p->knots.kernels,
                       .variables = variables,
                       .products = products,
                       .n_variables = VARIABLES,
                       .n_products = 2};
  bsc_design_measure(&design);
  bsc_design_rows rows = {.lengths = buffer(p, design.runs, sizeof(int)),
                          .starts =
                              buffer(p, design.runs * design.block + 1, sizeof(int)),
                          .values = doubles(p, design.runs * design.block * BSC_RUN),
                          .variables = buffer(p, VARIABLES, sizeof(bsc_rows))};
  if (byte(p) % 2 == 0 && bsc_unfolded_cells(&design) > 0) {
    rows.unfolded = doubles(p, bsc_unfolded_cells(&design));
  }
  check_routes(p, &design, &rows);
  check_absorbed(p, &design, &rows);
  check_elementary(p);
  const size_t room = bsc_design_room(&design);
  const bsc_model_pass pass = {.design = &design,
                               .family = {(bsc_distribution)(byte(p) % BSC_DISTRIBUTIONS),
                                          (bsc_link)(byte(p) % BSC_LINKS), p->x, NULL,
                                          byte(p)},
                               .coef = numbers(p, room, false),
                               .offset = p->x,
                               .start = byte(p) % 2 == 0 ? p->x : NULL,
                               .eta = doubles(p, p->n),
                               .absorbed = random_absorbed(p, 1 + (size_t)byte(p) % 3)};
  const bool with_gram = byte(p) % 2 == 0;
  const size_t slots = pass.absorbed.size * pass.absorbed.side;
  bsc_model_sums sums = {
      .rhs = doubles(p, room),
      .gram = with_gram ? doubles(p, room * room) : NULL,
      .by_level =
          doubles(p, slots * bsc_slot_stride(&design, &pass.absorbed, with_gram))};
  bsc_model_add_rows(&pass, (bsc_span){0, p->n}, &rows, &sums);
  const bsc_column_map map = random_map(p, design.size);
  bsc_map_levels(
      &design, &map, &pass.absorbed, sums.by_level,
      (bsc_slot_sums){doubles(p, slots),
                      with_gram ? doubles(p, slots * pass.absorbed.side) : NULL,
                      doubles(p, slots * WIDTH)});
}
