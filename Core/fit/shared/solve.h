/* Once a fit has chosen its knots, these solve for the control values and measure the errors. */
#pragma once

#include "fit/shared/design.h"
#include "grid/closing.h"
#include "spline/model.h"

typedef struct mfa_problem {
  const mfa_layout *layout;
  const mfa_design *design; /* three, of which a surface's last is flat */
  const mfa_scalars *scalars;
  const mfa_runtime *runtime;
  double progress; /* to report meanwhile */
} mfa_problem;

/* Of the known samples' errors, over the field's unit. */
typedef struct mfa_misfit {
  double squares, largest;
} mfa_misfit;

/* A complete grid, one axis after the other. */
mfa_status mfa_fit_complete(const mfa_problem *problem, double *control, mfa_misfit *misfit,
                            mfa_error *error);
/* A volume with holes. */
mfa_status mfa_fit_around_holes(const mfa_problem *problem, double *control, mfa_misfit *misfit,
                                mfa_error *error);
/* A 2D grid with holes, or scattered samples. */
mfa_status mfa_fit_regularised(const mfa_problem *problem, double *control, mfa_misfit *misfit,
                               mfa_error *error);
/* The known samples less a spline, which may be null, summed against each basis function. That is
 * over the field's unit. */
mfa_status mfa_project_rest(const mfa_problem *problem, const double *control, double *sums,
                            mfa_misfit *misfit, mfa_error *error);
/* Turns such sums into the control values of a complete grid's fit. */
void mfa_solve_complete(const mfa_design design[3], double *sums);
mfa_status mfa_grid_misfit(const mfa_problem *problem, const double *control, mfa_misfit *misfit,
                           mfa_error *error);
/* The same for a grid or for scattered samples. */
mfa_status mfa_measure_misfit(const mfa_problem *problem, const double *control, mfa_misfit *misfit,
                              mfa_error *error);
mfa_fit_report mfa_report_of(const mfa_scalars *scalars, mfa_misfit misfit);
/* Sets the reports of a model's fields, against the samples as they were given. For a subdomain of
 * a grid it is collective, and reports on the whole. */
mfa_status mfa_measure_model(const mfa_data *data, const mfa_closing *closing,
                             const mfa_runtime *runtime, mfa_model *model, mfa_error *error);

/* MFA_TOO_LARGE past the limits on spans. */
mfa_status mfa_check_spans(const size_t spans[3], int dimension, mfa_error *error);
/* Gives a model, whose axes are set, the control points of a straight grid. */
void mfa_place_on_frame(const mfa_layout *layout, mfa_model *model);
