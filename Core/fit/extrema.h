/* Counts the minima and maxima of samples and of their model, to tell whether a fit ripples. */
#pragma once

#include "fit/shared/spans.h"
#include "grid/data.h"

/* Fills the two counts of each field's report. The model must be finished. */
mfa_status mfa_count_extrema(const mfa_data *grid, const mfa_runtime *runtime, mfa_model *model,
                             mfa_error *error);
