/* Finds the fill value of packed data. Many NetCDF files hold 16-bit integers with a scale and an
 * offset. ParaView's reader scales their fill value like any other, so that it may end up anywhere
 * beside the data, and only the cliff along its coast gives it away. */
#pragma once

#include "grid/numbers.h"

/* Returns the end of the range that looks like such a value, or NaN. No sample may be missing. */
double mfa_find_packed_fill(const mfa_reader *reader, const size_t count[3], double low,
                            double high);
