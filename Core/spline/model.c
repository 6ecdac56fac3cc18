#include "spline/model.h"

#include "base/array.h"
#include "mfa/file.h"

mfa_model *mfa_model_create(size_t field_count) {
  mfa_model *model = mfa_allocate_zeroed(1, sizeof *model);
  if (!model || !MFA_NEW_ZEROED(model->fields, field_count)) {
    free(model);
    return NULL;
  }
  model->field_count = field_count;
  model->axis[2] = MFA_FLAT_AXIS;
  return model;
}

static void describe_layers(const mfa_model *model, mfa_net *net) {
  net->w.degree = model->axis[2].degree;
  net->w.count = model->axis[2].count;
  net->w.knot_count = net->w.count + (size_t)net->w.degree + 1;
  net->w.knots = model->knots[2];
  net->w.domain = model->clipped ? model->domain + 4 : NULL;
  net->w.mask_count = net->mask ? model->mask_count[2] : 0;
  net->w.mask_at = net->mask ? model->mask_at[2] : NULL;
  net->w_periodic = model->periodic[2];
  net->w_pole[0] = model->pole[2][0], net->w_pole[1] = model->pole[2][1];
  net->around_poles = model->around_poles;
}

void mfa_model_finish(mfa_model *model) {
  for (size_t k = 0; k < model->field_count; k++) {
    mfa_model_field *field = &model->fields[k];
    mfa_net *net = &field->net;
    net->size = sizeof *net;
    net->values = field->values;
    net->points = model->points;
    net->frame = model->points ? NULL : model->frame;
    net->domain = model->clipped ? model->domain : NULL;
    net->mask = field->mask;
    for (int a = 0; a < 2; a++) {
      net->periodic[a] = model->periodic[a];
      net->pole[a][0] = model->pole[a][0];
      net->pole[a][1] = model->pole[a][1];
      net->degree[a] = model->axis[a].degree;
      net->count[a] = model->axis[a].count;
      net->knot_count[a] = net->count[a] + (size_t)net->degree[a] + 1;
      net->knots[a] = model->knots[a];
      net->mask_count[a] = field->mask ? model->mask_count[a] : 0;
      net->mask_at[a] = field->mask ? model->mask_at[a] : NULL;
    }
    if (model->axis[2].degree > 0)
      describe_layers(model, net);
  }
}

size_t mfa_model_field_count(const mfa_model *model) { return model->field_count; }

const mfa_net *mfa_model_net(const mfa_model *model, size_t field) {
  return field < model->field_count ? &model->fields[field].net : NULL;
}

const mfa_fit_report *mfa_model_report(const mfa_model *model, size_t field) {
  return field < model->field_count ? &model->fields[field].report : NULL;
}

size_t mfa_model_variable(const mfa_model *model, size_t field) {
  return field < model->field_count ? model->fields[field].variable : SIZE_MAX;
}

size_t mfa_model_lines(const mfa_model *model, int axis, const double **parameters) {
  axis = axis == 2 && model->axis[2].degree > 0 ? 2 : axis != 0;
  *parameters = model->mask_at[axis];
  return model->mask_count[axis];
}

void mfa_model_free(mfa_model *model) {
  if (!model)
    return;
  for (size_t k = 0; k < model->field_count; k++) {
    free(model->fields[k].values);
    free(model->fields[k].mask);
  }
  for (int a = 0; a < 3; a++) {
    free(model->knots[a]);
    free(model->mask_at[a]);
    free(model->whole_breaks[a]);
  }
  free(model->fields);
  free(model->points);
  free(model);
}
