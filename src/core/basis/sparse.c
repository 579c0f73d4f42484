#include "sparse.h"

#include <math.h>
#include <string.h>

size_t bsc_sparse_slots(const bsc_basis *basis) {
  return (size_t)basis->knots.count + (size_t)basis->knots.degree + 1;
}

void bsc_sparse_find_slots(const bsc_basis *basis, int *slot) {
  const int order = basis->knots.degree + 1;
  for (int j = -order; j < basis->knots.count; j++) {
    const int column = bsc_basis_column(basis, j) - basis->dropped;
    slot[j + order] = column < 0 ? -1 : column;
  }
}

bsc_status bsc_sparse_count(const bsc_sparse *sparse, bsc_span span, size_t *starts,
                            size_t *counts) {
  const bsc_basis *const basis = &sparse->basis;
  const int order = basis->knots.degree + 1;
  const size_t slots = bsc_sparse_slots(basis);
  memset(starts, 0, slots * sizeof *starts);
  size_t missing = 0;
  bsc_rows rows;
  for (size_t at = span.begin, n = 0; at < span.end; at += n) {
    n = bsc_block_length(basis->knots.degree, span.end - at);
    const bsc_status status = bsc_basis_locate(basis, sparse->x, at, n, &rows);
    if (status != BSC_OK) {
      return status;
    }
    for (size_t i = 0; i < n; i++) {
      starts[rows.start[i] + order]++;
    }
    for (size_t i = 0; rows.points.extent.has_missing && i < n; i++) {
      missing += isnan(sparse->x[at + i]) != 0;
    }
  }
  size_t covering = 0;
  for (size_t j = 0; j < slots; j++) {
    covering += starts[j];
    covering -= j >= (size_t)order ? starts[j - (size_t)order] : 0;
    if (sparse->slot[j] >= 0) {
      counts[sparse->slot[j]] += covering;
    }
  }
  for (int column = 0; column < bsc_basis_width(basis) - basis->dropped; column++) {
    counts[column] += missing;
  }
  return BSC_OK;
}

static inline void append(const bsc_sparse *sparse, size_t *cursor, size_t row,
                          double value) {
  const size_t place = (*cursor)++;
  sparse->row[place] = (int)row;
  sparse->value[place] = value;
}

static void append_block(const bsc_sparse *sparse, const bsc_rows *rows, size_t at,
                         size_t *cursor) {
  const bsc_sparse local = *sparse;
  const int order = local.basis.knots.degree + 1;
  const int columns = bsc_basis_width(&local.basis) - local.basis.dropped;
  const size_t n = rows->points.n;
  const size_t padded = rows->points.padded;
  for (size_t i = 0; i < n; i++) {
    const int *const slot = local.slot + rows->start[i] + order;
    for (int r = 0; r < order; r++) {
      if (slot[r] >= 0) {
        append(&local, cursor + slot[r], at + i, rows->values[(size_t)r * padded + i]);
      }
    }
    for (int column = 0; isnan(local.x[at + i]) && column < columns; column++) {
      append(&local, cursor + column, at + i, local.missing);
    }
  }
}

bsc_status bsc_sparse_fill(const bsc_sparse *sparse, bsc_span span, size_t *cursor) {
  const bsc_basis *const basis = &sparse->basis;
  bsc_rows rows;
  for (size_t at = span.begin, n = 0; at < span.end; at += n) {
    n = bsc_block_length(basis->knots.degree, span.end - at);
    const bsc_status status = bsc_basis_rows(basis, sparse->x, at, n, &rows);
    if (status != BSC_OK) {
      return status;
    }
    append_block(sparse, &rows, at, cursor);
  }
  return BSC_OK;
}
