/* Evaluates a field and its geometry at single points. */
#include "spline/field.h"

static void confine(const mfa_field *field, const double *parameters, double within[3]) {
  for (int a = 0; a < 3; a++)
    within[a] = a < field->dimension
                    ? mfa_axis_confine(&field->axis[a], field->spans[a].periodic, parameters[a])
                    : 0;
}

static void find_basis(const mfa_field *field, const double *parameters, int orders,
                       mfa_basis_at *basis) {
  double within[3] = {0};
  confine(field, parameters, within);
  mfa_axes_at(field->axis, field->dimension, within, orders, basis);
}

/* By two axes, each of which may be -1 for none. */
static double derivative(const mfa_field *field, const mfa_basis_at *basis, int a, int b) {
  return mfa_derivative(field->axis, field->dimension, basis, field->values, (a == 0) + (b == 0),
                        (a == 1) + (b == 1), (a == 2) + (b == 2));
}

void mfa_field_evaluate(const mfa_field *field, double u, double v, double jet[MFA_JET_SIZE]) {
  mfa_basis_at basis;
  find_basis(field, (double[]){u, v, 0}, 4, &basis);
  for (int order = 0; order <= 3; order++)
    for (int by_v = 0; by_v <= order; by_v++)
      *jet++ = mfa_derivative(field->axis, field->dimension, &basis, field->values, order - by_v,
                              by_v, 0);
}

mfa_volume_jet mfa_field_hessian(const mfa_field *field, const double *parameters) {
  mfa_basis_at basis;
  find_basis(field, parameters, 3, &basis);
  mfa_volume_jet jet = {.value = derivative(field, &basis, -1, -1)};
  for (int a = 0; a < field->dimension; a++) {
    jet.gradient[a] = derivative(field, &basis, a, -1);
    for (int b = 0; b <= a; b++)
      jet.hessian[a][b] = jet.hessian[b][a] = derivative(field, &basis, a, b);
  }
  return jet;
}

/* Points along a curve mostly lie in the span of the one before, which saves the search. */
void mfa_field_values(const mfa_field *field, const double *parameters, size_t count,
                      double *values, size_t stride) {
  mfa_basis_at basis = {0};
  for (size_t k = 0; k < count; k++, parameters += field->dimension) {
    double t[3] = {0};
    confine(field, parameters, t);
    for (int a = 0; a < 3 && a < field->dimension; a++) {
      const mfa_axis *axis = &field->axis[a];
      const double *span = axis->knots + basis.first[a] + axis->degree;
      if (!(span[0] <= t[a] && t[a] < span[1]))
        basis.first[a] = mfa_axis_first(axis, t[a]);
      mfa_axis_basis(axis, basis.first[a], t[a], 1, basis.by[a]);
    }
    values[k * stride] =
        mfa_mask_holds3(&field->mask, (double[]){parameters[0], parameters[1], t[2]})
            ? derivative(field, &basis, -1, -1)
            : NAN;
  }
}

void mfa_field_place(const mfa_field *field, const double *parameters, double xyz[3]) {
  double within[3] = {0};
  confine(field, parameters, within);
  mfa_geometry_at(&field->geometry, within, xyz, NULL);
}

void mfa_field_position(const mfa_field *field, double u, double v, double xyz[3]) {
  mfa_field_place(field, (double[]){u, v, 0}, xyz);
}

double mfa_field_locate(const mfa_field *field, const double xyz[3], bool near, double uv[2]) {
  return mfa_geometry_locate(&field->geometry, field->domain, xyz, near, uv);
}
