/* Mends the points of a curvilinear grid. A fit is smooth, so it would carry a jump in them to the
 * sound cells around. */
#pragma once

#include "mfa/fit.h"

/* In degrees. The corners of cells may lie a little past a pole. */
#define MFA_HIGHEST_LATITUDE 91
/* Such coordinates are fill values. */
#define MFA_HUGE_COORDINATE 1e30

/* The same as mfa_mend_grid. `unused` is not 0 for each point that no known sample needs, and a
 * tear among those is smoothed over. It may be null. */
mfa_status mfa_mend_points(double *points, const size_t count[2], const uint8_t *unused,
                           uint8_t *broken, mfa_mending *mending, mfa_error *error);
