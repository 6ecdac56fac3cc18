#include "extract/tracing/tracing.h"

mfa_status mfa_implicit_cells(const mfa_implicit *model, mfa_field **cells, mfa_error *error) {
  if (!model->evaluate || model->degree < 1 || model->degree > MFA_MAX_DEGREE)
    return MFA_FAIL(error, MFA_INVALID,
                    "an implicit model needs a function to evaluate and a degree from 1 to %d",
                    MFA_MAX_DEGREE);
  for (size_t a = 0; a < 2; a++)
    if (model->cells[a] < 1 || model->cells[a] > MFA_MAX_SPANS_PER_AXIS ||
        !(model->box[2 * a] < model->box[2 * a + 1]))
      return MFA_FAIL(
          error, MFA_INVALID,
          "an implicit model needs a box with some extent, and from 1 to %d cells along each axis",
          MFA_MAX_SPANS_PER_AXIS);
  if (model->cells[0] * model->cells[1] > MFA_MAX_SPANS)
    return MFA_FAIL(error, MFA_TOO_LARGE, "there are more cells than the limit of %d",
                    MFA_MAX_SPANS);
  mfa_net net = mfa_net_defaults();
  const size_t values = (model->cells[0] + 1) * (model->cells[1] + 1);
  double *numbers =
      mfa_allocate_zeroed(values + model->cells[0] + model->cells[1] + 6, sizeof *numbers);
  if (!numbers)
    return MFA_NO_MEMORY(error);
  net.values = numbers;
  double *knot = numbers + values;
  for (size_t a = 0; a < 2; a++) {
    const double *range = model->box + 2 * a, count = (double)model->cells[a];
    net.degree[a] = 1;
    net.count[a] = model->cells[a] + 1;
    net.knot_count[a] = model->cells[a] + 3;
    net.knots[a] = knot;
    for (size_t k = 0; k < net.knot_count[a]; k++) {
      const double t = mfa_clamp(((double)k - 1) / count, 0, 1);
      *knot++ = (1 - t) * range[0] + t * range[1];
    }
  }
  const mfa_status status = mfa_field_create(&net, cells, error);
  free(numbers);
  return status;
}
