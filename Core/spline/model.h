/* Holds a model, which is several fields on one control net, as a fit or a file makes it. */
#pragma once

#include "spline/subdomain.h"

typedef struct mfa_model_field {
  double *values;
  uint8_t *mask;
  mfa_net net;
  mfa_fit_report report;
  size_t variable;
  mfa_portion portion; /* its breaks are the model's */
} mfa_model_field;

/* Owns every array that it points to. */
struct mfa_model {
  mfa_axis axis[3]; /* the last is flat, unless it is a volume */
  double *knots[3];
  double *points;
  double frame[12];        /* if it has no points, or was fitted to a mesh */
  double *whole_breaks[3]; /* if it is a subdomain */
  bool clipped;
  bool periodic[3], pole[3][2];
  int around_poles; /* the axis that goes round them */
  double domain[6];
  size_t mask_count[3];
  double *mask_at[3];
  size_t field_count;
  mfa_model_field *fields;
};

/* With its fields, but no arrays yet. Null for want of memory. */
mfa_model *mfa_model_create(size_t field_count);
/* Points each field's net at the arrays, once they are all there. */
void mfa_model_finish(mfa_model *model);

static inline size_t mfa_model_size(const mfa_model *model) {
  return model->axis[0].count * model->axis[1].count * model->axis[2].count;
}
