/* Takes over and checks the structs that a caller gives to a fit. */
#pragma once

#include "base/error.h"
#include "mfa/fit.h"

/* Null options mean the defaults. */
mfa_status mfa_fit_adopt(const mfa_samples *given_samples, const mfa_fit_options *given_options,
                         mfa_samples *samples, mfa_fit_options *options, mfa_error *error);
