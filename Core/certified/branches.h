/* Proves what the zero set does at a singular point. */
#pragma once

#include "zero/span.h"

/* How many branches leave the centre of a placed site, or -1 if that cannot be proved. Terms of h
 * below the leading order must be ties on the site; that order is from 2 to `highest`. What is left
 * then meets each ring around the centre, out to the site's reach, in that many points. */
int mfa_count_branches(const mfa_zero *zero, double level, const mfa_site *site, int highest);
