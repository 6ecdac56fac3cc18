/* Smooths by a distance, where the usual smoothing counts samples. */
#pragma once

#include "grid/closing.h"

/* Sets the options' smoothing along each axis to the samples that the distance covers where they
 * are furthest apart. Wherever they are closer, that is too little. So unless the grid is even,
 * this also makes a copy of it that has the rest of the smoothing. Free that even on failure. */
mfa_status mfa_smooth_unevenly(const mfa_data *grid, const mfa_closing *closing,
                               mfa_fit_options *options, mfa_data *evened, mfa_error *error);
