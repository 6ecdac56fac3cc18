/* Keeps the Bezier forms of a field on the spans of a tile, so that all its levels share them. */
#pragma once

#include "extract/tiles/tile.h"

/* Rows and lanes are counted from the span at which the sweep starts. */
enum { MFA_FORM_ROWS = MFA_TILE_SPANS + 1 };

/* All values are less the offset, and over the field's unit. */
typedef struct mfa_forms {
  _Alignas(64) mfa_span_row patches[MFA_FORM_ROWS * MFA_FIELD_PATCH]; /* with no padding */
  mfa_span_row low[MFA_FORM_ROWS], high[MFA_FORM_ROWS];
  double offset;
  double relief; /* of the tile's control values */
  size_t count[2];
} mfa_forms;

/* More than twice any span's rounding error and the forms' own rounding, so that no neighbour finds
 * a crossing on the edge of a span that is this far from the level. */
static inline double mfa_level_margin(const mfa_field *field) {
  enum { ROUNDINGS = 16 };
  return ROUNDINGS * MFA_CONTROL_ROUNDING * field->largest;
}

/* Of the control values on the spans from `from` up to `to`. */
mfa_interval mfa_tile_hull(const mfa_zero *zero, const size_t from[2], const size_t to[2]);
/* `start` may be SIZE_MAX, for the span before a seam. */
void mfa_forms_make(const mfa_zero *zero, const size_t start[2], const size_t to[2],
                    mfa_interval hull, mfa_forms *forms);

/* The level as the forms have their values. */
static inline double mfa_forms_level(const mfa_zero *zero, const mfa_forms *forms, double level) {
  return level / zero->field[0]->unit - forms->offset;
}
