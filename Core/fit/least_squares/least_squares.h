/* The least-squares fit compresses a grid into as few spans as meet a tolerance. */
#pragma once

#include "fit/shared/solve.h"
#include "grid/data.h"

/* The model has its errors in its reports, but no masks yet. */
mfa_status mfa_fit_least_squares(const mfa_data *data, const mfa_fit_options *options,
                                 mfa_model **model, mfa_error *error);

/* The search takes no fewer along a padded axis, so that its margins hold whole basis functions. */
static inline size_t mfa_fewest_padded_spans(int degree) { return 2 * (size_t)degree + 4; }
