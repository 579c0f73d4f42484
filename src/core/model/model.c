#include "model.h"

#include <math.h>
#include <string.h>

#include "../kernels.h"

static size_t slot_of(const bsc_absorbed *absorbed, size_t row, size_t k) {
  return (size_t)(absorbed->levels[row] - 1) * absorbed->side + k;
}

static double slot_value(const bsc_absorbed *absorbed, size_t row, size_t k) {
  return absorbed->columns == NULL ? 1 : absorbed->columns[k * absorbed->stride + row];
}

static void find_predictors(const bsc_model_pass *pass, const bsc_design_rows *rows,
                            size_t at, double *eta) {
  if (pass->start != NULL) {
    memcpy(eta, pass->start + at, rows->n * sizeof *eta);
    return;
  }
  if (pass->coef == NULL) {
    memset(eta, 0, rows->n * sizeof *eta);
  } else {
    pass->design->kernels->row_products(rows, pass->coef, eta);
  }
  for (size_t i = 0; pass->offset != NULL && i < rows->n; i++) {
    eta[i] += pass->offset[at + i];
  }
  const bsc_absorbed absorbed = pass->absorbed;
  for (size_t k = 0; absorbed.values != NULL && k < absorbed.side; k++) {
    for (size_t i = 0; i < rows->n; i++) {
      eta[i] += slot_value(&absorbed, at + i, k) *
                absorbed.values[slot_of(&absorbed, at + i, k)];
    }
  }
}

/* Adds an unfolded vector to a plain one. */
static void fold(const double *unfolded, size_t size, double *out) {
  for (size_t j = 0; j < size; j++) {
    for (size_t r = 0; r < BSC_RUN; r++) {
      out[j + r] += unfolded[j * BSC_RUN + r];
    }
  }
}

/* Both arrays fill a whole block. A weight of 0 multiplies first, so it hides any value.
 */
static double weighted_squares(const bsc_kernels *kernels, const double *weight,
                               const double *residual, size_t n) {
  double weighted[BSC_DESIGN_BLOCK];
  kernels->multiply_columns(weight, residual, 1, bsc_padded(n), weighted);
  return kernels->sum_of_products(weighted, residual, n);
}

static void add_to_slots(const bsc_model_pass *pass, const bsc_design_rows *rows,
                         size_t at, const double *weight, const double *residual,
                         const bsc_model_sums *sums) {
  const bsc_absorbed absorbed = pass->absorbed;
  const bool with_gram = sums->gram != NULL;
  const size_t stride = bsc_slot_stride(pass->design, &absorbed, with_gram);
  double weighted[BSC_DESIGN_BLOCK];
  for (size_t k = 0; k < absorbed.side; k++) {
    for (size_t i = 0; i < rows->n; i++) {
      weighted[i] = weight[i] * slot_value(&absorbed, at + i, k);
    }
    pass->design->kernels->add_by_level(rows, absorbed.levels + at, weighted, residual,
                                        with_gram, sums->by_level + k * stride,
                                        stride * absorbed.side);
    for (size_t i = 0; with_gram && absorbed.columns != NULL && i < rows->n; i++) {
      double *const own =
          sums->by_level + (slot_of(&absorbed, at + i, k) + 1) * stride - absorbed.side;
      for (size_t j = 0; j < absorbed.side; j++) {
        own[j] += weighted[i] * slot_value(&absorbed, at + i, j);
      }
    }
  }
}

bsc_status bsc_model_add_rows(const bsc_model_pass *pass, bsc_span span,
                              bsc_design_rows *rows, bsc_model_sums *sums) {
  const bsc_design *const design = pass->design;
  double eta[BSC_DESIGN_BLOCK];
  double weight[BSC_DESIGN_BLOCK] = {0};
  double residual[BSC_DESIGN_BLOCK] = {0};
  const size_t room = bsc_design_room(design);
  const size_t stride = room * BSC_RUN;
  const size_t gram_rows = sums->gram == NULL ? 0 : design->size;
  const bool is_unfolded = sums->rhs != NULL && rows->unfolded != NULL;
  double *const rhs = is_unfolded ? rows->unfolded : sums->rhs;
  double *const gram = is_unfolded && sums->gram != NULL ? rhs + stride : sums->gram;
  if (is_unfolded) {
    memset(rhs, 0, (1 + gram_rows) * stride * sizeof *rhs);
  }
  for (size_t at = span.begin; at < span.end; at += design->block) {
    const size_t n = bsc_min_size(design->block, span.end - at);
    const bsc_status status = bsc_design_fill(design, at, n, rows);
    if (status != BSC_OK) {
      return status;
    }
    find_predictors(pass, rows, at, eta);
    if (pass->eta != NULL) {
      memcpy(pass->eta + at, eta, n * sizeof *eta);
    }
    design->kernels->family_rows(&pass->family, at, n, eta,
                                 (bsc_working){NULL, weight, residual}, &sums->misfit);
    for (size_t i = 0; pass->start != NULL && i < n; i++) {
      residual[i] += eta[i] - (pass->offset == NULL ? 0 : pass->offset[at + i]);
    }
    if (sums->rhs != NULL) {
      design->kernels->cross_products(rows, weight, residual, rhs, gram, room,
                                      is_unfolded);
      sums->squares += weighted_squares(design->kernels, weight, residual, n);
    }
    if (sums->by_level != NULL) {
      add_to_slots(pass, rows, at, weight, residual, sums);
    }
  }
  if (is_unfolded) {
    fold(rhs, design->size, sums->rhs);
    for (size_t i = 0; i < gram_rows; i++) {
      fold(gram + i * stride, design->size, sums->gram + i * room);
    }
  }
  return BSC_OK;
}

bsc_status bsc_model_reduce(const bsc_model_reduction *reduction, bsc_span span,
                            bsc_design_rows *rows, double *dense, bsc_factor *factor) {
  const bsc_design *const design = reduction->design;
  const size_t width = reduction->map.width;
  double root[BSC_DESIGN_BLOCK];
  for (size_t at = span.begin; at < span.end; at += design->block) {
    const size_t n = bsc_min_size(design->block, span.end - at);
    const size_t padded = bsc_padded(n);
    const bsc_status status = bsc_design_fill(design, at, n, rows);
    if (status != BSC_OK) {
      return status;
    }
    memset(dense, 0, (width + 1) * padded * sizeof *dense);
    for (size_t i = 0; i < n; i++) {
      root[i] = reduction->weights == NULL ? 1 : sqrt(reduction->weights[at + i]);
      dense[width * padded + i] = root[i] * reduction->y[at + i];
    }
    bsc_design_spread(rows, &reduction->map, root, dense, padded);
    const bsc_absorbed absorbed = reduction->absorbed;
    for (size_t k = 0; absorbed.values != NULL && k < absorbed.side; k++) {
      for (size_t i = 0; i < n; i++) {
        const double *const means =
            absorbed.values + (width + 1) * slot_of(&absorbed, at + i, k);
        const double scale = root[i] * slot_value(&absorbed, at + i, k);
        for (size_t j = 0; j <= width; j++) {
          dense[j * padded + i] -= scale * means[j];
        }
      }
    }
    design->kernels->reflect_rows(factor, 0, dense, padded);
  }
  return BSC_OK;
}

void bsc_map_levels(const bsc_design *design, const bsc_column_map *map,
                    const bsc_absorbed *absorbed, const double *by_level,
                    bsc_slot_sums out) {
  const size_t side = absorbed->side;
  const size_t stride = bsc_slot_stride(design, absorbed, out.blocks != NULL);
  for (size_t slot = 0; slot < absorbed->size * side; slot++, by_level += stride) {
    out.rhs[slot] = by_level[0];
    if (out.blocks == NULL) {
      continue;
    }
    memcpy(out.blocks + slot * side,
           by_level + (absorbed->columns == NULL ? 1 : stride - side),
           side * sizeof *by_level);
    double *const totals = out.totals + slot * map->width;
    for (size_t j = 0; j < map->width; j++) {
      totals[j] = 0;
    }
    for (size_t i = 0; i < design->size; i++) {
      for (int e = map->pointers[i]; e < map->pointers[i + 1]; e++) {
        totals[map->columns[e]] += map->values[e] * by_level[2 + i];
      }
    }
  }
}
