/* Finds where the splines of an .mfa file are. Documentation/formats.md outlines the format. */
#pragma once

#include "base/array.h"
#include "base/error.h"
#include "file/cursor.h"
#include "mfa/file.h"

enum { MFA_MAX_DIMENSION = 3 };

typedef struct mfa_stored_spline {
  uint64_t patches, components;
  int degree[MFA_MAX_DIMENSION];
  uint64_t count[MFA_MAX_DIMENSION];
  uint64_t patches_at, values_at, weights_at, knots_at[MFA_MAX_DIMENSION];
} mfa_stored_spline;

typedef struct mfa_stored_block {
  mfa_cursor record;
  int dimension;
  bool has_core, has_ghosts;
  double core[2][MFA_MAX_DIMENSION];    /* low and high corner */
  MFA_ARRAY(mfa_stored_spline) splines; /* the geometry, then the variables */
} mfa_stored_block;

/* Reads a patch's list of weights, which must all be the same. */
mfa_status mfa_require_no_weights(mfa_cursor *in, mfa_error *error);

struct mfa_file {
  FILE *stream;
  MFA_ARRAY(mfa_stored_block) blocks;
};
