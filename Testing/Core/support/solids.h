/* Trivariate splines and their meshes, for the core's tests. */
#pragma once

#include "support.h"

#define FORMULA3(name, expression)                                                                 \
  static double name(double x, double y, double z) {                                               \
    (void)x, (void)y, (void)z;                                                                     \
    return expression;                                                                             \
  }
typedef double (*formula3)(double x, double y, double z);

enum { MOST_SOLID_COUNT = 28, MOST_SOLID_NODES = 6 };

typedef struct solid {
  int degree[3];
  size_t count[3];
  double knots[3][MOST_SOLID_COUNT + MFA_MAX_DEGREE + 1];
  double values[MOST_SOLID_COUNT * MOST_SOLID_COUNT * MOST_SOLID_COUNT];
  size_t mask_count[3]; /* 0 without a mask */
  double mask_at[3][MOST_SOLID_NODES];
  uint8_t mask[MOST_SOLID_NODES * MOST_SOLID_NODES * MOST_SOLID_NODES];
} solid;

mfa_net solid_net(const solid *s);
mfa_volume *solid_volume(const solid *s);
/* The spline on [-1, 1]^3 with even knots that has f's values at its Greville points. */
void solid_of(formula3 f, int degree, size_t spans, solid *s);
/* The first two axes are exchanged, or else each becomes the one before. */
void solid_turn(solid *s, bool exchange);
/* Boehm's algorithm, along u. */
void solid_insert_knot(solid *s, double t);

/* Samples of one field on [-1, 1]^3, whose lines may be moved before they are filled. */
enum { MOST_LINES = 32 };
typedef struct layers {
  mfa_samples samples;
  size_t count[3], total;
  double at[3][MOST_LINES], values[MOST_LINES * MOST_LINES * MOST_LINES];
  const double *field;
} layers;

void layers_start(layers *g, size_t nu, size_t nv, size_t nw);
void layers_place(const layers *g, size_t sample, double uvw[3]);
void layers_fill(layers *g, formula3 f);

typedef struct mesh {
  mfa_isosurface_summary summary;
  char warning[4096];
  mfa_isosurface_buffers data;
  size_t bytes; /* of all the arrays, which start at data.points */
} mesh;

/* Writes a surface out and frees it. */
mesh mesh_take(mfa_isosurface *surface);
mesh mesh_take_set(mfa_level_set *set);
mesh contour_volume(const mfa_volume *volume, double level, int steps);
mesh contour_solid(const solid *s, double level, int steps);
void mesh_free(mesh *m);

/* Null if it is an oriented manifold whose border is at its end points, and whose counts and
 * component ids are the summary's. Otherwise what is wrong. */
const char *mesh_fault(const mesh *m);
/* Of the border's edges on which a parameter has a value. */
void count_outline(const mesh *m, int axis, double value, size_t *components, size_t *loops);
/* In parameters: the furthest that a point is from the level, by the slope there. */
double worst_distance(const mesh *m, const mfa_volume *volume);
