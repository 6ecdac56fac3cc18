/* Copies and checks the options and the levels that a caller gives to an extraction. */
#pragma once

#include "base/error.h"
#include "mfa/extract.h"

/* Null means the defaults. */
mfa_status mfa_options_adopt(const mfa_extract_options *given, mfa_extract_options *options,
                             mfa_error *error);

/* A copy for the caller to free, which ascends and has each level once. */
mfa_status mfa_adopt_levels(const double *given, size_t count, double **levels, size_t *kept,
                            mfa_error *error);
