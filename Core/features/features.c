#include "features/features.h"

extern const mfa_feature_rules mfa_contour_rules, mfa_jacobi_rules, mfa_ridge_rules,
    mfa_surface_field_rules;

static const mfa_feature_rules *const FEATURES[] = {[MFA_CONTOUR] = &mfa_contour_rules,
                                                    [MFA_JACOBI_SET] = &mfa_jacobi_rules,
                                                    [MFA_RIDGE_VALLEY] = &mfa_ridge_rules};

mfa_status mfa_find_feature(mfa_feature feature, const mfa_feature_rules **rules,
                            mfa_error *error) {
  if ((unsigned)feature >=
      sizeof FEATURES / sizeof FEATURES[0]) /* NOLINT(bugprone-sizeof-expression) */
    return MFA_FAIL(error, MFA_INVALID, "there is no feature %d", (int)feature);
  *rules = FEATURES[feature];
  return MFA_OK;
}

const mfa_feature_rules *mfa_field_itself(void) { return &mfa_contour_rules; }
const mfa_feature_rules *mfa_field_on_surface(void) { return &mfa_surface_field_rules; }
