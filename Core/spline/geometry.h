/* The geometry of a spline is the map from its two or three parameters to points in space. */
#pragma once

#include "spline/axis.h"

/* A surface that bends by less than this fraction of its diagonal may be taken as flat. */
#define MFA_NEGLIGIBLE_BENDING 1e-4

typedef struct mfa_geometry {
  int dimension;
  mfa_axis axis[3];
  /* The control values of x, then those of y, then those of z, and room for one more vector. They
   * are kept only where the affine map below is not exact. */
  double *points;
  size_t size; /* of one of those three nets */
  /* The map is affine at least to single precision, so that lengths can be taken from it. */
  bool affine;
  double start[3], origin[3], along[3][3]; /* origin + (u - start[0]) along[0] + ... */
  double magnitude;                        /* the largest coordinate */
  double diagonal;                         /* of the bounding box */
  /* On a surface, seen from above or from outside, v lies clockwise of u. In a volume, u, v and w
   * are left-handed. */
  bool mirrored;
  bool closed[3];       /* the two ends of the axis lie on each other */
  bool collapsed[3][2]; /* by axis, then low and high: that end is one point */

  /* The rest describes a surface. */
  double unit[2];         /* length per unit of u and v; 1 if not affine */
  double cosine;          /* of the angle between them; 0 if not affine */
  double metric_roundoff; /* the relative rounding error of those three */
  bool spherical;
} mfa_geometry;

/* The points are x, y and z of each control point; null means the identity. A volume whose points
 * are within `rounding` of an affine map, relative to the largest coordinate, gets that map; 0
 * means the rounding of doubles. The axes' knots must outlive the geometry. Free its points even on
 * failure. */
mfa_status mfa_geometry_create(int dimension, const mfa_axis *axis, const double *points,
                               double rounding, mfa_geometry *geometry, mfa_error *error);
/* The same for a net's frame. `ends` has the least and the greatest parameter of each axis. */
mfa_status mfa_geometry_on_frame(int dimension, const mfa_axis *axis, const double *ends,
                                 const double *frame, mfa_geometry *geometry, mfa_error *error);
/* Gives a spline the geometry of another that has the same knots. False for want of memory. */
bool mfa_geometry_copy(const mfa_geometry *from, const mfa_axis axis[3], mfa_geometry *geometry);

/* The position at some parameters, and the tangent along each axis unless those are null. */
void mfa_geometry_at(const mfa_geometry *geometry, const double *parameters, double xyz[3],
                     double tangent[][3]);
/* The gradients in space of a volume's three parameters, whose tangents these are. */
void mfa_dual_frame(double tangent[3][3], double dual[3][3]);

/* The rest is for surfaces. */

static inline void mfa_geometry_evaluate(const mfa_geometry *geometry, double u, double v,
                                         double xyz[3], double tangent[2][3]) {
  mfa_geometry_at(geometry, (double[]){u, v, 0}, xyz, tangent);
}

/* The position and its derivatives of an order below `orders`, at the places of a jet. Only for
 * geometry that has its points. */
void mfa_geometry_jet(const mfa_geometry *geometry, double u, double v, int orders,
                      double jet[][3]);

static inline void mfa_geometry_map_affine(const mfa_geometry *geometry, double u, double v,
                                           double *restrict xyz) {
  u -= geometry->start[0];
  v -= geometry->start[1];
  for (int k = 0; k < 3; k++)
    xyz[k] = geometry->origin[k] + (u * geometry->along[0][k] + v * geometry->along[1][k]);
}

static inline void mfa_geometry_map(const mfa_geometry *geometry, double u, double v,
                                    double xyz[3]) {
  if (geometry->points)
    mfa_geometry_evaluate(geometry, u, v, xyz, NULL);
  else
    mfa_geometry_map_affine(geometry, u, v, xyz);
}

/* See mfa_field_locate. The domain is u0, u1, v0, v1. */
double mfa_geometry_locate(const mfa_geometry *geometry, const double domain[4],
                           const double xyz[3], bool near, double uv[2]);
