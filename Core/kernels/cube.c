/* The kernels of volumes, for each degree. */
#include "kernels/cube_points.h"

#define DEFINE(p)                                                                                  \
  static mfa_interval gather_##p(const mfa_net_window *from, mfa_cube *out) {                      \
    return gather(p, from, out);                                                                   \
  }                                                                                                \
  static void apply_##p(const mfa_cube *in, int axis, const double *matrix, mfa_cube *out) {       \
    apply(p, in, axis, matrix, out);                                                               \
  }                                                                                                \
  static void transform_##p(const mfa_cube *in, const double *const matrix[3], mfa_cube *out) {    \
    mfa_cube halfway;                                                                              \
    apply_##p(in, 0, matrix[0], out);                                                              \
    apply_##p(out, 1, matrix[1], &halfway);                                                        \
    apply_##p(&halfway, 2, matrix[2], out);                                                        \
  }                                                                                                \
  static void combine_##p(const mfa_cube *in, const double *weight, int count, mfa_cube *out) {    \
    combine(p, in, weight, count, out);                                                            \
  }                                                                                                \
  static void split_##p(const mfa_cube *in, int axis, double t, mfa_cube *a, mfa_cube *b) {        \
    split(p, in, axis, t, a, b);                                                                   \
  }                                                                                                \
  static mfa_interval range_##p(const mfa_cube *cube) { return range(p, cube); }                   \
  static void steps_##p(const mfa_cube *cube, mfa_interval out[3]) { steps(p, cube, out); }        \
  static mfa_shape shape_##p(const mfa_cube *cube, double level, double roundoff, double margin) { \
    return shape(p, cube, level, roundoff, margin);                                                \
  }                                                                                                \
  static double signs_##p(const mfa_cube *power, const mfa_lattice *nodes, double level,           \
                          uint32_t *above) {                                                       \
    return signs(p, power, nodes, level, above);                                                   \
  }                                                                                                \
  static void jet_##p(const mfa_cube *power, double at[3][MFA_JET_LANES],                          \
                      double out[MFA_CUBE_JET][MFA_JET_LANES]) {                                   \
    jet(p, power, at, out);                                                                        \
  }                                                                                                \
  static void jet_at_##p(const mfa_cube *power, const double at[3], mfa_volume_jet *out) {         \
    jet_at(p, power, at, out);                                                                     \
  }                                                                                                \
  static void solve_##p(const mfa_cube *power, int axis, double level, double tie,                 \
                        double roundoff, mfa_edge_lanes *lanes) {                                  \
    solve(p, power, axis, level, tie, roundoff, lanes);                                            \
  }
MFA_EACH_DEGREE(DEFINE)

#define LIST(p)                                                                                    \
  [p] = {gather_##p, apply_##p, transform_##p, combine_##p, split_##p,  range_##p,                 \
         steps_##p,  shape_##p, signs_##p,     jet_##p,     jet_at_##p, solve_##p},
const mfa_cube_kernels MFA_TABLE(cube)[MFA_MAX_DEGREE + 1] = {MFA_EACH_DEGREE(LIST)};
