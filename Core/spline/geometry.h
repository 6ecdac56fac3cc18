/* The map from parameters to space. */
#pragma once

#include "spline/axis.h"

typedef struct mfa_geometry {
  mfa_axis axis[2];
  /* Control points, kept only where the affine map below is not exact. */
  double *points;
  /* Affine at least to single precision, so that lengths can be taken from the map. */
  bool affine;
  double start[2], origin[3], along[2][3]; /* origin + (u - start[0]) along[0] + ... */
  double unit[2];                          /* length per unit of u and v; 1 if not affine */
  double cosine;                           /* of the angle between them; 0 if not affine */
  double metric_roundoff;                     /* relative rounding in those three */
  double magnitude;                        /* the largest coordinate */
  double diagonal;                         /* of the bounding box */
  bool mirrored; /* seen from above or from outside, v lies clockwise of u */
  bool spherical;
  bool closed[2];       /* the two ends of the axis lie on each other */
  bool collapsed[2][2]; /* by axis, then low and high: that end is one point */
} mfa_geometry;

/* Null points mean the identity. The axes' knots must outlive the geometry. */
mfa_status mfa_geometry_create(const mfa_axis axis[2], const double *points, mfa_geometry *geometry,
                               mfa_error *error);
/* The same for a net's frame, between u0, u1, v0 and v1. */
mfa_status mfa_geometry_on_frame(const mfa_axis axis[2], const double ends[4],
                                 const double frame[9], mfa_geometry *geometry, mfa_error *error);

/* The tangents may be null. */
void mfa_geometry_evaluate(const mfa_geometry *geometry, double u, double v, double xyz[3],
                           double tangent[2][3]);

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

/* The parameter step whose image under the two tangents is nearest to `offset`. */
bool mfa_geometry_project(double tangent[2][3], const double offset[3], double step[2]);

/* See mfa_field_locate. The domain is u0, u1, v0, v1. */
double mfa_geometry_locate(const mfa_geometry *geometry, const double domain[4],
                           const double xyz[3], bool near, double uv[2]);
