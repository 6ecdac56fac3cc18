/* The inside of a set of critical points. */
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
  MFA_ARRAY(mfa_critical_point) points;
  size_t inner_count; /* the rest are at the poles */
  mfa_level_points level;
};

/* MFA_UNSUPPORTED: degree below 2. */
mfa_status mfa_critical_check(const mfa_field *field, mfa_error *error);
/* The first axis from `axis` on along which the field's slope jumps, or 2. */
int mfa_critical_creased_axis(const mfa_zero *zero, int axis);
/* Reports progress up to `done`. */
mfa_status mfa_critical_find(const mfa_zero *zero, const mfa_extract_options *options,
                             mfa_crew *crew, double done, mfa_critical_set **set, mfa_error *error);
