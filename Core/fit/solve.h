/* Fits one field on given knots. */
#pragma once

#include "fit/design.h"
#include "fit/layout.h"
#include "fit/survey.h"

typedef struct mfa_problem {
  const mfa_layout *layout;
  const mfa_design *design; /* two */
  const mfa_survey *survey;
  const mfa_runtime *runtime;
  double progress; /* to report meanwhile */
} mfa_problem;

/* Of the known samples' errors, over the survey's unit. */
typedef struct mfa_misfit {
  double squares, largest;
} mfa_misfit;

/* A complete grid, one axis after the other. */
mfa_status mfa_fit_complete(const mfa_problem *problem, double *control, mfa_misfit *misfit,
                            mfa_error *error);
/* A grid with holes, or scattered samples. */
mfa_status mfa_fit_regularised(const mfa_problem *problem, double *control, mfa_misfit *misfit,
                               mfa_error *error);
mfa_status mfa_grid_misfit(const mfa_problem *problem, const double *control, mfa_misfit *misfit,
                           mfa_error *error);

/* Least squares rings far into a plateau, which would give it contours. Where a grid's samples
 * rest at their least or greatest value, or at 0, this makes the control values do so too, and
 * keeps those at the shore from going past it. Returns whether it changed any. */
bool mfa_flatten_plateaus(const mfa_problem *problem, double *control);
