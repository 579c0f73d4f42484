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
  const bsc_model_reduction reduction = {design, random_map(p, design->size), p->x,
                                         numbers(p, p->n, false)};
  const bsc_model_pass pass = {
      .design = design,
      .family = {BSC_GAUSSIAN, BSC_IDENTITY, reduction.y, reduction.weights}};
  bsc_model_sums sums = {{0, false}, doubles(p, room), doubles(p, room * room)};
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
                          .starts = buffer(p, design.runs * design.block, sizeof(int)),
                          .values = doubles(p, design.runs * design.block * BSC_RUN),
                          .variables = buffer(p, VARIABLES, sizeof(bsc_rows))};
  check_routes(p, &design, &rows);
  const bsc_model_pass pass = {&design,
                               {(bsc_distribution)(byte(p) % BSC_DISTRIBUTIONS),
                                (bsc_link)(byte(p) % BSC_LINKS), p->x, NULL},
                               numbers(p, bsc_design_room(&design), false),
                               p->x,
                               byte(p) % 2 == 0 ? p->x : NULL,
                               doubles(p, p->n)};
  bsc_model_add_rows(&pass, (bsc_span){0, p->n}, &rows,
                     &(bsc_model_sums){.rhs = doubles(p, bsc_design_room(&design))});
}
