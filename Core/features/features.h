/* Finds the rules of each feature by its number. */
#pragma once

#include "features/zero/rules.h"

/* MFA_INVALID if there is no such feature. */
mfa_status mfa_find_feature(mfa_feature feature, const mfa_feature_rules **rules, mfa_error *error);

/* The feature whose h is the field itself, for those who need only its spans. */
const mfa_feature_rules *mfa_field_itself(void);
/* The same, with the metric on each span. */
const mfa_feature_rules *mfa_field_on_surface(void);
