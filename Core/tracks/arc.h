/* Follows one critical point as the blend goes from its first field to its second. Its path is an
 * arc of their Jacobi set, on which the gradients are opposed. */
#pragma once

#include "base/array.h"
#include "tracks/blend.h"

typedef enum mfa_fate {
  MFA_FATE_LOST,   /* the arc could not be followed */
  MFA_FATE_PLAIN,  /* it reached the second field without turning back in time */
  MFA_FATE_FOLDED, /* it reached that field through folds */
  MFA_FATE_FOLD,   /* it met a fold, where the point vanishes, and did not arrive */
  MFA_FATE_BORDER  /* it left the domain, or met missing data, before any fold */
} mfa_fate;

/* Each place has the two coordinates, then s, and then the value of the blend over its unit. */
typedef struct mfa_blend_point {
  double at[4];
} mfa_blend_point;
typedef MFA_ARRAY(mfa_blend_point) mfa_blend_path;

typedef struct mfa_path_end {
  mfa_fate fate;
  bool is_proved;             /* that the path is plain, and ends there */
  double arrival[2], fold[2]; /* the second is the start if there is no fold */
} mfa_path_end;

/* Adds the points after the start to the path, up to the first fold, and without the arrival. The
 * arc ends at that fold unless `passes_folds`. A proof is sought only if the blend `is_smooth`.
 * False for want of memory. */
bool mfa_follow_arc(mfa_blend *blend, const double start[2], bool passes_folds, bool is_smooth,
                    mfa_blend_path *path, mfa_path_end *end);
