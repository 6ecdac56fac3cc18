/* Holds what the ridges of a plane and those of a curved surface share. */
#pragma once

#include "features/zero/span.h"

extern const mfa_feature_rules mfa_surface_ridge_rules;

void mfa_ridge_units(mfa_zero *zero);
/* Sets a span's scale and its labels' rounding error, from its slopes, its bending and its plain
 * metric. */
void mfa_ridge_scale(const mfa_zero *zero, mfa_span *span);
/* Bounds on the slopes in a box, from the jet in its middle. */
mfa_sizes mfa_ridge_slopes(const mfa_zero *zero, const mfa_span *span, const double low[2],
                           const double high[2], double jet[MFA_FUUU]);

#define MFA_RIDGE_RULES                                                                            \
  .name = "ridges", .field_count = FIELD_COUNT, .derivatives = DERIVATIVES,                        \
  .set_units = mfa_ridge_units, .criticals = MFA_CRITICALS_CROSSED,                                \
  .singular_type = MFA_NODE_JUNCTION, .class_bits = 3, .selects_classes = true,                    \
  .weighing = MFA_BY_BRANCHES, .label_of_minimum = MFA_VALLEY, .has_level_crests = true,           \
  .searched_labels = 2, .usual_share = 0.06,                                                       \
  .why_flat = "the slope is the same all along each contour there (the field is constant, "        \
              "radially symmetric, or a function of one coordinate)",                              \
  .why_cancelled =                                                                                 \
      "the field is nearly radially symmetric, or nearly a function of one coordinate"
