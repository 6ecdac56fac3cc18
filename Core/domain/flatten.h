/* Solvers for three dimensions store a 2D case as a grid that is one cell thick. Such a grid is
 * taken as the surface midway between its two layers of points. */
#pragma once

#include "dataset/samples.h"

/* Whether it is a grid of that kind, and no model. */
bool mfa_is_thin(const mfa_block *block);
/* Whether the fields really differ between the two layers, so that the grid is a thin volume. Of
 * the options, this and the next use what marks missing values. */
mfa_status mfa_has_distinct_layers(const mfa_block *thin, const mfa_chosen *fields,
                                   const mfa_fit_options *options, bool *distinct,
                                   mfa_error *error);
/* The surface refers to the grid. A sample is missing there if it is in either layer. Null for want
 * of memory. */
mfa_block *mfa_flatten(const mfa_block *thin, const mfa_fit_options *options);
