/* Allocation. Page faults dominate the cost of a large result, so large blocks ask
 * for huge pages before their first write. */
#ifdef __linux__
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* NOLINT: madvise() is not ISO C */
#endif
#include <sys/mman.h>
#include <unistd.h>
#endif

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "boundary.h"

static const size_t may_not_fit = (size_t)256 << 20;

#if defined(__linux__) && defined(MADV_HUGEPAGE)
#ifndef MADV_POPULATE_WRITE
#define MADV_POPULATE_WRITE 23 /* from Linux 5.14; older kernels refuse it harmlessly */
#endif

static size_t round_up(size_t address, size_t unit) {
  return (address + unit - 1) / unit * unit;
}

/* Huge pages cover the aligned middle of a block. Its ends, and smaller blocks, are
 * faulted in by one call each, which costs a third of doing so page by page. */
static void prepare_pages(void *memory, size_t bytes) {
  const size_t huge_page = (size_t)2 << 20;
  if (bytes < huge_page / 16) {
    return;
  }
  const size_t page = (size_t)sysconf(_SC_PAGESIZE);
  const size_t address = (uintptr_t)memory;
  char *const begin = (char *)memory + (round_up(address, page) - address);
  const size_t length = (address + bytes) / page * page - (uintptr_t)begin;
  const size_t head =
      bsc_min_size(round_up((uintptr_t)begin, huge_page) - (uintptr_t)begin, length);
  const size_t tail = (length - head) % huge_page;
  if (head + tail < length) {
    (void)madvise(begin, length, MADV_HUGEPAGE);
  }
  (void)madvise(begin, head, MADV_POPULATE_WRITE);
  (void)madvise(begin + length - tail, tail, MADV_POPULATE_WRITE);
}
#else
static void prepare_pages(void *memory, size_t bytes) { (void)memory, (void)bytes; }
#endif

typedef struct {
  SEXPTYPE type;
  size_t n;
  SEXP vector;
  PROTECT_INDEX slot;
} request;

/* The vector must not pass through R's tryCatch(), which would mark it as shared and
 * so have it copied when it gets its attributes. */
static SEXP allocate(void *data) {
  request *const wanted = data;
  REPROTECT(wanted->vector = Rf_allocVector(wanted->type, (R_xlen_t)wanted->n),
            wanted->slot);
  return R_NilValue;
}

static SEXP allocation_failed(SEXP condition, void *data) {
  (void)condition, (void)data;
  return R_NilValue;
}

__attribute__((noreturn)) static void refuse_size(double bytes) {
  char message[128];
  (void)snprintf(message, sizeof message,
                 "The result needs %.3g GB, more memory than R can get.\n"
                 "Use fewer points at a time, or fewer columns.",
                 bytes / 1e9);
  raise_error("limit", message);
}

SEXP new_vector(SEXPTYPE type, size_t n) {
  const size_t size = type == REALSXP ? sizeof(double) : sizeof(int);
  request wanted = {type, n, R_NilValue, 0};
  PROTECT_WITH_INDEX(wanted.vector, &wanted.slot);
  if (n * size < may_not_fit) {
    allocate(&wanted);
  } else {
    R_tryCatchError(allocate, &wanted, allocation_failed, NULL);
  }
  UNPROTECT(1);
  SEXP vector = wanted.vector;
  if (Rf_isNull(vector)) {
    refuse_size((double)n * (double)size);
  }
  prepare_pages(type == REALSXP ? (void *)REAL(vector) : (void *)INTEGER(vector),
                n * size);
  return vector;
}

SEXP new_matrix(size_t rows, size_t columns) {
  const double cells = (double)rows * (double)columns;
  if (rows > INT_MAX || columns > INT_MAX || cells > (double)R_XLEN_T_MAX) {
    refuse_size(cells * sizeof(double));
  }
  SEXP matrix = PROTECT(new_vector(REALSXP, rows * columns));
  SEXP dim = PROTECT(Rf_allocVector(INTSXP, 2));
  INTEGER(dim)[0] = (int)rows;
  INTEGER(dim)[1] = (int)columns;
  Rf_setAttrib(matrix, R_DimSymbol, dim);
  UNPROTECT(2);
  return matrix;
}

void *scratch(size_t count, size_t size) {
  void *const memory = R_alloc(count + 1, (int)size);
  prepare_pages(memory, count * size);
  return memory;
}

void *zeroed_scratch(size_t count, size_t size) {
  return memset(scratch(count, size), 0, count * size);
}
