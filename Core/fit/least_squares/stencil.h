/* Holds the normal equations of a fit, which couple each control point with those near it. */
#pragma once

#include "base/error.h"

/* Row n holds the entries towards the points after n: for dj from 0 to reach[1], `width` entries
 * for di from -reach[0] to reach[0]. Those with dj = 0 and di < 0 stay 0. */
typedef struct mfa_stencil {
  size_t count[2];
  ptrdiff_t reach[2], width, row_size;
  double *entries;
} mfa_stencil;

bool mfa_stencil_create(const size_t count[2], const int reach[2], mfa_stencil *stencil);

static inline size_t mfa_stencil_size(const mfa_stencil *s) { return s->count[0] * s->count[1]; }

/* Indexed by dj * width + di. */
static inline double *mfa_stencil_row(const mfa_stencil *s, size_t n) {
  return s->entries + (ptrdiff_t)n * s->row_size + s->reach[0];
}

/* Conjugate gradients from the x that is given, until the error's energy is below `enough`. */
mfa_status mfa_stencil_solve(const mfa_stencil *matrix, const double *b, double *x, double enough,
                             const mfa_runtime *runtime, double progress, mfa_error *error);
