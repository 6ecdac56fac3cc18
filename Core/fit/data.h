/* Samples that are ready to be fitted: the caller's own, or a grid that was derived from them. */
#pragma once

#include "fit/layout.h"
#include "fit/survey.h"
#include "model/model.h"

typedef struct mfa_data {
  mfa_layout layout;
  size_t field_count;
  mfa_survey *surveys; /* one for each field; the heights of a mesh are one more, the last */
} mfa_data;

/* Free the data even on failure. The setting is null unless the samples are a portion. */
mfa_status mfa_data_create(const mfa_samples *samples, const mfa_fit_options *options,
                           const mfa_setting *whole, mfa_data *data, mfa_error *error);
/* A straight grid in the frame of `from`, whose lines and values are still to be filled in. Each
 * survey's `copy` is the room for its values. False for want of memory. */
bool mfa_data_derive(const mfa_data *from, const size_t count[3], mfa_data *data);
/* Surveys the values once they are filled in; NaN is missing. False for want of memory. */
bool mfa_data_survey(mfa_data *data);
void mfa_data_free(mfa_data *data);

/* A curvilinear grid's coordinate, as a field. */
mfa_survey mfa_data_coordinate(const mfa_data *data, size_t c);

/* MFA_TOO_LARGE past the limits on spans. */
mfa_status mfa_check_spans(const size_t spans[3], int dimension, mfa_error *error);
/* Gives a model, whose axes are set, the control points of a straight grid. */
void mfa_place_on_frame(const mfa_layout *layout, mfa_model *model);
