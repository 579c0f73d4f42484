/* The rows of a regression model, block by block, without their zeros.
 *
 * Each term is a product of variables, and a variable has few non-zeros in a row: a
 * factor one, and a cubic spline four. They are the raw columns Z. The model's own
 * columns, with their contrasts and dropped B-splines, are Z T for a sparse map T. */
#ifndef BSC_DESIGN_H
#define BSC_DESIGN_H

#include "../basis/basis.h"

/* A row is held as runs of so many neighbouring columns, padded with zeros. */
enum { BSC_RUN = 4, BSC_DESIGN_BLOCK = 128 };

typedef enum { BSC_NUMBERS, BSC_LEVELS, BSC_SPLINES } bsc_variable_kind;

typedef struct {
  bsc_variable_kind kind;
  size_t size, reach;           /* its columns, and how many of them a row holds */
  const double *const *columns; /* numbers; a NULL column is all ones */
  const double *shift;          /* numbers: what is subtracted from each, or NULL */
  const int *levels;            /* levels, counted from 1 */
  bsc_basis basis;              /* splines */
  const double *x;
} bsc_variable;

/* Its columns run through the first variable fastest. Only that one may have a shift. */
typedef struct {
  const int *variables;
  size_t count;
} bsc_product;

typedef struct {
  const bsc_kernels *kernels;
  const bsc_variable *variables;
  const bsc_product *products;
  size_t n_variables, n_products;
  /* From bsc_design_measure(): */
  size_t size, runs, block;
} bsc_design;

/* A block of rows. Run s of row i starts at column starts[i * runs + s], and has its
 * values from values[(i * runs + s) * BSC_RUN] on; only lengths[s] can be non-zero.
 * `starts` has room for one more, which is read but not used. */
typedef struct {
  size_t n, runs;
  int *lengths, *starts;
  double *values;
  bsc_rows *variables; /* workspace, one for each variable */
  double *unfolded;    /* workspace of bsc_unfolded_cells() doubles, or NULL */
} bsc_design_rows;

/* One run of each row of a block. In row i it starts at offset + starts[i] + jumps[i],
 * and value r is (columns[r][i] - shift[r]) * weights[i]. */
typedef struct {
  const double *columns[BSC_RUN];
  double shift[BSC_RUN];
  const double *weights; /* NULL for ones, and then there are no jumps */
  const int *starts, *jumps;
  int offset;
} bsc_run_source;

/* Entries pointers[i], ..., pointers[i + 1] - 1 say where raw column i goes. */
typedef struct {
  const int *pointers, *columns;
  const double *values;
  size_t width;
} bsc_column_map;

void bsc_design_measure(bsc_design *design);

/* The length of a vector, or of a matrix's side, that the last run cannot overrun. */
static inline size_t bsc_design_room(const bsc_design *design) {
  return (design->size / BSC_RUN + 2) * BSC_RUN;
}

/* Runs that start at neighbouring columns overlap, and a processor stalls when it loads
 * part of what it has just stored. So long sums are kept unfolded: value r of a run that
 * starts at column j goes to cell j * BSC_RUN + r, and not j + r. This is the room for a
 * vector and a matrix, or 0 if they would crowd the cache. */
static inline size_t bsc_unfolded_cells(const bsc_design *design) {
  const size_t room = bsc_design_room(design);
  return room > 128 ? 0 : (room + 1) * room * BSC_RUN;
}

/* Rows at, ..., at + n - 1, with n at most design->block. No value may be missing. */
bsc_status bsc_design_fill(const bsc_design *design, size_t at, size_t n,
                           bsc_design_rows *rows);

/* Adds the rows of Z T, each times its `scale` if there is one, to a column-major matrix.
 */
void bsc_design_spread(const bsc_design_rows *rows, const bsc_column_map *map,
                       const double *scale, double *out, size_t stride);

/* out = T' in, for `count` neighbouring values in each raw row of `in`. */
void bsc_map_rows(const bsc_kernels *kernels, const bsc_column_map *map, size_t size,
                  const double *in, size_t stride, size_t count, double *out);

/* out += T in, for `count` values in each row of `in`. The rows of `out` are `stride`
 * apart. */
void bsc_unmap_rows(const bsc_design *design, const bsc_column_map *map, const double *in,
                    size_t count, size_t stride, double *out);

/* out = T' (G + G') T, which spoils G. `bound` bounds the norm of each column, and so
 * scales its rounding. `half` holds width * size doubles, and so does `turned`, which may
 * be G. */
void bsc_map_gram(const bsc_design *design, const bsc_column_map *map, double *gram,
                  double *half, double *turned, double *out, double *bound);

#endif
