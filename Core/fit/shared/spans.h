/* What every fit does once it has chosen a model's spans. */
#pragma once

#include "grid/layout.h"
#include "spline/model.h"

/* MFA_TOO_LARGE past the limits on spans. */
mfa_status mfa_check_spans(const size_t spans[3], int dimension, mfa_error *error);
/* Gives a model, whose axes are set, the control points of a straight grid. */
void mfa_place_on_frame(const mfa_layout *layout, mfa_model *model);
