/* Finds all the critical points of a field, on a surface or in a volume. */
#pragma once

#include "features/zero/span.h"

/* A point at which the gradient is as good as 0, in a place that the search left undecided. */
typedef struct mfa_level_point {
  double at[2]; /* in span coordinates */
  bool whole;   /* it is the middle of a span that is level all over */
} mfa_level_point;

typedef MFA_ARRAY(mfa_level_point) mfa_level_points;

struct mfa_critical_set {
  mfa_critical_summary summary;
  mfa_warning warning;
  MFA_ARRAY(mfa_volume_critical) in_volume;
  bool *undecided; /* for each of a volume's bricks. The rest is for a surface. */
  MFA_ARRAY(mfa_critical_point) points;
  size_t inner_count; /* the rest are at the poles */
  mfa_level_points level;
};

/* MFA_UNSUPPORTED: degree below 2. */
mfa_status mfa_critical_check(const mfa_field *field, mfa_error *error);
/* These give a bit for each axis along which the field's slope jumps. */
unsigned mfa_surface_creases(const mfa_zero *zero);
unsigned mfa_volume_creases(const mfa_field *volume);
/* Makes the set of a surface, with this rank's counts and no warnings yet. It reports progress up
 * to `done`. */
mfa_status mfa_critical_find(const mfa_zero *zero, const mfa_extract_options *options, double done,
                             mfa_critical_set **set, mfa_error *error);

/* Searches a field of either dimension. The options have been adopted. Free the set even on
 * failure. */
mfa_status mfa_critical_search(const mfa_field *field, const mfa_extract_options *options,
                               mfa_halo *halo, mfa_critical_set **made, mfa_error *error);
/* volume/set.c: fills an empty set with this rank's points and counts. */
mfa_status mfa_critical_search_volume(const mfa_field *volume, const mfa_extract_options *options,
                                      double done, mfa_critical_set *set, mfa_error *error);
