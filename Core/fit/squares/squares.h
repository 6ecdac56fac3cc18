/* The least-squares fit, which compresses. */
#pragma once

#include "fit/data.h"

/* The model has its errors in its reports, but no masks yet. */
mfa_status mfa_fit_least_squares(const mfa_data *data, const mfa_fit_options *options,
                                 mfa_model **model, mfa_error *error);
